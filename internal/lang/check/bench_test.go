package check_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/catalog"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/dev/testenv"
	"github.com/xmltir/xmltir/internal/lang/check"
)

// docBookExample returns a program of the largest example, and how an editor would read its imports.
func docBookExample(t testing.TB, name string) (source string, options check.Options) {
	t.Helper()
	testenv.File(t, "/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd", "Debian's docbook-xml")
	testenv.File(t, "/usr/share/xml/w3c-sgml-lib", "Debian's w3c-sgml-lib")
	path := filepath.Join(testenv.Root(t), "examples", "docbook", name)
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	files := locate.Files{Catalog: catalog.New(catalog.SystemFiles()...), Trusted: true}
	imports := document.Options{Resolver: compiler{files, map[string]*document.Schema{}}}
	return string(text), check.Options{Name: path, Document: imports}
}

// BenchmarkInspect is for profiles of what a keystroke costs. The published figures come from the row lsp-program.
func BenchmarkInspect(b *testing.B) {
	for _, name := range []string{"book.tir", "blocks.tir", "phrases.tir", "outline.tir", "custom.tir"} {
		b.Run(name, func(b *testing.B) {
			source, options := docBookExample(b, name)
			var cache check.Cache
			inspect := func() {
				if _, found := cache.Inspect(b.Context(), strings.NewReader(source), options); found.Err() != nil {
					b.Fatal(found)
				}
			}
			inspect()
			b.ReportAllocs()
			for b.Loop() {
				inspect()
			}
		})
	}
}
