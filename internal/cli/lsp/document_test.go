package lsp

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/dev/editor"
)

func TestCompletionKnowsWhatEntitiesBring(t *testing.T) {
	const (
		subset = `<!DOCTYPE book SYSTEM "book.dtd" [<!ENTITY front "&heading;<author>&mdash;</author>">
			<!ENTITY stress "a <em>b</em>"><!ENTITY file SYSTEM "part.xml">]>`
		predefined = "amp; lt; gt; quot; apos; "
	)
	s := newSession(t)
	for source, want := range map[string]string{
		"&‸":                            "",
		"<book>&‸":                      "front; file; heading;",
		"<book>&heading;&‸":             "file;",
		"<book><title>&‸":               predefined + "file; mdash;",
		"<book>&front;<para>&‸":         predefined + "stress; file; mdash;",
		"<book>&front;<para id='&‸'>":   predefined + "mdash;",
		"<book>&front;<index>&‸":        "",
		"<book>&front;<para>&#‸":        "",
		"<book>&front;<‸":               "author para list index /book>",
		"<book>&heading;<‸":             "author",
		"<book>&file;<‸":                "title author para list index /book>",
		"<book>&heading;&#32;&nope;\n‸": "<author",
	} {
		if got := strings.Join(s.offers("d.xml", subset+source), " "); got != want {
			t.Errorf("%s\n got %q\nwant %q", source, got, want)
		}
	}
	const recursive = `<!DOCTYPE book SYSTEM "book.dtd" [<!ENTITY a "&b;&b;"><!ENTITY b "&a;&a;">]><book lang="&‸`
	if got := strings.Join(s.offers("d.xml", recursive), " "); got != predefined+"mdash;" {
		t.Errorf("with entities that refer to themselves: %q", got)
	}
}

func TestCompletionOffersNothingWhereNothingFits(t *testing.T) {
	const lists = `<!DOCTYPE book SYSTEM "book.dtd" [<!ATTLIST ref all IDREFS #IMPLIED>] >`
	s := newSession(t)
	for source, want := range map[string]string{
		`<!DOCTYPE book SYSTEM "book.dtd" [‸]><book/>`:                     "",
		`<!DOCTYPE book SYSTEM "book.dtd" [<!ENTITY a "]>"> <‸ ]><book/>`:  "",
		`<!DOCTYPE book SYSTEM "book.dtd" [<!ENTITY a "b"><!--c--> ‸ ]>`:   "",
		`<!DOCTYPE book SYSTEM "book.dtd" [<!ENTITY a "b"><!--c--> ]>‸`:    "<book",
		`<!DOCTYPE book SYSTEM "book.dtd" [<!ENTITY a "b">]>` + "\n‸\n":    "<book",
		`<!DOCTYPE book SYSTEM "book.dtd" []><‸`:                           "book",
		lists + "<book><para id='a' role='tip ‸'/>":                        "",
		lists + "<book><para id='a'><ref to='a ‸'/>":                       "",
		lists + "<book><para id='a'><ref all='a ‸'/></para><para id='b'/>": "a b",
	} {
		if got := strings.Join(s.offers("d.xml", source), " "); got != want {
			t.Errorf("%s\n got %q\nwant %q", source, got, want)
		}
	}
}

func TestHoverInADTDTakesNoOtherWordForAName(t *testing.T) {
	const declarations = `<!ENTITY % p "x"><!ELEMENT a EMPTY><!ATTLIST a id ID #IMPLIED>`
	s := newSession(t)
	for source, want := range map[string]string{
		"<!-- this is ‸a comment -->":                            "",
		"<!-- see %‸p; -->":                                      `<!ENTITY % p "x">`,
		`<!NOTATION ‸a SYSTEM "b">`:                              "",
		`<!ENTITY b SYSTEM "../‸a">`:                             "",
		`<!ENTITY % b "‸a | c">`:                                 "<!ELEMENT a EMPTY>",
		`<!ATTLIST a by (‸id | name) #IMPLIED>`:                  "",
		`<!ATTLIST a by CDATA "‸id">`:                            "",
		`<!ATTLIST a by (x) "x" say CDATA '("' ‸id ID #IMPLIED>`: "<!ATTLIST a id ID #IMPLIED>",
	} {
		var shown struct{ Contents struct{ Value string } }
		s.must(s.Ask("hover", s.uri("own.dtd"), s.open("own.dtd", declarations+source), &shown))
		if shown.Contents.Value != want {
			t.Errorf("%s\n got %q\nwant %q", source, shown.Contents.Value, want)
		}
	}
}

func TestANewFileHidesOneThatWasFoundElsewhere(t *testing.T) {
	elsewhere := t.TempDir()
	s := newSessionWith(t, Options{Files: locate.Files{Paths: []string{elsewhere}}})
	s.must(os.WriteFile(filepath.Join(elsewhere, "a.dtd"), []byte("<!ELEMENT a ANY>"), 0o644))
	s.open("d.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a>x</a>")
	s.expect("d.xml", "")
	s.save("a.dtd", "<!ELEMENT a EMPTY>")
	s.must(s.Notify("workspace/didChangeWatchedFiles", editor.Object{"changes": []editor.Object{{"uri": s.uri("a.dtd")}}}))
	s.expect("d.xml", "unexpected-text 0:30-31")
}
