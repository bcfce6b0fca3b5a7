package check

import (
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Code in a splice can settle the type of a variable that the quotation around it binds, and then be left out, as
// `x + 1` may be in {{ \x . ~(if c then {{ x + 1 }} else {{ 0 }}) }}. So static code also carries the types of those
// of its variables that a splice may have settled. A let with no signature needs none, since its type follows from theirs.

// binders are such variables of one outermost static quotation. Dynamic code has nil.
type binders struct {
	recent  []*binding // since code in a splice last used a variable of the quotation
	carried []*binding

	raised []*constraint // those that work out a result; see results.go
}

// expose notes that code in a splice uses a variable of the quotation, through which it may reach any open type.
func (bs *binders) expose() {
	if bs == nil {
		return
	}
	for _, b := range bs.recent {
		if !types.Resolve(b.scheme.body).Ground() {
			bs.carried = append(bs.carried, b)
		}
	}
	bs.recent = nil
}

// bindsWithOneType notes a variable of a pattern, or of a let with a signature. In code that is being run, it gives
// the variable any type that the code has carried for it.
func (c *checker) bindsWithOneType(b *binding) {
	if len(b.scheme.vars) > 0 { // it is polymorphic as it was declared
		return
	}
	known := c.hold.binderType(b.name)
	if known != nil {
		c.expectExactly(b.at, b.scheme.body, goal{t: c.anew(known), role: "the variable"})
	}
	switch {
	case c.quote == nil || c.quote.binders == nil:
	case known != nil: // code within code must carry it on
		c.quote.binders.carried = append(c.quote.binders.carried, b)
	default:
		c.quote.binders.recent = append(c.quote.binders.recent, b)
	}
}

// binderTypes returns the witnesses of the types that a quotation carries for its variables.
func (c *checker) binderTypes(at syntax.Span) []ir.BinderType {
	var all []ir.BinderType
	for _, b := range c.quote.binders.carried {
		all = append(all, ir.BinderType{Alias: b.alias, Type: c.carriedWitness(at, types.Resolve(b.scheme.body))})
	}
	return all
}

// carriedWitness returns the witness of a type from within a quotation.
func (c *checker) carriedWitness(at syntax.Span, t *types.Type) ir.Term {
	witness, _ := typeWitness(at, t, func(v *types.Type) ir.Term {
		if v.Level > c.scope.level { // a definition within the code is polymorphic in it, so no default may settle it
			return nil
		}
		return c.relate(at, classTypeOf, "", v)
	})
	return witness
}

// hasOwnType reports whether a term is a variable whose type written code tells without an annotation at this use.
func (c *checker) hasOwnType(t syntax.Term) bool {
	name, isName := t.(*syntax.Name)
	if !isName || !syntax.IsVariable(name) {
		return false
	}
	b := c.find(name)
	return b != nil && len(b.scheme.vars) == 0 && (b.stage == nil || b.stage.binders != nil)
}
