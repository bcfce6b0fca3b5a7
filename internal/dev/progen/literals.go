package progen

// literal returns an XML literal.
func (g gen) literal(e *element) *expr {
	return g.literalWith(e, func(g gen) []*expr { return g.children(e.model) })
}

func (g gen) literalWith(e *element, makeChildren func(gen) []*expr) *expr {
	written := source{"<", e.typ.name}
	attributes := map[string]*expr{}
	for _, a := range e.attributes {
		if !a.required && g.oneIn(2) {
			continue
		}
		t := a.typ
		if a.isImplied() && g.oneIn(2) {
			t = optionOf(t)
		}
		attributes[a.name] = g.attributeTerm(a, t)
		written = append(written, optional{piece(" ", a.name, "=<<", attributes[a.name], ">>")})
	}
	written = append(written, ">")
	children := makeChildren(g)
	for _, child := range children {
		written = append(written, optional{child})
		if !e.isEmpty() && g.oneIn(12) { // no value depends on it
			written = append(written, optional{piece(pick(g, []string{`<<comment "c">>`, `<<instruction "t" "d">>`}))})
		}
	}
	meaning := func(en *env) value {
		given := map[string]string{}
		for name, attribute := range attributes {
			if text, ok := attributeText(attribute.meaning(en)); ok {
				given[name] = text
			}
		}
		return e.newNode(given, evaluated(children, en))
	}
	return g.form(e.typ, meaning, written, "</", e.typ.name, ">")
}

// inSplice returns a term that keeps its type where branches may differ in theirs.
func (g gen) inSplice(e *expr) *expr {
	if e.direct {
		return e
	}
	return g.annotated(e)
}

// splice returns an item of a literal. It has a meaning but no type, since it is not a term.
func (g gen) splice(e *expr) *expr { return g.same(nil, e, "<<", e, ">>").bracketed() }

// children returns items that together fit a model.
func (g gen) children(model *typ) []*expr {
	var all []*expr
	switch choice := g.IntN(8); {
	case len(model.leaves()) == 0:
	case choice < 2:
		all = append(all, g.splice(g.inSplice(g.term(model))))
	case choice < 4 && model.kind == tupleKind:
		for _, part := range model.parts {
			all = append(all, g.children(part)...)
		}
	case choice == 4 && g.depth >= 0:
		all = append(all, g.splice(g.eitherWord(model)))
	default:
		for _, t := range g.word(model) {
			all = append(all, g.childItem(t))
		}
	}
	return all
}

func (g gen) childItem(t *typ) *expr {
	switch {
	case g.oneIn(2):
		return g.splice(g.inSplice(g.term(t)))
	case t == stringType && g.oneIn(4):
		return g.constant(nil, "Hello&", "&hello;&#38;")
	case t == stringType:
		return g.constant(nil, "text", "text")
	}
	nested := g.deeper().literal(t.element)
	nested.typ = nil
	return nested.bracketed()
}

// eitherWord returns an `if` whose branches differ in type, and each fit the model.
func (g gen) eitherWord(model *typ) *expr {
	branch := func() *expr {
		terms := g.shallow().terms(g.word(model))
		if len(terms) == 1 {
			return g.inSplice(terms[0])
		}
		return g.inSplice(g.tuple(terms))
	}
	return g.choice(nil, g.shallow().term(boolType), branch(), branch())
}
