package gogen

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/xmlout"
	"github.com/xmltir/xmltir/term"
)

// flatten returns one file that declares all that d does.
func flatten(d *dtd.DTD) string {
	var b strings.Builder
	for _, n := range d.Notations() {
		id := externalID(n.ExternalID)
		if n.PublicID != "" && n.SystemID == "" {
			id = ` PUBLIC "` + n.PublicID + `"`
		}
		fmt.Fprintf(&b, "<!NOTATION %s%s>\n", n.Name, id)
	}
	for _, e := range d.Elements() {
		fmt.Fprintf(&b, "<!ELEMENT %s %s>\n", e.Tag.Name, contentSpec(d, e))
		writeAttributes(&b, e)
	}
	for symbol := 1; symbol < d.Symbols(); symbol++ {
		if e := d.BySymbol(glushkov.Symbol(symbol)); !e.Declared {
			writeAttributes(&b, e)
		}
	}
	for _, e := range d.Entities() {
		definition := " " + literal(e.Value)
		if e.InFile {
			definition = externalID(e.ExternalID)
		}
		if e.Notation != "" {
			definition += " NDATA " + e.Notation
		}
		fmt.Fprintf(&b, "<!ENTITY %s%s>\n", e.Name, definition)
	}
	return b.String()
}

func externalID(id dtd.ExternalID) string {
	if id == (dtd.ExternalID{}) {
		return ` SYSTEM ""`
	}
	return xmlout.ExternalID(id)
}

// contentSpec returns [46] contentspec.
func contentSpec(d *dtd.DTD, e *dtd.Element) string {
	switch e.Tag.Content {
	case term.EmptyContent:
		return "EMPTY"
	case term.AnyContent:
		return "ANY"
	default:
	}
	var b strings.Builder
	writeParticle(&b, d, e.Model)
	if spec := b.String(); spec[0] == '(' {
		return spec
	}
	return "(" + b.String() + ")"
}

// writeParticle writes [48] cp.
func writeParticle(b *strings.Builder, d *dtd.DTD, e *glushkov.Expr) {
	open, separator, end := "(", ", ", ")"
	switch e.Op {
	case glushkov.OpSymbol:
		if e.Symbol == glushkov.Text {
			b.WriteString("#PCDATA")
		} else {
			b.WriteString(d.BySymbol(e.Symbol).Tag.Name)
		}
		return
	case glushkov.OpChoice:
		separator = " | "
	case glushkov.OpOpt, glushkov.OpStar, glushkov.OpPlus:
		if mark(e.Subs[0]) == "" {
			open, end = "", ""
		}
	default:
	}
	b.WriteString(open)
	for i, sub := range e.Subs {
		if i > 0 {
			b.WriteString(separator)
		}
		writeParticle(b, d, sub)
	}
	b.WriteString(end + mark(e))
}

// mark returns the sign of repetition that ends a particle, or "".
func mark(e *glushkov.Expr) string {
	switch e.Op {
	case glushkov.OpOpt:
		return "?"
	case glushkov.OpStar:
		return "*"
	case glushkov.OpPlus:
		return "+"
	default:
		return ""
	}
}

// writeAttributes writes [52] AttlistDecl.
func writeAttributes(b *strings.Builder, e *dtd.Element) {
	if len(e.Attributes) == 0 {
		return
	}
	b.WriteString("<!ATTLIST " + e.Tag.Name)
	for _, a := range e.Attributes {
		kind := a.Type.String()
		if values := "(" + strings.Join(a.Values, "|") + ")"; a.Type == dtd.Enumeration {
			kind = values
		} else if a.Type == dtd.NOTATION {
			kind += " " + values
		}
		fmt.Fprintf(b, " %s %s %s", a.Name, kind, defaultDecl(a))
	}
	b.WriteString(">\n")
}

// defaultDecl returns [60] DefaultDecl.
func defaultDecl(a *dtd.Attribute) string {
	switch a.Presence {
	case dtd.Implied:
		return "#IMPLIED"
	case dtd.Required:
		return "#REQUIRED"
	case dtd.Fixed:
		return "#FIXED " + literal(a.Default)
	default:
		return literal(a.Default)
	}
}

// literal quotes text so that it reads back the same, as an entity's replacement text or as an attribute's value.
func literal(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r < ' ' || r >= unicode.MaxASCII || strings.ContainsRune("\"%&<`", r) {
			fmt.Fprintf(&b, "&#x%X;", r)
		} else {
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
