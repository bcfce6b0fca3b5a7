package lsp

import (
	"slices"
	"strings"
	"testing"
)

// A rule for several elements is checked once for each. No answer may be that of just one of them.

const ruleForSeveral = imports + "rewrite r from B to B { \\(e : B.list | B.para | B.ref) . "

func TestCompletionInARuleForSeveralElements(t *testing.T) {
	s := newSession(t)
	for source, want := range map[string]string{
		"e//‸":  "em item para ref",
		"e@‸":   "id role style to",
		"e/*@‸": "style to",
	} {
		got := s.offers("p.tir", ruleForSeveral+source)
		slices.Sort(got)
		if strings.Join(got, " ") != want {
			t.Errorf("%s\n got %q\nwant %q", source, got, want)
		}
	}
	const afterSplice = "rewrite r from B to B { \\(e : B.author | B.index) . <B.book><title/><author/><<e>><‸"
	if got := s.offers("p.tir", imports+afterSplice); got != nil {
		t.Errorf("nothing can follow an index, but got %q", got)
	}
}

func TestHoverInARuleForSeveralElements(t *testing.T) {
	s := newSession(t)
	for source, want := range map[string]string{
		"‸e }":              "e : B.list or B.para or B.ref",
		"let ‸n = 1 in e }": "n : Int",
		"let x = e in ‸x }": "x : B.list or B.para or B.ref",
		"text (e@‸role) }":  "<!ATTLIST para role (note|tip) #IMPLIED>",
		"text (e@‸style) }": "<!ATTLIST ref style CDATA #IMPLIED>",
	} {
		var shown struct{ Contents struct{ Value string } }
		s.must(s.Ask("hover", s.uri("p.tir"), s.open("p.tir", ruleForSeveral+source), &shown))
		if !strings.HasSuffix(shown.Contents.Value, want) {
			t.Errorf("%s\n got %q\nwant %q", source, shown.Contents.Value, want)
		}
	}
}
