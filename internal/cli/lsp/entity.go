package lsp

// What a reference to an entity brings into a document, and so where one may stand.

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/term"
)

// maxReferences bounds the entities that are followed from one text, since they may be recursive or multiply.
const maxReferences = 1000

// An expansion is what a text has at its top level, once its references are replaced.
type expansion struct {
	elements  []string
	hasText   bool // other than white space
	hasMarkup bool
	isUnknown bool // whether some of it is in a file, or was not followed

	references int // followed so far
}

func expand(d *dtd.DTD, content string) expansion {
	var x expansion
	x.add(d, content)
	return x
}

func (x *expansion) add(d *dtd.DTD, content string) {
	depth := 0
	for p := range pieces(content) {
		x.hasMarkup = x.hasMarkup || p.kind != characterData
		written := content[p.from:p.to]
		switch {
		case p.kind == endTag:
			depth--
		case p.kind == startTag:
			if depth == 0 {
				x.elements = append(x.elements, p.name)
			}
			if !p.isEmpty {
				depth++
			}
		case depth > 0:
		case p.kind == characterData:
			x.addCharacterData(d, written)
		case strings.HasPrefix(written, "<![CDATA["):
			x.hasText = true
		}
	}
}

func (x *expansion) addCharacterData(d *dtd.DTD, data string) {
	for data != "" {
		text, reference, hasReference := strings.Cut(data, "&")
		x.hasText = x.hasText || strings.Trim(text, " \t\r\n") != ""
		if !hasReference {
			return
		}
		name := reference[:nameEnd(reference, 0)]
		x.addEntity(d, d.Entity(name))
		data = strings.TrimPrefix(reference[len(name):], ";")
	}
}

// addEntity takes nil for a character reference, or a name that the DTD does not declare.
func (x *expansion) addEntity(d *dtd.DTD, e *dtd.Entity) {
	switch {
	case e == nil || slices.Contains(predefinedEntities, e.Name):
		x.hasText = true
	case e.InFile:
		x.isUnknown = true
	case !strings.ContainsAny(e.Value, "<&"):
		x.addCharacterData(d, e.Value)
	case x.references == maxReferences:
		x.isUnknown = true
	default:
		x.references++
		x.add(d, e.Value)
	}
}

var predefinedEntities = []string{"amp", "lt", "gt", "quot", "apos"}

// entityOffers returns what can follow an ampersand in an attribute's value or in a program: the entities that are text.
func entityOffers(d *dtd.DTD) []completionItem {
	return entityOffersThat(d, func(x expansion) bool { return !x.hasMarkup && !x.isUnknown })
}

// contentEntityOffers returns what can follow an ampersand in an element of a document.
func contentEntityOffers(d *dtd.DTD, parent *openElement) []completionItem {
	content := term.AnyContent
	if e := d.Element(parent.name); e != nil && e.Declared {
		content = e.Tag.Content
	}
	if content == term.EmptyContent {
		return nil
	}
	next, _ := nextChildren(d, parent)
	return entityOffersThat(d, func(x expansion) bool {
		switch {
		case x.hasText && content == term.ElementContent:
			return false
		case x.isUnknown || x.elements == nil:
			return true
		}
		first := d.Element(x.elements[0])
		return first != nil && slices.Contains(next, first)
	})
}

func entityOffersThat(d *dtd.DTD, fits func(expansion) bool) []completionItem {
	var offers []completionItem
	if fits(expansion{hasText: true}) {
		for _, name := range predefinedEntities {
			offers = append(offers, completionItem{Label: name + ";", Kind: kindConstant})
		}
	}
	for _, e := range d.Entities() {
		if e.Notation == "" && fits(expand(d, "&"+e.Name+";")) {
			offers = append(offers, completionItem{Label: e.Name + ";", Kind: kindConstant, Detail: spell.Short(entitySpec(e))})
		}
	}
	return offers
}
