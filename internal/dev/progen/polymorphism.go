package progen

import "math/rand/v2"

// sharedHelper calls one function with no signature at two types. It takes the same random steps from a term of each
// type, and if they come out as the same source, that is the body of a function which serves both.
func (g gen) sharedHelper(e *expr) *expr {
	if !e.typ.isClosed() || g.depth < 0 {
		return nil
	}
	seed, name := g.Uint64(), g.freshName("v")
	first := g.stepsFrom(&variable{name, e.typ, g.stage}, seed)
	for range 4 {
		second := g.stepsFrom(&variable{name, g.likeType(e.typ), g.stage}, seed)
		if second.text != first.text || second.parameter.typ.is(e.typ) {
			continue
		}
		other, helper := g.shallow().term(second.parameter.typ), g.freshName("f")
		both := func(en *env) value { return items{first.apply(en, e), second.apply(en, other)} }
		return g.form(tupleOf(first.body.typ, second.body.typ), both,
			first.needs, "let ", helper, " ", name, " = ", first.text, " in (", helper, " ", e, ", ", helper, " ", other, ")")
	}
	return nil
}

// A chain is the body of a function. It is kept as text, since two meanings share it and so it must not be changed.
type chain struct {
	parameter *variable
	body      *expr
	text      string
	needs     source
}

func (c chain) apply(en *env, argument *expr) value {
	return c.body.meaning(en.with(c.parameter, argument.meaning(en)))
}

func (g gen) stepsFrom(parameter *variable, seed uint64) chain {
	replay := *g.world
	replay.Rand = rand.New(rand.NewPCG(seed, 0))
	inner := gen{world: &replay, module: g.module, inRule: g.inRule, depth: -1, stage: g.stage}.with(parameter)
	c := chain{parameter: parameter, body: inner.use(parameter)}
	for range 1 + inner.IntN(2) {
		c.body = inner.step(c.body)
	}
	var out printer
	out.print(c.body)
	c.text = out.String()
	for _, declaration := range out.declarations {
		c.needs = append(c.needs, needs{declaration})
	}
	return c
}

// likeType returns a type that the same steps may apply to as to t.
func (g gen) likeType(t *typ) *typ {
	switch {
	case t.kind == elementKind:
		return pick(g, pick(g, g.schemas).elements).typ
	case t.kind == productKind || t.kind == sumKind:
		return g.withExtraLabel(t)
	case t.item() != nil && g.oneIn(2):
		return pick(g, []*typ{optionOf(t.item()), listOf(t.item()), plusOf(t.item())})
	}
	return g.sibling(t, g.leafType())
}
