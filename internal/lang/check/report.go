package check

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/load"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/typesys/syntax"
)

const (
	codeImport                = load.CodeImport
	codeName        diag.Code = "unknown-name"
	codeDuplicate             = load.CodeDuplicate
	codeType        diag.Code = "bad-type"
	codePattern     diag.Code = "bad-pattern"
	codeMismatch    diag.Code = "type-mismatch"
	codeRepeated    diag.Code = "repeated-member"
	codeConstraint  diag.Code = "unsatisfiable"
	codeSignature   diag.Code = "missing-constraint"
	codeAmbiguous   diag.Code = ir.CodeAmbiguous
	codeUnused      diag.Code = "unused-let"
	codeRecursion   diag.Code = "not-recursive"
	codeAbsentJoin  diag.Code = "absent-equals-absent"
	codeMissingCase diag.Code = "missing-case"
	codeLabel       diag.Code = "missing-label"
	codePath        diag.Code = "bad-path"
	codeContent     diag.Code = "literal-content"
	codeAttribute   diag.Code = "literal-attribute"
	codeEnum        diag.Code = "not-in-enumeration"
	codeRule        diag.Code = "bad-rule"
	codeNeedsRule   diag.Code = "needs-rule"
	codeShadow      diag.Code = "shadowed-rewrite"
	codeIdleLayer   diag.Code = "unused-layer"
	codeSubtype     diag.Code = "not-a-subtype"
	codeStage       diag.Code = "wrong-stage"
	codeBudget      diag.Code = "checker-budget"
)

// maxErrors leaves room for an error on every element of a large DTD.
const maxErrors = 1000

// A reporter gathers diagnostics.
type reporter struct {
	diags  diag.List
	said   map[string]bool // the diagnostics given, so that none is repeated
	errors int             // how many there have been, repeats included
	muted  bool            // until the end of the definition, errors are counted but not given

	rechecked map[*syntax.File]diag.Note // why the source of each edition is read again
	defaults  map[defaultFault]*defaultFailure
}

func newReporter() reporter {
	return reporter{said: map[string]bool{}, rechecked: map[*syntax.File]diag.Note{}, defaults: map[defaultFault]*defaultFailure{}}
}

// flush returns the diagnostics, each file's in the order of its lines, and starts afresh.
func (r *reporter) flush() diag.List {
	diags := r.diags
	*r = newReporter()
	files := map[string]int{} // numbered as they first appear
	for _, d := range diags {
		if _, seen := files[d.Position.File]; !seen {
			files[d.Position.File] = len(files)
		}
	}
	slices.SortStableFunc(diags, func(a, b *diag.Diagnostic) int {
		return cmp.Or(files[a.Position.File]-files[b.Position.File], a.Position.Line-b.Position.Line)
	})
	return diags
}

// room returns how long the list may grow for a diagnostic of some class. The gravest decides the verdict, so lesser
// ones must leave a place for it.
func room(class diag.Class) int {
	switch class {
	case diag.Warning:
		return maxErrors
	case diag.Invalid:
		return maxErrors + 1
	case diag.Malformed:
		return maxErrors + 2
	default:
		return maxErrors + 3
	}
}

func (r *reporter) errorf(at syntax.Span, code diag.Code, format string, args ...any) report {
	return r.add(at.Diagnostic(diag.Invalid, code, fmt.Sprintf(format, args...))).note(r.rechecked[at.File])
}

func (r *reporter) warnf(at syntax.Span, code diag.Code, format string, args ...any) report {
	return r.add(at.Diagnostic(diag.Warning, code, fmt.Sprintf(format, args...)))
}

func (r *reporter) add(d *diag.Diagnostic) report {
	if d.Class != diag.Warning {
		r.errors++
	}
	if key := d.Error(); !r.muted && !r.said[key] && len(r.diags) < room(d.Class) {
		r.said[key] = true
		r.diags = append(r.diags, d)
	}
	return report{(*draft)(d)}
}

// A report is a diagnostic being written. It is no error that anyone need check.
type report struct{ *draft }

type draft diag.Diagnostic

func (r report) hint(format string, args ...any) report {
	r.Hints = append(r.Hints, fmt.Sprintf(format, args...))
	return r
}

func (r report) note(note diag.Note) report {
	if note.Position.File != "" && note.Position != r.Position {
		r.Notes = append(r.Notes, note)
	}
	return r
}

// suggest adds "did you mean" if one of the names is near, and reports whether it did.
func (r report) suggest(prefix, word string, names []string) bool {
	near := spell.Closest(word, names)
	if near != "" {
		r.hint("did you mean `%s%s`?", prefix, near)
	}
	return near != ""
}

// declared returns a note that points at an element's declaration in its DTD.
func declared(e *types.Element) diag.Note { return e.Decl.Note("`" + e.Name() + "` is declared here") }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func ordinal(n int) string {
	suffix := "th"
	switch {
	case n%100 >= 11 && n%100 <= 13:
	case n%10 == 1:
		suffix = "st"
	case n%10 == 2:
		suffix = "nd"
	case n%10 == 3:
		suffix = "rd"
	}
	return strconv.Itoa(n) + suffix
}

func brief() *types.Printer { return &types.Printer{Brief: true} }

func quoted(names []string) []string {
	var all []string
	for _, name := range names {
		all = append(all, "`"+name+"`")
	}
	return all
}

func quotedTypes(p *types.Printer, ts []*types.Type) []string {
	var all []string
	for _, t := range ts {
		all = append(all, p.Type(t))
	}
	return quoted(all)
}
