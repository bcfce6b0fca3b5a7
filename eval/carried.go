package eval

// Static code carries its types, and is checked again with them when it is run. Once it is part of dynamic code they may
// give way, since nothing has compared them with the code around it. But any type can decide a value, as that of `arg "n"`
// does. So one gives way only if the code would not check with it, and a default before one that was inferred.

import (
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
)

// A typeSearch finds which of its types some code can keep.
type typeSearch struct {
	call
	code   value
	result *types.Type // that the code is run at
	kept   []ir.Extent // of each type that may give way

	// What the check gives with those. The failure is nil if it passes.
	best    *ir.Global
	failure error
}

// checkCode checks code against the type that it is run at.
func (c call) checkCode(code value, t *types.Type) *ir.Global {
	s := &typeSearch{call: c, code: code, result: t}
	s.best, s.failure = s.attempt()
	if s.failure != nil && len(s.kept) > 0 {
		s.giveWay()
		c.check(c.ctx.Err())
	}
	c.check(s.failure)
	return s.best
}

// attempt checks the code with the types that are kept. The first attempt keeps all, and learns how many there are.
func (s *typeSearch) attempt() (*ir.Global, error) {
	asked := 0
	tree, size := s.codeTree(s.code, func(yields bool) ir.Extent {
		if !yields {
			return ir.AllTypes
		}
		if asked == len(s.kept) {
			s.kept = append(s.kept, ir.AllTypes)
		}
		asked++
		return s.kept[asked-1]
	})
	return s.checked.CheckCode(s.ctx, tree, size, s.result)
}

// giveWay takes away the defaults, or if need be all types, and then puts back each that fits.
func (s *typeSearch) giveWay() {
	if !s.startFrom(ir.SureTypes) {
		if !s.startFrom(ir.NoTypes) {
			return
		}
		s.restore(s.keptAt(ir.NoTypes), ir.NoTypes, ir.SureTypes)
	}
	s.restore(s.keptAt(ir.SureTypes), ir.SureTypes, ir.AllTypes)
}

// startFrom keeps every type to one extent, and reports whether the code is then free of contradictions.
func (s *typeSearch) startFrom(kept ir.Extent) bool {
	for i := range s.kept {
		s.kept[i] = kept
	}
	s.best, s.failure = s.attempt()
	return s.failure == nil || isOnlyAmbiguous(s.failure)
}

// keptAt returns the numbers of the types that are kept to an extent.
func (s *typeSearch) keptAt(extent ir.Extent) []int {
	var numbers []int
	for i, kept := range s.kept {
		if kept == extent {
			numbers = append(numbers, i)
		}
	}
	return numbers
}

// restore keeps more of some types: of all at once if it can, and otherwise half by half.
func (s *typeSearch) restore(some []int, from, to ir.Extent) {
	s.keep(some, to)
	checked, err := s.attempt()
	if err == nil || s.failure != nil && isOnlyAmbiguous(err) {
		s.best, s.failure = checked, err
		return
	}
	s.keep(some, from)
	if half := len(some) / 2; half > 0 {
		s.restore(some[:half], from, to)
		s.restore(some[half:], from, to)
	}
}

func (s *typeSearch) keep(some []int, extent ir.Extent) {
	for _, i := range some {
		s.kept[i] = extent
	}
}

// isOnlyAmbiguous reports whether code has failed its check for no other reason than that it lacks types.
func isOnlyAmbiguous(err error) bool {
	return !slices.ContainsFunc(diag.From(err), func(d *diag.Diagnostic) bool {
		return d.Class != diag.Warning && d.Code != ir.CodeAmbiguous
	})
}
