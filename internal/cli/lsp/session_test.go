package lsp

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xmltir/xmltir/internal/dev/editor"
)

// cursorMark stands for the cursor in a test's text.
const cursorMark = "‸"

const bookDTD = `<!ENTITY % inline "#PCDATA | em | ref">
<!ENTITY mdash "&#8212;">
<!ENTITY heading "<title>T</title>">
<!ELEMENT book (title, author+, (para | list)*, index?)>
<!ATTLIST book lang (en | fr) "en" version CDATA #FIXED "1 0">
<!ELEMENT title (#PCDATA)>
<!ELEMENT author (#PCDATA)>
<!-- A paragraph. -->
<!ELEMENT para (%inline;)*>
<!ATTLIST para id ID #IMPLIED role (note | tip) #IMPLIED>
<!ELEMENT list (item+)>
<!ELEMENT item (para)>
<!--😀--><!ELEMENT em (#PCDATA)>
<!ELEMENT ref EMPTY>
<!ATTLIST ref style CDATA #IMPLIED to IDREF #REQUIRED>
<!ELEMENT index EMPTY>
`

const (
	doctype = "<!DOCTYPE book SYSTEM \"book.dtd\">\n"
	imports = "import \"book.dtd\" as B\nimport \"lib.tir\" as L\n"
)

// A session is a server with an editor, and a folder whose name needs escapes in a URI.
type session struct {
	*editor.Editor
	t      *testing.T
	folder string
}

func newSession(t *testing.T) *session {
	t.Helper()
	return newSessionWith(t, Options{})
}

func newSessionWith(t *testing.T, options Options) *session {
	t.Helper()
	serverIn, editorOut := io.Pipe()
	editorIn, serverOut := io.Pipe()
	ended := make(chan error)
	go func() { ended <- Serve(context.Background(), serverIn, serverOut, options) }()
	s := &session{Editor: editor.Connect(editorIn, editorOut), t: t, folder: filepath.Join(t.TempDir(), "é 100%")}
	s.must(os.Mkdir(s.folder, 0o755))
	s.save("book.dtd", bookDTD)
	s.save("lib.tir", "data Size = Small | Large\ntwice x = (x, x)\n")
	s.must(s.Initialize())
	t.Cleanup(func() {
		s.must(s.Quit())
		s.must(<-ended)
		s.must(serverOut.Close())
		for _, fault := range s.Faults() {
			t.Error(fault)
		}
	})
	return s
}

func (s *session) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *session) uri(name string) string { return fileURI(filepath.Join(s.folder, name)) }

func (s *session) save(name, text string) {
	s.t.Helper()
	s.must(os.WriteFile(filepath.Join(s.folder, name), []byte(text), 0o644))
}

// open opens a text without its cursor mark, and returns where that was.
func (s *session) open(name, marked string) editor.Position {
	s.t.Helper()
	before, after, _ := strings.Cut(marked, cursorMark)
	s.must(s.Open(s.uri(name), before+after))
	return editor.EndOf(before)
}

func (s *session) close(name string) {
	s.t.Helper()
	s.must(s.Notify("textDocument/didClose", editor.Object{"textDocument": editor.Object{"uri": s.uri(name)}}))
}

// expect waits for a buffer's diagnostics, and compares their codes and ranges.
func (s *session) expect(name, want string) []editor.Diagnostic {
	s.t.Helper()
	found, err := s.Diagnostics(s.uri(name))
	s.must(err)
	var got []string
	for _, d := range found {
		got = append(got, fmt.Sprintf("%s %d:%d-%d", d.Code, d.Range.Start.Line, d.Range.Start.Character, d.Range.End.Character))
	}
	if strings.Join(got, ", ") != want {
		s.t.Errorf("%s: got %q, want %q\n%+v", name, got, want, found)
	}
	return found
}

func (s *session) offers(name, marked string) []string {
	s.t.Helper()
	var items []editor.Item
	s.must(s.Ask("completion", s.uri(name), s.open(name, marked), &items))
	var labels []string
	for _, item := range items {
		labels = append(labels, item.Label)
	}
	return labels
}
