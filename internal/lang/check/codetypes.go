package check

import (
	"maps"
	"slices"
	"strconv"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Static code carries types that its text does not tell; see ascribe.go and binders.go. Written code has only text, so
// they become annotations. These are tentative, because written code is dynamic; see codetentative.go.

// A spelling says how the type variables of one piece of code are written.
type spelling struct {
	known     map[string]carriedType      // the types of those that the signatures around its quotation bind
	kept      ir.Extent                   // how much of those types is written
	inherited map[string]string           // the names of those that signatures in the code around it bind
	results   map[string]carriedType      // that the piece carries; see results.go
	blanks    map[syntax.Span]*types.Type // of a definition's signature, which the rest of the program may have settled
	// suffix goes on the others, so that no signature captures them if the piece is spliced in under one.
	suffix     string
	signatures int // how many there are around this place in the whole code
}

func (s spelling) of(name string) string {
	if outer, isInherited := s.inherited[name]; isInherited {
		return outer
	}
	if name == "_" {
		return name
	}
	return name + s.suffix
}

// under returns the spelling for a binding that has the given signature, which may be nil.
func (s spelling) under(signature *syntax.Scheme) spelling {
	if signature == nil {
		return s
	}
	s.signatures++
	s.known = maps.Clone(s.known)
	s.inherited = maps.Clone(s.inherited)
	for _, v := range signature.Vars {
		delete(s.known, v.Name)
		delete(s.inherited, v.Name)
	}
	return s
}

// typeVariable returns the text for a variable or a blank in a type.
func (w *codeWriter) typeVariable(written *syntax.Type) string {
	if known, ok := w.spelling.known[written.Name]; ok {
		return w.knownVariable(written, known)
	}
	t := w.spelling.blanks[written.Span]
	if t == nil {
		return w.spelling.of(written.Name)
	}
	t = types.Resolve(t)
	w.claimTypes(t, written.Span)
	return "(" + typeText(t) + ")"
}

// piece copies a piece of static code, with the types that it carries.
func (w *codeWriter) piece(a *ir.Ascription, body syntax.Term) syntax.Term {
	outer := w.spelling
	sure := a.WithoutDefaults()
	w.spelling = spelling{known: carriedTypes(a.Vars, sure.Vars), kept: ir.AllTypes, inherited: map[string]string{}, signatures: outer.signatures}
	w.spelling.results = carriedTypes(a.Results, sure.Results)
	if outer.signatures > 0 {
		w.spelling.suffix = "'" + strconv.Itoa(outer.signatures)
	}
	for _, name := range a.Inherited {
		w.spelling.inherited[name] = outer.of(name)
	}
	maps.Copy(w.binderTypes, carriedTypes(a.Binders, sure.Binders))
	copied := w.term(body, nil)
	w.spelling = outer
	if !a.Open {
		return copied
	}
	return w.tentative(copied, carriedType{a.Type, sure.Type}, a.Span)
}

// leftToReader returns the ascription of the whole code without its type, which is for the reader to say. The types of
// its parameters are a part of that.
func leftToReader(a *ir.Ascription, body syntax.Term) *ir.Ascription {
	left := *a
	left.Open = false
	left.Binders = maps.Clone(a.Binders)
	for f, isFunction := body.(*syntax.Function); isFunction; f, isFunction = f.Arms[0].Body.(*syntax.Function) {
		for _, pattern := range f.Arms[0].Patterns {
			if name, isName := pattern.(*syntax.Name); isName {
				delete(left.Binders, name.Name)
			}
		}
	}
	return &left
}

// variable copies a name that the code binds. Its first use gets the type that the code carries for it, since in a
// pattern an annotation would also choose a case.
func (w *codeWriter) variable(name *syntax.Name) syntax.Term {
	if t, isBinder := w.binderTypes[name.Name]; isBinder {
		delete(w.binderTypes, name.Name)
		w.unannotated[name.Name] = t
		return name
	}
	t, isFirstUse := w.unannotated[name.Name]
	if !isFirstUse {
		return name
	}
	delete(w.unannotated, name.Name)
	return w.tentative(name, t, name.Span)
}

// withResult annotates the copy of an attribute or a selection with any result that the piece carries for it.
func (w *codeWriter) withResult(t, copied syntax.Term) syntax.Term {
	key := ""
	switch t := t.(type) {
	case *syntax.Select:
		key = resultKey(t.Span, classHas, t.Name, 0)
	case *syntax.Path:
		names, at := stepNames(t)
		key = resultKey(at, classAttribute, names, 0)
	}
	result, isCarried := w.spelling.results[key]
	if !isCarried || !result.all.Ground() || !w.mayBeText(result.all) {
		return copied
	}
	return w.tentative(copied, result, t.Where())
}

// definition copies a name that the code does not bind. Where a library leaves the types of a rewrite's parameters to
// its importers, they are written as this program has settled them.
func (w *codeWriter) definition(name *syntax.Name) syntax.Term {
	b := w.find(name)
	if b == nil || b.rewrite == nil || !b.rewrite.isCopy || len(b.rewrite.types) == 0 {
		return w.name(name)
	}
	subjectAndResult := []*types.Type{types.NewVar(0, false), types.NewVar(0, false)}
	t := types.Resolve(types.Func(slices.Concat(b.rewrite.types, subjectAndResult)...))
	return w.annotated(w.name(name), t, name.Span)
}

// lifted copies a value that a running program has put into code. A String says that it is one, since as a literal it
// would be of any enumeration that its place has.
func (w *codeWriter) lifted(value *ir.Lifted) syntax.Term {
	if value.Type.Head == types.String {
		return w.tentative(value, carriedType{value.Type, value.Type}, value.Span)
	}
	w.claimTypes(value.Type, value.Span)
	copied := *value
	copied.Rename = w.unhidden
	return &copied
}

// filtered copies a step with its brackets. An index that was computed must not become a literal, which cannot be 0.
func (w *codeWriter) filtered(t filteredTerm, enclosing *types.Type) syntax.Term {
	_, predicates := t.Filtered()
	return syntax.Rebuild(t, func(inner syntax.Term) syntax.Term {
		copied := w.term(inner, enclosing)
		if slices.Contains(predicates, inner) && isZero(copied) {
			return w.annotated(copied, types.New(types.Int), inner.Where())
		}
		return copied
	})
}

func (w *codeWriter) annotated(body syntax.Term, t *types.Type, at syntax.Span) syntax.Term {
	if t.Head == types.Var {
		return body
	}
	w.claimTypes(t, at)
	return &syntax.Annotation{Term: body, Type: &syntax.Type{Name: typeText(t)}}
}

func isZero(t syntax.Term) bool {
	switch t := t.(type) {
	case *syntax.Literal:
		return t.Value == term.Int(0)
	case *ir.Lifted:
		return t.Type.Head == types.Int && t.Value == term.Int(0)
	}
	return false
}

// typeText returns the source of a type, with a blank for each variable.
func typeText(t *types.Type) string {
	blank := types.NewVar(0, false)
	blank.Name = "_"
	printer := types.Printer{Plain: true}
	return printer.Type(types.Substitute(t, func(*types.Type) *types.Type { return blank }))
}
