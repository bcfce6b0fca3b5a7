package types

import (
	"maps"

	"github.com/xmltir/xmltir/glushkov"
)

// Replacing the leaves of a type by other types gives nests such as ((a, ()), (b*)?). The normal type for the same
// sequences is (a, b*): () leaves tuples, tuples in tuples are spread, repetitions of repetitions fuse, and choices merge.

// A NormalForm is a ground type with its normal type, and the same for each of its parts.
type NormalForm struct {
	Source, Normal *Type
	// Parts are those of a tuple's members, of a sum's cases as they are written, or of the item of a repetition.
	// A leaf has none.
	Parts []*NormalForm
	// Coarse is set if Normal is not made of the parts' types, but only of their leaves.
	Coarse bool
}

// A Normaliser makes normal forms, with each leaf replaced by the normal type that Leaf returns. It remembers the form
// of each type that it has met, so Leaf must not change its answers, and forms are shared.
type Normaliser struct {
	Leaf func(*Type) *Type

	done map[*Type]*NormalForm
}

// Clone returns a Normaliser that remembers what n does, and goes on apart from it.
func (n *Normaliser) Clone() *Normaliser { return &Normaliser{Leaf: n.Leaf, done: maps.Clone(n.done)} }

// Normalise returns the normal form of the ground type t.
//
// Nested replacements can grow exponentially, so where the parts of a group outgrow it by far they are made [Coarse].
func (n *Normaliser) Normalise(t *Type) *NormalForm {
	form := n.done[t]
	if form == nil {
		form = n.normalise(t)
		if n.done == nil {
			n.done = map[*Type]*NormalForm{}
		}
		n.done[t] = form
	}
	return form
}

func (n *Normaliser) normalise(t *Type) *NormalForm {
	form := &NormalForm{Source: t}
	item, least, most := Repetition(t)
	members, isTuple := Items(t)
	switch {
	case item != t:
		form.Parts = []*NormalForm{n.Normalise(item)}
		form.Normal = Repeat(form.Parts[0].Normal, least, most)
	case t.Head == Either:
		form.Parts = n.group(t, t.Args)
		form.Normal = choice(form.Parts)
	case t.Head == One:
		form.Parts = n.group(t, t.Args[0].Args)
		form.Normal = choice(form.Parts)
	case isTuple:
		form.Parts = n.group(t, members)
		form.Normal = sequence(form.Parts)
	default:
		form.Normal = n.Leaf(t)
	}
	return form
}

func (n *Normaliser) group(group *Type, members []*Type) []*NormalForm {
	parts := make([]*NormalForm, len(members))
	size := 0
	for i, member := range members {
		parts[i] = n.Normalise(member)
		size += parts[i].Normal.Size()
	}
	if size > ExactSize+4*group.Size() {
		coarse := map[*Type]*Type{}
		for i, part := range parts {
			if coarse[part.Normal] == nil {
				coarse[part.Normal] = Coarse(part.Normal)
			}
			parts[i] = &NormalForm{Source: part.Source, Normal: coarse[part.Normal], Parts: part.Parts, Coarse: true}
		}
	}
	return parts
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

// Repetition returns what t repeats, and how often. A type that is no T?, T* or T+ repeats itself once.
func Repetition(t *Type) (item *Type, least, most int) {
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
	t, innerLeast, innerMost := Repetition(t)
	least = min(least, innerLeast)
	most = max(most, innerMost)
	if most >= Many && t.Head == One && !t.isPlainSum() { // (a* | b)+ is (a | b)*
		var members set
		for _, member := range t.Args[0].Args {
			item, memberLeast, _ := Repetition(member)
			members.add(cases(item)...)
			least = min(least, memberLeast)
		}
		t = Sum(members.distinct()...)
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

func choice(alternatives []*NormalForm) *Type {
	var members set
	least := 1
	seen := map[*Type]bool{} // hundreds of alternatives are often one large type
	for _, alternative := range alternatives {
		switch t := alternative.Normal; {
		case len(t.Args) == 0:
			members.add(t)
		case isEmptyRow(t, All):
			least = 0
		case seen[t]:
		case t.Head == Option:
			seen[t] = true
			members.add(cases(t.Args[0])...)
			least = 0
		default:
			seen[t] = true
			members.add(cases(t)...)
		}
	}
	sum := Sum(members.distinct()...)
	if least == 1 {
		return sum
	}
	return Repeat(sum, 0, 1)
}

// Spread returns the members of a tuple that dissolves into a tuple around it, and reports whether t is one.
func Spread(t *Type) ([]*Type, bool) {
	members, ok := Items(t)
	return members, ok && PlusItem(t) == nil
}

func sequence(parts []*NormalForm) *Type {
	var items []*Type
	for _, part := range parts {
		if inner, ok := Spread(part.Normal); ok {
			items = append(items, inner...)
		} else {
			items = append(items, part.Normal)
		}
	}
	if len(items) == 1 {
		return items[0]
	}
	return Tuple(items...)
}
