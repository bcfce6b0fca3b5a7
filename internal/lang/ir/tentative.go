package ir

import (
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

// IsTentative reports whether a term is a tentative annotation.
func IsTentative(t syntax.Term) bool {
	return within(t, AnyMark) != nil || within(t, DefaultMark) != nil
}

// within returns the inner annotation, if t is a tentative one with the given mark.
func within(t syntax.Term, mark string) *syntax.Annotation {
	outer, ok := t.(*syntax.Annotation)
	if !ok || !HasMark(outer.Type, mark) {
		return nil
	}
	inner, _ := outer.Term.(*syntax.Annotation)
	return inner
}

// Decide returns the term that a tentative annotation stands for, when types are kept to the given extent.
// It returns any other term as it is.
func Decide(t syntax.Term, kept Extent) syntax.Term {
	outer, _ := t.(*syntax.Annotation)
	if inner := within(t, DefaultMark); inner != nil {
		if kept == AllTypes {
			return inner
		}
		return fallBack(outer, inner.Term, kept)
	}
	inner := within(t, AnyMark)
	if inner == nil {
		return t
	}
	if kept != NoTypes {
		return Decide(inner, kept)
	}
	if innermost := within(inner, DefaultMark); innermost != nil {
		inner = innermost
	}
	return fallBack(outer, inner.Term, kept)
}

// fallBack returns a body under the outer annotation alone, or bare if that says nothing.
func fallBack(outer *syntax.Annotation, body syntax.Term, kept Extent) syntax.Term {
	if outer.Type.Args == nil && !outer.Convert {
		return Decide(body, kept)
	}
	copied := *outer
	copied.Term = body
	return &copied
}
