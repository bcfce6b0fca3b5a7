package parse

import (
	"errors"
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/advice"
	"github.com/xmltir/xmltir/internal/xml/scan"
)

// The codes of errors in a document.
const (
	codeMismatchedTag       diag.Code = "mismatched-tag"
	codeDuplicateAttribute  diag.Code = "duplicate-attribute"
	codeOutsideRoot         diag.Code = "outside-root"
	codeNoDTD               diag.Code = "no-dtd"
	codeUndeclaredElement   diag.Code = "undeclared-element"
	codeUnexpectedElement   diag.Code = "unexpected-element"
	codeMissingElement      diag.Code = "missing-element"
	codeUnexpectedText      diag.Code = "unexpected-text"
	codeUndeclaredAttribute diag.Code = "undeclared-attribute"
	codeMissingAttribute    diag.Code = "missing-attribute"
	codeAttributeValue      diag.Code = "attribute-value"
	codeDuplicateID         diag.Code = "duplicate-id"
	codeUnknownID           diag.Code = "unknown-id"
)

// CodeWrongRoot is the code of a root element that is not the one wanted.
const CodeWrongRoot diag.Code = "wrong-root"

// CodeNoDTD is the code of a document that has no DTD to be checked against.
const CodeNoDTD = codeNoDTD

// errTooMany marks the abort that comes with the last error that is wanted, which has been recorded already.
var errTooMany = errors.New("too many errors")

// guard runs a step of parsing, and ends parsing if that aborts.
func (p *Parser) guard(step func()) {
	if fatal := scan.Catch(step); fatal != nil {
		p.s.ReportReplacements() // what came before the error may have been given out
		if !errors.Is(fatal, errTooMany) {
			p.offerRecoveryAt(fatal)
			p.problems = append(p.problems, fatal)
		}
		p.Close()
	}
}

// invalid reports a validity error at Buf[from:to].
func (p *Parser) invalid(from, to int, d *diag.Diagnostic) { p.report(p.s.Locate(from, to, d)) }

// report records a diagnostic that is placed and is not fatal.
func (p *Parser) report(d *diag.Diagnostic) {
	switch {
	case p.options.Files.Optional:
		return
	case p.speculative != nil:
		scan.Abort(d)
	case d.Class == diag.Warning:
		if p.options.Warn != nil {
			p.options.Warn(d)
		}
		return
	case p.repairer != nil && p.inDocument && p.repairer.intercept(d):
		return
	}
	p.offerRecoveryAt(d)
	p.emitting = false
	p.Events = p.Events[:0]
	p.problems = append(p.problems, d)
	p.errors++
	if p.errors == p.options.MaxErrors {
		d.AddHint("reading stopped here, at error %d; %s", p.errors, advice.RaiseErrors)
		scan.Abort(&diag.Diagnostic{Cause: errTooMany})
	}
}

// retract withdraws errors that have turned out to follow from another.
func (p *Parser) retract(errs []*diag.Diagnostic) {
	gone := map[*diag.Diagnostic]bool{}
	for _, d := range errs {
		gone[d] = true
	}
	p.problems = slices.DeleteFunc(p.problems, func(d *diag.Diagnostic) bool { return gone[d] })
}

// place returns the place of Buf[from:to].
func (p *Parser) place(from, to int) (place dtd.Place) {
	place.Position, place.Excerpt = p.s.Place(from, to)
	return place
}
