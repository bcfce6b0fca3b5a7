package parse

import (
	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/advice"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/internal/xml/scan"
)

// byteOrderMark is text only where one file was appended to another.
const byteOrderMark = "\uFEFF"

// Declarations reads a DTD file, or else the prolog of a document, and sets DTD.
func (p *Parser) Declarations() {
	p.guard(func() {
		s, start := p.s, p.s.Pos
		s.SkipDeclaration()
		s.Space()
		for p.misc() {
			s.Space()
		}
		isDocument := s.Has("<!DOCTYPE") || s.Has("<") && s.NameAt(1)
		s.Pos = start
		if isDocument {
			p.prolog()
		} else {
			p.adopt(dtdreader.ReadAlone(s, p.options.Files))
		}
	})
	p.Close()
}

// prolog consumes [22] prolog.
func (p *Parser) prolog() {
	s := p.s
	s.Passed()
	p.inDocument = false
	s.BadReference = nil
	p.rules = rules{standalone: s.XMLDeclaration(), selfContained: true}
	p.phase = beforeRoot
	p.ids = idTable{}
	p.needsIDs = false
	for {
		s.Release()
		if s.Space() || p.misc() {
			continue
		}
		if p.Doctype.Name != "" || !s.Skip("<!DOCTYPE") {
			break
		}
		p.doctype()
	}
	if !s.Has("<") || !s.NameAt(1) {
		scan.Abort(p.noRoot())
	}
	if p.Doctype.Name == "" {
		p.load(nil, p.place(s.Pos, s.Pos+1))
	}
	if p.DTD == nil {
		d := diag.New(diag.Invalid, codeNoDTD, "the document has no DOCTYPE, so there is no DTD to check it against")
		p.invalid(s.Pos, s.Pos+1, d.AddHint(advice.NameDTD))
	}
	p.validating = p.DTD != nil && !p.options.Files.Optional && p.observer == nil
	p.syntaxOnly = p.options.Files.Optional && !p.options.Events
	if !p.memo.suits(p.rules, s.Namespaces) {
		p.memo = newMemo(p.rules, s.Namespaces)
	}
	p.inDocument = true
	if p.validating {
		s.BadReference = p.badReference
	}
	if p.options.Recover {
		p.startRepairs()
	}
}

// noRoot explains what stands where the root element should.
func (p *Parser) noRoot() *diag.Diagnostic {
	s := p.s
	switch {
	case s.Peek() == 0 && s.Offset(s.Pos) == 0:
		return s.Locate(s.Pos, s.Pos, diag.New(diag.Malformed, scan.CodeUnexpectedEnd, "the input is empty"))
	case s.Has("<!DOCTYPE"):
		return s.Locate(s.Pos, s.Pos+len("<!DOCTYPE"), diag.New(diag.Malformed, scan.CodeSyntax, "a document can have only one DOCTYPE"))
	case s.Has("<!doctype"):
		return s.Locate(s.Pos, s.Pos+len("<!doctype"), diag.New(diag.Malformed, scan.CodeSyntax, "in XML, DOCTYPE must be in capitals"))
	case s.Has("<!ELEMENT"), s.Has("<!ENTITY"), s.Has("<!ATTLIST"):
		d := s.Locate(s.Pos, s.Pos+len("<!"), diag.New(diag.Malformed, scan.CodeSyntax, "a declaration cannot stand outside the DOCTYPE"))
		return d.AddHint("if this file is a DTD, %s", advice.UseAsDTD)
	case s.Skip("<"):
		return s.Unexpected("the name of the root element")
	}
	return s.Unexpected("the root element")
}

// misc consumes a comment or a processing instruction, if one comes next: [27] Misc.
func (p *Parser) misc() bool {
	switch {
	case p.s.Skip("<!--"):
		p.emit(Comment, p.s.Comment())
	case p.s.Skip("<?"):
		target, data := p.s.Instruction()
		p.emit(Instruction, target, []byte(" "), data)
	default:
		return false
	}
	return true
}

// doctype consumes the rest of [28] doctypedecl, and reads the DTD.
func (p *Parser) doctype() {
	s := p.s
	if !s.Space() {
		s.Expected("white space")
	}
	p.Doctype.Name = string(s.QName("the name of the root element"))
	p.doctypePlace = p.place(s.Pos-len(p.Doctype.Name), s.Pos)
	idPlace := p.doctypePlace
	p.namesFile = s.Space() && s.NameAt(0)
	if p.namesFile {
		p.Doctype.ExternalID = dtdreader.ReadExternalID(s)
		idPlace = p.place(s.Pos-len(p.Doctype.SystemID)-len(`""`), s.Pos)
	}
	hasExternal := p.namesFile || p.options.Fixed != nil || p.options.DTD != ""
	var internal *dtdreader.Subset
	s.Space()
	if s.Skip("[") {
		internal = p.readSubset(hasExternal)
		s.Pos += len("]")
		s.Space()
	}
	if internal != nil {
		p.Doctype.Subset = internal.Text
		for _, pi := range internal.Instructions {
			p.emit(SubsetInstruction, []byte(pi.Target+" "+pi.Data))
		}
	}
	if !s.Skip(">") {
		s.Expected("'>' to end the DOCTYPE")
	}
	p.selfContained = p.standalone || !p.namesFile && (internal == nil || !internal.HasReference)
	p.load(internal, idPlace)
	p.emit(DoctypeEnd)
}

// epilog consumes one thing that follows the root element, or ends the document: [1] document.
func (p *Parser) epilog() {
	s := p.s
	another := s.AtDeclaration() || s.Has(byteOrderMark) || s.Has("<!DOCTYPE") || s.Has("<") && s.NameAt(1)
	switch {
	case another && p.options.Multi:
		p.checkReferences()
		s.Skip(byteOrderMark)
		p.phase = betweenDocuments
	case another:
		d := diag.New(diag.Malformed, codeOutsideRoot, "a document has one root element, and it has ended")
		s.Fail(s.Pos, s.Pos+1, d.AddHint("if this file holds several documents, %s", advice.ReadMulti))
	case s.Space() || p.misc():
		s.Release()
	case s.Peek() == 0:
		p.checkReferences()
		p.phase = finished
	default:
		s.Fail(s.Pos, s.Pos, diag.New(diag.Malformed, codeOutsideRoot, "only comments and processing instructions can follow the root element"))
	}
}
