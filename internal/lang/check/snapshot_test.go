package check_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/lang/check"
)

var editRounds = flag.Int("edits", 1, "make `n` times as many random edits")

var (
	importLine   = regexp.MustCompile(`(?m)^import .*\n`)
	moduleImport = regexp.MustCompile(`(?m)^import ".*\.tir"`)
	word         = regexp.MustCompile(`\w+`)
)

// library leaves something of each kind for an importer to change: rewrites that have reached few elements, a proof
// that several rely on, implied constraints, an overloaded value, and a warning.
const library = `import "d.dtd" as D
rewrite strip from D to D { \(_ : D.leaf) . () }
rewrite words from D to D { \e . text (words (content e)) }
newtype Same = forall a . a -> a
data Size = Small | Large
same : a -> a -> Bool
same = \x y . x == y
double = \x . let y = x + x in (y, y)
idle = let unused = 1 in 2
inB (e : D.b) = (strip e, words e)
`

// The importers use the library in ways that are right and wrong.
var importers = []string{
	"f (e : D.a) = L.strip e\n",
	"f (e : D.c) = (L.strip e, L.words (e/..), e//leaf)\ng (e : D.any) = L.words e\n",
	"f (e : D.any) = L.strip e\n",
	"rewrite ids from D to D { \\e . text (e@id) }\nf (e : D.a) = ids (e/*)\n",
	"f = L.same L.Small L.Large\ng = L.same id id\n",
	"rewrite strip extends L.strip { \\(e : D.leaf) . e }\nmain : D.a -> D.a\nmain = \\e . strip e\n",
	"words = 1\nmain = (L.double words, L.inB <D.b/>, sortOn id [2, 1])\n",
	"newtype Other = forall a . a -> a\nf : a -> Bool\nf = \\x . L.same x x\ng (e : D.a) = (e :> E.a)\n",
}

const importerHead = "import \"d.dtd\" as D\nimport \"e.dtd\" as E\nimport \"lib.tir\" as L\n"

func withLibrary(text string) (fstest.MapFS, check.Options) {
	const declarations = `<!ELEMENT a (leaf, b*)> <!ELEMENT b (leaf*)> <!ELEMENT c (leaf | b)*> <!ELEMENT leaf EMPTY>
		<!ELEMENT any ANY> <!ELEMENT other ANY>`
	files := fstest.MapFS{"lib.tir": {Data: []byte(text)}, "d.dtd": {Data: []byte(declarations)}, "e.dtd": {Data: []byte(declarations)}}
	imports := document.Options{Resolver: compiler{locate.FS(files), map[string]*document.Schema{}}}
	return files, check.Options{Name: "main.tir", Document: imports}
}

// eachImporter calls test for the small programs that import a module.
func eachImporter(t *testing.T, test func(source string, options check.Options)) {
	t.Helper()
	_, options := withLibrary(library)
	for _, body := range importers {
		test(importerHead+body, options)
	}
	for _, stage := range []string{"checker", "evaluation"} {
		eachGoldenProgram(t, stage, func(source string, options check.Options) {
			if moduleImport.MatchString(source) {
				test(source, options)
			}
		})
	}
}

// edited returns a text with a line dropped or repeated, or with one of its words in place of another.
func edited(random *rand.Rand, text string) string {
	lines := strings.SplitAfter(text, "\n")
	line := random.IntN(len(lines))
	switch random.IntN(5) {
	case 0:
		return strings.Join(slices.Delete(lines, line, line+1), "")
	case 1:
		return strings.Join(slices.Insert(lines, line, lines[line]), "")
	}
	words := word.FindAllStringIndex(text, -1)
	replaced := words[random.IntN(len(words))]
	other := words[random.IntN(len(words))]
	return text[:replaced[0]] + text[other[0]:other[1]] + text[replaced[1]:]
}

// expectAsFresh compares a check that has a cache with one that has none, and with the command's.
func expectAsFresh(t *testing.T, cache *check.Cache, source string, options check.Options) {
	t.Helper()
	_, got := cache.Inspect(t.Context(), strings.NewReader(source), options)
	var want diag.List
	program, err := check.Check(t.Context(), strings.NewReader(source), options)
	if err == nil {
		want = program.Warnings()
	} else {
		want = diag.From(err)
	}
	if inFull(got) == inFull(want) {
		return
	}
	if (err == nil) != (got.Err() == nil) {
		t.Errorf("%s\nwith a cache:\n%sfrom Check:\n%s", source, inFull(got), inFull(want))
	}
	// Check stops at a file that it cannot read or parse, and an editor goes on.
	_, want = check.Inspect(t.Context(), strings.NewReader(source), options)
	if inFull(got) != inFull(want) {
		t.Errorf("%s\nwith a cache:\n%swithout:\n%s", source, inFull(got), inFull(want))
	}
}

// editAtRandom checks some edits of a program, each after a glance and an interrupted check, as in an editor.
func editAtRandom(t *testing.T, source string, options check.Options, edits int) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, uint64(len(source))))
	var cache check.Cache
	expectAsFresh(t, &cache, source, options)
	for range edits * *editRounds {
		text := edited(random, source)
		_, _ = cache.Glance(t.Context(), strings.NewReader(text), options)
		_, _ = cache.Inspect(&impatient{t.Context(), random.IntN(40)}, strings.NewReader(source), options)
		expectAsFresh(t, &cache, text, options)
	}
}

// An impatient context ends when it has been asked a number of times.
type impatient struct {
	context.Context //nolint:containedctx // it is one
	left            int
}

func (c *impatient) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestEditsOfAProgramAreCheckedAsIfAfresh(t *testing.T) {
	eachImporter(t, func(source string, options check.Options) { editAtRandom(t, source, options, 6) })
}

func TestEditsOfDocBookAreCheckedAsIfAfresh(t *testing.T) {
	source, options := docBookExample(t, "book.tir")
	editAtRandom(t, source, options, 4)
}

func TestEditsOfALibraryAreCheckedAsIfAfresh(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	files, options := withLibrary(library)
	var cache check.Cache
	for range 20 * *editRounds {
		files["lib.tir"].Data = []byte(edited(random, library))
		for range 3 {
			expectAsFresh(t, &cache, importerHead+importers[random.IntN(len(importers))], options)
		}
	}
}

func TestAnImporterSettlesNoTypeForTheNext(t *testing.T) {
	for _, open := range []string{
		"f : _ -> Int\nf = \\x . 1\n",
		"import \"d.dtd\" as D\nrewrite g p from D to D { \\e . e }\nf = \\x . g x <D.leaf/>\n",
	} {
		_, options := withLibrary(open)
		var cache check.Cache
		for _, argument := range []string{"1", "True", "'c'"} {
			expectAsFresh(t, &cache, importerHead+"n = L.f "+argument+"\n", options)
		}
	}
}

func TestRestoringUndoesAll(t *testing.T) {
	restored := 0
	compare := func(source string, options check.Options) {
		var cache check.Cache
		onlyImports := strings.Join(importLine.FindAllString(source, -1), "")
		_, _ = cache.Inspect(t.Context(), strings.NewReader(onlyImports), options)
		first, ok := cache.Restored()
		if !ok {
			return
		}
		before := stateOf(first)
		_, _ = cache.Inspect(t.Context(), strings.NewReader(source), options)
		second, ok := cache.Restored()
		if !ok || second.Pointer() != first.Pointer() {
			return
		}
		restored++
		for at, now := range stateOf(second) {
			if was, known := before[at]; known && was != now {
				t.Errorf("%s is not restored after:\n%s", at.name, source)
			}
		}
	}
	eachImporter(t, compare)
	if restored < len(importers) {
		t.Errorf("only %d programs were checked from a snapshot", restored)
	}
	t.Run("DocBook", func(t *testing.T) {
		before := restored
		compare(docBookExample(t, "book.tir"))
		if restored == before {
			t.Error("the example is not checked from a snapshot")
		}
	})
}

// A state is the fields of all that a checker can reach, as text.
type state map[field]string

type field struct {
	address uintptr
	name    string
}

func stateOf(checker reflect.Value) state {
	s := state{}
	s.describe(checker)
	return s
}

// describe returns a value as text, with addresses for its pointers, and adds what those point to.
func (s state) describe(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.Pointer:
		return s.follow(v)
	case reflect.Interface:
		if !v.IsNil() {
			return s.describe(v.Elem())
		}
	case reflect.Struct:
		for _, member := range v.Fields() {
			parts = append(parts, s.describe(member))
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			parts = append(parts, s.describe(v.Index(i)))
		}
	case reflect.Map:
		for key, value := range v.Seq2() {
			parts = append(parts, s.describe(key)+":"+s.describe(value))
		}
		slices.Sort(parts)
	default:
		return fmt.Sprint(v)
	}
	return "{" + strings.Join(parts, " ") + "}"
}

func (s state) follow(pointer reflect.Value) string {
	if pointer.IsNil() {
		return "nil"
	}
	target := pointer.Elem()
	name := target.Type().String()
	if slices.Contains([]string{"unify.Unifier", "types.Normaliser", "check.carriage"}, name) { // each restoring makes its own
		return s.describe(target)
	}
	isState := strings.HasPrefix(name, "check.") && name != "check.atlas" ||
		slices.Contains([]string{"types.Type", "types.Def", "ir.Rewrite", "diag.Diagnostic"}, name)
	whole := field{pointer.Pointer(), name}
	if _, seen := s[whole]; isState && !seen {
		s[whole] = ""
		for i := range target.NumField() {
			s[field{whole.address, name + "." + target.Type().Field(i).Name}] = s.describe(target.Field(i))
		}
	}
	return fmt.Sprint(pointer.Pointer())
}
