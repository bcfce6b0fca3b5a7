package check_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/catalog"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/dev/testenv"
	"github.com/xmltir/xmltir/internal/lang/check"
)

// docBookExample returns the largest example, and how an editor would read its imports.
func docBookExample(t testing.TB) (source []byte, options check.Options) {
	t.Helper()
	testenv.File(t, "/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd", "Debian's docbook-xml")
	testenv.File(t, "/usr/share/xml/w3c-sgml-lib", "Debian's w3c-sgml-lib")
	path := filepath.Join(testenv.Root(t), "examples", "docbook", "book.tir")
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	files := locate.Files{Catalog: catalog.New(catalog.SystemFiles()...), Trusted: true}
	imports := document.Options{Resolver: compiler{files, map[string]*document.Schema{}}}
	return source, check.Options{Name: path, Document: imports}
}

// BenchmarkInspect is for profiles of what a keystroke costs. The figures come from the row lsp-program.
func BenchmarkInspect(b *testing.B) {
	source, options := docBookExample(b)
	var cache check.Cache
	inspect := func() {
		if _, found := cache.Inspect(b.Context(), bytes.NewReader(source), options); found.Err() != nil {
			b.Fatal(found)
		}
	}
	inspect()
	b.ReportAllocs()
	for b.Loop() {
		inspect()
	}
}
