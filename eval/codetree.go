package eval

// Code is made a tree to be checked, written or shown, with more or less of the types that it carries.

import (
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A typeChoice is asked, in a fixed order, how much is kept of each type that code carries.
// It is told whether that type may give way.
type typeChoice func(yields bool) ir.Extent

func noTypes(bool) ir.Extent { return ir.NoTypes }

// A setting is what stands around a term of code.
type setting struct {
	forgotten bool // static code that has been made dynamic
	quoted    bool // a quotation within the code
}

// codeTree returns code as a tree, with its size. It has the types that are chosen; with no choice, it has all of them
// as they are. Code that is spliced twice is shared until now, and the checker tells terms apart by their identity.
func (m *machine) codeTree(code value, choose typeChoice) (syntax.Term, int) {
	size, depth := 0, 0
	var clone func(t syntax.Term, in setting) syntax.Term
	clone = func(t syntax.Term, in setting) syntax.Term {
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
		_, isQuote := body.(*syntax.Quote)
		in.quoted = in.quoted || isQuote
		in.forgotten = in.forgotten || ascription != nil && ascription.Forgotten
		if tentative := ir.AsTentative(body); tentative != nil && choose != nil {
			body = decide(tentative, clone(tentative.Body, in), choose(true), in)
		} else {
			body = syntax.Rebuild(body, func(inner syntax.Term) syntax.Term { return clone(inner, in) })
		}
		depth--
		if choose != nil && ascription != nil {
			ascription = ascription.Keeping(func() ir.Extent { return choose(in.forgotten) })
		}
		if ascription == nil {
			return body
		}
		return ir.Ascribe(ascription, body)
	}
	tree := clone(as[*ir.Code](m, code).Term, setting{})
	return tree, size
}

// decide puts a body under what is kept of a tentative annotation. Code within code is checked again when it is run in its
// turn, so there a type that fits so far may still have to give way.
func decide(tentative *ir.Tentative, body syntax.Term, kept ir.Extent, in setting) syntax.Term {
	if in.quoted && kept == ir.AllTypes {
		return tentative.Undecided(body)
	}
	return tentative.Decided(body, kept)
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
