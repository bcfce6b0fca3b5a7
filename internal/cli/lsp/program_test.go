package lsp

import (
	"testing"

	"github.com/xmltir/xmltir/internal/dev/editor"
)

func TestEachEditFollowsAnImportedRewriteAfresh(t *testing.T) {
	const (
		library = "import \"chain.dtd\" as C\nrewrite f from C to C { \\(_ : C.leaf) . () }\n"
		others  = "<!ELEMENT leaf EMPTY>\n<!ELEMENT b (leaf*)>\n"
	)
	s := newSession(t)
	s.save("chain.dtd", "<!ELEMENT a (leaf)>\n"+others)
	s.save("lib.tir", library)
	replace := func(replaced editor.Range, text string) {
		t.Helper()
		s.must(s.Edit(s.uri("p.tir"), replaced, text))
	}
	s.open("p.tir", "import \"chain.dtd\" as C\nimport \"lib.tir\" as L\ng (e : C.b) = L.f e\n")
	s.expect("p.tir", "")

	// Only following the rewrite shows that an `a` cannot do without its leaf. The error lies in the library.
	const inLibrary = "needs-rule 0:0-23"
	element := at(2, 9, 10)
	for range 2 {
		replace(element, "a")
		s.expect("p.tir", inLibrary)
		replace(element, "b")
		s.expect("p.tir", "")
	}

	// What is kept goes when a DTD or a module changes.
	s.save("chain.dtd", "<!ELEMENT a (leaf?)>\n"+others)
	replace(element, "a")
	s.expect("p.tir", "")
	s.save("lib.tir", "")
	replace(element, "a")
	s.expect("p.tir", "unknown-name 2:14-17")
}
