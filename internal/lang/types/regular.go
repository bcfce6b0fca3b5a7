package types

import (
	"slices"

	"github.com/xmltir/xmltir/glushkov"
)

// A Reader reads ground types as regular expressions (appendix A of the thesis): tuples are sequences, sums are
// choices, lists and options repeat. The actions of the expression's automaton build values of the type.
type Reader struct {
	Leaf      func(*Type) *glushkov.Expr // gives the expression of any other type
	Unordered bool                       // read (a & b) as a group and a labelled variant as a choice, and not as leaves

	done map[*Type]*glushkov.Expr
}

// Read returns the expression of t.
func (r *Reader) Read(t *Type) *glushkov.Expr {
	e := r.done[t]
	if e == nil {
		e = r.read(t)
		if r.done == nil {
			r.done = map[*Type]*glushkov.Expr{}
		}
		r.done[t] = e
	}
	return e
}

func (r *Reader) read(t *Type) *glushkov.Expr {
	switch t.Head {
	case List:
		return r.group(glushkov.OpStar, t.Args)
	case Option:
		return r.group(glushkov.OpOpt, t.Args)
	case Either:
		return r.group(glushkov.OpChoice, t.Args)
	case One:
		if r.Unordered || !IsVariant(t) {
			return r.row(glushkov.OpChoice, t.Args[0])
		}
	case All:
		if item := PlusItem(t); item != nil {
			return r.group(glushkov.OpPlus, []*Type{item})
		}
		if items, ok := Items(t); ok {
			return r.group(glushkov.OpSeq, items)
		}
		if r.Unordered {
			return r.row(glushkov.OpAll, t.Args[0])
		}
	default:
	}
	return r.Leaf(t)
}

func (r *Reader) group(op glushkov.Op, types []*Type) *glushkov.Expr {
	e := &glushkov.Expr{Op: op, Subs: make([]*glushkov.Expr, len(types))}
	for i, t := range types {
		e.Subs[i] = r.Read(t)
	}
	return e
}

func (r *Reader) row(op glushkov.Op, row *Type) *glushkov.Expr {
	e := r.group(op, row.Args)
	for _, member := range row.Args {
		e.Order = append(e.Order, row.Index(member))
	}
	return e
}

// Leaves returns the distinct types that stand at the leaves of ground types read as regular expressions. The caller
// must not change them.
func Leaves(types ...*Type) []*Type {
	if len(types) == 1 {
		if item, _, _ := Repetition(types[0]); item.isPlainSum() {
			return slices.Clip(item.Args[0].Args)
		}
	}
	var leaves set
	seen := map[*Type]bool{}
	var visit func(types []*Type)
	visit = func(types []*Type) {
		for _, t := range types {
			if len(t.Args) == 0 && t.Head != Either {
				leaves.add(t)
				continue
			}
			if seen[t] {
				continue
			}
			seen[t] = true
			switch parts, isGroup := regularParts(t); {
			case !isGroup:
				leaves.add(t)
			case t.isPlainSum():
				leaves.add(parts...)
			default:
				visit(parts)
			}
		}
	}
	visit(types)
	return leaves.distinct()
}

// regularParts returns the types that a [Reader] which keeps to order reads within t, unless t is a leaf to it.
func regularParts(t *Type) (parts []*Type, isGroup bool) {
	switch t.Head {
	case List, Option, Either:
		return t.Args, true
	case One:
		return t.Args[0].Args, !IsVariant(t)
	default:
		return Items(t)
	}
}

// IsVariant reports whether t is a sum that has a label among its cases.
func IsVariant(t *Type) bool {
	return t.Head == One && !t.isPlainSum() && slices.ContainsFunc(t.Args[0].Args, func(member *Type) bool { return member.Head == Label })
}

// IsText reports whether t's values are strings: it is String or an enumeration.
func IsText(t *Type) bool { return t.Head == String || t.Head == Enum }

// Never returns One Empty, the type with no values.
func Never() *Type { return New(One, NewRow(nil, nil)) }

func isEmptyRow(t *Type, head Head) bool { return t.Head == head && len(t.Args[0].Args) == 0 }

// Unambiguous reports whether the elements and texts in a value of the ground type t, in order, tell which value it is.
// The test is quick and errs on one side: it may deny that of a type of which it is true.
func Unambiguous(t *Type) bool {
	if item, _, _ := Repetition(t); item.isPlainSum() {
		return true
	}
	test := ambiguityTest{seen: map[*Element]bool{}}
	test.nullable(t, false)
	return !test.ambiguous
}

type ambiguityTest struct {
	seen      map[*Element]bool // text is at nil
	ambiguous bool
}

// nullable reports whether t has a value with nothing in it, and notes what would make the whole type ambiguous.
func (a *ambiguityTest) nullable(t *Type, repeated bool) bool {
	if a.ambiguous {
		return false
	}
	if item, least, most := Repetition(t); item != t {
		if a.nullable(item, repeated || most == Many) || repeated && most == Many {
			a.ambiguous = true
		}
		return least == 0
	}
	if members, ok := Items(t); ok {
		all := true
		for _, member := range members {
			if !a.nullable(member, repeated) {
				all = false
			}
		}
		return all
	}
	if t.Head == One {
		for _, member := range t.Args[0].Args {
			if a.nullable(member, repeated) {
				a.ambiguous = true
			}
		}
		return false
	}
	if a.seen[ElementOf(t)] {
		a.ambiguous = true
	}
	a.seen[ElementOf(t)] = true
	return false
}
