package progen

import (
	"slices"
	"strings"
)

var words = []string{"", "x", "y", "t u", "é", "<&>", "abc"}

// arguments are what every program is given for `arg`, each named for the type that it is read at.
var arguments = map[string]string{"Int": "5", "Real": "2.5", "Bool": "true", "String": "7"}

var argumentValues = map[*typ]value{intType: 5, realType: 2.5, boolType: true, stringType: "7"}

// construct returns a term that builds a value of type t from its parts. There is one for every type.
func (g gen) construct(t *typ) *expr {
	inner := g.deeper()
	switch t.kind {
	case baseKind:
		return g.base(t)
	case enumKind:
		v := pick(g, t.values)
		return g.constant(t, v, render(v)).opened()
	case listKind, optionKind:
		return inner.sequence(t)
	case tupleKind:
		return g.tuple(inner.terms(t.parts))
	case labelKind:
		e := inner.term(t.parts[0])
		return g.same(t, e, t.name, ": ", e)
	case productKind:
		return inner.product(t)
	case sumKind:
		return inner.injected(t, inner.term(pick(g, t.parts)))
	case functionKind:
		return inner.lambda(g.common(t.parts[0]), termOf(t.parts[1]))
	case codeKind:
		return inner.quoted(func(g gen) *expr { return g.openTerm(t.parts[0]) })
	case actionKind:
		return inner.action(termOf(t.parts[0]))
	case newtypeKind:
		e := inner.openTerm(t.parts[0])
		return g.same(t, e, t.name, " ", e)
	case dataKind:
		return inner.dataCase(t)
	case elementKind:
		return inner.literal(t.element)
	default:
		return g.use(t.variable.witness)
	}
}

func (g gen) terms(types []*typ) []*expr {
	var terms []*expr
	for _, t := range types {
		terms = append(terms, g.term(t))
	}
	return terms
}

func (g gen) argument(t *typ) *expr {
	return g.constant(t, argumentValues[t], `(arg "`+t.name+`")`).opened()
}

func (g gen) base(t *typ) *expr {
	if argumentValues[t] != nil && g.oneIn(8) {
		return g.argument(t)
	}
	var v value
	switch t {
	case topType:
		e := g.shallow().term(g.leafType())
		return g.unary(t, e, func(value) value { return nil }, e, " :> Top")
	case stringType:
		word := pick(g, words)
		return g.constant(t, word, render(word)).opened()
	case intType:
		v = g.IntN(20)
	case realType:
		v = float64(g.IntN(20)) / 4
	case boolType:
		v = g.oneIn(2)
	default:
		v = pick(g, []rune("abcé"))
	}
	return g.constant(t, v, render(v))
}

// sequence builds a list or an option. Its first item gives the type of the others.
func (g gen) sequence(t *typ) *expr {
	count := g.IntN(max(1, min(4, g.depth+5)))
	if count == 0 && t.kind == optionKind {
		return g.constant(t, items{}, "None").opened()
	}
	if count == 0 {
		return g.constant(t, items{}, "[]").opened()
	}
	terms := []*expr{g.term(t.parts[0])}
	meaning := func(en *env) value { return evaluated(terms, en) }
	if t.kind == optionKind {
		return g.form(t, meaning, "Some ", terms[0])
	}
	for range count - 1 {
		terms = append(terms, g.deeper().term(t.parts[0]))
	}
	if g.oneIn(4) {
		return g.form(t, meaning, separated(terms, " :: "), " :: []")
	}
	return g.form(t, meaning, "[", separated(terms, ", "), "]").bracketed()
}

func (g gen) tuple(terms []*expr) *expr {
	var types []*typ
	for _, e := range terms {
		types = append(types, e.typ)
	}
	return g.form(tupleOf(types...), func(en *env) value { return evaluated(terms, en) }, separated(terms, ", "))
}

func (g gen) lambda(v *variable, makeBody maker) *expr {
	body := makeBody(g.with(v))
	meaning := func(en *env) value {
		return func(argument value) value { return body.meaning(en.with(v, argument)) }
	}
	return g.form(compound(functionKind, v.typ, body.typ), meaning, `\`, v.name, " . ", body).opened()
}

func (g gen) dataCase(t *typ) *expr {
	constructor := pick(g, t.parts)
	fields := g.terms(constructor.parts[0].parts)
	meaning := func(en *env) value { return variant{constructor.name, evaluated(fields, en)} }
	return g.form(t, meaning, constructor.name, " ", separated(fields, " "))
}

func add(a, b value) value {
	if n, ok := a.(int); ok {
		return n + as[int](b)
	}
	return as[float64](a) + as[float64](b)
}

func (g gen) arithmetic(t *typ) *expr {
	if t != intType && t != realType {
		return nil
	}
	a, b := g.term(t), g.openTerm(t)
	if t == realType || g.oneIn(2) {
		return g.binary(t, a, b, add, a, " + ", b)
	}
	mix := func(a, b value) value { return (as[int](a)*31 + as[int](b)) % 10007 }
	return g.binary(t, a, b, mix, "(", a, " * 31 + ", b, ") % 10007")
}

func equal(a, b value) value { return render(a) == render(b) }

func (g gen) comparison(t *typ) *expr {
	if t != boolType {
		return nil
	}
	a := g.anyData()
	b := g.term(a.typ)
	if a.typ.isPlain() && g.oneIn(2) {
		return g.binary(t, a, b, func(a, b value) value { return compare(a, b) < 0 }, a, " < ", b)
	}
	return g.binary(t, a, b, equal, a, " == ", b)
}

// anyData is anyTerm for a type of data.
func (g gen) anyData() *expr {
	e := g.anyTerm()
	if e.typ.isData() {
		return e
	}
	return g.digest(e)
}

func join(a, b value) value {
	if text, ok := a.(string); ok {
		return text + as[string](b)
	}
	return slices.Concat(as[items](a), as[items](b))
}

func (g gen) joined(t *typ) *expr {
	if t != stringType && t.kind != listKind {
		return nil
	}
	a, b := g.term(t), g.term(t)
	return g.binary(t, a, b, join, a, " ++ ", b)
}

func joinAll(v value) value {
	var texts []string
	for _, text := range as[items](v) {
		texts = append(texts, as[string](text))
	}
	return strings.Join(texts, ",")
}
