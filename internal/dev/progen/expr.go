package progen

import (
	"fmt"
	"slices"
	"strings"
)

// An expr is a term with its type and meaning, or, with neither, a piece of source such as a declaration.
// A meaning reaches its subterms through their pointers, so a subterm can be replaced in place.
type expr struct {
	typ     *typ
	source  source
	meaning func(*env) value
	scope   gen // where it was made, so that another can be made to stand there

	home     *module   // of a declaration that other modules may need; any other stands where it is needed
	variable *variable // the one that it is, if any
	unpinned *expr     // the open term that it annotates, if any
	bare     bool      // it needs no parentheses
	open     bool      // only its context determines its type, as for [] or Inj 1
	direct   bool      // it has no branches, which in a splice would each get a type of their own
}

// source is a run of strings, of *typ and *expr, of nested source, and of the types below.
type source []any

type (
	// An optional is a constraint or an alternative, which a mutation may drop.
	optional struct{ *expr }
	// A needs puts a declaration at the top of a module.
	needs struct{ *expr }
	// A literalPattern is a number or string in a pattern. The checker does not say if a match misses other numbers.
	literalPattern string
)

func piece(parts ...any) *expr { return &expr{source: parts, bare: true} }

func (g gen) form(t *typ, meaning func(*env) value, parts ...any) *expr {
	return &expr{typ: t, source: parts, meaning: meaning, scope: g}
}

// unary returns a term whose value is a function of the value of one subterm.
func (g gen) unary(t *typ, e *expr, f function, parts ...any) *expr {
	result := g.form(t, func(en *env) value { return f(e.meaning(en)) }, parts...)
	result.direct = true
	return result
}

// binary is unary for two subterms.
func (g gen) binary(t *typ, a, b *expr, f func(a, b value) value, parts ...any) *expr {
	return g.form(t, func(en *env) value { return f(a.meaning(en), b.meaning(en)) }, parts...)
}

// same returns a term of type t with the value of e.
func (g gen) same(t *typ, e *expr, parts ...any) *expr {
	return g.form(t, func(en *env) value { return e.meaning(en) }, parts...)
}

func (g gen) constant(t *typ, v value, text string) *expr {
	e := g.form(t, func(*env) value { return v }, text)
	e.bare = true
	return e
}

func (e *expr) opened() *expr {
	e.open = true
	return e
}

func (e *expr) bracketed() *expr {
	e.bare = true
	return e
}

func (g gen) annotated(e *expr) *expr {
	result := g.same(e.typ, e, e, " : ", e.typ)
	result.direct = true
	return result
}

// pinned returns a term that determines its own type.
func (g gen) pinned(e *expr) *expr {
	switch {
	case !e.open:
		return e
	case g.stage > 0 && e.typ.isClosed() && g.oneIn(2):
		return g.pinnedFromOutside(e)
	}
	pinned := g.annotated(e)
	pinned.unpinned = e
	return pinned
}

func separated[T any](parts []T, separator string) source {
	var s source
	for i, part := range parts {
		if i > 0 {
			s = append(s, separator)
		}
		s = append(s, part)
	}
	return s
}

func evaluated(terms []*expr, en *env) items {
	var values items
	for _, e := range terms {
		values = append(values, e.meaning(en))
	}
	return values
}

// A printer writes source, and gathers the declarations that it needs.
type printer struct {
	strings.Builder
	declarations []*expr
}

func (p *printer) print(part any) {
	switch part := part.(type) {
	case source:
		for _, inner := range part {
			p.print(inner)
		}
	case *expr:
		if part.bare {
			p.print(part.source)
		} else {
			p.print(source{"(", part.source, ")"})
		}
	case optional:
		p.print(part.expr)
	case needs:
		if !slices.Contains(p.declarations, part.expr) {
			p.declarations = append(p.declarations, part.expr)
		}
	case *typ:
		p.WriteString(part.String())
	case literalPattern:
		p.WriteString(string(part))
	case string:
		p.WriteString(part)
	default:
		panic(fmt.Sprintf("progen: %T is no part of source", part))
	}
}

// walk visits the place of each part of e, outer ones first, and goes into each declaration once.
func (e *expr) walk(visit func(part *any)) {
	seen := map[*expr]bool{}
	var walk func(s source)
	enter := func(e *expr) {
		if !seen[e] {
			seen[e] = true
			walk(e.source)
		}
	}
	walk = func(s source) {
		for i := range s {
			visit(&s[i])
			switch part := s[i].(type) {
			case source:
				walk(part)
			case *expr:
				enter(part)
			case optional:
				enter(part.expr)
			case needs:
				enter(part.expr)
			}
		}
	}
	enter(e)
}

// subterms returns the terms within e, outer ones first.
func (e *expr) subterms() []*expr {
	var all []*expr
	e.walk(func(part *any) {
		if inner, ok := (*part).(*expr); ok && inner.typ != nil {
			all = append(all, inner)
		}
	})
	return all
}
