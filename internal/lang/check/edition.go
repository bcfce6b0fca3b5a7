package check

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/budget"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Late binding is done by checking again. Where a layer f stands for a rewrite g, every definition that can come to call
// g is copied, and in the copy the name g means f. So the guarantee covers the layer with all that it changes, and
// nothing is looked up at run time.
//
// A name's meaning follows from its span, even in code that is checked at run time. So a copy needs spans of its own,
// and takes them from an edition: the module's source, parsed once more. Copies are made when they are first named.
// The same serves a module whose rewrites have parameters of unsettled types; see parameter.go.

// A layering says which layer stands for which rewrite. Both are as they were declared, and no copies.
type layering map[*binding]*binding

// with returns a layering in which other's entries take the place of l's.
func (l layering) with(other layering) layering {
	joined := layering{}
	maps.Copy(joined, l)
	maps.Copy(joined, other)
	return joined
}

// An edition is a module as it reads under a layering.
type edition struct {
	layers layering
	owner  *module // the one that was being checked when it was needed

	definitions map[string]*syntax.Binding
	rewrites    map[string]*syntax.Rewrite
	copies      map[*binding]*binding
}

type editionKey struct {
	module, owner *module
	layers        string
}

// maxEditions bounds the copying, which layers that all call each other could make exponential.
const maxEditions = 512

// lateBinder holds the editions of a program.
type lateBinder struct {
	bindsLate bool // there is a layer or an open module; in other programs, names mean what they say
	editions  map[editionKey]*edition
	byFile    map[*syntax.File]*edition
	mentioned map[*binding][]*binding
	searched  map[*binding][]relevance // since the last layer was declared
	copied    []copied                 // in order, so that the last ones can be forgotten
}

type copied struct {
	edition  *edition
	original *binding
}

func newLateBinder() lateBinder {
	return lateBinder{
		editions:  map[editionKey]*edition{},
		byFile:    map[*syntax.File]*edition{},
		mentioned: map[*binding][]*binding{},
		searched:  map[*binding][]relevance{},
	}
}

// lateBound returns what a name means at its place, given the definition that it was declared to mean, which may be nil.
func (w *rewriter) lateBound(b *binding, name *syntax.Name) *binding {
	if !w.bindsLate || b == nil || b.decl == nil && b.rewrite == nil {
		return b
	}
	layers, owner := w.layersAt(name.Span)
	switch {
	case layers[b] == nil:
	case w.meansTheBase(name, b):
		layers = maps.Clone(layers)
		delete(layers, b)
	default:
		b = layers[b]
	}
	home := w.moduleOf(b.at)
	relevant := w.relevant(b, layers)
	if maps.Equal(relevant, w.relevant(b, nil)) && (!home.open || home == owner) {
		return b
	}
	return w.copy(b, w.edition(home, relevant, owner, name.Span))
}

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

// meansTheBase reports whether a name of a rewrite that has been extended asks for it as it was. It does in the rules of
// the layer, and with a qualifier anywhere in the layer's module.
func (w *rewriter) meansTheBase(name *syntax.Name, base *binding) bool {
	return slices.ContainsFunc(w.moduleOf(name.Span).layers, func(layer *binding) bool {
		return slices.Contains(bases(layer), base) && (name.Qualifier != "" || encloses(layer, name.Span))
	})
}

// A relevance is an answer of relevant. Every use of a name asks, and each answer takes a search of the whole program.
type relevance struct{ inForce, relevant layering }

// relevant returns the layering under which b is read where the given one is in force, less what b can never call.
// The caller must not change it.
func (w *rewriter) relevant(b *binding, inForce layering) layering {
	layers := w.moduleOf(b.at).overrides.with(inForce)
	for _, base := range bases(b) {
		layers[base] = b
	}
	if len(layers) == 0 {
		return layers
	}
	for _, known := range w.searched[b] {
		if maps.Equal(known.inForce, inForce) {
			return known.relevant
		}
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

// edition returns m as it reads under a layering. It is needed for what stands at the given place.
func (w *rewriter) edition(m *module, layers layering, owner *module, at syntax.Span) *edition {
	key := editionKey{m, owner, w.describe(layers)}
	if e := w.editions[key]; e != nil {
		return e
	}
	if len(w.editions) == maxEditions {
		panic(budget.ErrSpent)
	}
	file := *m.File
	parsed, _ := syntax.ParseTree(&file) // its errors were reported the first time
	e := &edition{
		layers: layers, owner: owner,
		definitions: map[string]*syntax.Binding{}, rewrites: map[string]*syntax.Rewrite{}, copies: map[*binding]*binding{},
	}
	for _, decl := range parsed.Bindings {
		name := binderName(decl)
		if earlier := e.definitions[name]; earlier == nil {
			e.definitions[name] = decl
		} else if complement(earlier, decl) {
			e.definitions[name] = combined(earlier, decl)
		}
	}
	for _, decl := range parsed.Rewrites {
		e.rewrites[decl.Name.Name] = cmp.Or(e.rewrites[decl.Name.Name], decl)
	}
	w.editions[key] = e
	w.byFile[&file] = e
	w.modules[&file] = m
	w.rechecked[&file] = at.Note("it is checked again for this use")
	if ordered := w.inOrder(layers); len(ordered) > 0 {
		base := ordered[0]
		w.rechecked[&file] = layers[base].at.Note("it is checked again with this layer in place of `" + base.rewrite.table.Name + "`")
	}
	return e
}

// inOrder returns the rewrites that a layering replaces, as they were read.
func (w *rewriter) inOrder(layers layering) []*binding {
	return slices.SortedFunc(maps.Keys(layers), func(a, b *binding) int {
		return cmp.Or(w.moduleOf(a.at).Home-w.moduleOf(b.at).Home, a.at.From-b.at.From)
	})
}

// describe returns text that is the same just for equal layerings.
func (w *rewriter) describe(layers layering) string {
	var text strings.Builder
	for _, base := range w.inOrder(layers) {
		fmt.Fprintf(&text, "%p:%p ", base, layers[base])
	}
	return text.String()
}

// copy returns an edition's own copy of a definition or a rewrite, which has its scheme.
func (w *rewriter) copy(b *binding, e *edition) *binding {
	if known := e.copies[b]; known != nil {
		return known
	}
	home := w.moduleOf(b.at)
	switch {
	case b.rewrite != nil:
		w.enterCopy(e, b, w.copyRewrite(b, e.rewrites[b.name]))
	case b.decl.Value == nil:
		return b
	case b.decl.Scheme != nil:
		signed := w.copyDefinition(b, e)
		signed.scheme = mono(unknown())
		w.aside(b.name, signed.decl.Span, func() { signed.scheme = w.signature(signed.decl.Scheme) })
		w.unchecked = append(w.unchecked, signed)
	default:
		var group []*binding
		for _, member := range home.groups[b] {
			group = append(group, w.copyDefinition(member, e))
		}
		w.aside(b.name, b.decl.Span, func() { w.inferUnsigned(home, group) })
	}
	return e.copies[b]
}

func (w *rewriter) enterCopy(e *edition, original, duplicate *binding) {
	e.copies[original] = duplicate
	w.copied = append(w.copied, copied{e, original})
}

func (w *rewriter) copyDefinition(b *binding, e *edition) *binding {
	decl := e.definitions[b.name]
	at := decl.Pattern.Where()
	name := syntax.FormatName(w.moduleOf(at).Qualifier, b.name)
	duplicate := &binding{name: b.name, at: at, decl: decl, term: &ir.Global{Name: name, At: at}}
	w.enterCopy(e, b, duplicate)
	return duplicate
}

func (w *rewriter) copyRewrite(b *binding, written *syntax.Rewrite) *binding {
	original := b.rewrite
	decl := *written
	decl.From = original.decl.From
	decl.To = original.decl.To
	rw := w.newRewrite(original.table.Name, &decl, original.from, original.to)
	rw.base = original.base
	rw.parameters = w.inherit(b)
	rw.isCopy = true
	w.uninferred = append(w.uninferred, rw)
	return rw.binding()
}

// aside does the work of one definition in the middle of another's. No element is reached meanwhile, since its rule
// might need the definition that is half done.
func (w *rewriter) aside(name string, at syntax.Span, work func()) {
	steps, closing := w.budget.Steps, w.closing
	w.closing = true
	w.within(name, at, work)
	w.budget.Steps = steps
	w.closing = closing
}

// forgetCopies drops the copies after the first n.
func (l *lateBinder) forgetCopies(n int) {
	for _, c := range l.copied[n:] {
		delete(c.edition.copies, c.original)
	}
	l.copied = l.copied[:n]
}
