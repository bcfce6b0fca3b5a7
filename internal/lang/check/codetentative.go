package check

import (
	"strconv"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A type that code carries is written up to three times, each annotation within the next: whole, without what defaults
// have settled, and as a variable. The reader chooses one of them; see [ir.Tentative].

// A carriedType is a type that code carries, with and without what defaults have settled.
type carriedType struct{ all, sure *types.Type }

func carriedTypes(all, sure map[string]*types.Type) map[string]carriedType {
	both := make(map[string]carriedType, len(all))
	for name, t := range all {
		both[name] = carriedType{t, sure[name]}
	}
	return both
}

func (t carriedType) hasDefault() bool { return typeText(t.all) != typeText(t.sure) }

// tentative annotates a term with a type that may give way.
func (w *codeWriter) tentative(body syntax.Term, t carriedType, at syntax.Span) syntax.Term {
	body = w.annotated(body, t.all, at)
	if t.hasDefault() {
		body = &syntax.Annotation{Term: body, Type: &syntax.Type{Name: w.sureText(t)}}
	}
	if t.sure.Head == types.Var {
		return body
	}
	return &syntax.Annotation{Term: body, Type: &syntax.Type{Name: ir.AnyMark + "type"}}
}

// sureText returns the source of a type without its defaults, in which each variable is marked.
func (w *codeWriter) sureText(t carriedType) string {
	marked := types.Substitute(t.sure, func(v *types.Type) *types.Type {
		w.defaults++
		named := types.NewVar(0, v.IsRow)
		named.Name = ir.DefaultMark + strconv.Itoa(w.defaults)
		return named
	})
	printer := types.Printer{Plain: true}
	return printer.Type(marked)
}

// annotation gives a copied annotation the program's names for types. It is tentative in the variables of the signatures
// around its quotation.
func (w *codeWriter) annotation(copied *syntax.Annotation) syntax.Term {
	written := copied.Type
	copied.Type = w.typ(written)
	if len(w.spelling.known) == 0 {
		return copied
	}
	defer func() { w.spelling.kept = ir.AllTypes }()
	result := copied
	defaults := w.defaults
	w.spelling.kept = ir.SureTypes
	sure := w.typ(written)
	if w.defaults > defaults {
		result = &syntax.Annotation{Term: result, Type: sure, Convert: copied.Convert}
	}
	w.spelling.kept = ir.NoTypes
	open := w.typ(written)
	if ir.HasMark(open, ir.AnyMark) {
		result = &syntax.Annotation{Term: result, Type: open, Convert: copied.Convert}
	}
	return result
}

// knownVariable returns the text for a variable of a signature around the quotation.
func (w *codeWriter) knownVariable(written *syntax.Type, t carriedType) string {
	switch {
	case w.spelling.kept == ir.NoTypes:
		return ir.AnyMark + written.Name
	case w.spelling.kept == ir.SureTypes && t.hasDefault():
		return "(" + w.sureText(t) + ")"
	}
	w.claimTypes(t.all, written.Span)
	return "(" + typeText(t.all) + ")"
}
