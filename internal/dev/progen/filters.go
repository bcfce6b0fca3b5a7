package progen

import (
	"slices"
	"strconv"
)

// A bracket is a filter or an index. Keep is given the elements that a step finds from one element.
type bracket struct {
	source source
	keep   func(en *env, found []*node) []*node
}

func keeping(test func(*env, *node) bool) func(*env, []*node) []*node {
	return func(en *env, found []*node) []*node {
		return slices.DeleteFunc(slices.Clone(found), func(n *node) bool { return !test(en, n) })
	}
}

// brackets returns up to most of them, as one, for a step that finds the given types.
func (g gen) brackets(wanted []*typ, least, most int) bracket {
	var all []bracket
	var text source
	for range least + g.IntN(most-least+1) {
		b := g.bracket(wanted)
		all = append(all, b)
		text = append(text, "[", b.source, "]")
	}
	return bracket{text, func(en *env, found []*node) []*node {
		for _, b := range all {
			found = b.keep(en, found)
		}
		return found
	}}
}

func (g gen) bracket(wanted []*typ) bracket {
	switch choice := g.IntN(5); {
	case choice < 2:
		index := 1 + g.IntN(2)
		written := source{strconv.Itoa(index)}
		if g.oneIn(3) { // only a literal must be positive
			index = g.IntN(3)
			written = g.computed(intType, index)
		}
		return bracket{written, func(_ *env, found []*node) []*node {
			return found[min(max(index-1, 0), len(found)):min(index, len(found))]
		}}
	case choice < 4 && len(wanted) == 1 && len(wanted[0].element.attributes) > 0:
		return g.attributeTest(wanted[0], pick(g, wanted[0].element.attributes))
	}
	other := g.shallow().term(boolType)
	test := func(en *env, n *node) bool { return textOf(n) != "" || as[bool](other.meaning(en)) }
	return bracket{source{`text . /= "" or `, other}, keeping(test)}
}

// computed returns the source of a constant that is no literal. Within code it is lifted.
func (g gen) computed(t *typ, v value) source {
	if g.stage == 0 {
		return source{"(", render(v), " : ", t, ")"}
	}
	return source{"~(lift (", render(v), " : ", t, "))"}
}

func (g gen) attributeTest(of *typ, a attribute) bracket {
	if g.oneIn(3) || !a.typ.isText() {
		return bracket{source{"@", a.name}, keeping(func(_ *env, n *node) bool {
			_, present := n.attributes[a.name]
			return present
		})}
	}
	text := pick(g, words)
	if a.typ.kind == enumKind {
		text = pick(g, a.typ.values)
	}
	written := source{strconv.Quote(text)}
	var item source
	if g.oneIn(3) { // only a literal must be a value of the enumeration
		text = pick(g, words)
		written = g.computed(stringType, text)
		// The attribute's type must then be known where it stands, and a rewrite's result may not be.
		// In dynamic code that refusal would come only when it is run.
		if g.stage > 0 {
			item = source{"(. : ", of, ")"}
		}
	}
	operator := pick(g, []string{" == ", " /= "})
	return bracket{source{item, "@", a.name, operator, written}, keeping(func(_ *env, n *node) bool {
		actual, present := n.attributes[a.name]
		return (present && actual == text) == (operator == " == ")
	})}
}

// elementsIn returns the elements among some children.
func elementsIn(children items) []*node {
	var all []*node
	for _, child := range children {
		if n, ok := child.(*node); ok {
			all = append(all, n)
		}
	}
	return all
}

func ofTypes(wanted []*typ, nodes []*node) []*node {
	return slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return !hasMember(wanted, n.element.typ) })
}

// asItems returns elements as the items of a step that can find the given types.
func asItems(wanted []*typ, nodes []*node) items {
	var all items
	for _, n := range nodes {
		if len(wanted) == 1 {
			all = append(all, n)
		} else {
			all = append(all, variant{n.element.typ.key(), n})
		}
	}
	return all
}

// filteredStep is a child or descendant step with brackets, which apply to the children of each parent apart.
func (g gen) filteredStep(e *expr) *expr {
	if !e.typ.isContent() || childTypes(e.typ.leaves()) == nil {
		return nil
	}
	axis, candidates := "/", childTypes(e.typ.leaves())
	if g.oneIn(2) {
		axis, candidates = "//", descendantTypes(e.typ)
	}
	test, wanted := g.nameTest(candidates)
	b := g.brackets(wanted, 1, 2)
	var within func(en *env, parent *node) []*node
	within = func(en *env, parent *node) (found []*node) {
		var children []*node
		for _, child := range elementsIn(parent.children) {
			copied := *child // one node may have been spliced in twice
			children = append(children, &copied)
		}
		kept := b.keep(en, ofTypes(wanted, children))
		for _, child := range children {
			if slices.Contains(kept, child) {
				found = append(found, child)
			}
			if axis == "//" {
				found = append(found, within(en, child)...)
			}
		}
		return found
	}
	meaning := func(en *env) value {
		var found []*node
		for _, parent := range elementsIn(flatten(e.meaning(en))) {
			found = append(found, within(en, parent)...)
		}
		return asItems(wanted, found)
	}
	return g.form(listOf(sumOf(wanted...)), meaning, "list ((", e, ")", axis, test, b.source, ")")
}
