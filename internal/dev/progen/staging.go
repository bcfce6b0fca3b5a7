package progen

import "cmp"

// The reference erases staging: code is the value of its body, and a splice is the value of its code.

func (g gen) atStage(stage int) gen {
	g.stage = stage
	return g
}

// quoted returns static code. It is open if its body is, so the context alone may fix its type.
func (g gen) quoted(makeBody maker) *expr {
	body := makeBody(g.atStage(g.stage + 1))
	code := g.same(compound(codeKind, body.typ), body, "{{ ", body, " }}").bracketed()
	code.open = body.open
	return code
}

// pinnedFromOutside, within code, makes an open term a splice of code whose type only the stage before fixes.
func (g gen) pinnedFromOutside(e *expr) *expr {
	if g.oneIn(2) {
		return g.same(e.typ, e, "~({{ ", e, " }} : ", compound(codeKind, e.typ), ")")
	}
	return g.same(e.typ, e, "~(if True then {{ ", e, ` }} else {{ (error "unused" : `, e.typ, ") }})")
}

// openData returns a term of a type of data. It is often an argument, whose value depends on the type that it gets.
func (g gen) openData() *expr {
	if g.oneIn(2) {
		return g.argument(pick(g, []*typ{intType, realType, boolType}))
	}
	return g.shallow().openTerm(g.dataType(2))
}

// settledBySplice, within code, shows a variable whose type is told only by code in a splice, which may be left out.
func (g gen) settledBySplice() *expr {
	bound := g.openData()
	v := g.common(bound.typ)
	use := source{"({{ ", v.name, " }} : ", compound(codeKind, v.typ), ")"}
	if g.oneIn(2) {
		use = source{"const {{ 0 }} ", use}
	}
	body := g.with(v).digest(g.use(v))
	return g.bind(v, bound, body, `~({{ (\`, v.name, " . snd (~(", use, "), ", body, ")) ", bound, " }})")
}

// typedBySignature, within code, shows an argument at a type that is a variable of the function which builds the code.
func (g gen) typedBySignature() *expr {
	instance := pick(g, []*typ{intType, realType, boolType, stringType})
	witness := g.atStage(g.stage - 1).shallow().term(instance)
	text := show(listOf(instance), items{argumentValues[instance]}, false)
	return g.form(stringType, func(*env) value { return text },
		`~(let build : forall a . (showable a, argument a) => a -> {{ String }} = \_ . {{ show [(arg "`, instance.name, `" : a)] }} in build `, witness, ")")
}

// code returns a term for the static code of the body, which may have passed through other code.
func (g gen) code(makeBody maker) *expr {
	if g.depth > 0 && g.oneIn(3) {
		return pick(g, g.contexts)(g.deeper(), func(g gen) *expr { return g.code(makeBody) })
	}
	code := g.pinned(g.quoted(func(g gen) *expr {
		body := makeBody(g)
		return cmp.Or(body.unpinned, body)
	}))
	switch g.IntN(6) {
	case 0:
		return g.same(code.typ, code, `(\code . {{ let x = 1; y = 2 in const ~code (x, y) }}) `, code)
	case 1:
		return g.same(code.typ, code, "let code = ", code, " in {{ ~code }}")
	}
	return code
}

// spliced, within code, makes the body a splice.
func (g gen) spliced(makeBody maker) *expr {
	if g.stage == 0 || g.underSignature() {
		return g.let(makeBody)
	}
	code := g.atStage(g.stage - 1).code(makeBody)
	return g.same(code.typ.parts[0], code, "~(", code, ")")
}

// lifted, within code, splices in a term that the stage before has made: code of its own, or a value.
func (g gen) lifted(t *typ) *expr {
	if g.stage == 0 || !t.isClosed() {
		return nil
	}
	before := g.atStage(g.stage - 1)
	if !t.isData() || g.oneIn(2) {
		code := before.term(compound(codeKind, t))
		return g.same(t, code, "~(", code, ")")
	}
	e := before.term(t)
	if g.oneIn(2) {
		return g.same(t, e, "~(let early = ", e, " in {{ early }})")
	}
	return g.same(t, e, "~(lift ", e, ")")
}

// dynamic returns the source of dynamic code, and a term with the type and the value that running it gives.
func (g gen) dynamic(makeBody maker) (source, *expr) {
	switch g.IntN(5) {
	case 0:
		code := g.code(makeBody)
		return source{"(forget ", code, ")"}, g.same(code.typ.parts[0], code)
	case 1:
		inner, body := g.deeper().dynamic(makeBody)
		return source{"{? ~(", inner, ") ?}"}, body
	case 2:
		return g.overruled(makeBody)
	}
	body := makeBody(g.atStage(g.stage + 1))
	return source{"{? ", body, " ?}"}, body
}

// overruled is dynamic for code that binds a static piece, whose type is left to a default until the code is run.
func (g gen) overruled(makeBody maker) (source, *expr) {
	inside := g.atStage(g.stage + 1)
	bound, piece := inside.leftToDefault()
	v := inside.common(bound.typ)
	body := makeBody(inside.with(v))
	return source{`{? (\(`, v.name, " : ", v.typ, ") . ", body, ") ~({? ", piece, " ?}) ?}"}, g.bind(v, bound, body)
}

// leftToDefault returns the source of a term of dynamic code, in which a static piece takes another type than the term
// needs it to have. The expr has the term's type and value.
func (g gen) leftToDefault() (*expr, source) {
	if g.oneIn(4) {
		list := g.shallow().term(listOf(g.dataType(1)))
		return g.binary(list.typ, list, list, join), source{`(\w . ~({{ w ++ w }})) ~({? `, list, " ?})"}
	}
	open := g.argument(pick(g, []*typ{intType, realType, boolType}))
	if g.oneIn(2) {
		open = g.construct(pick(g, enumerations))
	}
	if g.oneIn(2) {
		return open, source{"~({{ ", open, " }})"}
	}
	return open, source{`(\w . ~({{ if True then `, open, " else w }})) ~({? ", g.shallow().term(open.typ), " ?})"}
}

// giving returns an action that gives the value of e.
func (g gen) giving(e *expr, parts ...any) *expr {
	return g.unary(compound(actionKind, e.typ), e, func(v value) value { return func() value { return v } }, parts...)
}

// action returns an action that gives the body, whose type must be closed.
func (g gen) action(makeBody maker) *expr {
	switch g.IntN(12) {
	case 0:
		e := makeBody(g)
		return g.giving(e, "unit ", e)
	case 1:
		e := makeBody(g)
		return g.giving(e, "let cell <- newRef ", g.shallow().term(e.typ), "; () <- writeRef cell ", e, " in readRef cell")
	case 2:
		handler := g.action(makeBody)
		return g.same(handler.typ, handler, "try (let _ <- ", g.shallow().action(gen.anyData), ` in throw "no") catch `, handler)
	case 3:
		return g.sequenced(makeBody)
	case 4:
		code := g.code(func(g gen) *expr { return g.code(makeBody) })
		return g.giving(g.same(code.typ.parts[0].parts[0], code), "let inner <- run ", code, " in run inner")
	case 5, 6:
		code, body := g.dynamic(makeBody)
		return g.giving(body, "run ", code, " : IO ", body.typ)
	case 7, 8:
		code, body := g.dynamic(makeBody)
		file := render(g.freshName("code"))
		return g.giving(body, "let out <- createFile ", file, "; () <- writeCode out ", code,
			"; back <- openFile ", file, "; received <- readCode back in (run received : IO ", body.typ, ")")
	}
	code := g.code(makeBody)
	return g.giving(g.same(code.typ.parts[0], code), "run ", code)
}

// sequenced performs another action first, whose result the body may use.
func (g gen) sequenced(makeBody maker) *expr {
	first := g.deeper().action(gen.anyTerm)
	v := g.common(first.typ.parts[0])
	second := g.with(v).action(makeBody)
	meaning := func(en *env) value {
		return func() value {
			result := as[action](first.meaning(en))()
			return as[action](second.meaning(en.with(v, result)))()
		}
	}
	return g.form(second.typ, meaning, "let ", v.name, " <- ", first, " in ", second)
}
