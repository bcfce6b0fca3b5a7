package progen

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/types"
)

// This file tells the failures of a run that the manual allows from those that break the guarantee.

// judgeFailure judges a run that failed. A generated program is total, but a mutant may fail in the ways that the
// checker does not promise to prevent.
func (t *trial) judgeFailure(err error) *fault {
	if f := internalError(err); f != nil {
		return f
	}
	d := firstError(err)
	f := &fault{"the run fails with " + string(d.Code), err.Error()}
	mentions := func(word string) bool { return strings.Contains(t.texts[mainFile], word) }
	switch {
	case d.Code == "invalid-value" && t.mayBeUnwritable():
		return nil
	case strings.Contains(d.Message, commonEntity+": the documents that were read give it two meanings") && t.disagreeOnEntity():
		return nil
	case t.cannotWriteCode(d):
		return nil
	case t.isMutant && t.mayRefuse(d.Position.File):
		return nil
	case !t.isMutant || d.Code == "invalid-value":
		return f
	case mentions("{?") || mentions("forget"): // such code is checked only when it is run
		return nil
	case strings.Contains(d.Message, "no alternative"):
		if t.mayMissACase() {
			return nil
		}
		return f
	case slices.Contains([]diag.Code{"run-failed", "uncaught-exception", "step-budget", "too-deep", "cannot-run", "io"}, d.Code):
		return nil
	}
	return f
}

// cannotWriteCode reports whether a failure is that of writeCode on a library's rewrite which an override has changed.
// The manual has that limit.
func (t *trial) cannotWriteCode(d *diag.Diagnostic) bool {
	overrides := len(t.overrides) > 0 || slices.ContainsFunc(t.libraries, func(m *module) bool { return len(m.overrides) > 0 })
	return overrides && strings.Contains(d.Message, "as this program has customised it")
}

// disagreeOnEntity reports whether two of the documents use the common entity under DTDs in different folders, where
// it is another file. A result that names it then cannot be written, if the run has read both.
func (t *trial) disagreeOnEntity() bool {
	documents := []*input{t.input}
	for name := range t.args {
		documents = append(documents, t.documents[name])
	}
	dtds := map[string]bool{}
	for _, in := range documents {
		if in != nil && strings.Contains(in.text, commonEntity) {
			dtds[in.dtd] = true
		}
	}
	return len(dtds) > 1
}

// mayRefuse reports whether a file is a document that a mutant may ask for at a type which it does not have.
// The input has been read once already, so that is in doubt only if its DTD is.
func (t *trial) mayRefuse(file string) bool {
	if file == inputFile {
		return t.compiled.Checked().Runtime().Input.Head == types.One
	}
	return t.documents[strings.TrimSuffix(file, ".xml")] != nil
}

// mayBeUnwritable reports whether the result breaks a rule on IDs or, for a mutant, could break any rule on tokens.
func (t *trial) mayBeUnwritable() bool {
	if t.isMutant {
		return t.schemas[0].hasTokenized()
	}
	_, want := t.want()
	return slices.ContainsFunc(atomsOf(nil, want), breaksIDs)
}

// mayMissACase reports whether the checker has warned of a match, or there is one on numbers.
func (t *trial) mayMissACase() bool {
	may := slices.ContainsFunc(t.compiled.Checked().Warnings(), func(w *diag.Diagnostic) bool { return w.Code == "missing-case" })
	t.main.walk(func(part *any) {
		if text, ok := (*part).(literalPattern); ok && !strings.HasPrefix(string(text), `"`) {
			may = true
		}
	})
	return may
}
