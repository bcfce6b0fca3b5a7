package diag

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestRender(t *testing.T) {
	list := List{{
		Class: Invalid, Code: "bad", Position: Position{"a.xml", 12, 4}, Message: "no \x1b good",
		Excerpt: Excerpt{Text: "\t漢 <b/>", Offset: 3, Length: 2},
		Hints:   []string{"one\ntwo"},
		Notes:   []Note{{Position: Position{"a.dtd", 1, 1}, Message: "declared here"}},
	}}
	want := "a.xml:12:4: error: no \uFFFD good [bad]\n" +
		"    12 |  漢 <b/>\n" +
		"       |     ^^\n" +
		"  hint: one\n        two\n" +
		"  a.dtd:1:1: note: declared here\n"
	if got := list.Render(Style{}); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestRenderClipsLongLinesAroundThePlace(t *testing.T) {
	text := strings.Repeat("a", 500) + "X" + strings.Repeat("b", 500)
	out := List{{Position: Position{"f", 1, 501}, Excerpt: Excerpt{Text: text, Offset: 500}}}.Render(Style{})
	lines := strings.Split(out, "\n")
	if len(lines[1]) > 130 || strings.Index(lines[1], "X") != strings.Index(lines[2], "^") {
		t.Errorf("the mark is not under X in a short line:\n%s", out)
	}
}

func TestListAsError(t *testing.T) {
	warning := &Diagnostic{Class: Warning, Message: "hm"}
	if err := (List{warning}).Err(); err != nil {
		t.Errorf("warnings alone gave %v", err)
	}
	failure := &Diagnostic{Class: NoVerdict, Message: "cut", Cause: io.ErrUnexpectedEOF}
	err := fmt.Errorf("wrapped: %w", List{warning, failure}.Err())
	if d, _ := errors.AsType[*Diagnostic](err); d != failure {
		t.Errorf("errors.As gave %v", d)
	}
	if !errors.Is(err, io.ErrUnexpectedEOF) || len(From(err)) != 2 || From(io.EOF).Class() != NoVerdict {
		t.Error("the cause or the list was lost")
	}
}
