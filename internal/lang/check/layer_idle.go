package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A layer that is never called still gives a well-typed program, so each way to write one has a warning.

// warnOfIdleLayers warns of each layer of the program that its main never comes to.
func (w *rewriter) warnOfIdleLayers(m *module) {
	main := m.values["main"]
	if main == nil || !w.bindsLate {
		return
	}
	used := graph.Search([]*binding{main}, func(b *binding) []*binding { return w.leadsTo(b, m.overrides) })
	for _, layer := range m.layers {
		base := layer.rewrite.base
		if !used.Has(base) || w.moduleOf(base.at) == m {
			continue
		}
		name := base.rewrite.table.Name
		switch {
		case !used.Has(layer):
			w.warnf(layer.at, codeIdleLayer, idleLayer, layer.name, name).
				hint("call it, or name it `%s`, so that what is imported calls it too", base.name)
		case m.overrides[base] == layer:
			w.warnOfIdleOverride(main, layer)
		}
	}
	w.warnOfIdleImports(m, used)
}

func (w *rewriter) warnOfIdleOverride(main, layer *binding) {
	instead := w.usedInstead(main, layer)
	if instead == nil {
		return
	}
	w.warnf(layer.at, codeIdleLayer, idleLayer, layer.name, instead.rewrite.table.Name).
		hint("`%s` is the layer; `%s`, in this file or below another layer, is the rewrite as it was", layer.name, layer.rewrite.base.rewrite.table.Name)
}

const idleLayer = "`%s` is never called: `main` goes on using `%s`"

// usedInstead returns the rewrite that main calls in place of a layer that overrides, or nil if it can come to the layer.
// It does not by way of a name that asks for the base as it was, or of another layer over the base, until that leads back
// to the layer's module.
func (w *rewriter) usedInstead(main, layer *binding) (instead *binding) {
	type call struct {
		callee  *binding
		asItWas bool
	}
	m := w.moduleOf(layer.at)
	found := false
	graph.Search([]call{{callee: main}}, func(from call) (next []call) {
		b := from.callee
		if b == layer || slices.Contains(bases(b), layer) || m.overrides[b] == layer && !from.asItWas {
			found = true
			return nil
		}
		standsInstead := slices.ContainsFunc(bases(b), func(base *binding) bool { return m.overrides[base] == layer })
		if instead == nil && (standsInstead || m.overrides[b] == layer) {
			instead = b
		}
		asItWas := standsInstead || from.asItWas && w.moduleOf(b.at) != m
		w.eachLiveMention(b, func(name *syntax.Name, named *binding) {
			asked := m.overrides[named] == layer && w.meansTheBase(name, named, layer)
			next = append(next, call{named, asItWas || asked})
		})
		for _, other := range layersOver(b, m.overrides) {
			if other != layer {
				next = append(next, call{other, asItWas})
			}
		}
		return next
	})
	if found {
		return nil
	}
	return instead
}

// eachLiveMention is eachMention for b and all that it extends, less the rules that it has put out of use.
func (w *rewriter) eachLiveMention(b *binding, visit func(name *syntax.Name, named *binding)) {
	w.eachMention(b, visit)
	level := b.rewrite
	for _, base := range bases(b) {
		if level != nil { // a layer whose check was cut short has no levels
			level = level.below
		}
		w.eachMention(base, func(name *syntax.Name, named *binding) {
			if level == nil || !level.neverRuns(name.Span) {
				visit(name, named)
			}
		})
	}
}

// neverRuns reports whether a place lies in a rule for one element that is replaced, and that `super` has not reached.
// The place may be in another edition of the level's module.
func (rw *rewrite) neverRuns(at syntax.Span) bool {
	for s, rule := range rw.replaced {
		body := rule.body.Where()
		if rule.elements == nil && rw.results[s] == nil && body.From <= at.From && at.From < body.To {
			return true
		}
	}
	return false
}

// warnOfIdleImports warns of a module that is imported for its layers alone, as an XSLT user might expect to work.
func (w *rewriter) warnOfIdleImports(m *module, used *graph.Tree[*binding]) {
	named := graph.Search(m.order, w.mentions)
	for _, decl := range m.Syntax.Imports {
		from := m.imports[decl.As.Name]
		if from == nil || from.module == nil || slices.ContainsFunc(from.module.order, named.Has) {
			continue
		}
		for _, layer := range from.module.layers {
			overridden := slices.DeleteFunc(bases(layer), func(base *binding) bool {
				return from.module.overrides[base] != layer || !used.Has(base)
			})
			if len(overridden) == 0 {
				continue
			}
			base := overridden[len(overridden)-1] // the others may be only what that can stand for
			qualified := syntax.FormatName(decl.As.Name, layer.name)
			w.warnf(decl.Span, codeIdleLayer, idleLayer, qualified, base.rewrite.table.Name).
				hint("a layer acts on what its own file calls; to have it here, write: rewrite %s extends %s {}", layer.name, qualified)
		}
	}
}
