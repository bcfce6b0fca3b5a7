package check

import (
	"maps"
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Static code is inferred again when it is run, and must then get the types that it had. So a quotation is built with
// its type, which in a polymorphic definition is passed in as the witness of a hidden constraint, typeOf.
// Where that is left unsolved, nothing depends on the type, and the code leaves it open.

// typing returns the witnesses of the types around a quotation whose body has just been inferred.
func (c *checker) typing(quote *syntax.Quote, body *types.Type) *ir.Typing {
	typing := &ir.Typing{Vars: map[string]ir.Term{}, Binders: c.binderTypes(quote.Span), Results: c.resultTypes(quote.Span)}
	typing.Open = !c.resolve(body).Ground() && !c.hasOwnType(quote.Body)
	typing.Type = c.relate(quote.Span, classTypeOf, "", body)
	for _, name := range slices.Sorted(maps.Keys(c.typeVars)) {
		if v := c.typeVars[name]; v.Level <= c.scope.level && !slices.Contains(c.ofCode, v) {
			typing.Vars[name] = c.relate(quote.Span, classTypeOf, "", v)
		} else {
			typing.Inherited = append(typing.Inherited, name)
		}
	}
	return typing
}

// waitingRewrites returns the places of the unsolved uses of rewrites among some constraints.
func waitingRewrites(constraints []*constraint) []syntax.Span {
	var places []syntax.Span
	for _, k := range constraints {
		if k.class == classRewritten && !k.solved {
			places = append(places, k.at)
		}
	}
	return places
}

// A hold is a piece of static code that is being checked again. It keeps some uses of rewrites unsolved until the piece
// has its type. When code is run, the result of every rule is known, and they would otherwise be solved sooner than
// they were in the quotation, and more narrowly.
type hold struct {
	outer *hold
	piece *ir.Ascription
	held  []*constraint
}

// binderType returns the type that the piece carries for one of its variables, or nil. The hold may be nil.
func (h *hold) binderType(name string) *types.Type {
	if h == nil {
		return nil
	}
	return h.piece.Binders[name]
}

// keeps reports whether k must wait for the end of this hold or of one around it. The hold may be nil.
func (h *hold) keeps(k *constraint) bool {
	for ; h != nil; h = h.outer {
		if slices.Contains(h.piece.Waiting, k.at) {
			h.held = append(h.held, k)
			return true
		}
	}
	return false
}

// passTypes makes the variables of a signature known at run time, if its definition may build code.
func (c *checker) passTypes(sch *scheme, at syntax.Span) {
	if m := c.modules[at.File]; m != nil && !m.Staged {
		return
	}
	for _, v := range sch.vars {
		sch.constraints = append(sch.constraints, &constraint{class: classTypeOf, args: []*types.Type{v}, origin: origin{at: at}})
	}
}

// anew returns a type that code carries, with a new variable for each of its own.
func (c *checker) anew(t *types.Type) *types.Type {
	return types.Substitute(t, func(v *types.Type) *types.Type { return types.NewVar(c.scope.level, v.IsRow) })
}

// ascribed checks a piece of static code as its quotation was checked: with no goal, and with no literal around it.
func (c *checker) ascribed(a *ir.Ascription, body syntax.Term, g goal) ir.Term {
	outerVars, outerLiteral := c.typeVars, c.enclosing
	c.typeVars = map[string]*types.Type{}
	for _, name := range a.Inherited {
		if v := outerVars[name]; v != nil {
			c.typeVars[name] = v
		}
	}
	for name, t := range a.Vars {
		c.typeVars[name] = c.anew(t)
	}
	c.enclosing = nil
	h := &hold{outer: c.hold, piece: a}
	c.hold = h
	value, actual := c.infer(body)
	c.typeVars = outerVars
	c.enclosing = outerLiteral

	c.expectExactly(a.Span, actual, goal{t: c.anew(a.Type), role: "the code"})
	c.hold = h.outer
	for _, k := range h.held {
		c.enqueue(k)
	}
	c.drain()
	return c.meet(a.Span, value, actual, g)
}
