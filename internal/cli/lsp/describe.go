package lsp

// What hover and completion show of a DTD's declarations, in programs, documents and DTDs alike.

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/xml/xmlwriter"
)

// An explanation is what is known of the text between two offsets. The zero value says nothing.
type explanation struct {
	from, to    int
	code        string // a type or a declaration
	comment     string
	definitions []diag.Position
	offsets     []int // of definitions in the same buffer, where no position is at hand
}

func (e explanation) at(from, to int) explanation {
	e.from = from
	e.to = to
	return e
}

func (e explanation) plain() string { return strings.TrimSpace(e.code + "\n\n" + e.comment) }

// markdown puts the comment in a code block too: those of DTDs are laid out by hand, and full of angle brackets.
func (e explanation) markdown() string {
	fence := "```"
	for strings.Contains(e.plain(), fence) {
		fence += "`"
	}
	block := func(content string) string { return fence + "\n" + content + "\n" + fence }
	if e.comment == "" {
		return block(e.code)
	}
	return block(e.code) + "\n" + block(e.comment)
}

// explainElement takes the name of any element, declared or not.
func explainElement(d *dtd.DTD, name string) explanation {
	e := d.Element(name)
	if e == nil || !e.Declared {
		return explanation{}
	}
	code := fmt.Sprintf("<!ELEMENT %s %s>", name, xmlwriter.ContentSpec(d, e, nil))
	return explanation{code: code, comment: e.Comment, definitions: []diag.Position{e.Position}}
}

func explainAttribute(e *dtd.Element, a *dtd.Attribute) explanation {
	if a == nil {
		return explanation{}
	}
	code := fmt.Sprintf("<!ATTLIST %s %s>", e.Tag.Name, xmlwriter.AttDef(a))
	return explanation{code: code, comment: a.Comment, definitions: []diag.Position{a.Position}}
}

// explainEntity takes the mark that the declaration has before the name: "% " or nothing.
func explainEntity(e *dtd.Entity, mark string) explanation {
	if e == nil {
		return explanation{}
	}
	code := fmt.Sprintf("<!ENTITY %s%s %s>", mark, e.Name, entitySpec(e))
	return explanation{code: code, definitions: []diag.Position{e.Position}}
}

// entitySpec shows the characters themselves, where a DTD that is written has references to them.
func entitySpec(e *dtd.Entity) string {
	if e.InFile {
		return strings.TrimSpace(xmlwriter.DeclaredID(e.ExternalID))
	}
	return `"` + e.Value + `"`
}

// attributeOf returns the declaration of an attribute, or nil. The element may be nil too.
func attributeOf(e *dtd.Element, name string) *dtd.Attribute {
	if e == nil || e.Tag.Slot(name) < 0 {
		return nil
	}
	return e.Attributes[e.Tag.Slot(name)]
}

func elementOffer(label string, e *dtd.Element) completionItem {
	return completionItem{Label: label, Kind: kindStruct, Documentation: e.Comment}
}

func attributeOffer(label string, a *dtd.Attribute) completionItem {
	detail := strings.TrimPrefix(xmlwriter.AttDef(a), a.Name+" ")
	return completionItem{Label: label, Kind: kindProperty, Detail: detail, Documentation: a.Comment}
}

// attributeOffers returns the attributes that a tag does not have yet, the required ones first.
func attributeOffers(e *dtd.Element, given []string) []completionItem {
	var required, others []completionItem
	for _, a := range e.Attributes {
		switch {
		case slices.Contains(given, a.Name):
		case a.Presence == dtd.Required:
			required = append(required, attributeOffer(a.Name, a))
		default:
			others = append(others, attributeOffer(a.Name, a))
		}
	}
	return append(required, others...)
}

// valueOffers returns the values of an attribute that the DTD alone tells.
func valueOffers(d *dtd.DTD, a *dtd.Attribute) []completionItem {
	var values []string
	switch {
	case a.Presence == dtd.Fixed:
		values = []string{html.EscapeString(a.Default)}
	case a.Type == dtd.ENTITY || a.Type == dtd.ENTITIES:
		for _, e := range d.Entities() {
			if e.Notation != "" {
				values = append(values, e.Name)
			}
		}
	default:
		values = a.Values
	}
	return offersOf(values, kindEnumMember)
}

func offersOf(labels []string, kind completionKind) []completionItem {
	var offers []completionItem
	for _, label := range labels {
		offers = append(offers, completionItem{Label: label, Kind: kind})
	}
	return offers
}
