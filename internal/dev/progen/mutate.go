package progen

import "slices"

// mutate makes one random change that may leave the program ill typed. It returns the function that undoes it.
func (p *program) mutate() (undo func()) {
	g := gen{world: p.world, module: p.module}
	var types, optionals []*any
	p.main.walk(func(part *any) {
		switch (*part).(type) {
		case *typ:
			types = append(types, part)
		case optional:
			optionals = append(optionals, part)
		}
	})
	terms := p.main.subterms()
	switch choice := g.IntN(8); {
	case choice == 0 && len(types) > 0:
		part := pick(g, types)
		return overwrite[any](part, g.nearType(as[*typ](*part)))
	case choice == 1 && len(types) > 0:
		return overwrite[any](pick(g, types), "_")
	case choice == 2 && len(optionals) > 0:
		return overwrite[any](pick(g, optionals), "")
	case choice == 3:
		e := pick(g, terms)
		return overwrite(e, *g.misapplied(e))
	case choice < 6:
		return g.intrude(p.result, g.victim(terms))
	}
	e := g.victim(terms)
	return overwrite(e, *e.scope.shallow().impostor(e.typ))
}

// victim picks a term to replace, mostly one whose type is the variable of a signature: there the checker must tell
// a type from those that it may stand for.
func (g gen) victim(terms []*expr) *expr {
	polymorphic := slices.DeleteFunc(slices.Clone(terms), func(e *expr) bool { return e.typ.kind != variableKind })
	if len(polymorphic) == 0 || g.oneIn(4) {
		return pick(g, terms)
	}
	return pick(g, polymorphic)
}

// intrude makes outer the body of a function with no signature, and puts its parameter into e, which lies within.
// The checker then meets a variable whose type it does not yet know, and which the argument probably contradicts.
func (g gen) intrude(outer, e *expr) (undo func()) {
	intruder := outer.scope.fresh(g.leafType())
	undoInner := overwrite(e, *e.scope.shallow().inShapeOf(e.typ, e.scope.use(intruder)))
	body, name := *outer, g.freshName("f")
	argument := outer.scope.shallow().term(intruder.typ)
	undoOuter := overwrite(outer, *outer.scope.same(outer.typ, &body, "let ", name, " ", intruder.name, " = ", &body, " in ", name, " ", argument))
	return func() {
		undoOuter()
		undoInner()
	}
}

func overwrite[T any](place *T, with T) (undo func()) {
	old := *place
	*place = with
	return func() { *place = old }
}

// misapplied returns a copy of e with something applied to it that may not fit, or whose result only the checker knows.
func (g gen) misapplied(e *expr) *expr {
	inner := *e
	var written source
	switch rw := e.scope.rewriteFor(e.typ); {
	case rw != nil && !g.oneIn(3):
		written = source{e.scope.named(rw).source, " ", &inner}
	case g.oneIn(2):
		written = source{&inner, " :> ", e.scope.nearType(e.scope.supertype(e.typ))}
	default:
		written = source{pick(g, []string{"content", "attributes", "list", "reverse", "sort", "concat", "show", "Inj"}), " ", &inner}
	}
	return e.scope.same(e.typ, &inner, written)
}

// nearType returns a type that a faulty checker might take for t.
func (g gen) nearType(t *typ) *typ {
	if t.kind == variableKind {
		return t.variable.instance
	}
	switch g.IntN(5) {
	case 0:
		return g.subtype(t)
	case 1:
		return g.supertype(t)
	case 2:
		return pick(g, []*typ{optionOf(t), listOf(t), topType})
	}
	return g.sibling(t, g.leafType())
}

// impostor returns a term to stand where one of type t should: any variable, however it is bound, in the shape of a t
// or alone; or a term of a type that is near t.
func (g gen) impostor(t *typ) *expr {
	if len(g.variables) == 0 || g.oneIn(3) {
		return g.openTerm(g.nearType(t))
	}
	return g.inShapeOf(t, g.use(pick(g, g.variables)))
}

// inShapeOf returns a term like one of type t, but with e at one of its leaves.
func (g gen) inShapeOf(t *typ, e *expr) *expr {
	if t.kind == variableKind {
		t = t.variable.instance
	}
	if !isTransparent(t) || g.oneIn(5) {
		return e
	}
	i := g.IntN(len(t.parts))
	inner := g.inShapeOf(t.parts[i], e)
	switch t.kind {
	case listKind:
		return g.same(t, inner, "[", inner, "]")
	case optionKind:
		return g.same(t, inner, "Some ", inner)
	case labelKind:
		return g.same(t, inner, t.name, ": ", inner)
	default:
		members := g.terms(t.parts)
		members[i] = inner
		return g.tuple(members)
	}
}
