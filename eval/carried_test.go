package eval_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/typesys"
)

const carriedDTD = `<!ELEMENT a (#PCDATA)> <!ELEMENT c EMPTY> <!ATTLIST c k (x | y) #IMPLIED>`

// Both the sender and the reader of code have these.
const carriedDefinitions = `
import "b.dtd" as B
rewrite rw from B to B { \(_ : B.a) . <B.c/> }
hidden = \code . {? ~code ?}
given : forall a . argument a => () -> {{ a }} = \_ . {{ (arg "n" : a) }}
pair : forall a . argument a => () -> {{ (a, Real) }} = \_ . {{ ((arg "n", arg "n") : (a, Real)) }}
twice : forall a . joinable a => () -> {{ a -> a }} = \_ . {{ \(x : a) . x ++ x }}
shownAs : forall a . argument a, showable a => {{ a }} -> {{ (Int, String) }} = \_ . {{ (arg "n", show (arg "n" : a)) }}
nested : forall a . argument a => () -> {{ {{ a }} }} = \_ . {{ {{ (arg "n" : a) }} }}
word = {{ "x" }}
`

// staged runs a main with the definitions above, and returns its output or its first error.
func staged(t *testing.T, main, stdin string) string {
	t.Helper()
	files := fstest.MapFS{"b.dtd": {Data: []byte(carriedDTD)}}
	options := typesys.Options{Name: "main.tir", Document: document.Options{Resolver: locate.FS(files)}}
	program, err := eval.Compile(t.Context(), strings.NewReader(carriedDefinitions+"main = "+main), options)
	if err != nil {
		t.Fatal(diag.From(err).Render(diag.Style{}))
	}
	var out strings.Builder
	program = program.With(eval.RunOptions{Args: map[string]string{"n": "5"}, Stdin: strings.NewReader(stdin)})
	if err := program.Run(t.Context(), &out, nil, ""); err != nil {
		return string(diag.From(err)[0].Code)
	}
	return out.String()
}

func TestCarriedTypesGiveWayInDynamicCode(t *testing.T) {
	for _, c := range []struct{ name, code, at, want string }{
		{"a variable that a rewrite's result settles", `{? let f z = ~({{ rw z }}) in f (rw "a") ?}`, "String", `"a"`},
		{"a variable that a dynamic splice settles", `{? (\z . ~({{ z ++ z }})) ~({? [1] ?}) ?}`, "Int*", "[1, 1]"},
		{"a piece within a piece", `{? (\z . ~({{ length ~({{ z ++ z }}) }})) ~({? [1] ?}) ?}`, "Int", "2"},
		{"a variable of the piece", `{? (\z . ~({{ (\y . y ++ ~({{ y }})) z }})) ~({? [1] ?}) ?}`, "Int*", "[1, 1]"},
		{"the type that the code is run at", `{? fst (~({{ arg "n" }}), 1) ?}`, "Int", "5"},
		{"after forget", `{? fst (~(forget {{ arg "n" }}), 1) ?}`, "Int", "5"},
		{"an operator", `{? ~(hidden {{ arg "n" }}) + 1 ?}`, "Int", "6"},
		{"an attribute", `{? <B.c k=<<~({{ "x" }})>>/>@k ?}`, `("x" | "y")?`, `Some "x"`},
		{"a variable of a signature", `{? fst (~(given ()), 1) ?}`, "Int", "5"},
		{"one within an annotation", `{? ~(pair ()) ?}`, "(Int, Real)", "(5, 5.0)"},
		{"one in a pattern", `{? (~(twice ())) ~({? [1] ?}) ?}`, "Int*", "[1, 1]"},
		{"a default that a definition has made its type", `{? id ~(hidden {{ [~word] }}) ?}`, `("x" | "y")*`, `["x"]`},

		{"a lifted string in inner code", `(let s = lower "A" in {? show {{ s }} ?})`, "String", `"{{ \"a\" }}"`},

		{"a default that the code needs stays", `{? const 1 ~(if True then {{ run {? "a" ?} }} else {{ unit "b" }}) ?}`, "Int", "1"},
		{
			"a lifted string is no literal",
			`(let s = lower "X" in {? { \(_ : String) . 1; \(_ : ("x" | "y")) . 2 } (Inj (if True then s else ("y" : ("x" | "y")))) ?})`,
			"Int", "1",
		},
		{
			"a default that a definition's type shows stays",
			`(forget {{ { \(_ : String) . 1; \(_ : ("x" | "y")) . 2 } (Inj (if True then ~word else ("y" : ("x" | "y")))) }})`,
			"Int", "1",
		},
		{"a default that is no String stays", `{? show ~({{ (\x . fst (x, ~(const {{ 0 }} {{ (x :> Int) }}))) (arg "n") }}) ?}`, "String", `"5"`},
		{"the other types of a piece stay", `(forget (shownAs {{ 1.0 }}))`, "(Real, String)", `(5.0, "5.0")`},
		{"one type goes and another is needed", `{? (~(hidden ({{ arg "n" }} : {{ Int }})) ++ "", show ~({{ sum [] }} : {{ Int }})) ?}`, "(String, String)", `("5", "0")`},
		{"a default goes before an inferred type", `{? show [~(hidden {{ arg "n" }}), ~(hidden ({{ arg "n" }} : {{ Real }}))] ?}`, "String", `"[5.0, 5.0]"`},
		{"in either order", `{? show [~(hidden ({{ arg "n" }} : {{ Real }})), ~(hidden {{ arg "n" }})] ?}`, "String", `"[5.0, 5.0]"`},
		{
			"the rest of its piece's type stays",
			`{? show [~(hidden ({{ ("x", arg "n") }} : {{ (_, Real) }})), ~({? (("y" : ("x" | "y")), arg "n") ?})] ?}`,
			"String", `"[(\"x\", 5.0), (\"y\", 5.0)]"`,
		},
		{
			"another piece cannot do without its type",
			`{? (\z . (~({{ z ++ z }}), show ~({{ Inj 1 }} : {{ Int | Bool }}))) ~({? [1] ?}) ?}`,
			"(Int*, String)", `([1, 1], "Inj 1")`,
		},
		{
			"an inferred type goes alone",
			`{? (~(hidden ({{ arg "n" }} : {{ Int }})), show ~({{ arg "n" }} : {{ Real }})) ?}`,
			"(String, String)", `("5", "5.0")`,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := "let result <- (run code : IO (" + c.at + ")) in putStr (show result)"
			if got := staged(t, "let code = "+c.code+" in "+result, ""); got != c.want {
				t.Errorf("run: got %s, want %s", got, c.want)
			}
			text := staged(t, "writeCode stdout "+c.code, "")
			if got := staged(t, "let code <- readCode stdin in "+result, text); got != c.want {
				t.Errorf("read: got %s, want %s, from\n%s", got, c.want, text)
			}
			passedOn := staged(t, "let code <- readCode stdin in writeCode stdout code", text)
			if got := staged(t, "let code <- readCode stdin in "+result, passedOn); got != c.want {
				t.Errorf("passed on: got %s, want %s, from\n%s", got, c.want, passedOn)
			}
		})
	}
}

func TestAnnotationsOfTheSourceDoNotGiveWay(t *testing.T) {
	for _, code := range []string{`{? fst (~(hidden {{ (arg "n" : Int) }}), 1) ?}`, `{? fst (~({? ((arg "n" : Int) : _) ?}), 1) ?}`} {
		if got := staged(t, "(run "+code+" : IO String)", ""); got != "type-mismatch" {
			t.Errorf("%s: got %s", code, got)
		}
		text := staged(t, "writeCode stdout "+code, "")
		if got := staged(t, "let code <- readCode stdin in (run code : IO String)", text); got != "type-mismatch" {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

// In each of these a String is only a default, and the text alone would give another type and value.
func TestDefaultsThatFitStay(t *testing.T) {
	for code, want := range map[string]string{
		`{{ show (Inj ~(if True then {{ arg "n" }} else {{ "a" }}) == Inj 5) }}`:                       "False",
		`{{ let v = ~({{ arg "n" }}) in show (v == "a", Inj v == Inj 5) }}`:                            "(False, False)",
		`((\c . {{ show (~c == "a", Inj ~c == Inj 5) }}) {{ arg "n" }})`:                               "(False, False)",
		`{{ (\v . const (show (Inj v == Inj 5)) ~(const {{ 0 }} {{ v == "a" }})) (arg "n") }}`:         "False",
		`{{ { \(_ : Int*) . "ints"; \_ . "other" } (Inj ~(if True then {{ [] }} else {{ ["a"] }})) }}`: "other",
	} {
		const runIt = "let result <- (run code : IO String) in putStr result"
		for _, form := range []string{
			code,
			"(forget " + code + ")",
			`{? if ~(hidden {{ arg "n" }}) + 0 == 5 then ~(` + code + `) else "" ?}`,             // another default goes
			`{? if ~(hidden ({{ arg "n" }} : {{ Int }})) == "5" then ~(` + code + `) else "" ?}`, // an inferred type goes
		} {
			if got := staged(t, "let code = "+form+" in "+runIt, ""); got != want {
				t.Errorf("%s: got %s, want %s", form, got, want)
			}
			text := staged(t, "writeCode stdout {? id ~("+form+") ?}", "")
			if got := staged(t, "let code <- readCode stdin in "+runIt, text); got != want {
				t.Errorf("%s: got %s, want %s", text, got, want)
			}
		}
	}
}

func TestTypesInInnerCodeGiveWayWhenThatIsRun(t *testing.T) {
	text := staged(t, `writeCode stdout {? forget ~(nested ()) ?}`, "")
	reader := "let outer <- readCode stdin; inner <- (run outer : IO {?}) in (run inner : IO Int)"
	if got := staged(t, reader, text); got != "5\n" {
		t.Errorf("%s: got %s", text, got)
	}
}
