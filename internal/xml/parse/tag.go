package parse

import (
	"bytes"
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/internal/xml/scan"
)

// A givenAttr is an attribute of the start tag that is being read.
type givenAttr struct {
	Attr             // its value is in scratch; Slot is -1 if it is not declared
	name             []byte
	nameAt           int  // in the buffer
	valueAt, valueTo int  // the literal in the buffer
	unknown          bool // the value refers to an entity that is not declared
}

// fewAttrs is how many attributes are compared with each other before a set is built of them.
const fewAttrs = 16

// startTag consumes [40] STag or [44] EmptyElemTag.
func (p *Parser) startTag() {
	s, at := p.s, p.s.Pos
	s.Pos += len("<")
	k := p.memo.kind(s.QName("an element name"))
	if p.ahead != nil && p.takeRecord(k, at) {
		return
	}
	if len(p.stack) >= s.Limits.Depth {
		s.Pos = at
		s.CheckDepth(len(p.stack)+1, "elements")
	}
	p.attributes(k)
	empty := s.Skip("/")
	if !s.Skip(">") {
		s.Expected("'>'")
	}
	s.CheckSize(s.Pos - at) // before any error in the tag, which a smaller buffer would not have reached
	if p.includer != nil && p.include(k, at, empty) {
		return
	}
	p.openElement(k, at)
	if empty {
		p.closeElement(at, at+len("<")+len(k.name))
	}
}

// attributes consumes the (S Attribute)* S? of a start tag, into p.given.
func (p *Parser) attributes(k *kind) {
	s := p.s
	p.given = p.given[:0]
	p.seen = nil
	k.tags++
	for {
		spaced := s.Space()
		if c := s.Peek(); c == '>' || c == '/' {
			return
		}
		if !spaced && s.NameAt(0) {
			s.Expected("white space between attributes")
		}
		p.attribute(k)
	}
}

// openElement checks the start tag that has been read from Buf[at], and puts its element on the stack.
func (p *Parser) openElement(k *kind, at int) {
	f := frame{kind: k, state: k.start, at: p.s.Offset(at)}
	p.checkChild(&f, at)
	errorsBefore := p.errors
	if k.own != nil {
		p.applyOwn(k, at)
	}
	if k.checked {
		p.checkAttributes(k, at)
	} else if p.validating {
		p.excuseIDs()
	}
	if p.errors == errorsBefore && k.checked == p.validating && (p.repairer == nil || !p.choosesNamespace(k)) {
		p.learnAttrs(k)
	}
	if k.checked && k.table == nil {
		f.ensureExtra().walk = k.element.Automaton().Walk()
	}
	p.stack = append(p.stack, f)
	p.phase = inRoot
	if p.s.Namespaces {
		p.checkNamespaces(k, at)
	}
	if p.repairer != nil {
		p.repairer.bindPrefixes()
	}
	if p.visit != nil {
		p.visit(k)
	}
	if p.emitting {
		for _, a := range p.given {
			p.Attrs = append(p.Attrs, a.Attr)
		}
		p.Events = append(p.Events, Event{Kind: Start, Element: k.element, To: len(p.Attrs)})
	}
}

// attribute consumes [41] Attribute. WFC: Unique Att Spec.
func (p *Parser) attribute(k *kind) {
	s := p.s
	a := givenAttr{name: s.QName("an attribute name, '>' or '/>'")}
	a.nameAt = s.Pos - len(a.name)
	a.Slot = k.slot(a.name)
	if p.repeats(k, &a) {
		s.Fail(a.nameAt, s.Pos, diag.New(diag.Malformed, codeDuplicateAttribute, "the attribute %s is given twice", spell.Short(a.name)))
	}
	s.Equals()
	a.From = len(p.scratch)
	a.valueAt = s.Pos
	p.scratch = s.AttValue(p.scratch, func(name []byte, at int) {
		if e := p.entity(name, at); e != nil {
			p.observeEntity(e)
			dtdreader.PushInValue(s, at, p.entityInValue(e, k, a.Slot))
		} else {
			a.unknown = true
		}
	})
	s.CheckSize(len(p.scratch))
	a.To = len(p.scratch)
	a.valueTo = s.Pos
	if a.Slot >= 0 && k.ownAttribute(a.Slot).Type != dtd.CDATA {
		a.To = a.From + len(scan.Collapse(p.scratch[a.From:]))
		if declared := k.ownAttribute(a.Slot); a.To < len(p.scratch) && p.standalone && declared.External {
			p.invalid(a.valueAt, a.valueTo, notStandalone(declared.Place, "the value of "+declared.Name+" is normalised"))
		}
	}
	p.given = append(p.given, a)
}

// repeats reports whether the start tag has had an attribute of the same name, and notes that it now has.
func (p *Parser) repeats(k *kind, a *givenAttr) (repeated bool) {
	if a.Slot >= 0 {
		repeated = k.isGiven(a.Slot)
		k.markGiven(a.Slot)
		return repeated
	}
	if len(p.given) < fewAttrs {
		return slices.ContainsFunc(p.given, func(other givenAttr) bool { return bytes.Equal(other.name, a.name) })
	}
	if p.seen == nil {
		p.seen = map[string]bool{}
		for _, other := range p.given {
			p.seen[string(other.name)] = true
		}
	}
	repeated = p.seen[string(a.name)]
	p.seen[string(a.name)] = true
	return repeated
}

// endTag consumes [42] ETag. WFC: Element Type Match.
func (p *Parser) endTag() {
	s, at := p.s, p.s.Pos
	s.Pos += len("</")
	name := s.Name("an element name")
	end := s.Pos
	s.Space()
	if !s.Skip(">") {
		s.Expected("'>'")
	}
	if len(p.stack) == p.floor() {
		d := diag.New(diag.Malformed, dtdreader.CodeEntityNesting, "the entity %s has </%s> without its start tag", s.Entity, spell.Short(name))
		s.Fail(at, end, d)
	}
	if top := p.top(); string(name) != top.kind.name {
		open := spell.Short(top.kind.name)
		d := diag.New(diag.Malformed, codeMismatchedTag, "expected </%s>, but found </%s>", open, spell.Short(name))
		if slices.ContainsFunc(p.stack, func(f frame) bool { return f.kind.name == string(name) }) {
			d.AddHint("<%s> is never closed", open)
		}
		p.retract(top.ensureExtra().errors) // what it seemed to hold may have been meant to follow it
		s.Fail(at, end, d.AddNote(p.startPlace().Note("<"+open+"> starts here")))
	}
	p.closeElement(at, end)
}

// closeElement ends the innermost element at the tag Buf[from:to].
func (p *Parser) closeElement(from, to int) {
	top := p.top()
	p.checkComplete(top, from, to)
	if p.observer != nil {
		p.observer.End()
	}
	if p.emitting {
		p.Events = append(p.Events, Event{Kind: End, Element: top.kind.element})
	}
	p.stack = p.stack[:len(p.stack)-1]
	if len(p.stack) > 0 {
		return
	}
	p.phase = afterRoot
	if p.speculative != nil {
		p.phase = finished // a worker reads one record and no epilog
	}
}
