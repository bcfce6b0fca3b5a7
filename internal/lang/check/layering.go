package check

import (
	"maps"
	"slices"

	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// The layers in force pass from a caller to all that it calls, and each callee adds to them:
//
//   - A definition or a rewrite adds the overrides of its module.
//   - A layer adds those of the modules of all that it extends as well. So a layer with no rules is the same as its base.
//   - A layer at work stands for all that it extends.
//
// Where the caller's override and the callee's are of one rewrite, the callee's wins, unless the module of the caller's
// imports it at any remove. So an importer can customise a library, and two libraries do not disturb each other.

// A layering says which layer stands for which rewrite. Both are as they were declared, and no copies.
type layering map[*binding]*binding

// layersAt returns the layering in force at a place, and the module that copies made for it belong to.
func (w *rewriter) layersAt(at syntax.Span) (layers layering, owner *module) {
	if e := w.byFile[at.File]; e != nil {
		return e.layers, e.owner
	}
	m := w.moduleOf(at)
	for _, layer := range m.layers {
		if at.File == m.File && encloses(layer, at) {
			return w.relevant(layer, nil), m
		}
	}
	return m.overrides, m
}

func encloses(layer *binding, at syntax.Span) bool {
	rules := layer.rewrite.decl.Span
	return rules.From <= at.From && at.From < rules.To
}

// meansTheBase reports whether the name of a rewrite asks for it as it was, though a layer stands for it. A module can
// so get past a layer of its own, or one over that: in the layer's rules, and with a qualifier anywhere. It gets past
// another module's only if it overrides the rewrite itself, and so has no other way to name what it has replaced.
func (w *rewriter) meansTheBase(name *syntax.Name, base, standing *binding) bool {
	m := w.moduleOf(name.Span)
	return slices.ContainsFunc(m.layers, func(layer *binding) bool {
		asks := slices.Contains(bases(layer), base) && (name.Qualifier != "" || encloses(layer, name.Span))
		return asks && (standing == layer || slices.Contains(bases(standing), layer) || m.overrides[base] == layer)
	})
}

// entering returns the layering in force in b, given that of its caller.
func (w *rewriter) entering(b *binding, inForce layering) layering {
	layers := layering{}
	maps.Copy(layers, inForce)
	for _, level := range slices.Concat([]*binding{b}, bases(b)) {
		for base, override := range w.moduleOf(level.at).overrides {
			if earlier := layers[base]; earlier == nil || !w.prevails(earlier, base, override) {
				layers[base] = override
			}
		}
	}
	for _, base := range bases(b) {
		layers[base] = b
	}
	return layers
}

// prevails reports whether a layer goes on standing for its base in a module that overrides the base itself.
func (w *rewriter) prevails(layer, base, override *binding) bool {
	home := w.moduleOf(layer.at)
	isAtWork := home.overrides[base] != layer // since nothing else puts it in force
	return isAtWork || graph.Search([]*module{home}, (*module).libraries).Has(w.moduleOf(override.at))
}

// A relevance is an answer of relevant. Every use of a name asks, and each answer takes a search of the whole program.
type relevance struct{ inForce, relevant layering }

// relevant returns the layering under which b is read where the given one is in force, less what b can never call.
// The caller must not change it.
func (w *rewriter) relevant(b *binding, inForce layering) layering {
	for _, known := range w.searched[b] {
		if maps.Equal(known.inForce, inForce) {
			return known.relevant
		}
	}
	layers := w.entering(b, inForce)
	if len(layers) == 0 {
		return layers
	}
	reached := graph.Search([]*binding{b}, func(b *binding) []*binding { return w.leadsTo(b, layers) })
	maps.DeleteFunc(layers, func(base, _ *binding) bool { return !reached.Has(base) })
	w.searched[b] = append(w.searched[b], relevance{inForce, layers})
	return layers
}

// leadsTo returns all that may run next when b is called under a layering.
func (w *rewriter) leadsTo(b *binding, layers layering) []*binding {
	return slices.Concat(w.mentions(b), layersOver(b, layers))
}

// layersOver returns the layers that may stand for b, under a layering or in any module.
func layersOver(b *binding, layers layering) []*binding {
	var over []*binding
	if b.rewrite != nil {
		over = slices.Clone(b.rewrite.overriders)
	}
	if layer := layers[b]; layer != nil {
		over = append(over, layer)
	}
	return over
}

// mentions returns the definitions and rewrites that the source of one names.
func (w *rewriter) mentions(b *binding) []*binding {
	named, known := w.mentioned[b]
	if known {
		return named
	}
	named = bases(b)
	w.eachMention(b, func(_ *syntax.Name, other *binding) { named = append(named, other) })
	w.mentioned[b] = named
	return named
}

// eachMention visits each name of a definition or a rewrite in the value or the rules of b.
func (w *rewriter) eachMention(b *binding, visit func(name *syntax.Name, named *binding)) {
	var source syntax.Term
	switch {
	case b.rewrite != nil:
		source = &syntax.Function{Arms: b.rewrite.decl.Rules}
	case b.decl != nil:
		source = b.decl.Value
	}
	m := w.moduleOf(b.at)
	syntax.FreeNames(source, func(name *syntax.Name) {
		if other := m.declared(name); other != nil && other.constructor == nil {
			visit(name, other)
		}
	})
}
