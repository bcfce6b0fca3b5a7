package formatter_test

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/dev/progen"
	"github.com/xmltir/xmltir/internal/dev/testenv"
	"github.com/xmltir/xmltir/internal/lang/cst"
	"github.com/xmltir/xmltir/internal/lang/formatter"
	"github.com/xmltir/xmltir/typesys/syntax"
)

func read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// parse returns a program's decoded text and its tree, which is nil if it has a syntax error.
func parse(source string) (string, *cst.Tree) {
	file, err := syntax.NewFile("p.tir", []byte(source))
	if err != nil {
		return "", nil
	}
	_, tree := syntax.ParseTree(file)
	if tree.Errors() != nil {
		return "", nil
	}
	return file.Text(), tree
}

func comments(source string) []string {
	text, tree := parse(source)
	var all []string
	for leaf := range tree.Leaves() {
		if leaf.Kind == cst.Comment || leaf.Kind == cst.XMLComment {
			all = append(all, strings.TrimSpace(text[leaf.From:leaf.To]))
		}
	}
	return all
}

// formatted lays out a program, and checks what must hold of any result.
func formatted(t *testing.T, source string) string {
	t.Helper()
	result, err := formatter.Source("p.tir", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	if again, err := formatter.Source("p.tir", []byte(result)); again != result {
		t.Fatalf("a second pass changes it (%v):\n%s\nto\n%s", err, result, again)
	}
	if !slices.Equal(comments(source), comments(result)) {
		t.Fatalf("the comments differ:\n%s\nand\n%s", source, result)
	}
	return result
}

func TestLayout(t *testing.T) {
	source := read(t, testenv.Testdata(t, "format/layout.txt"))
	result := formatted(t, source)
	testenv.Golden(t, "format").Assert(t, "layout", []byte(result))
	if formatted(t, "\uFEFF"+strings.ReplaceAll(source, "\n", "\r\n")) != result {
		t.Error("a byte-order mark and CRLF give another result")
	}
}

func TestASyntaxErrorIsRefused(t *testing.T) {
	result, err := formatter.Source("p.tir", []byte("a = 1\nb = (\n"))
	if result != "" || diag.From(err).Class() != diag.Malformed {
		t.Errorf("got %q and %v", result, err)
	}
}

func TestTheProjectIsFormatted(t *testing.T) {
	count := 0
	err := filepath.WalkDir(testenv.Root(t), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".tir" {
			return err
		}
		count++
		if source := read(t, path); formatted(t, source) != source {
			t.Errorf("run: go run ./cmd/xmltir fmt -w %s", path)
		}
		return nil
	})
	if err != nil || count == 0 {
		t.Errorf("found %d programs, and the error %v", count, err)
	}
}

// scrambled returns a program with other white space, and with comments, wherever it has a space between tokens, and
// before each comma and semicolon.
func scrambled(random *rand.Rand, source string) string {
	text, tree := parse(source)
	var out strings.Builder
	var write func(cst.Node)
	write = func(node cst.Node) {
		if node.Children == nil {
			out.WriteString(text[node.From:node.To])
		}
		for i, child := range node.Children {
			gap := ""
			if i > 0 {
				gap = text[node.Children[i-1].To:child.From]
			}
			gaps := []string{" ", " ", " ", " ", "  \t", "\n ", "\n\n\n       "}
			if node.Kind != cst.StartTag && node.Kind != cst.Attribute && node.Kind != cst.EndTag {
				gaps = append(gaps, fmt.Sprintf(" -- %d \n ", out.Len()), fmt.Sprintf("\n--%d\n ", out.Len()), "\n   -- deep\n ")
			}
			isSeparator := child.Kind == cst.Symbol && slices.Contains([]string{",", ";"}, text[child.From:child.To])
			if gap == " " || isSeparator {
				gap = gaps[random.IntN(len(gaps))]
			}
			out.WriteString(gap)
			write(child)
		}
	}
	for _, node := range tree.Nodes {
		write(node)
		out.WriteString("\n")
	}
	return out.String()
}

// The generator knows each program's value without the product, so a space that is gained or lost in a literal shows.
func TestGeneratedProgramsKeepTheirMeaning(t *testing.T) {
	var tester progen.Tester
	for seed := range uint64(60) {
		tester.Respell = func(source string) string {
			formatted(t, source)
			return formatted(t, scrambled(rand.New(rand.NewPCG(seed, 0)), source))
		}
		if err := tester.Test(t.Context(), seed); err != nil {
			t.Fatal(err)
		}
	}
	if c := tester.Counts; c.Refused > c.Programs/10 || c.Documents == 0 {
		t.Errorf("too little was run: %+v", c)
	}
}

func FuzzSource(f *testing.F) {
	for declaration := range strings.SplitSeq(read(f, testenv.Testdata(f, "format/layout.txt")), "\n\n") {
		f.Add(declaration)
	}
	f.Fuzz(func(t *testing.T, source string) {
		if _, tree := parse(source); tree != nil {
			formatted(t, source)
		}
	})
}
