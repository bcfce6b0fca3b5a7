package lsp

import (
	"slices"
	"strings"
	"testing"

	"github.com/xmltir/xmltir/internal/dev/editor"
)

func TestCompletionInPrograms(t *testing.T) {
	const (
		book   = "f (e : B.book) = "
		around = "parent:: ancestor:: preceding-sibling:: following-sibling::"
	)
	s := newSession(t)
	for source, want := range map[string]string{
		book + "e/‸":                                       "title author para list index",
		book + "e/ti‸tle\ng = 1":                           "title author para list index",
		book + "e/list//‸":                                 "item para em ref",
		book + "e/para@‸":                                  "id role",
		book + "e/para/@r‸":                                "id role",
		book + "e/list/item/para/(em|‸":                    "em ref",
		book + "e with @‸":                                 "lang version",
		book + "map (\\l . l/‸) (e/list)":                  "item " + around,
		book + "for l in e/list . (\"😀\", l/‸":             "item " + around,
		book + "let l = e/list; n = if null (l/‸":          "item " + around,
		book + "<B.para><<text (g e/‸\ng (x : B.book) = x": "title author para list index",
		book + "e/title/‸":                                 "parent:: ancestor:: following-sibling::",
		"rewrite r from B to B {\n  \\(e : B.item) . e/‸":  "para " + around,
		book + "e//para/parent::‸":                         "book item",
		book + "e/author/preceding-sibling::‸":             "author title",
		book + "e//item/../ancestor::‸":                    "book",
		book + "e/para[@‸":                                 "id role",
		book + "e/list[text .//‸ == \"a\"]":                "item para em ref",
		book + "e/para[1]/ref@‸":                           "style to",
		"rewrite r n from B to B {}\nrewrite q extends r { \\(e : B.para) . e@‸": "id role",
		"f = \\e . e@‸": "lang version id role style to",

		"rewrite r from B to B {}\n" + book + "(r (e/list))/item@‸":       "",
		"rewrite r from B to B {}\n" + book + "(r (e/para))@‸":            "id role",
		"rewrite r from B to B {}\n" + book + "<B.book><<r (e/title)>><‸": "author",

		"f = <B.list><‸":                                "item",
		"f = <B.book><‸</B.book>":                       "title",
		"f = <B.book><B.‸":                              "B.title",
		"f = <B.book><title>é</title><‸\ng = 1":         "author",
		"f = <B.book><title/><author/><p‸":              "author para list index",
		"f = <B.list><<for x in [1] . <‸":               "item",
		book + "<B.book><<e/title>><<e/author>><‸":      "author para list index",
		book + "<B.book><title/><<first (e/author)>><‸": "author",
		"f x = <B.book><<x>><index/><‸":                 "title author para list index",
		"f = <B.list><item><para/></‸":                  "item>",
		"f = <‸":                                        "B L",
		"newtype P = (Q, R)\nnewtype Q = String\nnewtype R = String\nf = <P><Q>a</Q><‸": "R",

		"f = <B.para ro‸":                       "id role",
		"f = <B.para ‸ role=\"tip\">a</B.para>": "id",
		"f = <B.para><ref ‸":                    "to style",
		"f = <B.para role=\"‸":                  "note tip",
		"f = <B.para role='t‸'/>":               "note tip",
		"f = <B.list>&‸":                        "",
		"f = <B.para>a &m‸":                     "amp; lt; gt; quot; apos; mdash;",

		"f = L.‸":                 "L.Large L.Small L.twice",
		"f : L.‸":                 "L.Size",
		"f = ((x: 1) & (y: 2)).‸": "x y",
		"f = <B.para>some te‸":    "",
		"f = \"a ‸":               "",
		"f = \"a‸\"":              "",
		"f = 1 -- e/‸":            "",
		"f = <B.para><!-- <‸":     "",
	} {
		if got := strings.Join(s.offers("p.tir", imports+source), " "); got != want {
			t.Errorf("%s\n got %q\nwant %q", source, got, want)
		}
	}
}

// Completion passes over most of an imported module, and must still know what that offers.
func TestCompletionBesideALibraryOfRewrites(t *testing.T) {
	s := newSession(t)
	s.save("lib.tir", `import "book.dtd" as B
rewrite r n from B to B { \(e : B.em) . show (n + 1); \e . r n (content e) }
lists : B.book -> B.list* = \b . b/list
main : B.para -> String = \p . text (r 1 p)
`)
	for source, want := range map[string]string{
		"f b = (L.lists b)/item/para@‸":                                     "id role",
		"main = L.main\nrewrite r extends L.r { \\(e : B.ref) . e@‸":        "style to",
		"rewrite q extends L.r { \\(e : B.ref) . (super e, e@‸) }\nf = q 2": "style to",
	} {
		if got := strings.Join(s.offers("p.tir", imports+source), " "); got != want {
			t.Errorf("%s\n got %q\nwant %q", source, got, want)
		}
	}
}

func TestNamesInScopeAreOffered(t *testing.T) {
	s := newSession(t)
	for source, want := range map[string][]string{
		"f outer = let inner = 1 in (‸\nlater = 2": {"inner", "outer", "f", "later", "B", "map"},
		"f x = <B.para><<for y in x . ‸":           {"y", "x", "text"},
		"f = ) ‸\nlater = 2":                       {"later", "map"},
		"f = B.p‸":                                 {"B.para"},
	} {
		got := s.offers("p.tir", imports+source)
		for _, name := range want {
			if !slices.Contains(got, name) {
				t.Errorf("%s\n%s is not among %q", source, name, got)
			}
		}
	}
	if got := s.offers("p.tir", "f x = x\ng = ‸"); slices.Contains(got, "x") || slices.Contains(got, "-") || slices.Contains(got, "::") {
		t.Errorf("another function's variable, or an operator, is among %q", got)
	}
}

func TestCompletionInDocuments(t *testing.T) {
	const head = "<book><title>😀</title><author/>"
	s := newSession(t)
	for source, want := range map[string]string{
		"<‸":                              "book",
		"<book><‸":                        "title",
		"<book>\n  ‸\n</book>":            "<title",
		"<book><title/><‸</book>":         "author",
		head + "<‸":                       "author para list index /book>",
		head + "<!-- <index/> --><pa‸ra>": "author para list index /book",
		head + "<index/><‸":               "/book>",
		head + "<em/><nothing/><list/><‸": "para list index /book>",
		"<book>&heading;<‸":               "author",
		head + "<para>a &mdash; <‸":       "em ref /para>",
		head + "<para>wor‸":               "",
		head + "<para></‸":                "para>",
		head + "<para></p‸ara>":           "para",
		head + "</book><‸":                "",
		head + "<!-- <‸":                  "",

		head + "<para ro‸":                               "id role",
		head + "<para ‸ role='>'>":                       "id",
		head + "<para role=‸":                            "",
		head + "<para role=\"‸":                          "note tip",
		head + "<para><ref ‸/>":                          "to style",
		head + "<para id='b'><ref to='‸'/><para id='a'>": "a b",
		head + "<para>&‸":                                "amp; lt; gt; quot; apos; mdash;",
		"<book version='‸":                               "1 0",
	} {
		if got := strings.Join(s.offers("d.xml", doctype+source), " "); got != want {
			t.Errorf("%s\n got %q\nwant %q", source, got, want)
		}
	}
	s.offers("d.xml", doctype+"<book><‸")
	s.must(s.Edit(s.uri("d.xml"), at(0, 0, 99), ""))
	var items []editor.Item
	s.must(s.Ask("completion", s.uri("d.xml"), editor.Position{Line: 1, Character: 7}, &items))
	if len(items) > 0 {
		t.Errorf("with the DOCTYPE deleted: %+v", items)
	}
	const subset = "<!DOCTYPE a [<!ENTITY e '<c/>'><!-- ' --><!ELEMENT a (b)><!ELEMENT b EMPTY>]><a><‸"
	if got := s.offers("d.xml", subset); !slices.Equal(got, []string{"b"}) {
		t.Errorf("with an internal subset: %q", got)
	}
}

func TestCompletionReplacesTheWordSoFar(t *testing.T) {
	s := newSession(t)
	for name, source := range map[string]string{
		"p.tir": imports + "f = <B.para>😀<ref ‸st‸",
		"d.xml": doctype + "<book><para>😀<ref ‸st‸",
	} {
		start, _, _ := strings.Cut(source, cursorMark)
		cursor := s.open(name, strings.Replace(source, cursorMark, "", 1))
		var items []editor.Item
		s.must(s.Ask("completion", s.uri(name), cursor, &items))
		if want := (editor.Range{Start: editor.EndOf(start), End: cursor}); len(items) == 0 || items[0].TextEdit.Range != want {
			t.Errorf("%s: got %+v, want the range %v", name, items, want)
		}
	}
}
