package lsp

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/xml/scan"
	"github.com/xmltir/xmltir/internal/xml/validity"
)

func (x *xmlDocument) complete(ctx context.Context, cursor int) (int, []completionItem) {
	content := x.text().content
	from := nameStart(content, cursor)
	around := surroundingsAt(content, cursor)
	p := around.piece
	if p.kind == endTag && around.parent() != nil && from == p.from+len("</") {
		return from, []completionItem{endOffer("", around.parent().name, content[cursor:])}
	}
	d := x.declarations(ctx)
	switch {
	case d == nil || around.inSubset || p.kind != characterData && p.kind != startTag:
		return from, nil
	case strings.HasSuffix(content[:from], "&#"):
		return from, nil
	case strings.HasSuffix(content[:from], "&"):
		return from, referenceOffers(d, around)
	case p.kind == characterData && from == cursor:
		return from, x.tagOffers(d, around, "<", "")
	case p.kind == characterData:
		return from, nil
	case cursor <= p.nameTo():
		return from, x.tagOffers(d, around, "", content[cursor:])
	}
	return completeInTag(d, content, p, cursor)
}

// referenceOffers returns what can follow an ampersand in a start tag or in character data.
func referenceOffers(d *dtd.DTD, around surroundings) []completionItem {
	switch {
	case around.piece.kind == startTag:
		return entityOffers(d)
	case around.parent() == nil:
		return nil
	}
	return contentEntityOffers(d, around.parent())
}

// tagOffers returns the tags that can come next, each after a prefix. The rest is the text after the cursor.
func (x *xmlDocument) tagOffers(d *dtd.DTD, around surroundings, prefix, rest string) []completionItem {
	var next []*dtd.Element
	mayEnd := false
	parent := around.parent()
	switch {
	case parent != nil:
		next, mayEnd = nextChildren(d, parent)
	case around.hasRoot:
	case x.schema.Root() != "":
		next = append(next, d.Element(x.schema.Root()))
	default:
		next = d.Elements()
	}
	var offers []completionItem
	for _, e := range next {
		if e != nil && e.Declared {
			offers = append(offers, elementOffer(prefix+e.Tag.Name, e))
		}
	}
	if mayEnd {
		offers = append(offers, endOffer(prefix+"/", parent.name, rest))
	}
	return offers
}

// endOffer returns an end tag, with its > unless the rest of the text has that.
func endOffer(prefix, name, rest string) completionItem {
	label := prefix + name
	if !strings.HasPrefix(rest[nameEnd(rest, 0):], ">") {
		label += ">"
	}
	return completionItem{Label: label, Kind: kindKeyword}
}

// maxMisfits bounds the wrong children that are passed over, since each costs another walk through the others.
const maxMisfits = 20

// nextChildren returns what the automaton allows after an element's children so far. Text is nil among them.
// Where it cannot tell what the children are, that is all that the model has.
func nextChildren(d *dtd.DTD, parent *openElement) (next []*dtd.Element, mayEnd bool) {
	e := d.Element(parent.name)
	if e == nil || !e.Declared {
		return nil, true
	}
	children, known := symbolsOf(d, parent.children)
	for misfits := 0; known && misfits <= maxMisfits; misfits++ {
		outlook := validity.Follow(e.Automaton(), children)
		if outlook.Taken == len(children) {
			return elementsOf(d, outlook.Next()), outlook.MayEnd()
		}
		children = slices.Delete(children, outlook.Taken, outlook.Taken+1)
	}
	return elementsOf(d, e.Model.Symbols()), true
}

// symbolsOf leaves out text, which never changes what may follow in a model that allows it. It reports false if an entity
// brings in what cannot be seen from here.
func symbolsOf(d *dtd.DTD, children []string) (symbols []glushkov.Symbol, known bool) {
	for _, child := range children {
		names := []string{child}
		if strings.Contains(child, "&") {
			x := expand(d, child)
			if x.isUnknown {
				return nil, false
			}
			names = x.elements
		}
		for _, name := range names {
			if e := d.Element(name); e != nil {
				symbols = append(symbols, e.Symbol())
			}
		}
	}
	return symbols, true
}

func elementsOf(d *dtd.DTD, symbols []glushkov.Symbol) []*dtd.Element {
	var elements []*dtd.Element
	for _, symbol := range symbols {
		elements = append(elements, d.BySymbol(symbol))
	}
	return elements
}

// completeInTag completes the name or the value of an attribute.
func completeInTag(d *dtd.DTD, content string, tag piece, cursor int) (int, []completionItem) {
	from := nameStart(content, cursor)
	e := d.Element(tag.name)
	if e == nil {
		return from, nil
	}
	var given []string
	for _, written := range tag.attributes(content) {
		if written.inValue(cursor) {
			return completeValue(d, content, attributeOf(e, written.name), written.valueFrom, cursor)
		}
		if !written.inName(cursor) {
			given = append(given, written.name)
		}
	}
	awaitsValue := strings.HasSuffix(strings.TrimSpace(content[tag.from:from]), "=")
	if awaitsValue || !scan.IsSpace(content[from-1]) {
		return from, nil
	}
	return from, attributeOffers(e, given)
}

// completeValue completes a value that starts at an offset. The attribute is nil if it is not declared.
func completeValue(d *dtd.DTD, content string, a *dtd.Attribute, valueFrom, cursor int) (int, []completionItem) {
	from := nameStart(content, cursor)
	isLaterToken := strings.TrimSpace(content[valueFrom:from]) != ""
	switch {
	case a == nil:
		return from, nil
	case a.Presence == dtd.Fixed:
		return valueFrom, valueOffers(d, a)
	case isLaterToken && a.Type != dtd.IDREFS && a.Type != dtd.ENTITIES:
		return from, nil
	case refersToIDs(a):
		return from, offersOf(slices.Sorted(maps.Keys(idsOf(d, content))), kindConstant)
	}
	return from, valueOffers(d, a)
}
