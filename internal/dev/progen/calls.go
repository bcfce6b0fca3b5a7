package progen

import (
	"maps"
	"slices"
	"strconv"
)

// This file has the ways to call a rewrite, and says which one a name then means. The product copies what a layer
// changes and checks it again. The reference binds late instead: each call knows the layers in force, and its rules
// find it in their environment.

// A layering says which layer stands for which rewrite.
type layering map[*rewrite]*rewrite

// A call is a rewrite at work.
type call struct {
	*rewrite
	argument int // for its parameter, if it has one
	layers   layering
}

// calling returns the call that a rewrite's name makes from within this one.
func (c *call) calling(rw *rewrite, argument int) *call {
	if layer := c.layers[rw]; layer != nil {
		rw = layer
	}
	layers := c.entering(rw.home).layers
	for base := rw.base; base != nil; base = base.base {
		layers = layers.within(base.home)
	}
	for base := rw.base; base != nil; base = base.base {
		layers[base] = rw
	}
	return &call{rw, argument, layers}
}

// entering returns the call as it goes on in a function of a module.
func (c *call) entering(m *module) *call {
	return &call{c.rewrite, c.argument, c.layers.within(m)}
}

// within returns a copy with a module's overrides. They yield to those of its importers, and to a layer that is at work
// under another name than its base's.
func (l layering) within(m *module) layering {
	layers := maps.Clone(m.overrides)
	for base, layer := range l {
		if layers[base] == nil || layer.home.overrides[base] != layer || slices.Contains(layer.home.libraries, m) {
			layers[base] = layer
		}
	}
	return layers
}

// without returns the call with no layer standing for a rewrite.
func (c *call) without(rw *rewrite) *call {
	layers := maps.Clone(c.layers)
	delete(layers, rw)
	return &call{c.rewrite, c.argument, layers}
}

// A callee is a rewrite as some place names it, with its argument.
type callee struct {
	source source
	call   func(*env) *call
}

// callable returns the rewrites that a term here can call on anything, and still end.
func (g gen) callable() []*rewrite {
	var all []*rewrite
	for _, rw := range g.rewrites {
		if g.inRule == nil || rw.rank < g.inRule.rank || g.isMutant {
			all = append(all, rw)
		}
	}
	return all
}

// named returns a callee with a constant argument. It may go through a function of any library that can name the rewrite.
func (g gen) named(rw *rewrite) callee {
	argument := g.IntN(3)
	written := ""
	if rw.parameter != nil {
		written = " " + strconv.Itoa(argument)
	}
	if rw.home == g.module || !g.oneIn(3) {
		return callee{source{g.nameOf(rw), written}, func(en *env) *call { return en.call.naming(rw, g.module, argument) }}
	}
	var libraries []*module
	for _, library := range g.libraries {
		if slices.Contains(library.rewrites, rw) {
			libraries = append(libraries, library)
		}
	}
	via := pick(g, libraries)
	return callee{source{g.entry(rw, via), written}, func(en *env) *call { return en.call.entering(via).naming(rw, via, argument) }}
}

// naming is calling, for a name that is written in the given module.
func (c *call) naming(rw *rewrite, m *module, argument int) *call {
	if rw.home != m && (m.overrides[rw] != nil || m.hasLayerBetween(c.layers[rw], rw)) { // then L.g is g as it was
		c = c.without(rw)
	}
	return c.calling(rw, argument)
}

// nameOf returns the name that a rewrite has in this module.
func (g gen) nameOf(rw *rewrite) source {
	if rw.home == g.module {
		return source{needs{rw.declaration}, rw.name}
	}
	return source{needs{rw.declaration}, rw.home.qualifier, ".", rw.name}
}

// entry returns the name of a library's function that is nothing but a call of a rewrite.
func (g gen) entry(rw *rewrite, library *module) source {
	name := "apply_" + rw.home.qualifier + "_" + rw.name
	parameters := " x"
	if rw.parameter != nil {
		parameters = " n x"
	}
	g.module = library
	helper := g.declared(name, func() *expr { return library.declaration(name, parameters, " = ", g.nameOf(rw), parameters) })
	return source{helper, library.qualifier, ".", name}
}

// deeper returns the rewrite as its own rules call it, with a parameter that has grown by one.
func (rw *rewrite) deeper() string {
	if rw.parameter == nil {
		return rw.name
	}
	return rw.name + " (" + rw.parameter.name + " + 1)"
}

// onChildren returns an item by which a rule rewrites the content of its element with its own rewrite.
func (g gen) onChildren(subject *variable) *expr {
	rw := g.inRule
	written := source{rw.deeper(), " (content ", subject.name, ")"}
	if rw.viaHelper {
		name := "into_" + rw.name
		head := name
		if rw.parameter != nil {
			head += " " + rw.parameter.name
		}
		helper := g.declared(name, func() *expr { return piece(head, " e = ", rw.deeper(), " (content e)") })
		written = source{helper, head, " ", subject.name}
	}
	return g.form(nil, func(en *env) value {
		return en.call.calling(rw, en.call.argument+1).flat(as[*node](en.lookup(subject)).children)
	}, written)
}

// peerOnChildren is onChildren with any rewrite of the same rank: one that may call back, a base, or another layer.
func (g gen) peerOnChildren(subject *variable) *expr {
	var peers []*rewrite
	for _, rw := range g.rewrites {
		if rw.rank == g.inRule.rank {
			peers = append(peers, rw)
		}
	}
	peer := pick(g, peers)
	f := g.named(peer)
	isOwnBase := peer.home == g.module && g.inRule.isOver(peer)
	return g.form(nil, func(en *env) value {
		if isOwnBase { // in the layer's rules, that is still as it was
			en = en.within(en.call.without(peer))
		}
		return f.call(en).flat(as[*node](en.lookup(subject)).children)
	}, f.source, " (content ", subject.name, ")")
}
