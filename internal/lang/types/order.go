package types

import (
	"cmp"
	"slices"
)

// The order of types (section 4.3 of the thesis) is total on ground types, and partial on the rest. Any answer but
// Unordered still holds after every substitution, which is what lets an index be fixed before all types are known.
//
// It departs from the thesis in one way. There, the arguments of an opaque newtype are ignored at every depth, which
// makes all pairs equal and ((a, b) | (c, d)) ill formed. Here they are ignored only at the head of a row's member.

// An Order is the outcome of comparing two types.
type Order int

// The outcomes.
const (
	Less Order = iota - 1
	Equal
	Greater
	Unordered
)

// rankedTogether reports whether two types can be compared by their ranks.
func rankedTogether(a, b *Type) bool { return a.ranked != nil && a.ranked == b.ranked }

func compareGround(a, b *Type) int {
	if rankedTogether(a, b) {
		return cmp.Compare(a.rank, b.rank)
	}
	return int(Compare(a, b))
}

func compareMembers(a, b *Type) int {
	if rankedTogether(a, b) {
		return cmp.Compare(a.rank, b.rank)
	}
	return int(CompareMembers(a, b))
}

// CompareMembers orders two members of a row. Equal means that they cannot stand in one row.
func CompareMembers(a, b *Type) Order {
	a, b = a.Follow(), b.Follow()
	if a.Head == Label || a.Head == Named && a.Def.Opaque {
		return CompareHeads(a, b)
	}
	return Compare(a, b)
}

// CompareHeads orders two types by their outermost constructors alone.
func CompareHeads(a, b *Type) Order {
	switch {
	case a == b:
		return Equal
	case a.Head == Var || b.Head == Var:
		return Unordered
	case a.Head != b.Head:
		return Order(cmp.Compare(a.Head, b.Head))
	case a.Head == Label:
		return Order(cmp.Or(cmp.Compare(position(a.Name), position(b.Name)), cmp.Compare(a.Name, b.Name)))
	case rankedTogether(a, b):
		return Order(cmp.Compare(a.rank, b.rank))
	case a.Head == Named:
		return Order(cmp.Or(cmp.Compare(a.Def.Home, b.Def.Home), cmp.Compare(a.Def.Name, b.Def.Name)))
	case a.Head == Enum:
		return Order(slices.Compare(slices.Sorted(slices.Values(a.Values)), slices.Sorted(slices.Values(b.Values))))
	case a.Head == Either:
		return Order(cmp.Compare(len(a.Args), len(b.Args)))
	}
	return Equal
}

// Compare orders two types, or two rows.
func Compare(a, b *Type) Order {
	a, b = a.Follow(), b.Follow()
	if a == b {
		return Equal
	}
	if a.Head == Row || b.Head == Row {
		return compareRows(a, b)
	}
	if order := CompareHeads(a, b); order != Equal {
		return order
	}
	return compareAll(a.Args, b.Args)
}

func compareAll(as, bs []*Type) Order {
	for i := range as {
		if order := Compare(as[i], bs[i]); order != Equal {
			return order
		}
	}
	return Equal
}

// compareRows orders rows with the same tail by length, and then by the least member that they do not share.
func compareRows(a, b *Type) Order {
	as, aTail := Members(a)
	bs, bTail := Members(b)
	switch {
	case aTail != bTail:
		return Unordered
	case len(as) != len(bs):
		return Order(cmp.Compare(len(as), len(bs)))
	case a.ground && b.ground:
		return compareAll(a.sorted, b.sorted)
	}
	// Each pair is compared once: twice would double the cost at each level of nested rows.
	orders := make([][]Order, len(as))
	shared := make([]bool, len(bs))
	for i, x := range as {
		for j, y := range bs {
			order := Unordered
			if !shared[j] {
				order = Compare(x, y)
			}
			if order == Equal {
				shared[j] = true
				orders[i] = nil
				break
			}
			orders[i] = append(orders[i], order)
		}
	}
	orders = slices.DeleteFunc(orders, func(row []Order) bool { return row == nil })
	if len(orders) == 0 {
		return Equal
	}
	for _, row := range orders {
		least := true
		for j, order := range row {
			least = least && (shared[j] || order == Less)
		}
		if least {
			return Less
		}
	}
	for j := range bs {
		if !shared[j] && !slices.ContainsFunc(orders, func(row []Order) bool { return row[j] != Greater }) {
			return Greater
		}
	}
	return Unordered
}
