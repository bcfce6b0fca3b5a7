package check

import (
	"slices"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A layer, `rewrite f extends g`, is a stack of rewrites: its own rules on top, and below them g's, read again so that
// they call f where they say g (see edition.go). An element that has no rule at one level falls to the next, and `super`
// is the level below. Only the lowest level carries an element over, and it hands the children to the top.
//
// A rule that a higher level replaces is inferred only if `super` reaches it. It may well not fit the layer's results,
// which is often why it was replaced.

// superName is a variable in the rules of a layer, and an ordinary name elsewhere.
const superName = "super"

// extend finds the rewrite that a layer extends. It returns nil after an error.
func (w *rewriter) extend(m *module, name *syntax.Name) *binding {
	base := m.declared(name)
	w.info.use(name.Span, base)
	if base != nil && base.rewrite != nil {
		return base
	}
	if base == nil && w.excused(name.Span, name.Qualifier, name.Name) {
		return nil
	}
	r := w.errorf(name.Span, codeName, "there is no rewrite named `%s` to extend", syntax.FormatName(name.Qualifier, name.Name))
	if from := m.imports[name.Qualifier]; from != nil && from.module != nil {
		r.suggest(name.Qualifier+".", name.Name, from.module.rewriteNames())
	} else {
		r.hint("a rewrite of an imported module is named as in `extends L.name`, and none can extend itself")
	}
	return nil
}

// basesFirst returns a module's rewrites, each after the one that it extends.
func (m *module) basesFirst() []*syntax.Rewrite {
	all := m.Syntax.Rewrites
	base := func(i int) []int {
		_, extends := m.Head(all[i])
		if extends == nil || extends.Qualifier != "" {
			return nil
		}
		if j := slices.IndexFunc(all, func(decl *syntax.Rewrite) bool { return decl.Name.Name == extends.Name }); j >= 0 {
			return []int{j}
		}
		return nil
	}
	var ordered []*syntax.Rewrite
	for _, i := range slices.Concat(graph.Components(len(all), base)...) {
		ordered = append(ordered, all[i])
	}
	return ordered
}

// declared returns the definition or rewrite that a name stands for at the top of a module, or nil.
func (m *module) declared(name *syntax.Name) *binding {
	if name.Qualifier == "" {
		return m.values[name.Name]
	}
	if from := m.imports[name.Qualifier]; from != nil && from.module != nil {
		return from.module.values[name.Name]
	}
	return nil
}

func (m *module) rewriteNames() []string {
	var names []string
	for _, b := range m.order {
		if b.rewrite != nil {
			names = append(names, b.name)
		}
	}
	return names
}

// bases returns the rewrites that a layer extends, nearest first. Anything else has none.
func bases(b *binding) []*binding {
	var all []*binding
	for b.rewrite != nil && b.rewrite.base != nil {
		b = b.rewrite.base
		all = append(all, b)
	}
	return all
}

// noteLayer records a layer of m. One that has the name of what it extends overrides that throughout m.
func (w *rewriter) noteLayer(m *module, layer *binding) {
	w.bindsLate = true
	clear(w.searched)
	m.layers = append(m.layers, layer)
	for _, base := range bases(layer) {
		if base.name != layer.name {
			return
		}
		m.overrides[base] = layer
		base.rewrite.overriders = append(base.rewrite.overriders, layer)
	}
}

// stack puts the rules of all that a layer extends below its own.
func (w *rewriter) stack(top *rewrite) {
	layers, owner := w.layersAt(top.decl.Span)
	above := top
	for base := top.base; base != nil; base = base.rewrite.base {
		e := w.edition(w.moduleOf(base.at), layers, owner, top.decl.Name.Span)
		decl := *top.decl
		decl.Rules = e.rewrites[base.name].Rules
		level := w.newRewrite(top.table.Name, &decl, top.from, top.to)
		level.parameters = parameters{names: base.rewrite.names, types: top.types}
		level.top = top
		level.table.Top = top.table
		level.parents = top.parents
		level.above = above
		above.below = level
		above = level
	}
}

// hasRule reports whether this level of a stack decides what becomes of an element or of text.
func (rw *rewrite) hasRule(s glushkov.Symbol) bool {
	return rw.results[s] != nil || rw.replaced[s] != nil || rw.fallback != nil && s != glushkov.Text
}

// isReplaced reports whether a higher level has a rule for an element.
func (rw *rewrite) isReplaced(s glushkov.Symbol) bool {
	return rw.above != nil && (rw.above.hasRule(s) || rw.above.isReplaced(s))
}

// setRule enters a rule in the table of this level, and of those above that let it through.
func (rw *rewrite) setRule(s glushkov.Symbol, rule *ir.Rule) {
	rw.table.Rules[s].Store(rule)
	if rw.above != nil && !rw.above.hasRule(s) {
		rw.above.setRule(s, rule)
	}
}

// super returns what that name stands for in a rule of a layer, whose parameters are in the given variables.
func super(rw *rewrite, params []*ir.Var) *binding {
	at := rw.decl.Name.Span
	passOn := lambda(at, func(witness *ir.Var) ir.Term { return ir.Call(witness, variables(params)...) })
	return &binding{name: superName, at: at, rewrite: rw.below, scheme: rw.below.scheme(superName, nil), term: passOn}
}

func isSuper(b *binding) bool { return b != nil && b.rewrite != nil && b.rewrite.above != nil }

// superWithArguments checks `super p q e`, which gives the rules below other parameters than the rule's own.
func (c *checker) superWithArguments(b *binding, at syntax.Span, args []syntax.Term, g goal) ir.Term {
	fun, t := c.instantiate(b.rewrite.scheme(superName, b.rewrite.types), &ir.Prim{Name: "id"}, origin{at: at, via: superName})
	return c.call(at, callee{name: superName}, fun, t, args, g)
}

// failSuperInCode reports `super` in code, which is checked again when it runs, far from any rule.
func (c *checker) failSuperInCode(at syntax.Span) (ir.Term, *types.Type) {
	c.errorf(at, codeStage, "`super` cannot stand in code").hint("call it outside, and use its result in the code")
	return nil, unknown()
}
