package ir

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/typesys/syntax"
)

// Written code is dynamic, so the types that its static pieces carry may give way, as those of a forgotten [Ascription]
// do. In text, such a type is a tentative annotation: one within another whose type has a marked variable.
//
//	((arg "n" : Int) : any'type)
//	((("x", arg "n") : (String, Int)) : (default'1, Int))
//
// The outer annotation is what is left if the inner one gives way. The second form may stand within the first.
// This needs no syntax of its own: to a reader that does not know the marks, the outer annotation says nothing new.

// The name of a marked type variable starts with one of these.
const (
	AnyMark     = "any'"     // it stands where a type was inferred
	DefaultMark = "default'" // it stands where a default has settled one
)

// HasMark reports whether a type has a variable with the given mark.
func HasMark(t *syntax.Type, mark string) bool {
	if t.Form == syntax.TypeName && t.Qualifier == "" && strings.HasPrefix(t.Name, mark) {
		return true
	}
	return slices.ContainsFunc(t.Args, func(arg *syntax.Type) bool { return HasMark(arg, mark) })
}

// A Tentative is a tentative annotation, taken apart.
type Tentative struct {
	Body syntax.Term

	all  *syntax.Annotation // the innermost
	sure *syntax.Annotation // the one with [DefaultMark], or nil
	open *syntax.Annotation // the one with [AnyMark], or nil
}

// AsTentative takes a tentative annotation apart. For any other term it returns nil.
func AsTentative(t syntax.Term) *Tentative {
	var parts Tentative
	parts.open, t = peel(t, AnyMark)
	parts.sure, t = peel(t, DefaultMark)
	if parts.open == nil && parts.sure == nil {
		return nil
	}
	parts.all, _ = t.(*syntax.Annotation)
	parts.Body = parts.all.Term
	return &parts
}

// peel takes an annotation with the given mark off another annotation. If t is not of that form, it returns nil and t.
func peel(t syntax.Term, mark string) (*syntax.Annotation, syntax.Term) {
	outer, ok := t.(*syntax.Annotation)
	if !ok || !HasMark(outer.Type, mark) {
		return nil, t
	}
	if _, ok := outer.Term.(*syntax.Annotation); !ok {
		return nil, t
	}
	return outer, outer.Term
}

// Decided returns a body under the one annotation that keeps its type to the given extent, or bare if that says nothing.
func (t *Tentative) Decided(body syntax.Term, kept Extent) syntax.Term {
	chosen := t.all
	switch kept {
	case SureTypes:
		chosen = cmp.Or(t.sure, t.all)
	case NoTypes:
		chosen = cmp.Or(t.open, t.sure)
	case AllTypes:
	}
	isVariable := chosen != t.all && chosen.Type.Args == nil
	if isVariable && !chosen.Convert {
		return body
	}
	return annotate(body, chosen)
}

// Undecided returns a body under all of the annotations.
func (t *Tentative) Undecided(body syntax.Term) syntax.Term {
	for _, layer := range []*syntax.Annotation{t.all, t.sure, t.open} {
		if layer != nil {
			body = annotate(body, layer)
		}
	}
	return body
}

func annotate(body syntax.Term, like *syntax.Annotation) syntax.Term {
	copied := *like
	copied.Term = body
	return &copied
}
