package ir

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A Program is what the checker hands to the evaluator.
type Program struct {
	Main     *Global      // nil if the program defines no main
	At       syntax.Span  // of main
	Prelude  *syntax.File // a failure in it is reported at the program's own code
	Input    *types.Type  // the type of the document that main takes, or nil
	Type     *types.Type  // of main's result if it takes a document, and otherwise of main
	Writable bool         // whether that is an element, or a newtype that can be written as one

	// Primed has the names of the definitions that a fresh name of code, such as x'1, could be mistaken for.
	Primed map[string]bool

	Awareness Awareness
	// Keep says which elements of the input the program can look at. It is nil if that may be any.
	Keep func(*term.Tag) bool
	// KeepAttr says the same of their attributes.
	KeepAttr func(tag *term.Tag, slot int) bool
	// CheckCode checks closed code of the given size against a type. Its error is a diag.List.
	CheckCode func(ctx context.Context, code syntax.Term, size int, t *types.Type) (*Global, error)
	// CodeSource returns code as source text, with the definitions that it uses. Its error is a diag.List.
	CodeSource func(code syntax.Term) (string, error)
}

// CodeInternal is the code of an [InternalError].
const CodeInternal diag.Code = "internal-error"

// CodeAmbiguous is that of a type which nothing settles.
const CodeAmbiguous diag.Code = "ambiguous-type"

// InternalError returns the diagnostic for a panic that nothing expected. Its argument is whatever recover gave.
func InternalError(recovered any) *diag.Diagnostic {
	return &diag.Diagnostic{
		Class: diag.NoVerdict, Code: CodeInternal, Message: fmt.Sprint("internal error: ", recovered),
		Hints: []string{"this is a fault in xmltir, not in the program"}, Cause: fmt.Errorf("%v\n%s", recovered, debug.Stack()),
	}
}
