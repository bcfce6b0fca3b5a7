package progen

import (
	"maps"
	"slices"
	"strconv"
)

// A layer gives some elements rules of its own, with results of the types that they had. So the type of a call does
// not depend on the layers in force, and only its value does; see calls.go.

// isOver reports whether rw is a layer that extends base, at any remove.
func (rw *rewrite) isOver(base *rewrite) bool {
	return rw.base != nil && (rw.base == base || rw.base.isOver(base))
}

// hasLayerBetween reports whether top, or a layer below it and above base, is the module's own. Top may be nil.
func (m *module) hasLayerBetween(top, base *rewrite) bool {
	return top != nil && top != base && (top.home == m || m.hasLayerBetween(top.base, base))
}

func (m *module) hasRewrite(name string) bool {
	return slices.ContainsFunc(m.rewrites, func(rw *rewrite) bool { return rw.home == m && rw.name == name })
}

// addLayer declares a layer in this module. One over an imported rewrite may take its name, and so override it.
func (g gen) addLayer(base *rewrite) {
	layer := new(*base)
	layer.name = g.freshName("layer")
	layer.home = g.module
	layer.base = base
	layer.rules = maps.Clone(base.rules)
	layer.viaHelper = g.oneIn(3)
	layer.declaration = g.declaration()
	if !g.hasRewrite(base.name) && g.oneIn(2) {
		layer.name = base.name
	}
	for below := base; below != nil && below.name == layer.name; below = below.base {
		g.overrides[below] = layer
	}
	parameter := ""
	if base.parameter != nil && g.oneIn(2) { // otherwise it has that of its base, under the same name
		layer.parameter = pick(g, []*variable{base.parameter, g.fresh(intType)})
		parameter = g.parameterOf(layer)
	}
	g.rewrites = append(g.rewrites, layer)

	var rules []source
	for _, e := range base.from.elements {
		if result := base.resultOf(e.typ); result != nil && g.oneIn(2) {
			r := &rule{result: result}
			layer.rules[e] = r
			rules = append(rules, g.inRulesOf(layer).writeRule(e, r, gen.layerBody))
		}
	}
	layer.declaration.source = source{"rewrite ", layer.name, parameter, " extends ", g.nameOf(base), " { ", alternatives(rules), " }"}
}

// layerBody returns the result of a rule that replaces another, or the carrying over of its element, which it may call.
func (g gen) layerBody(r *rule) *expr {
	if !isAtom(r.result) || g.oneIn(2) { // the type of a rule's result is made normal, so only an atom's is known
		return g.ruleBody(r)
	}
	layer := g.inRule
	written := "super "
	argument := func(own int) int { return own }
	if layer.parameter != nil && g.oneIn(2) {
		other := g.IntN(3)
		written += strconv.Itoa(other) + " "
		argument = func(int) int { return other }
	}
	return g.form(r.result, func(en *env) value {
		c := &call{en.call.rewrite, argument(en.call.argument), en.call.layers}
		return c.byRulesOf(layer.base, as[*node](en.lookup(r.subject)))
	}, written, r.subject.name)
}
