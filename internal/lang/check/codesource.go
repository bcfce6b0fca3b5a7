package check

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"strings"
	"sync"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Each name in code means what it does in the module that wrote it. Text has no such memory, so written code brings the
// definitions that it uses with it, and gives each type, constructor, tag and rewrite the name that the program itself
// has for it. A reader that has the same imports then sees the same code.

// A codeWriter makes one piece of code ready to be printed.
type codeWriter struct {
	*checker
	original func() string // the code as it is
	carried  *syntax.Let
	names    map[*binding]string  // of the carried definitions
	free     map[syntax.Term]bool // the names that the code does not bind
	owners   map[string]imported  // what each qualifier has been used for
	clash    *diag.Diagnostic     // the first name that would stand for two things

	// See codetypes.go.
	spelling    spelling
	binderTypes map[string]carriedType // of the variables whose binders are still to come
	unannotated map[string]carriedType // of those whose first uses are
	defaults    int                    // how many variables have been written in place of one
}

// codeSource returns code as text that another program can read.
func (p *Program) codeSource(code syntax.Term) (string, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	c := p.checker
	w := &codeWriter{
		checker: c, carried: &syntax.Let{Recursive: true},
		names: map[*binding]string{}, free: map[syntax.Term]bool{}, owners: map[string]imported{},
		binderTypes: map[string]carriedType{}, unannotated: map[string]carriedType{},
	}
	for qualifier, from := range c.main.imports {
		w.owners[qualifier] = *from
	}
	if whole, body := ir.Ascribed(code); whole != nil {
		code = ir.Ascribe(leftToReader(whole, body), body)
	}
	w.original = sync.OnceValue(func() string { return syntax.Format(code) })

	// Dynamic code may have mistakes, which are the reader's to report.
	diags := c.guarded(func() {
		c.within("the code", code.Where(), func() {
			c.budget.Steps = math.MaxInt
			w.carried.Body = w.closed(code)
		})
	})
	switch {
	case w.carried.Body == nil:
		return "", diags
	case w.clash != nil:
		return "", diag.List{w.clash}
	case w.carried.Bindings == nil:
		return syntax.Format(w.carried.Body), nil
	}
	return syntax.Format(w.carried), nil
}

// closed returns a copy, under the program's names, of a term that uses only the definitions of modules.
func (w *codeWriter) closed(t syntax.Term) syntax.Term {
	syntax.FreeNames(t, func(name *syntax.Name) { w.free[name] = true })
	return w.term(t, nil)
}

// term copies a term that stands in a literal of the given type, or in none.
func (w *codeWriter) term(t syntax.Term, enclosing *types.Type) syntax.Term {
	if ascription, body := ir.Ascribed(t); ascription != nil {
		return w.piece(ascription, body)
	}
	switch t := t.(type) {
	case *syntax.Name:
		if syntax.IsVariable(t) && !w.free[t] {
			return w.variable(t)
		}
		return w.definition(t)
	case *syntax.Let:
		return w.let(t, enclosing)
	case *ir.Lifted:
		return w.lifted(t)
	case filteredTerm:
		return w.filtered(t, enclosing)
	case *syntax.Quote, *syntax.Splice:
		enclosing = nil
	case *syntax.Element:
		return w.element(t, enclosing)
	}
	copied := syntax.Rebuild(t, func(inner syntax.Term) syntax.Term { return w.term(inner, enclosing) })
	switch copied := copied.(type) {
	case *syntax.Binary:
		if op := w.name(copied.Op); op.Name != copied.Op.Name {
			return &syntax.Apply{Fun: op, Args: []syntax.Term{copied.Left, copied.Right}}
		}
	case *syntax.Annotation:
		return w.annotation(copied)
	}
	return w.withResult(t, copied)
}

// let copies a let, with its signatures.
func (w *codeWriter) let(t *syntax.Let, enclosing *types.Type) syntax.Term {
	copied := &syntax.Let{Span: t.Span, Recursive: t.Recursive}
	for _, b := range t.Bindings { // each binder comes before any use
		copied.Bindings = append(copied.Bindings, &syntax.Binding{Span: b.Span, Pattern: w.term(b.Pattern, enclosing)})
	}
	outer := w.spelling
	for i, b := range t.Bindings {
		w.spelling = outer.under(b.Scheme)
		copied.Bindings[i].Scheme = w.scheme(b.Scheme)
		copied.Bindings[i].Value = w.term(b.Value, enclosing)
	}
	w.spelling = outer
	copied.Body = w.term(t.Body, enclosing)
	return copied
}

func (w *codeWriter) name(name *syntax.Name) *syntax.Name {
	if syntax.IsVariable(name) && !w.free[name] {
		return name
	}
	b := w.find(name)
	switch {
	case b == nil:
		return name
	case b == w.prelude.values[b.name]:
		return w.preludeName(name, b)
	case b.decl != nil:
		return &syntax.Name{Name: w.carry(b)}
	case b.rewrite != nil && w.isCustomised(b):
		w.refuse(name.Span, "it calls `%s` as this program has customised it, which has no name", b.rewrite.table.Name).
			AddHint("call the rewrite outside the code, and use its result there")
	case b.constructor != nil && b.constructor.def.Element != nil:
		def := b.constructor.def
		return &syntax.Name{Qualifier: w.qualifierOf(def, name.Span), Name: def.Name}
	}
	return &syntax.Name{Qualifier: w.qualifier(imported{module: w.moduleOf(b.at)}, name.Span), Name: b.name}
}

// isCustomised reports whether a rewrite is a copy that a layer has changed. Any other copy is of a library that leaves
// the types of parameters to its importers, and the reader gets one by the same name.
func (w *codeWriter) isCustomised(b *binding) bool {
	if !b.rewrite.isCopy {
		return false
	}
	layers, _ := w.rewriter.layersAt(b.at)
	return !maps.Equal(layers, w.rewriter.relevant(w.moduleOf(b.at).values[b.name], nil))
}

// preludeName returns the name for something of the prelude, which a library can use though the program hides it.
func (w *codeWriter) preludeName(name *syntax.Name, b *binding) *syntax.Name {
	written := w.unhidden(b.name)
	if written == b.name {
		return name
	}
	if isOperator(b.name) {
		w.refuse(name.Span, "it uses the prelude's `%s`, and the program has one of its own", b.name).
			AddHint("give the program's operator another name")
		return name
	}
	return &syntax.Name{Name: written}
}

// unhidden returns a name of the prelude, marked as such if the program has one of its own.
func (w *codeWriter) unhidden(name string) string {
	if w.main.values[name] == nil {
		return name
	}
	return name + preludeMark
}

func isOperator(name string) bool {
	return strings.HasPrefix(syntax.Format(&syntax.Name{Name: name}), "(")
}

// refuse notes why the code cannot be written. Only the first reason is reported.
func (w *codeWriter) refuse(at syntax.Span, format string, args ...any) *diag.Diagnostic {
	d := at.Diagnostic(diag.Invalid, codeImport, "this code cannot be written, because "+fmt.Sprintf(format, args...))
	w.clash = cmp.Or(w.clash, d)
	return d
}

// carry adds a definition to those that come with the code, and returns its name there.
func (w *codeWriter) carry(b *binding) string {
	if known := w.names[b]; known != "" {
		return known
	}
	name := b.name
	if b != w.main.values[name] || w.prelude.values[name] != nil { // another module may mean something else by it
		name = syntax.Format(&syntax.Name{Name: name})
		if isOperator(b.name) {
			name = "operator"
		}
		name = fmt.Sprintf("%s'm%d", name, len(w.names)+1)
		for w.isWritten(name) {
			name += "'"
		}
	}
	w.names[b] = name
	outer := w.spelling
	w.spelling = spelling{blanks: b.scheme.blanks}
	defer func() { w.spelling = outer }()
	copied := &syntax.Binding{Pattern: &syntax.Name{Name: name}, Scheme: w.scheme(b.decl.Scheme)}
	w.carried.Bindings = append(w.carried.Bindings, copied)
	copied.Value = w.closed(b.decl.Value)
	return name
}

// isWritten reports whether a text occurs in the code or in any module, where a binder of that name might capture it.
func (w *codeWriter) isWritten(text string) bool {
	for _, m := range w.modules {
		if strings.Contains(m.File.Text(), text) {
			return true
		}
	}
	return strings.Contains(w.original(), text)
}

func (w *codeWriter) element(e *syntax.Element, enclosing *types.Type) syntax.Term {
	t := w.tagType(e, enclosing)
	if t.Head != types.Named {
		t = nil
	}
	copied, _ := syntax.Rebuild(e, func(inner syntax.Term) syntax.Term { return w.term(inner, t) }).(*syntax.Element)
	copied.TypeArgs = w.types(e.TypeArgs)
	if t != nil && w.moduleOf(e.Span) != w.main {
		copied.Tag = &syntax.Name{Name: typeKey(w.qualifierOf(t.Def, e.Span), t.Def.Name)}
	}
	return copied
}

func (w *codeWriter) scheme(written *syntax.Scheme) *syntax.Scheme {
	if written == nil {
		return nil
	}
	copied := &syntax.Scheme{Constraints: w.types(written.Constraints), Body: w.typ(written.Body)}
	for _, v := range written.Vars {
		copied.Vars = append(copied.Vars, &syntax.TypeVar{Name: w.spelling.of(v.Name), Kind: v.Kind, Bound: w.typ(v.Bound)})
	}
	return copied
}

func (w *codeWriter) types(written []*syntax.Type) []*syntax.Type {
	var all []*syntax.Type
	for _, t := range written {
		all = append(all, w.typ(t))
	}
	return all
}

func (w *codeWriter) typ(written *syntax.Type) *syntax.Type {
	if written == nil {
		return nil
	}
	copied := *written
	copied.Args = w.types(written.Args)
	if written.Form != syntax.TypeName {
		return &copied
	}
	from := w.moduleOf(written.Span).imports[written.Qualifier]
	switch declared := w.findType(written); {
	case declared != nil:
		copied.Qualifier = w.qualifier(imported{module: w.moduleOf(declared.decl.Span)}, written.Span)
		copied.Name = typeKey(declared.decl.Name.Qualifier, declared.decl.Name.Name)
	case from != nil:
		copied.Qualifier = w.qualifier(*from, written.Span)
	case written.Name == classRewritten.name && len(written.Args) > 0:
		rewrite := w.name(rewriteName(written.Args[0].Name, written.Span))
		copied.Args[0].Name = typeKey(rewrite.Qualifier, rewrite.Name)
	case written.Qualifier == "" && written.Args == nil && !syntax.IsCapitalised(written.Name):
		copied.Name = w.typeVariable(written)
	}
	return &copied
}

// claimTypes notes the qualifiers that a type, or a value of it, is printed with.
func (w *codeWriter) claimTypes(t *types.Type, at syntax.Span) {
	types.Find(t, func(part *types.Type) bool {
		if part.Head == types.Named {
			w.qualifierOf(part.Def, at)
		}
		return false
	})
}

func (w *codeWriter) qualifierOf(def *types.Def, at syntax.Span) string {
	if def.Element != nil {
		return w.qualifier(imported{dtd: def.Element.DTD}, at)
	}
	for _, m := range w.modules {
		if m.Home == def.Home {
			return w.qualifier(imported{module: m}, at)
		}
	}
	return def.Qualifier
}

// qualifier returns the name of a module or a DTD: the program's own for it, or else that of the first import.
func (w *codeWriter) qualifier(of imported, at syntax.Span) string {
	var name string
	if of.dtd != nil {
		name = of.dtd.Qualifier
	} else {
		name = of.module.Qualifier
	}
	if owner, taken := w.owners[name]; taken && owner != of {
		w.refuse(at, "`%s` would name two different imports in it", name).
			AddHint("import both in the program itself, each under a name of its own")
	}
	w.owners[name] = of
	return name
}
