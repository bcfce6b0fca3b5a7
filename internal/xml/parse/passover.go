package parse

import (
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/spell"
)

// IsForeign reports whether the prolog that has just been read is that of a document of another type than the fixed
// DTD's: its DOCTYPE names a root which that does not declare.
func (p *Parser) IsForeign() bool {
	if p.options.Fixed == nil || p.Doctype.Name == "" {
		return false
	}
	root := p.DTD.Element(p.Doctype.Name)
	return root == nil || !root.Declared
}

// ForeignRoot returns the error for a foreign document that is not passed over.
func (p *Parser) ForeignRoot() *diag.Diagnostic {
	d := diag.New(diag.Invalid, CodeWrongRoot, "the DOCTYPE names <%s>, which the DTD in use does not declare", spell.Short(p.Doctype.Name))
	return p.doctypePlace.Locate(d)
}

// PassOver reads the rest of a foreign document, and checks only its syntax. If that holds one of the records after all,
// it is an error, since the record would be lost.
func (p *Parser) PassOver(records []*dtd.Element) {
	p.validating = false
	p.memo = newMemo(p.rules, p.s.Namespaces)
	p.emitting = false
	for _, record := range records {
		p.memo.kind([]byte(record.Tag.Name)).plain = true // only the plain path calls visit
	}
	p.visit = func(k *kind) {
		if slices.Contains(records, k.element) {
			p.report(p.ForeignRoot().AddNote(p.startPlace().Note("the document holds this <" + k.name + ">")))
		}
	}
	p.Next()
	p.visit = nil
	p.emitting = p.options.Events && len(p.problems) == 0
}

// NoSuchRecord returns the error for a record's name that the DTD of no document declares. It looks in the first for
// what was meant.
func NoSuchRecord(first *dtd.DTD, name string) *diag.Diagnostic {
	d := diag.New(diag.NoVerdict, codeUndeclaredElement, "no document's DTD declares an element <%s>", spell.Short(name))
	var declared []string
	for _, e := range first.Elements() {
		declared = append(declared, e.Tag.Name)
	}
	return d.Suggest(name, declared, "<%s>")
}
