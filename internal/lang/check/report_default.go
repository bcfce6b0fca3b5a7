package check

import (
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A default rule is checked for each element that comes to it, and a large DTD has hundreds. One mistake in the rule is
// reported for the first of them, with a hint that names the rest.

// A defaultFault is what the errors for one mistake have in common.
type defaultFault struct {
	rule, term syntax.Span
	class      class
	code       diag.Code
}

// A defaultFailure is the error that was given for a fault.
type defaultFailure struct {
	report   report
	elements []*types.Element // for which the rule fails; the error is about the first
	hint     int              // the index of the hint that names the others, once there are any
}

func faultOf(k *constraint, code diag.Code) defaultFault {
	return defaultFault{rule: k.at, term: k.source, class: k.class, code: code}
}

// noteFirstFailure records the error for a constraint of a default rule, if it was given.
func (r *reporter) noteFirstFailure(k *constraint, code diag.Code, given report) {
	if slices.Contains(r.diags, (*diag.Diagnostic)(given.draft)) {
		r.defaults[faultOf(k, code)] = &defaultFailure{report: given, elements: []*types.Element{k.fallenTo}}
	}
}

// joinsEarlierFailure reports whether k fails as a default rule has failed for another element. If so, it counts the
// error, and adds k's element to that one's hint.
func (r *reporter) joinsEarlierFailure(k *constraint, code diag.Code) bool {
	earlier := r.defaults[faultOf(k, code)]
	if k.fallenTo == nil || earlier == nil {
		return false
	}
	r.errors++
	if slices.Contains(earlier.elements, k.fallenTo) {
		return true
	}
	if len(earlier.elements) == 1 {
		earlier.hint = len(earlier.report.Hints)
		earlier.report.Hints = append(earlier.report.Hints, "")
	}
	earlier.elements = append(earlier.elements, k.fallenTo)
	var others []string
	for _, e := range earlier.elements[1:] {
		others = append(others, e.Type.String())
	}
	earlier.report.Hints[earlier.hint] = "it also fails here for " + spell.And(quoted(others))
	return true
}
