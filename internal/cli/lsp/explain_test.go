package lsp

import (
	"fmt"
	"path"
	"strings"
	"testing"

	"github.com/xmltir/xmltir/internal/dev/editor"
)

func TestHoverAndDefinition(t *testing.T) {
	const (
		para = "<!ELEMENT para (#PCDATA | em | ref)*>\n\nA paragraph."
		em   = "<!ELEMENT em (#PCDATA)>\n\n😀"
		role = "<!ATTLIST para role (note|tip) #IMPLIED>"
	)
	s := newSession(t)
	for _, c := range []struct{ name, source, hover, definition string }{
		{"p.tir", imports + "f = (\"😀\", ‸g)\nbroken = (\ng = 1", "g : Int", "p.tir 4:0"},
		{"p.tir", imports + "f = L.‸twice 1", "twice : forall a . a -> (a, a)", "lib.tir 1:0"},
		{"p.tir", imports + "f (e : B.book) = e/‸para", "B.para*\n" + para, "book.dtd 8:10"},
		{"p.tir", imports + "f (e : B.para) = e@‸role", "(\"note\" | \"tip\")?\n" + role, "book.dtd 9:30"},
		{"p.tir", imports + "f = <B.‸em/>", em, "book.dtd 12:19"},
		{"p.tir", imports + "f = <B.para>&md‸ash;</B.para>", `<!ENTITY mdash "—">`, "book.dtd 1:9"},
		{"p.tir", imports + "f = ‸[1.5]", "Real*", ""},
		{"p.tir", imports + "f = ‸not True", "not : Bool -> Bool", ""},
		{"p.tir", imports + "-- a ‸comment", "", ""},

		{"d.xml", doctype + "<book>😀<‸para>", para, "book.dtd 8:10"},
		{"d.xml", doctype + "<book><em></e‸m>", em, "book.dtd 12:19"},
		{"d.xml", doctype + "<book><para ro‸le='tip'>", role, "book.dtd 9:30"},
		{"d.xml", doctype + "<book>&‸mdash;", `<!ENTITY mdash "—">`, "book.dtd 1:9"},
		{"d.xml", doctype + "<ref to='‸p'/><para id='p'>", "<!ATTLIST ref to IDREF #REQUIRED>", "d.xml 1:23"},
		{"d.xml", doctype + "<book>‸para</book>", "", ""},
		{"d.xml", `<!DOCTYPE book SYSTEM "bo‸ok.dtd"><book/>`, "", "book.dtd 0:0"},

		{"own.dtd", strings.Replace(bookDTD, "(para | list)", "(‸para | list)", 1), para, "own.dtd 8:10"},
		{"own.dtd", strings.Replace(bookDTD, "%inline;", "%in‸line;", 1), `<!ENTITY % inline "#PCDATA | em | ref">`, "own.dtd 0:11"},
		{"own.dtd", "<!ENTITY % b SYSTEM 'book.dtd'>%b;<!ATTLIST ‸em a CDATA #IMPLIED>", em, "book.dtd 12:19"},
	} {
		cursor := s.open(c.name, c.source)
		var shown struct{ Contents struct{ Value string } }
		s.must(s.Ask("hover", s.uri(c.name), cursor, &shown))
		var locations []editor.Location
		s.must(s.Ask("definition", s.uri(c.name), cursor, &locations))
		definition := ""
		for _, l := range locations {
			if l.URI != s.uri(path.Base(l.URI)) {
				t.Errorf("%s is not in the folder", l.URI)
			}
			definition += fmt.Sprintf("%s %d:%d", path.Base(l.URI), l.Range.Start.Line, l.Range.Start.Character)
		}
		if shown.Contents.Value != c.hover || definition != c.definition {
			t.Errorf("%s\n got %q at %q\nwant %q at %q", c.source, shown.Contents.Value, definition, c.hover, c.definition)
		}
	}
}
