package progen

import "slices"

// This file has the forms that bind variables and choose between terms.

func (g gen) bind(v *variable, bound, body *expr, parts ...any) *expr {
	return g.form(body.typ, func(en *env) value { return body.meaning(en.with(v, bound.meaning(en))) }, parts...)
}

func (g gen) let(makeBody maker) *expr {
	bound := g.anyTerm()
	v := g.common(bound.typ)
	body := makeBody(g.with(v))
	if g.oneIn(3) {
		return g.bind(v, bound, body, "let ", v.name, " : ", v.typ, " = ", bound, " in ", body)
	}
	return g.bind(v, bound, body, "let ", v.name, " = ", bound, " in ", body)
}

func (g gen) applied(makeBody maker) *expr {
	bound := g.anyTerm()
	v := g.common(bound.typ)
	body := makeBody(g.with(v))
	if g.oneIn(2) {
		return g.bind(v, bound, body, bound, ` |> (\`, v.name, " . ", body, ")")
	}
	return g.bind(v, bound, body, `(\`, v.name, " . ", body, ") ", bound)
}

// inferredHelper puts the body in a function with no signature, which is as general as that body allows.
// What the body needs of its parameter thus becomes a constraint, which the call solves.
func (g gen) inferredHelper(makeBody maker) *expr {
	argument := g.anyTerm()
	name := g.freshName("f")
	if g.stage > 0 || g.underSignature() || g.oneIn(2) {
		v := g.common(argument.typ)
		body := makeBody(g.with(v))
		return g.bind(v, argument, body, "let ", name, " ", v.name, " = ", body, " in ", name, " ", argument)
	}
	v := g.common(argument.typ)
	body := makeBody(g.atTop().with(v))
	return g.bind(v, argument, body, needs{piece(name, ` = \`, v.name, " . ", body)}, name, " ", argument)
}

// defined makes the body a definition of the module, which code of any stage can name.
func (g gen) defined(makeBody maker) *expr {
	if g.underSignature() {
		return g.let(makeBody)
	}
	name := g.freshName("c")
	body := makeBody(g.atTop())
	return g.same(body.typ, body, needs{piece(name, " = ", body)}, name)
}

func (g gen) conditional(makeBody maker) *expr {
	condition, yes := g.term(boolType), makeBody(g)
	return g.choice(yes.typ, condition, yes, g.term(yes.typ))
}

func (g gen) choice(t *typ, condition, yes, no *expr) *expr {
	meaning := func(en *env) value {
		if as[bool](condition.meaning(en)) {
			return yes.meaning(en)
		}
		return no.meaning(en)
	}
	return g.form(t, meaning, "if ", condition, " then ", yes, " else ", no)
}

// wrapped puts a term into something and takes it out again. What it stands beside must not be evaluated.
func (g gen) wrapped(makeBody maker) *expr {
	e := makeBody(g)
	declare := func(name, text string) needs { return g.declared(name, func() *expr { return piece(text) }) }
	switch g.IntN(7) {
	case 0:
		return g.same(e.typ, e, `(\(a: held) . held) (a: `, e, ")")
	case 1:
		return g.same(e.typ, e, "[", g.shallow().term(e.typ), ", ", e, "] !! 1")
	case 2:
		return g.same(e.typ, e, "fst (", e, ", 1 / 0)")
	case 3:
		return g.same(e.typ, e, `default (error "unused") (Some `, e, ")")
	case 4:
		return g.same(e.typ, e, declare("Box", `newtype opaque Box = \t . t`), `(\(Box held && _) . held) (1 & Box `, e, ")")
	case 5:
		same := declare("Same", "newtype Same = forall t . t -> t")
		return g.same(e.typ, e, same, `(\(Same same) . same same `, e, `) (Same (\held . held))`)
	}
	return g.same(e.typ, e, `let twice = \held . (held, held) in const (twice `, e, ").2 (twice 'c')")
}

// folded recurses over a list.
func (g gen) folded(t *typ) *expr {
	item := g.common(g.dataType(1))
	sofar := g.fresh(t)
	list, end, body := g.term(listOf(item.typ)), g.term(t), g.with(item, sofar).term(t)
	meaning := func(en *env) value {
		all := as[items](list.meaning(en))
		result := end.meaning(en)
		for _, v := range slices.Backward(all) {
			result = body.meaning(en.with(item, v).with(sofar, result))
		}
		return result
	}
	if g.oneIn(2) {
		return g.form(t, meaning, `foldr (\`, item.name, " ", sofar.name, " . ", body, ") ", end, " ", list)
	}
	name := g.freshName("go")
	return g.form(t, meaning, "letrec ", name, ` = { \[] . `, end, `; \(`, item.name, " :: rest) . let ",
		sofar.name, " = ", name, " rest in ", body, " } in ", name, " ", list)
}
