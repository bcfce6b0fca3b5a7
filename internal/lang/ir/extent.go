package ir

import (
	"maps"
	"slices"

	"github.com/xmltir/xmltir/internal/lang/types"
)

// An Extent says how much is kept of a type that code carries.
type Extent uint8

// The extents, from the least.
const (
	NoTypes   Extent = iota
	SureTypes        // all but what defaults have settled
	AllTypes
)

// WithoutDefaults returns the ascription with [SureTypes].
func (a *Ascription) WithoutDefaults() *Ascription {
	if a.Sure == nil {
		return a
	}
	return a.Sure
}

// Keeping returns what is left of an ascription, or nil if nothing is. It asks about each of its types in a fixed order.
func (a *Ascription) Keeping(choose func() Extent) *Ascription {
	sure := a.WithoutDefaults()
	keptAny := false
	keep := func(all, sure *types.Type) *types.Type {
		switch choose() {
		case AllTypes:
			keptAny = true
			return all
		case SureTypes:
			keptAny = true
			return sure
		default:
			return nil
		}
	}
	keepEach := func(all, sure map[string]*types.Type) map[string]*types.Type {
		if len(all) == 0 {
			return nil
		}
		left := map[string]*types.Type{}
		for _, name := range slices.Sorted(maps.Keys(all)) {
			if t := keep(all[name], sure[name]); t != nil {
				left[name] = t
			}
		}
		return left
	}
	left := *a
	left.Sure = nil
	left.Type = keep(a.Type, sure.Type)
	left.Vars = keepEach(a.Vars, sure.Vars)
	left.Binders = keepEach(a.Binders, sure.Binders)
	left.Results = keepEach(a.Results, sure.Results)
	if !keptAny {
		return nil
	}
	if left.Type == nil {
		left.Type = types.NewVar(0, false)
	}
	return &left
}
