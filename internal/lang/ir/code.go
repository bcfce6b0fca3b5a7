package ir

import (
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Code is the value of a quotation.
type Code struct {
	witness
	Term syntax.Term
}

// A Lifted is a value that a running program put into code.
type Lifted struct {
	syntax.Span
	Value term.Value // fully evaluated
	Type  *types.Type

	// Text returns the value as a term. Rename gives the name to write for one of the prelude's, and may be nil.
	Text   func(rename func(string) string) string
	Rename func(string) string
}

// Source implements [syntax.Embedded].
func (l *Lifted) Source() string { return l.Text(l.Rename) }

// A Typing gives the types that were inferred around a quotation. Each term gives a [Type], or else some other value
// if nothing settled that type.
type Typing struct {
	Type Term
	Vars map[string]Term // the variables of the signatures around it, by name
	Open bool            // the quotation's body does not tell its whole type

	Inherited []string // the variables of the signatures in the code around it, which are read again with that code
	Binders   []BinderType
	Results   map[string]Term // of the constraints whose results may be wider than their inputs tell, by a key of the checker's

	// Waiting are the uses of rewrites whose results were still unknown at the end of the body, and so could become
	// any wider type that the quotation's context asked for.
	Waiting []syntax.Span
}

// A BinderType is the type of a variable that a quotation binds, and that code in a splice may have settled.
type BinderType struct {
	Alias *Var // holds its fresh name
	Type  Term
}

// An Ascription is the identity function at the type of a quotation. Statically typed code is an ascription applied to
// the quotation's body, so that it means what it meant where it was written, wherever it is spliced and run.
// A variable in these types stands for any type.
type Ascription struct {
	syntax.Span
	Type *types.Type
	Vars map[string]*types.Type
	Open bool

	Binders   map[string]*types.Type // by their fresh names
	Results   map[string]*types.Type // as in [Typing]
	Inherited []string               // as in [Typing]
	Waiting   []syntax.Span          // as in [Typing]
	Forgotten bool                   // the code has been made dynamic, so these types, and those within it, may give way

	Sure *Ascription // the same without what defaults have settled, or nil if they have settled nothing
}

// Source implements [syntax.Embedded].
func (*Ascription) Source() string { return "id" }

// Ascribe returns code under an ascription.
func Ascribe(a *Ascription, body syntax.Term) syntax.Term {
	return &syntax.Apply{Span: a.Span, Fun: a, Args: []syntax.Term{body}}
}

// Ascribed takes apart what [Ascribe] made. For any other term, the ascription is nil.
func Ascribed(t syntax.Term) (*Ascription, syntax.Term) {
	if call, ok := t.(*syntax.Apply); ok {
		if a, ok := call.Fun.(*Ascription); ok {
			return a, call.Args[0]
		}
	}
	return nil, t
}
