package eval

// Static code carries its types, and is checked again with them when it is run. Once it is part of dynamic code they may
// give way, since nothing has compared them with the code around it. What was only a default is inferred anew, unless the
// code needs it. Any other type can decide a value, as that of `arg "n"` does, so it goes only if the code would not check.

import (
	"cmp"
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A typeChoice is asked, in a fixed order, how much is kept of each type that code carries.
// It is told whether that type may give way.
type typeChoice func(yields bool) ir.Extent

func noTypes(bool) ir.Extent { return ir.NoTypes }

// codeTree returns code as a tree, with its size. It has the types that are chosen; with no choice, it has all of them
// as they are. Code that is spliced twice is shared until now, and the checker tells terms apart by their identity.
func (m *machine) codeTree(code value, choose typeChoice) (syntax.Term, int) {
	size, depth := 0, 0
	var clone func(t syntax.Term, forgotten bool) syntax.Term
	clone = func(t syntax.Term, forgotten bool) syntax.Term {
		m.tick()
		ascription, body := ir.Ascribed(t)
		for { // {{ ~c }} is c, so ascriptions may stand directly within each other
			inner, innerBody := ir.Ascribed(body)
			if inner == nil {
				break
			}
			m.tick()
			ascription = mergeAscriptions(ascription, inner)
			body = innerBody
		}
		size++
		depth++
		if depth > maxCodeDepth || size > maxCodeSize {
			m.throw(nil, "the code is too large")
		}
		forgotten = forgotten || ascription != nil && ascription.Forgotten
		if choose != nil && ir.IsTentative(body) {
			body = ir.Decide(body, choose(true))
		}
		body = syntax.Rebuild(body, func(inner syntax.Term) syntax.Term { return clone(inner, forgotten) })
		depth--
		if choose != nil && ascription != nil {
			ascription = ascription.Keeping(func() ir.Extent { return choose(forgotten) })
		}
		if ascription == nil {
			return body
		}
		return ir.Ascribe(ascription, body)
	}
	tree := clone(as[*ir.Code](m, code).Term, false)
	return tree, size
}

// mergeAscriptions makes one ascription of two that stand around the same body.
func mergeAscriptions(outer, inner *ir.Ascription) *ir.Ascription {
	merged := *inner
	merged.Forgotten = outer.Forgotten || inner.Forgotten
	if !inner.Type.Ground() {
		merged.Type = outer.Type
	}
	if outer.Sure != nil || inner.Sure != nil {
		merged.Sure = mergeAscriptions(outer.WithoutDefaults(), inner.WithoutDefaults())
	}
	return &merged
}

// forget returns static code as dynamic code.
func forget(code *ir.Code) *ir.Code {
	ascription, body := ir.Ascribed(code.Term)
	if ascription == nil {
		return code
	}
	forgotten := *ascription
	forgotten.Forgotten = true
	return &ir.Code{Term: ir.Ascribe(&forgotten, body)}
}

// checkCode checks code against the type that it is run at.
func (c call) checkCode(code value, t *types.Type) *ir.Global {
	checked, yielding, err := c.checkKeeping(code, t, func(int) ir.Extent { return ir.SureTypes })
	if err != nil && yielding > 0 {
		checked, _, err = c.checkKeeping(code, t, func(int) ir.Extent { return ir.AllTypes })
	}
	if err != nil && yielding > 0 {
		checked, err = c.checkYielding(code, t, yielding)
	}
	c.check(err)
	return checked
}

// checkKeeping checks code in which each type that may give way is kept as far as is said for its number.
// It also returns how many such types there are.
func (c call) checkKeeping(code value, t *types.Type, kept func(number int) ir.Extent) (*ir.Global, int, error) {
	yielding := 0
	tree, size := c.codeTree(code, func(yields bool) ir.Extent {
		if !yields {
			return ir.AllTypes
		}
		yielding++
		return kept(yielding - 1)
	})
	checked, err := c.checked.CheckCode(c.ctx, tree, size, t)
	return checked, yielding, err
}

// checkYielding checks code that cannot keep all the types that were inferred for it. It starts with none of them.
func (c call) checkYielding(code value, t *types.Type, yielding int) (*ir.Global, error) {
	kept := make([]ir.Extent, yielding)
	check := func() (*ir.Global, error) {
		checked, _, err := c.checkKeeping(code, t, func(number int) ir.Extent { return kept[number] })
		return checked, err
	}
	best, failure := check()
	if failure != nil && !isOnlyAmbiguous(failure) {
		return nil, failure
	}
	// restore gives some types back: all at once if it can, and otherwise half by half.
	var restore func(some []ir.Extent)
	restore = func(some []ir.Extent) {
		for i := range some {
			some[i] = ir.SureTypes
		}
		checked, err := check()
		if err == nil || failure != nil && isOnlyAmbiguous(err) {
			best, failure = checked, err
			return
		}
		clear(some)
		if half := len(some) / 2; half > 0 {
			restore(some[:half])
			restore(some[half:])
		}
	}
	restore(kept)
	return best, cmp.Or(c.ctx.Err(), failure)
}

// isOnlyAmbiguous reports whether code has failed its check for no other reason than that it lacks types.
func isOnlyAmbiguous(err error) bool {
	return !slices.ContainsFunc(diag.From(err), func(d *diag.Diagnostic) bool {
		return d.Class != diag.Warning && d.Code != ir.CodeAmbiguous
	})
}
