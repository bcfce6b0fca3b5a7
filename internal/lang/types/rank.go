package types

import (
	"cmp"
	"slices"

	"github.com/xmltir/xmltir/glushkov"
)

// The large rows are the choices of a DTD's content models: hundreds of its elements, and perhaps text. An element's
// rank is its place in the order of types, so such a row is sorted and searched without comparing names.

// rankElements numbers a DTD's elements from 1. Text comes before them all, and has rank 0.
func rankElements(d *DTD) {
	byName := slices.Clone(d.Elements[1:])
	slices.SortFunc(byName, func(a, b *Element) int { return cmp.Compare(a.Name(), b.Name()) })
	d.symbols = make([]glushkov.Symbol, len(d.Elements))
	for i, e := range byName {
		e.Type.ranked = d
		e.Type.rank = int32(i + 1)
		d.symbols[i+1] = glushkov.Symbol(e.Decl.Tag.Index)
	}
}

// rankedBy returns the DTD if the types are its elements and text, with at least one element. Otherwise it returns nil.
func rankedBy(types []*Type) *DTD {
	var d *DTD
	for _, t := range types {
		if t.Head == String {
			continue
		}
		if t.ranked == nil || d != nil && d != t.ranked {
			return nil
		}
		d = t.ranked
	}
	return d
}

// inOrder returns ground types in the order of types, with equal ones as they were given.
func inOrder(types []*Type) []*Type {
	if slices.IsSortedFunc(types, compareGround) {
		return types
	}
	if rankedBy(types) == nil {
		return slices.SortedStableFunc(slices.Values(types), compareGround)
	}
	const placeBits = 32
	keys := make([]uint64, len(types))
	for place, t := range types {
		keys[place] = uint64(t.rank)<<placeBits | uint64(place)
	}
	slices.Sort(keys)
	sorted := make([]*Type, len(types))
	for i, key := range keys {
		sorted[i] = types[uint32(key)]
	}
	return sorted
}

// isPlainSum reports whether t is a sum of distinct elements of one DTD, and perhaps text.
func (t *Type) isPlainSum() bool { return t.Head == One && t.Args[0].plain }

// isPlainChoice reports whether types that are in order are elements of one DTD and perhaps text, each once.
func isPlainChoice(sorted []*Type) bool {
	if rankedBy(sorted) == nil {
		return false
	}
	for i := 1; i < len(sorted); i++ {
		if sorted[i].rank == sorted[i-1].rank {
			return false
		}
	}
	return true
}
