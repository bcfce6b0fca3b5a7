package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/load"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A module is the names that one file declares and imports.
type module struct {
	*load.Module
	imports map[string]*imported
	values  map[string]*binding
	types   map[string]*typeName
	order   []*binding // its definitions and rewrites, as written

	// See edition.go and layering.go.
	groups    map[*binding][]*binding // of the definitions with no signature, those that use each other
	layers    []*binding
	overrides layering // its layers that have the names of what they extend
	open      bool     // the type of a rewrite's parameter is left to its importers

	// See lost.go.
	lost    map[string]bool
	missing bool
}

// An imported file is a DTD or a module.
type imported struct {
	dtd    *types.DTD
	module *module
}

// libraries returns the modules that m imports.
func (m *module) libraries() []*module {
	var all []*module
	for _, from := range m.imports {
		if from.module != nil {
			all = append(all, from.module)
		}
	}
	return all
}

// declare gives the names of a module their places. Its imports have been declared and checked.
func (c *checker) declare(loaded *load.Module) *module {
	m := &module{
		Module:  loaded,
		lost:    lostNames(loaded),
		imports: map[string]*imported{},
		values:  map[string]*binding{},
		types:   map[string]*typeName{},
		groups:  map[*binding][]*binding{},

		overrides: layering{},
	}
	c.modules[m.File] = m
	for name, from := range loaded.Imports {
		switch {
		case from.DTD != nil:
			m.imports[name] = &imported{dtd: from.DTD}
		case from.Module != nil:
			m.imports[name] = &imported{module: c.modules[from.Module.File]}
		default:
			m.imports[name] = &imported{module: missingModule()}
		}
	}
	for _, decl := range m.Syntax.Imports {
		c.info.imported(decl.Span, m, decl.As.Name)
	}
	c.within("the types", syntax.Span{File: m.File}, func() { c.declareTypes(m, m.Syntax.Types) })
	c.declareValues(m)
	return m
}

func (c *checker) define(m *module, b *binding) bool {
	if earlier := m.values[b.name]; earlier != nil {
		c.errorf(b.at, codeDuplicate, "`%s` is defined twice", b.name).note(earlier.at.Note("it is first defined here")).
			hint("a function with several cases is written { \\p . t; \\q . u }")
		return false
	}
	m.values[b.name] = b
	c.info.binder(b.at, b)
	return true
}

// declareValues pairs each signature with its definition, and gives every name its place.
func (c *checker) declareValues(m *module) {
	for _, decl := range m.Syntax.Bindings {
		name := binderName(decl)
		if b := m.values[name]; b != nil && b.decl != nil && complement(b.decl, decl) {
			b.decl = combined(b.decl, decl)
			c.info.binder(decl.Pattern.Where(), b)
			continue
		}
		b := &binding{name: name, at: decl.Pattern.Where(), decl: decl}
		if c.define(m, b) {
			m.order = append(m.order, b)
		}
	}
	isPrelude := c.prelude == nil
	for _, b := range m.order {
		b.term = &ir.Global{Name: syntax.FormatName(m.Qualifier, b.name), At: b.at}
		switch {
		case b.decl.Value != nil:
		case isPrelude:
			b.term = &ir.Prim{Name: b.name}
		case !m.lost[b.name]:
			c.errorf(b.at, codeName, "`%s` has a signature but no definition", b.name)
		}
	}
	for _, decl := range m.basesFirst() {
		b := c.rewriter.declareRewrite(m, decl)
		if !c.define(m, b) {
			continue
		}
		m.order = append(m.order, b)
		if bases(b) != nil {
			c.rewriter.noteLayer(m, b)
		}
	}
	slices.SortStableFunc(m.order, func(a, b *binding) int { return a.at.From - b.at.From })
}

// complement reports whether one declaration is only a signature, and the other only a definition.
func complement(a, b *syntax.Binding) bool {
	return (a.Value == nil) != (b.Value == nil) && (a.Scheme == nil) != (b.Scheme == nil)
}

// combined returns a definition with its signature, whichever came first.
func combined(a, b *syntax.Binding) *syntax.Binding {
	definition, signature := a, b
	if a.Value == nil {
		definition, signature = b, a
	}
	whole := *definition
	whole.Scheme = signature.Scheme
	return &whole
}

func binderName(decl *syntax.Binding) string {
	if name, ok := decl.Pattern.(*syntax.Name); ok {
		return name.Name
	}
	return ""
}

// checkModule infers the definitions that have no signature, since the rest may use them; then the rules of
// rewrites; then the definitions with signatures, by when the result of every rule can be known.
func (c *checker) checkModule(m *module) {
	c.rewriter.started = false
	var signed, unsigned []*binding
	for _, b := range m.order {
		switch {
		case b.decl == nil: // a rewrite
		case b.decl.Scheme == nil:
			unsigned = append(unsigned, b)
		default:
			b.scheme = mono(unknown())
			c.within(b.name, b.decl.Span, func() { b.scheme = c.signature(b.decl.Scheme) })
			signed = append(signed, b)
		}
	}
	for _, group := range dependencyOrder(unsigned) {
		for _, b := range group {
			m.groups[b] = group
		}
		c.inferUnsigned(m, group)
	}
	c.rewriter.checkRewrites(m)
	for _, b := range signed {
		if b.decl.Value != nil {
			c.checkSigned(b)
			c.rewriter.startIfSettled()
		}
	}
	c.rewriter.finishRewrites(m)
	c.within("the module", syntax.Span{File: m.File}, c.finishTop)
	c.rewriter.warnOfShadows(m)
	if m == c.main {
		c.rewriter.warnOfIdleLayers(m)
	}
}

// inferUnsigned infers definitions that use each other, under a budget for them all.
func (c *checker) inferUnsigned(m *module, group []*binding) {
	span := group[0].decl.Span
	for _, b := range group[1:] {
		span.To += b.decl.To - b.decl.From
	}
	ok := c.within(group[0].name, span, func() {
		for i, value := range c.inferGroup(group) {
			b := group[i]
			c.setValue(b, value)
			c.info.binder(b.at, b)                   // now, since an error makes its scheme unknown to its uses
			if b.name != "main" && !m.lost[b.name] { // for main it is an error
				c.warnAmbiguous(b.name, b.at, b.scheme)
			}
		}
	})
	for _, b := range group {
		b.recursion = nil
		if !ok || m.lost[b.name] { // what is lost of it may be its signature
			b.scheme = mono(unknown())
		}
	}
}

func (c *checker) setValue(b *binding, value ir.Term) {
	if global, ok := b.term.(*ir.Global); ok {
		global.Value = value
	}
}

func (c *checker) checkSigned(b *binding) {
	if c.info.passesOver(b.at) {
		return
	}
	c.within(b.name, b.decl.Span, func() {
		c.setValue(b, c.checkBinding(b))
		c.warnAmbiguous(b.name, b.at, b.scheme)
	})
}

// dependencyOrder returns definitions in groups that use each other, each group after those that it uses.
func dependencyOrder(bindings []*binding) [][]*binding {
	index := map[string]int{}
	for i, b := range bindings {
		index[b.name] = i
	}
	var groups [][]*binding
	for _, members := range graph.Components(len(bindings), func(i int) (uses []int) {
		syntax.FreeNames(bindings[i].decl.Value, func(name *syntax.Name) {
			if j, ok := index[name.Name]; ok && name.Qualifier == "" {
				uses = append(uses, j)
			}
		})
		return uses
	}) {
		var group []*binding
		for _, i := range members {
			group = append(group, bindings[i])
		}
		groups = append(groups, group)
	}
	return groups
}
