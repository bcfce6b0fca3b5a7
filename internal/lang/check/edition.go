package check

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/budget"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Late binding is done by checking again. Where a layer f stands for a rewrite g, every definition that can come to call
// g is copied, and in the copy the name g means f. So the guarantee covers the layer with all that it changes, and
// nothing is looked up at run time. Which layer stands for which rewrite at a place is in layering.go.
//
// A name's meaning follows from its span, even in code that is checked at run time. So a copy needs spans of its own,
// and takes them from an edition: the module's source, parsed once more. Copies are made when they are first named.
// The same serves a module whose rewrites have parameters of unsettled types; see parameter.go.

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
	case w.meansTheBase(name, b, layers[b]):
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
