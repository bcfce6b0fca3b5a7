package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A customisation that hides another, or fails to, still gives a well-typed program, so each has a warning.

// warnOfShadows warns of each definition that has the name of an imported rewrite which the module goes on calling.
func (w *rewriter) warnOfShadows(m *module) {
	w.warnOfRivals(m)
	var called *graph.Tree[*binding]
	for _, decl := range m.Syntax.Imports {
		from := m.imports[decl.As.Name]
		if from == nil || from.module == nil {
			continue
		}
		for _, name := range from.module.rewriteNames() {
			own, theirs := m.values[name], from.module.values[name]
			if own == nil || m.overrides[theirs] != nil || m.isAlias(own, theirs) {
				continue
			}
			if called == nil {
				called = graph.Search(m.order, w.mentions)
			}
			if slices.ContainsFunc(called.Nodes, func(b *binding) bool { return w.callsInLibrary(m, b, theirs) }) {
				qualified := syntax.FormatName(decl.As.Name, name)
				w.warnf(own.at, codeShadow, "this `%s` does not replace `%s`: what is imported still calls its own", name, qualified).
					hint("to customise it, write: rewrite %s extends %s { ... }; otherwise give this another name", name, qualified).
					note(theirs.at.Note("`" + qualified + "` is defined here"))
			}
		}
	}
}

// callsInLibrary reports whether a rewrite is called by b, and b is not m's own. A rewrite calls itself on the
// children of what it carries over.
func (w *rewriter) callsInLibrary(m *module, b, rewrite *binding) bool {
	return w.moduleOf(b.at) != m && (b == rewrite || slices.Contains(w.mentions(b), rewrite))
}

// isAlias reports whether a definition is only another name for something.
func (m *module) isAlias(b, of *binding) bool {
	if b.decl == nil {
		return false
	}
	name, ok := b.decl.Value.(*syntax.Name)
	return ok && m.declared(name) == of
}

// warnOfRivals warns of each layer of m that takes the place of a library's override, or inherits one that does.
func (w *rewriter) warnOfRivals(m *module) {
	for _, layer := range m.layers {
		inForce := w.relevant(layer, nil)
		for _, base := range w.inOrder(inForce) {
			for _, rival := range base.rewrite.overriders {
				standing := inForce[base]
				switch {
				case rival == standing || w.moduleOf(rival.at) == m || slices.Contains(bases(standing), rival):
				case standing == layer:
					w.warnOfRival(layer, base, rival)
				case w.moduleOf(standing.at) != m && !w.prevails(rival, base, standing):
					w.warnOfInheritedRival(layer, standing, rival)
				}
			}
		}
	}
}

// warnOfRival warns if a layer stands for its base where a library relies on another.
func (w *rewriter) warnOfRival(layer, base, rival *binding) {
	if !w.reliesOn(w.reachOf(layer, base), rival, base) {
		return
	}
	name := rival.rewrite.table.Name
	const message = "this `%s` takes the place of the layer `%s`, whose rules are lost where `%s` is called"
	w.warnf(layer.at, codeShadow, message, layer.name, name, base.rewrite.table.Name).
		hint("to keep the rules of both, make one extend the other").
		note(rival.at.Note("`" + name + "` is defined here"))
}

// warnOfInheritedRival warns if a library that has the rival comes to a layer, where the inherited override holds.
func (w *rewriter) warnOfInheritedRival(layer, inherited, rival *binding) {
	comesToLayer := func(base *binding) bool { return w.reliesOn(w.reachOf(layer, base), rival, base) }
	if !slices.ContainsFunc(bases(layer), comesToLayer) {
		return
	}
	name := rival.rewrite.table.Name
	const message = "this `%s` brings `%s` in place of the layer `%s`, whose rules are lost"
	w.warnf(layer.at, codeShadow, message, layer.name, inherited.rewrite.table.Name, name).
		hint("to keep the rules of both, make one extend the other").
		note(rival.at.Note("`" + name + "` is defined here"))
}

// reachOf returns the definitions in which a layer stands for a base: all that its module calls if it overrides that,
// and otherwise those that it calls itself. The rewrites that it extends are left out, since they stand for the base
// themselves, and rely on no other layer over it.
func (w *rewriter) reachOf(layer, base *binding) []*binding {
	roots := []*binding{layer}
	if m := w.moduleOf(layer.at); m.overrides[base] == layer {
		roots = m.order
	}
	return slices.DeleteFunc(graph.Search(roots, w.mentions).Nodes, func(b *binding) bool {
		return slices.Contains(bases(layer), b)
	})
}

// reliesOn reports whether any of the definitions stands in a layer's module, and comes to the layer by calling its base.
func (w *rewriter) reliesOn(definitions []*binding, layer, base *binding) bool {
	home := w.moduleOf(layer.at)
	own := slices.DeleteFunc(slices.Clone(definitions), func(b *binding) bool { return w.moduleOf(b.at) != home })
	return graph.Search(own, func(b *binding) (next []*binding) {
		if b == layer || slices.Contains(bases(b), base) { // such a layer stands for the base itself
			return nil
		}
		w.eachMention(b, func(name *syntax.Name, named *binding) {
			if named != base || !w.meansTheBase(name, base, layer) {
				next = append(next, named)
			}
		})
		return append(next, bases(b)...)
	}).Has(base)
}
