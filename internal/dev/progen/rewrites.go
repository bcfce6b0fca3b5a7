package progen

import (
	"slices"
	"strings"
)

// A rewrite goes from a schema to one that allows at least as much, so an element needs a rule only if the rule of a
// child gives what cannot stand in it.
type rewrite struct {
	name        string
	from, to    *schema
	rules       map[*element]*rule
	shouts      bool // it has a rule for text, which gives upper case
	unwraps     bool // it has a default rule, which unwraps
	declaration *expr

	home      *module
	base      *rewrite  // what it extends, if it is a layer
	parameter *variable // an Int that grows by one with each rule that goes into its element, or nil
	viaHelper bool      // its rules reach the children through a function

	// Its rules call rewrites of a lower rank on anything, and those of its own rank on their element's children. A layer
	// has the rank of its base, so every call ends whichever layers are in force.
	rank int
}

type rule struct {
	result    *typ // nil if it unwraps its element, which gives a type that is not worked out here
	subject   *variable
	parameter *variable
	body      *expr
}

// addRewrites declares a rewrite in this module, or two that may call each other.
func (g gen) addRewrites() {
	from := g.IntN(len(g.schemas))
	if g.traces {
		from = 0 // so that any can call any
	}
	rank := g.names
	group := []*rewrite{g.plannedRewrite(from, rank)}
	if g.oneIn(3) {
		group = append(group, g.plannedRewrite(from, rank))
	}
	g.rewrites = append(g.rewrites, group...)
	for _, rw := range group {
		g.inRulesOf(rw).writeRewrite()
	}
}

// plannedRewrite returns a rewrite whose rules have only their types.
func (g gen) plannedRewrite(from, rank int) *rewrite {
	rw := &rewrite{
		name: g.freshName("rw"), from: g.schemas[from], to: pick(g, g.schemas[from:]),
		rules: map[*element]*rule{}, shouts: g.oneIn(5), unwraps: g.oneIn(8),
		declaration: g.declaration(), home: g.module, viaHelper: g.oneIn(3), rank: rank,
	}
	if g.oneIn(2) {
		rw.parameter = g.fresh(intType)
	}
	if g.traces {
		planTraces(rw)
		return rw
	}
	// Some rewrites give most elements one type, as a rendering does. Types then no longer tell the results apart.
	merges := g.oneIn(3)
	merged := pick(g, []*typ{stringType, pick(g, rw.to.elements).typ})
	for _, e := range rw.from.elements {
		switch {
		case merges && !g.oneIn(4):
			rw.rules[e] = &rule{result: merged}
		case g.oneIn(3):
			rw.rules[e] = &rule{result: g.ruleResult(rw, e)}
		}
	}
	for _, e := range rw.from.elements {
		if rw.rules[e] == nil && !rw.unwraps && !rw.canCarry(e) {
			rw.rules[e] = &rule{result: rw.to.element(e.name).typ}
		}
	}
	return rw
}

func (g gen) inRulesOf(rw *rewrite) gen {
	g.inRule = rw
	if rw.parameter == nil {
		return g
	}
	return g.with(rw.parameter)
}

// writeRewrite gives bodies to the rules that were planned.
func (g gen) writeRewrite() {
	rw := g.inRule
	var rules []source
	for _, e := range rw.from.elements {
		if r := rw.rules[e]; r != nil {
			rules = append(rules, g.writeRule(e, r, gen.ruleBody))
		}
	}
	if rw.shouts {
		rules = append(rules, source{`\(s : String) . upper s`})
	}
	if rw.unwraps {
		rules = append(rules, source{`\e . `, rw.deeper(), " (content e)"})
	}
	head := source{"rewrite ", rw.name, g.parameterOf(rw), " from ", rw.from.qualifier, " to ", rw.to.qualifier}
	rw.declaration.source = source{head, " { ", alternatives(rules), " }"}
}

func (g gen) writeRule(e *element, r *rule, makeBody func(gen, *rule) *expr) source {
	r.subject = g.fresh(e.typ)
	r.parameter = g.inRule.parameter
	r.body = makeBody(g.with(r.subject), r)
	return source{`\(`, r.subject.name, " : ", e.typ, ") . ", r.body}
}

// parameterOf returns the parameter as it stands in a rewrite's head.
func (g gen) parameterOf(rw *rewrite) string {
	switch {
	case rw.parameter == nil:
		return ""
	case g.oneIn(2):
		return " (" + rw.parameter.name + " : Int)"
	}
	return " " + rw.parameter.name
}

func (g gen) ruleResult(rw *rewrite, e *element) *typ {
	return pick(g, []*typ{
		nil, tupleOf(), stringType, stringType, rw.to.element(e.name).typ, pick(g, rw.to.elements).typ, g.contentType(rw.to, 1+g.IntN(2)),
	})
}

// resultOf returns the type that an element or text becomes, or nil if that is not known.
func (rw *rewrite) resultOf(leaf *typ) *typ {
	switch {
	case leaf.isText() && rw.shouts:
		return stringType
	case leaf.isText():
		return leaf
	case rw.rules[leaf.element] != nil:
		return rw.rules[leaf.element].result
	case rw.unwraps:
		return nil
	}
	return rw.to.element(leaf.element.name).typ
}

// canCarry reports whether e's children, once rewritten, are sure to fit its namesake.
func (rw *rewrite) canCarry(e *element) bool {
	target := rw.to.element(e.name)
	return !slices.ContainsFunc(childTypes([]*typ{e.typ}), func(child *typ) bool {
		result := rw.resultOf(child)
		return result != rw.to.element(child.element.name).typ && !target.admits(result)
	})
}

// ruleBody returns the result of a rule.
func (g gen) ruleBody(r *rule) *expr {
	rw := g.inRule
	e := r.subject.typ.element
	switch {
	case g.traces:
		return g.trace(r.subject)
	case r.result == nil:
		return g.onChildren(r.subject)
	case r.result == stringType && g.oneIn(2):
		return g.signed(g.text(g.peerOnChildren(r.subject)))
	case r.result == stringType && !g.oneIn(3):
		return g.text(g.onChildren(r.subject))
	case r.result == rw.to.element(e.name).typ && rw.canCarry(e):
		return g.literalWith(r.result.element, func(g gen) []*expr { return []*expr{g.splice(g.onChildren(r.subject))} })
	}
	return g.inSplice(g.term(r.result))
}

// signed adds to a text the name of the rewrite whose rule gives it, so that the rules of two layers differ.
func (g gen) signed(text *expr) *expr {
	mark := g.inRule.home.qualifier + "." + g.inRule.name
	return g.unary(stringType, text, func(v value) value { return join(v, mark) }, text, " ++ ", render(mark))
}

// flat returns the rewritten elements and text of v as the children of an element.
func (c *call) flat(v value) items {
	return flatten(mapped(flatten(v), c.leaf))
}

func (c *call) leaf(v value) value {
	n, isElement := v.(*node)
	switch {
	case isElement:
		return c.byRulesOf(c.rewrite, n)
	case c.shouts:
		return strings.ToUpper(as[string](v))
	}
	return v
}

// byRulesOf rewrites an element by the rules of the rewrite that is called, or of one below it.
func (c *call) byRulesOf(level *rewrite, n *node) value {
	if r := level.rules[n.element]; r != nil {
		en := &env{variable: r.subject, value: n, call: c}
		return r.body.meaning(en.with(r.parameter, c.argument))
	}
	if level.unwraps {
		return c.calling(c.rewrite, c.argument+1).flat(n.children)
	}
	return c.to.element(n.element.name).newNode(n.attributes, c.flat(n.children))
}

// admits reports whether e is mixed, and can hold whatever a value of a type does. That is false if the type is nil.
func (e *element) admits(t *typ) bool {
	return t != nil && e.isMixed() && !slices.ContainsFunc(t.leaves(), func(leaf *typ) bool {
		return !leaf.isText() && !hasMember(e.model.leaves(), leaf)
	})
}
