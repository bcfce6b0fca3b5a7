package types

import "slices"

// A set gathers ground types in their given order, less repeats. The large ones hold text and the elements of one DTD,
// which it tells apart by rank as they come. Any others are compared at the end. The zero set is empty.
type set struct {
	members   []*Type
	dtd       *DTD     // of the first element
	ranks     []uint64 // a bit for each of its elements
	hasString bool
	hasOthers bool
}

func (s *set) add(types ...*Type) {
	s.members = slices.Grow(s.members, max(0, len(types)-len(s.members)))
	for _, t := range types {
		if !s.repeats(t) {
			s.members = append(s.members, t)
		}
	}
}

// repeats notes t, and reports whether it is text or an element that has come before.
func (s *set) repeats(t *Type) (repeated bool) {
	if s.dtd == nil && t.ranked != nil {
		s.dtd = t.ranked
		s.ranks = make([]uint64, len(s.dtd.Elements)/64+1)
	}
	switch {
	case t.Head == String:
		repeated = s.hasString
		s.hasString = true
	case t.ranked != nil && t.ranked == s.dtd:
		bit := uint64(1) << (t.rank % 64)
		repeated = s.ranks[t.rank/64]&bit != 0
		s.ranks[t.rank/64] |= bit
	default:
		s.hasOthers = true
	}
	return repeated
}

// distinct returns the types that have been added.
func (s *set) distinct() []*Type {
	if !s.hasOthers || len(s.members) == 1 {
		return s.members
	}
	sorted := NewRow(s.members, nil).sorted
	seen := make([]bool, len(sorted))
	var distinct []*Type
	for _, t := range s.members {
		if i, _ := slices.BinarySearchFunc(sorted, t, compareGround); !seen[i] {
			seen[i] = true
			distinct = append(distinct, t)
		}
	}
	return distinct
}

// Distinct returns ground types in their given order, less repeats.
func Distinct(types []*Type) []*Type {
	var s set
	s.add(types...)
	return s.distinct()
}
