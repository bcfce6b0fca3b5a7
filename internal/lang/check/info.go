package check

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/load"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Inspect checks a program for an editor. Unlike [Check] it goes on past a syntax error or an import that cannot be
// had, and says nothing more about the names that those would have given. It returns what it learnt of the program's
// own file, with the errors and warnings of all files. For unsaved imports, make the resolver a [load.Overlay].
func Inspect(ctx context.Context, source io.Reader, options Options) (*Info, diag.List) {
	return new(Cache).Inspect(ctx, source, options)
}

// Inspect is [Inspect], sooner.
func (cache *Cache) Inspect(ctx context.Context, source io.Reader, options Options) (*Info, diag.List) {
	return cache.fillInfo(ctx, source, options, false)
}

// Glance is [Inspect] without most of its work on a large DTD: it follows no rewrite through the elements that it can
// reach. In imports that the cache has not kept, it checks no rule and no definition that has a signature.
// What a rewrite gives is then of unknown type, and the diagnostics are no verdict.
func (cache *Cache) Glance(ctx context.Context, source io.Reader, options Options) (*Info, diag.List) {
	return cache.fillInfo(ctx, source, options, true)
}

func (cache *Cache) fillInfo(ctx context.Context, source io.Reader, options Options, isGlance bool) (*Info, diag.List) {
	info := &Info{
		isGlance:   isGlance,
		typed:      map[syntax.Span][]typed{},
		references: map[syntax.Span]reference{},
		sources:    map[syntax.Span][]*types.Type{},
		typeVars:   map[*types.Type]syntax.Span{},
	}
	return info, cache.check(ctx, source, options, info)
}

// An Info maps the places in one file to types and definitions. Offsets are in bytes of File.Text(), and a span does
// not hold its end. It is safe for many goroutines.
type Info struct {
	File *syntax.File // nil if the source is not text, and the table is then empty

	checker    *checker
	isGlance   bool
	rule       ruleCase                // that is being checked
	typed      map[syntax.Span][]typed // one for each case of a rule, and otherwise one
	references map[syntax.Span]reference
	sources    map[syntax.Span][]*types.Type // by the name in a step: what that starts from
	regions    []region
	typeVars   map[*types.Type]syntax.Span // where each is bound, or else first used
}

// A Typed is a term, a pattern or a binder with its type.
type Typed struct {
	Span syntax.Span
	Type *types.Type // Unknown where an error has touched it
	Text string      // as a signature would give it; that of a binder has its constraints too
}

// A Kind says what a [Symbol] is.
type Kind string

// The kinds of symbol.
const (
	KindLocal        Kind = "local"
	KindValue        Kind = "value"
	KindRewrite      Kind = "rewrite"
	KindConstructor  Kind = "constructor"
	KindType         Kind = "type"
	KindTypeVariable Kind = "type variable"
	KindImport       Kind = "import"
	KindElement      Kind = "element"
	KindAttribute    Kind = "attribute"
	KindEntity       Kind = "entity"
)

// A Symbol is what a name refers to.
type Symbol struct {
	Kind Kind
	Name string // without a qualifier
	// Position is where it is defined: for an import, the start of that file. It is zero for a built-in constructor.
	// The prelude's file is [prelude.Name].
	Position diag.Position
	Type     string // the scheme of a local, a value or a rewrite

	Element   *types.Element // the element, or the one that has the attribute
	Attribute *dtd.Attribute
	Entity    *dtd.Entity
}

// TypeAt returns the smallest term, pattern or binder that holds an offset.
func (info *Info) TypeAt(offset int) (Typed, bool) {
	span, found := innermost(info.typed, offset)
	if !found {
		return Typed{}, false
	}
	sch := info.typed[span][0].current()
	result := Typed{Span: span, Type: unknown(), Text: info.typeText(span)}
	unlessTooLarge(func() { result.Type = types.Resolve(sch.body) })
	return result, true
}

// typeText joins the types that a place has in the cases of a rule by "or".
func (info *Info) typeText(at syntax.Span) string {
	var texts []string
	for _, entry := range info.typed[at] {
		if text := schemeText(entry.current()); !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, " or ")
}

// symbolOf gives a variable of a rule its types in all the cases, though the binding is of one.
func (info *Info) symbolOf(b *binding) Symbol {
	s := bindingSymbol(b)
	if len(info.typed[b.at]) > 1 {
		s.Type = info.typeText(b.at)
	}
	return s
}

// DefinitionsAt returns the name that holds an offset, and what it refers to. A binder refers to itself. An attribute's
// name has a symbol for each element of its source that declares it; a step from an unknown type has none.
func (info *Info) DefinitionsAt(offset int) (name syntax.Span, symbols []Symbol) {
	span, found := innermost(info.references, offset)
	if found {
		unlessTooLarge(func() { symbols = info.references[span]() })
	}
	return span, symbols
}

// NamesAt returns the unqualified names that are in scope at an offset, or just before it: local variables from the
// innermost out, then the module's values, types and imports, then the prelude's. A name that another hides is left out.
func (info *Info) NamesAt(offset int) []Symbol {
	c := info.checker
	if c.main == nil {
		return nil
	}
	var names []Symbol
	taken := map[string]bool{}
	offer := func(b *binding) {
		if !taken[b.name] {
			taken[b.name] = true
			names = append(names, info.symbolOf(b))
		}
	}
	for _, r := range slices.Backward(info.regions) { // an inner region is entered after those around it
		if r.span.From <= offset && offset <= r.span.To {
			for _, b := range r.bindings {
				offer(b)
			}
		}
	}
	for _, b := range byName(c.main.values) {
		offer(b)
	}
	for _, t := range byName(c.main.types) {
		names = append(names, typeSymbol(t))
	}
	for _, name := range slices.Sorted(maps.Keys(c.main.Imports)) {
		names = append(names, importSymbol(name, c.main.Imports[name]))
	}
	for _, b := range byName(c.prelude.values) {
		if !isPrivate(b.name) {
			offer(b)
		}
	}
	return names
}

// NamesIn returns the names that can follow a qualifier: a DTD's elements, or a module's values and types.
func (info *Info) NamesIn(qualifier string) []Symbol {
	main := info.checker.main
	if main == nil || main.imports[qualifier] == nil {
		return nil
	}
	from := main.imports[qualifier]
	var names []Symbol
	if from.dtd != nil {
		for _, name := range from.dtd.Names() {
			names = append(names, elementSymbol(from.dtd.Element(name)))
		}
		return names
	}
	for _, b := range byName(from.module.values) {
		names = append(names, bindingSymbol(b))
	}
	for _, t := range byName(from.module.types) {
		names = append(names, typeSymbol(t))
	}
	return names
}

func innermost[T any](table map[syntax.Span]T, offset int) (best syntax.Span, found bool) {
	for span := range table {
		holds := span.From <= offset && offset < span.To
		if holds && (!found || span.To-span.From < best.To-best.From) {
			best, found = span, true
		}
	}
	return best, found
}

func byName[T any](table map[string]T) []T {
	var sorted []T
	for _, name := range slices.Sorted(maps.Keys(table)) {
		sorted = append(sorted, table[name])
	}
	return sorted
}

// unlessTooLarge gives up on work that meets a type beyond the bound. The checker has reported that definition.
func unlessTooLarge(work func()) {
	defer func() {
		r := recover()
		if err, _ := r.(error); r != nil && !errors.Is(err, types.ErrTooLarge) {
			panic(r)
		}
	}()
	work()
}

func schemeText(sch *scheme) string {
	text := types.Unknown.String()
	unlessTooLarge(func() { text = sch.String() })
	return text
}

func bindingSymbol(b *binding) Symbol {
	s := Symbol{Kind: KindValue, Name: b.name, Position: b.at.Note("").Position}
	_, isLocal := b.term.(*ir.Var)
	switch {
	case b.constructor != nil && b.constructor.def != nil && b.constructor.def.Element != nil:
		return elementSymbol(b.constructor.def.Element)
	case b.constructor != nil:
		s.Kind = KindConstructor
	case b.rewrite != nil:
		s.Kind = KindRewrite
	case isLocal:
		s.Kind = KindLocal
	}
	switch {
	case b.scheme != nil:
		s.Type = schemeText(b.scheme)
	case b.decl != nil && b.decl.Scheme != nil: // a signature of the prelude is read only if it is used
		written := b.decl.Scheme
		s.Type = written.File.Text()[written.From:written.To]
	}
	return s
}

func typeSymbol(t *typeName) Symbol {
	name := t.decl.Name
	return Symbol{Kind: KindType, Name: typeKey(name.Qualifier, name.Name), Position: name.Note("").Position}
}

func elementSymbol(e *types.Element) Symbol {
	return Symbol{Kind: KindElement, Name: e.Name(), Position: e.Decl.Position, Element: e}
}

func attributeSymbol(e *types.Element, a *dtd.Attribute) Symbol {
	return Symbol{Kind: KindAttribute, Name: a.Name, Position: a.Position, Element: e, Attribute: a}
}

func importSymbol(name string, from *load.Import) Symbol {
	s := Symbol{Kind: KindImport, Name: name}
	if from.Name != "" {
		s.Position = diag.Position{File: from.Name, Line: 1, Column: 1}
	}
	return s
}
