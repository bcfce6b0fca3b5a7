package main

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/dev/sample"
	"github.com/xmltir/xmltir/internal/dev/testenv"
	"github.com/xmltir/xmltir/term"
)

// These tests run examples/docbook. Its pages are judged by xmllint and encoding/xml, which share no code with it.

func docBookExample(t *testing.T, name string) string {
	t.Helper()
	testenv.File(t, docBook, "Debian's docbook-xml")
	testenv.File(t, xhtml+"strict.dtd", "Debian's w3c-sgml-lib")
	return filepath.Join(testenv.Root(t), "examples", "docbook", name)
}

// publish runs one of the example's programs, and returns the folder that holds a folder for each book.
func publish(t *testing.T, program string, args ...string) string {
	t.Helper()
	folder := t.TempDir()
	run := []string{"run", docBookExample(t, program), "--catalog", debianCatalog, "--out-dir", "site"}
	stdoutOf(t, xmltir(t, folder, append(run, args...)...))
	return filepath.Join(folder, "site")
}

func offlineXmllint(t *testing.T, catalogs []string, args ...string) *exec.Cmd {
	t.Helper()
	command := exec.CommandContext(t.Context(), testenv.Peer(t, "xmllint"), append([]string{"--nonet"}, args...)...)
	command.Env = append(os.Environ(), "XML_CATALOG_FILES="+strings.Join(catalogs, " "))
	return command
}

// eachToken calls visit with each start tag and text of a document, and the names of the elements around it.
func eachToken(t *testing.T, source []byte, visit func(token xml.Token, around []string)) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(source))
	var around []string
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return
		}
		must(t, err)
		visit(token, around)
		switch token := token.(type) {
		case xml.StartElement:
			around = append(around, token.Name.Local)
		case xml.EndElement:
			around = around[:len(around)-1]
		}
	}
}

func withoutSpace(text []byte) string { return string(bytes.Join(bytes.Fields(text), nil)) }

func attributeOf(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// checkValid has xmllint validate the pages of all the books.
func checkValid(t *testing.T, site string) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(site, "*", "*.xhtml"))
	must(t, err)
	judge := offlineXmllint(t, []string{debianCatalog}, append([]string{"--noout", "--valid"}, paths...)...)
	if report, err := judge.CombinedOutput(); err != nil || len(report) > 0 {
		t.Errorf("xmllint: %v\n%.2000s", err, report)
	}
}

// checkBook checks that no link among the pages in a folder dangles, and that they have the text of their source.
func checkBook(t *testing.T, folder string, source []byte) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(folder, "*.xhtml"))
	must(t, err)
	var shown strings.Builder
	places := map[string]bool{}
	links := []string{"index.xhtml"}
	for _, path := range paths {
		page := filepath.Base(path)
		places[page] = true
		eachToken(t, []byte(read(t, path)), func(token xml.Token, _ []string) {
			switch token := token.(type) {
			case xml.CharData:
				shown.WriteString(withoutSpace(token))
			case xml.StartElement:
				places[page+"#"+attributeOf(token, "id")] = true
				href := attributeOf(token, "href")
				if strings.HasPrefix(href, "#") {
					href = page + href
				}
				if strings.Contains(href, ".xhtml") && !strings.Contains(href, ":") {
					links = append(links, href)
				}
			}
		})
	}
	for _, link := range links {
		if !places[link] {
			t.Errorf("%s: the link to %s dangles", folder, link)
		}
	}
	for text, times := range textsToShow(t, source) {
		if found := strings.Count(shown.String(), text); found < times {
			t.Errorf("%s: %q is there %d times, and %d in the source", folder, text, found, times)
		}
	}
}

// textsToShow counts the runs of text in a book, but for those that the example's README says are left out.
func textsToShow(t *testing.T, source []byte) map[string]int {
	t.Helper()
	counts := map[string]int{}
	hasPictures := bytes.Contains(source, []byte(".png"))
	eachToken(t, source, func(token xml.Token, around []string) {
		within := func(names ...string) bool {
			return slices.ContainsFunc(around, func(name string) bool { return slices.Contains(names, name) })
		}
		text, isText := token.(xml.CharData)
		if !isText || within("indexterm", "titleabbrev", "screeninfo") {
			return
		}
		standsInForPicture := hasPictures && strings.Contains(strings.Join(around, "/"), "textobject/phrase")
		if !standsInForPicture {
			counts[withoutSpace(text)]++
		}
	})
	return counts
}

func checkHolds(t *testing.T, folder string, wanted map[string][]string) {
	t.Helper()
	for _, page := range slices.Sorted(maps.Keys(wanted)) {
		got := read(t, filepath.Join(folder, page))
		for _, want := range wanted[page] {
			if !strings.Contains(got, want) {
				t.Errorf("%s lacks %s", page, want)
			}
		}
	}
}

func TestDocBookSample(t *testing.T) {
	t.Parallel()
	source := docBookExample(t, "bread.xml")
	site := publish(t, "book.tir", source)
	checkValid(t, site)
	checkBook(t, filepath.Join(site, "bread"), []byte(read(t, source)))
	checkHolds(t, filepath.Join(site, "bread"), map[string][]string{
		"index.xhtml": {
			`<a href="part-2.xhtml"><span class="number">Part II</span> The loaf</a>`,
			`<a href="chapter-3.xhtml"><span class="number">Chapter 3</span> Baking</a>`,
			`<a href="chapter-1.xhtml#formula"><span class="number">1.1</span> The formula</a>`,
			`<span class="number">A.1</span> The crumb`,
		},
		"chapter-1.xhtml": {
			`>2</a></dt><dd><p class="para">Ibid.</p>`,
			`>3</a></dt><dd><p class="para">Ibid.</p>`,
			`<h3><span class="number">1.1.1</span>`,
			`<th rowspan="2" colspan="2" align="left" valign="bottom"><div>Ingredient</div></th><th colspan="2" align="center">`,
			`<tr><td></td><td align="left"><div>In all</div></td><td align="right">`,
			`<tr><td align="left"><div>Salt</div></td><td align="right">`,
			`<div class="admonition tip"><p class="title">Tip</p>`,
		},
		"chapter-3.xhtml": {`<a href="chapter-2.xhtml#day"><span class="xref">Figure 2.1, The day of a loaf</span></a>`},
		"index-1.xhtml":   {`<li>dough, folding: <a href="chapter-2.xhtml#`},
	})
}

func TestDocBookNumbersAndReferences(t *testing.T) {
	t.Parallel()
	source := filepath.Join(testenv.Root(t), "testdata", "docbook", "references.xml")
	site := publish(t, "book.tir", source)
	checkValid(t, site)
	folder := filepath.Join(site, "references")
	checkBook(t, folder, []byte(read(t, source)))
	checkHolds(t, folder, map[string][]string{
		"preface-1.xhtml": {
			`#substep"><span class="xref">Step 2.1</span>`,
			`#third"><span class="xref">c</span>`,
			`#note"><span class="xref">Footnote 1</span>`,
			`#sizes"><span class="xref">Table 1.1, Sizes</span>`,
			`#labelled"><span class="xref">X9, Labelled</span>`,
			`<span class="xref">these words</span>`,
			`<span class="link">these words</span>`,
		},
		"chapter-1.xhtml": {
			`<li id="third" style="counter-set: list-item 3">`,
			`<li style="counter-set: list-item 7">`,
			`<li style="counter-set: list-item 8">`,
			`<dt><span class="co">2</span></dt><dd><p class="para">Of a set</p>`,
			`<code class="sgmltag">&lt;/p&gt;</code>`,
			`(<span class="paramdef">int a</span>, <span class="varargs">…</span>)`,
		},
		"index-1.xhtml": {`; see also 3D</li><li>3D: `},
	})
}

func TestDocBookCustomised(t *testing.T) {
	t.Parallel()
	site := publish(t, "custom.tir", docBookExample(t, "bread.xml"), "--to", "html", "--arg", "suffix=.html")
	folder := filepath.Join(site, "bread")
	checkHolds(t, folder, map[string][]string{
		"preface-1.html": {`<a href="chapter-1.html"><span class="xref">Lesson 1, Weighing</span></a>`},
		"chapter-1.html": {`<!DOCTYPE html>`, `>c</a></sup></p>`, `>c</a></dt>`},
		"chapter-3.html": {`<span class="number">Lesson 3</span>`, `<hr><div class="admonition warning">`},
		"index.html":     {`<link href="icon.png" rel="icon"></head>`, `<p class="imprint">The Baking School</p></body>`},
		"style.css":      {`.navigation {`, `.imprint {`},
	})
}

func TestDocBookHandbooks(t *testing.T) {
	t.Parallel()
	handbooks, catalogs := testenv.Handbooks(t)
	site := publish(t, "book.tir", append([]string{"--recover", "--catalog", catalogs[0]}, handbooks...)...)
	checkValid(t, site)
	for _, path := range handbooks {
		name := filepath.Base(filepath.Dir(path))
		if name == "kdiff3" {
			name = "the-kdiff3-handbook" // it has no ID, and goes by its title
		}
		source := stdoutOf(t, offlineXmllint(t, catalogs, "--noent", "--loaddtd", "--dropdtd", "--encode", "UTF-8", path))
		checkBook(t, filepath.Join(site, name), source)
	}
}

// TestDocBookRandom publishes books that between them have every element that a book can hold.
func TestDocBookRandom(t *testing.T) {
	t.Parallel()
	path := testenv.File(t, docBook+"4.5/docbookx.dtd", "Debian's docbook-xml")
	options := document.Options{Name: path, Resolver: locate.Files{Trusted: true}}
	schema, err := document.Compile(t.Context(), strings.NewReader(read(t, path)), options)
	must(t, err)
	generator, err := sample.New(schema.DTD(), "book", sample.Options{Plain: true})
	must(t, err)

	s := &session{T: t, folder: t.TempDir()}
	sources := map[string]string{}
	for seed := range generator.Elements() {
		book, err := generator.Document(uint64(seed))
		must(t, err)
		name := fmt.Sprint("book", seed)
		nameBook(schema.DTD(), book, name)
		sources[name] = sample.XML(book)
		s.create(name+".xml", sources[name])
	}
	site := publish(t, "book.tir", s.folder)
	checkValid(t, site)
	for name, source := range sources {
		checkBook(t, filepath.Join(site, name), []byte(source))
	}
}

// nameBook gives a book an ID and no language, which names its folder, and makes each of its texts differ from all the others.
func nameBook(d *dtd.DTD, book *term.Node, name string) {
	old, _ := book.Attr("id")
	slot := book.Tag.Slot("id")
	language := book.Tag.Slot("lang")
	book.Attrs = slices.DeleteFunc(book.Attrs, func(a term.Attr) bool { return a.Slot == slot || a.Slot == language })
	book.Attrs = append(book.Attrs, term.Attr{Slot: slot, Value: name})
	texts := 0
	var visit func(n *term.Node)
	visit = func(n *term.Node) {
		if n.Text != "" {
			texts++
			n.Text = fmt.Sprintf("(%d)", texts)
		}
		for i, a := range n.Attrs {
			kind := d.Element(n.Tag.Name).Attributes[a.Slot].Type
			if (kind == dtd.IDREF || kind == dtd.IDREFS) && slices.Contains(strings.Fields(a.Value), old) {
				n.Attrs[i].Value = name
			}
		}
		for i := range n.Children {
			visit(&n.Children[i])
		}
	}
	visit(book)
}
