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
		if e = r.read(t); r.done == nil {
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

// Leaves returns the distinct types that stand at the leaves of ground types read as regular expressions.
func Leaves(types ...*Type) []*Type {
	var leaves []*Type
	leaf := &glushkov.Expr{}
	r := Reader{Leaf: func(t *Type) *glushkov.Expr {
		leaves = append(leaves, t)
		return leaf
	}}
	for _, t := range types {
		r.Read(t)
	}
	return Distinct(leaves)
}

// IsVariant reports whether t is a sum that has a label among its cases.
func IsVariant(t *Type) bool {
	return t.Head == One && slices.ContainsFunc(t.Args[0].Args, func(member *Type) bool { return member.Head == Label })
}

// IsText reports whether t's values are strings: it is String or an enumeration.
func IsText(t *Type) bool { return t.Head == String || t.Head == Enum }

// Never returns One Empty, the type with no values.
func Never() *Type { return New(One, NewRow(nil, nil)) }

func isEmptyRow(t *Type, head Head) bool { return t.Head == head && len(t.Args[0].Args) == 0 }

// Normalise returns a plain type for the same sequences as the ground type t, with each leaf replaced by the
// normal type that leaf returns for it. () leaves sequences, repetitions of repetitions fuse, and choices merge.
//
// Nested replacements can grow exponentially, so where the parts of a group outgrow it by far they are made [Coarse].
func Normalise(t *Type, leaf func(*Type) *Type) *Type {
	all := func(types []*Type) []*Type {
		normal, size := make([]*Type, len(types)), 0
		for i, t := range types {
			normal[i] = Normalise(t, leaf)
			size += normal[i].Size()
		}
		if size > ExactSize+4*t.Size() {
			for i := range normal {
				normal[i] = Coarse(normal[i])
			}
		}
		return normal
	}
	switch t.Head {
	case List:
		return Repeat(Normalise(t.Args[0], leaf), 0, Many)
	case Option:
		return Repeat(Normalise(t.Args[0], leaf), 0, 1)
	case Either:
		return choice(all(t.Args))
	case One:
		return choice(all(t.Args[0].Args))
	default:
	}
	if item := PlusItem(t); item != nil {
		return Repeat(Normalise(item, leaf), 1, Many)
	}
	if items, ok := Items(t); ok {
		return sequence(all(items))
	}
	return leaf(t)
}

// ExactSize is how large a type of sequences may always grow. It is more than the largest content models of DocBook and
// JATS need.
const ExactSize = 4000

// Coarse returns a small type that includes the ground type t: any of its leaves, as few or as many as t can have.
func Coarse(t *Type) *Type {
	one := glushkov.Leaf(1)
	r := Reader{Leaf: func(*Type) *glushkov.Expr { return one }}
	least, most := r.Read(t).Count(func(glushkov.Symbol) (int, int) { return 1, 1 })
	return Repeat(Sum(Leaves(t)...), least, most)
}

// Many is the count "more than one".
const Many = 2

// repetition returns what t repeats, and how often.
func repetition(t *Type) (item *Type, least, most int) {
	switch t.Head {
	case List:
		return t.Args[0], 0, Many
	case Option:
		return t.Args[0], 0, 1
	default:
	}
	if item := PlusItem(t); item != nil {
		return item, 1, Many
	}
	return t, 1, 1
}

// Counted returns t, t?, t+ or t*.
func Counted(t *Type, least, most int) *Type {
	switch {
	case least == 0 && most >= Many:
		return New(List, t)
	case least == 0:
		return New(Option, t)
	case most >= Many:
		return Plus(t)
	}
	return t
}

// Repeat is [Counted] for normal types.
func Repeat(t *Type, least, most int) *Type {
	t, innerLeast, innerMost := repetition(t)
	least, most = min(least, innerLeast), max(most, innerMost)
	if most >= Many && t.Head == One { // (a* | b)+ is (a | b)*
		var members []*Type
		for _, member := range t.Args[0].Args {
			item, memberLeast, _ := repetition(member)
			members, least = append(members, cases(item)...), min(least, memberLeast)
		}
		t = Sum(Distinct(members)...)
	}
	if isEmptyRow(t, All) || isEmptyRow(t, One) && least == 0 {
		return Tuple()
	}
	return Counted(t, least, most)
}

func cases(t *Type) []*Type {
	if t.Head == One {
		return t.Args[0].Args
	}
	return []*Type{t}
}

func choice(alternatives []*Type) *Type {
	var members []*Type
	least := 1
	seen := map[*Type]bool{} // hundreds of alternatives are often one large type
	for _, t := range alternatives {
		switch {
		case seen[t]:
		case isEmptyRow(t, All):
			least = 0
		case t.Head == Option:
			members, least = append(members, cases(t.Args[0])...), 0
		default:
			members = append(members, cases(t)...)
		}
		seen[t] = true
	}
	if least == 1 {
		return Sum(Distinct(members)...)
	}
	return Repeat(Sum(Distinct(members)...), 0, 1)
}

func sequence(parts []*Type) *Type {
	var items []*Type
	for _, t := range parts {
		if inner, ok := Items(t); ok && PlusItem(t) == nil {
			items = append(items, inner...)
		} else {
			items = append(items, t)
		}
	}
	if len(items) == 1 {
		return items[0]
	}
	return Tuple(items...)
}
