package parse

import (
	"unicode/utf8"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/internal/xml/scan"
	"github.com/xmltir/xmltir/term"
)

// token consumes one token of [43] content, or the root's start tag.
func (p *Parser) token() {
	s := p.s
	if p.includer != nil && p.leaveInclusion() {
		return
	}
	switch c := s.Peek(); {
	case p.inCData:
		text, done := s.CData()
		p.inCData = !done
		if len(text) > 0 {
			p.emit(Text, text)
		}
		return
	case c == 0:
		p.endOfInput()
		return
	case c == '&':
		p.reference()
	case c != '<':
		p.text()
		return
	case s.NameAt(1):
		p.startTag()
	case s.Has("</"):
		p.endTag()
	case s.Skip("<![CDATA["):
		p.checkText(s.Pos-len("<![CDATA["), s.Pos, "a CDATA section")
		if p.isReadingLoosely() && s.Has("]]>") {
			p.repairer.passEmptyCData(s.Pos - len("<![CDATA["))
		}
		p.inCData = true
	default:
		at, events := s.Pos, len(p.Events)
		if !p.misc() {
			s.Pos++
			d := s.Unexpected("an element name after '<'")
			if d.Code == scan.CodeSyntax {
				d.AddHint("for the character itself, write &lt;")
			}
			scan.Abort(d)
		}
		p.checkNotEmpty(at, at+len("<!"), "a comment or processing instruction")
		if p.isReadingLoosely() && len(p.Events) == events {
			p.repairer.passFiller(at, "a comment or processing instruction")
		}
	}
	s.Release()
}

// text consumes some character data. VC: Standalone Document Declaration.
func (p *Parser) text() {
	at := p.s.Pos
	text := p.s.Text()
	top := p.top()
	if top.state.free && !scan.IsSpace(text[0]) {
		top.state.text = anyText
	}
	if !top.kind.checked || top.kind.content != term.ElementContent {
		p.checkNotEmpty(at, at, "text or white space")
		if !p.dropsOwnSpace(at, text) || p.options.Verbatim {
			p.emit(Text, text)
		}
		return
	}
	if scan.IsSpace(text[0]) && p.standalone && top.kind.element.External && !top.ensureExtra().reportedSpace {
		top.extra.reportedSpace = true
		p.invalid(at, at, notStandalone(top.kind.element.Place, "white space in <"+top.kind.name+"> is made ignorable"))
	}
	for i, c := range text {
		if !scan.IsSpace(c) {
			p.checkText(at+i, at+i, "text")
			return
		}
	}
	p.checkOwnKeepsNoSpace(at)
	if p.options.Verbatim {
		p.emit(Text, text)
	}
}

// reference consumes [67] Reference in content. WFC: Parsed Entity.
func (p *Parser) reference() {
	s, at := p.s, p.s.Pos
	if c := s.SkipBadReference(); c != 0 {
		if p.repairer != nil { // or else it has been blamed already
			p.checkText(at, s.Pos, "text")
			p.emit(Text, []byte(string(c)))
		}
		return
	}
	if s.Skip("&#") {
		var char [utf8.UTFMax]byte
		text := utf8.AppendRune(char[:0], s.CharRef())
		p.checkText(at, s.Pos, "a character reference")
		p.emit(Text, text)
		return
	}
	name := s.EntityRef()
	if c := scan.Predefined(name); c != 0 {
		p.checkText(at, s.Pos, "text")
		p.emit(Text, []byte{c})
		return
	}
	e := p.entity(name, at)
	if e == nil {
		return
	}
	p.checkNotEmpty(at, s.Pos, "an entity reference")
	if p.isReadingLoosely() && (e.InFile || e.Value == "") {
		p.repairer.passFiller(at, "an entity reference")
	}
	switch {
	case e.Notation != "":
		d := diag.New(diag.Malformed, dtdreader.CodeEntityReference, "&%s; is an unparsed entity, which only an ENTITY attribute can name", e.Name)
		s.Fail(at, s.Pos, d.AddNote(e.Note("it is declared here")))
	case !e.InFile:
		s.Push(at, e.Value, e.Note(""))
	case p.speculative != nil:
		scan.Abort(errNotAhead)
	default:
		resource, failure := p.options.Files.OpenEntity(s.Context(), e)
		if failure != nil && p.options.Files.Optional {
			return
		}
		if failure != nil {
			s.Fail(at, s.Pos, failure.AddNote(e.Note("the entity is declared here")))
		}
		s.PushFile(at, resource.Name, resource.Body)
	}
	p.floors = append(p.floors, len(p.stack))
}

// entity returns the entity whose reference is at Buf[at:Pos], or nil after an error. WFC and VC: Entity Declared.
func (p *Parser) entity(name []byte, at int) *dtd.Entity {
	e := p.lookUpEntity(string(name))
	switch {
	case e != nil && e.External && p.standalone:
		p.s.Fail(at, p.s.Pos, dtdreader.NotStandalone(e))
	case e == nil && p.repairer != nil:
		return p.repairer.standInEntity(string(name), at)
	case e == nil && p.selfContained:
		d := p.undeclaredEntity(name)
		d.Class = diag.Malformed
		p.s.Fail(at, p.s.Pos, d)
	case e == nil && p.validating:
		p.invalid(at, p.s.Pos, p.undeclaredEntity(name))
	}
	return e
}

// floor returns how many elements were open when the current entity started.
func (p *Parser) floor() int {
	if len(p.floors) == 0 {
		return 0
	}
	return p.floors[len(p.floors)-1]
}

// endOfInput leaves an entity, which must have closed all that it opened: [78] extParsedEnt.
func (p *Parser) endOfInput() {
	s, top := p.s, p.top()
	if len(p.stack) > p.floor() {
		d := diag.New(diag.Malformed, scan.CodeUnexpectedEnd, "the input ends before </%s>", spell.Short(top.kind.name))
		if s.Entity != "" {
			d = diag.New(diag.Malformed, dtdreader.CodeEntityNesting, "the entity %s ends before </%s>", s.Entity, spell.Short(top.kind.name))
		}
		s.Fail(s.Pos, s.Pos, d.AddNote(p.startPlace().Note("<"+spell.Short(top.kind.name)+"> starts here")))
	}
	s.Pop()
	p.floors = p.floors[:len(p.floors)-1]
}
