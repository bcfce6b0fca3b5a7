package eval

// Static code carries its types, and is checked again with them when it is run. Once it is part of dynamic code they may
// give way: nothing has compared them with the code around it, and some were only defaults. But a type can decide a
// value, as that of `arg "n"` does. So they give way only if the code would not check with them, and the defaults first.

import (
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A typeChoice is asked, in a fixed order, how much each piece of code keeps of the types that it carries.
// It is told whether they may give way.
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
			ascription = ascription.To(choose(forgotten))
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
		merged.Sure = mergeAscriptions(outer.To(ir.SureTypes), inner.To(ir.SureTypes))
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
	checked, pieces, err := c.checkKeeping(code, t, func(int) ir.Extent { return ir.AllTypes })
	if err != nil && pieces > 0 {
		checked, _, err = c.checkKeeping(code, t, func(int) ir.Extent { return ir.SureTypes })
	}
	if err != nil && pieces > 0 {
		checked, err = c.checkForgotten(code, t, pieces)
	}
	c.check(err)
	return checked
}

// checkKeeping checks code in which each piece whose types may give way keeps as much as is said for its number.
// It also returns how many such pieces there are.
func (c call) checkKeeping(code value, t *types.Type, kept func(piece int) ir.Extent) (*ir.Global, int, error) {
	pieces := 0
	tree, size := c.codeTree(code, func(yields bool) ir.Extent {
		if !yields {
			return ir.AllTypes
		}
		pieces++
		return kept(pieces - 1)
	})
	checked, err := c.checked.CheckCode(c.ctx, tree, size, t)
	return checked, pieces, err
}

// checkForgotten checks code whose pieces cannot all keep even the types that were inferred for them.
func (c call) checkForgotten(code value, t *types.Type, pieces int) (*ir.Global, error) {
	kept := make([]ir.Extent, pieces)
	check := func() (*ir.Global, error) {
		checked, _, err := c.checkKeeping(code, t, func(piece int) ir.Extent { return kept[piece] })
		return checked, err
	}
	best, err := check()
	if err != nil {
		return nil, err
	}
	// restore gives some pieces their types back: all at once if it can, and otherwise half by half.
	var restore func(some []ir.Extent)
	restore = func(some []ir.Extent) {
		for i := range some {
			some[i] = ir.SureTypes
		}
		if checked, err := check(); err == nil {
			best = checked
			return
		}
		clear(some)
		if half := len(some) / 2; half > 0 {
			restore(some[:half])
			restore(some[half:])
		}
	}
	restore(kept)
	return best, c.ctx.Err()
}
