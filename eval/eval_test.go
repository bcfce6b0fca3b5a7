package eval_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/typesys"
)

func compile(t testing.TB, source string) *eval.Program {
	t.Helper()
	options := typesys.Options{Name: "main.tir", Document: document.Options{Resolver: locate.FS(os.DirFS("../examples/mail"))}}
	program, err := eval.Compile(t.Context(), strings.NewReader(source), options)
	if err != nil {
		t.Fatalf("%s\n%s", source, diag.From(err).Render(diag.Style{}))
	}
	return program
}

func output(t testing.TB, source string) string {
	t.Helper()
	var out strings.Builder
	if err := compile(t, source).Run(t.Context(), &out, nil, ""); err != nil {
		t.Fatalf("%s\n%v\n%v", source, err, diag.From(err)[0].Cause)
	}
	return out.String()
}

func TestOneProgramRunsOnManyGoroutines(t *testing.T) {
	program := compile(t, `
import "mail.dtd" as M
import "page.dtd" as H
rewrite plain from M to H { \e . plain (content e) }
squares = table (for n in range 1 100 . (n, n * n))
main = \(p : M.p) . let n = toInt (text p) in let square <- run {? (get n squares, text (plain <M.em>x</M.em>)) ?} in unit (square : (Int?, String))`)
	var all sync.WaitGroup
	for n := 1; n <= 16; n++ {
		all.Go(func() {
			for range 10 {
				var out strings.Builder
				err := program.Run(t.Context(), &out, strings.NewReader(fmt.Sprintf("<p>%d</p>", n)), "p.xml")
				if want := fmt.Sprintf("(Some %d, \"x\")\n", n*n); err != nil || out.String() != want {
					t.Errorf("got %q, %v; want %q", out.String(), err, want)
				}
			}
		})
	}
	all.Wait()
}

func TestContextAndBudgetEndEveryLoop(t *testing.T) {
	for _, loop := range []string{
		`letrec f = \n . f n in f 0`, `count ones`, `ones == ones`, `show ones`, `sort ones`, `text (map show ones)`, `ones`,
		`letrec a = let () <- unit () in a in try a catch a`,
	} {
		program := compile(t, "ones = 1 :: ones\nmain = "+loop)
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
		if err := program.Run(ctx, io.Discard, nil, ""); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: with a deadline, got %v", loop, err)
		}
		cancel()
		err := program.With(eval.RunOptions{Steps: 1000}).Run(t.Context(), io.Discard, nil, "")
		if d, _ := errors.AsType[*diag.Diagnostic](err); d == nil || d.Code != "step-budget" {
			t.Errorf("%s: with a budget, got %v", loop, err)
		}
	}
}

func TestDeepValuesEndInAnErrorOrAResult(t *testing.T) {
	const data = `
import "mail.dtd" as M
data Chain = End | Link Chain
chain = foldl (\c _ . Link c) End (range 1 400000)
quotes = foldl (\q _ . <M.quote>a<<q>></M.quote>) <M.quote/> (range 1 400000)
code = foldl (\c _ . {{ id ~c }}) {{ 0 }} (range 1 200000)
`
	for _, main := range []string{"length (show chain)", "length (text quotes)", "count (quotes//quote)", "run code", "length (show code)"} {
		err := compile(t, data+"main = "+main).Run(t.Context(), io.Discard, nil, "")
		if d, _ := errors.AsType[*diag.Diagnostic](err); d == nil || d.Code != "too-deep" && d.Code != "uncaught-exception" {
			t.Errorf("%s: got %v", main, err)
		}
	}
	if got := output(t, data+"main = chain == chain"); got != "True\n" {
		t.Errorf("got %q", got)
	}
}

func TestFailedCodeLeavesNoTraceInARewrite(t *testing.T) {
	got := output(t, `
import "mail.dtd" as M
import "page.dtd" as H
rewrite inline from M to H {}
attempt = try (let p <- run {? <H.p><<~(forget {{ id }}) (~(helper ()) <M.quote/>)>></H.p> ?} in print (text (p : H.p))) catch putStrLn "refused"
helper = \() . {? inline ?}
main = let () <- attempt in attempt`)
	if got != "refused\nrefused\n" {
		t.Errorf("got %q", got)
	}
}

func BenchmarkLoop(b *testing.B) {
	program := compile(b, "loop = \\n total . if n == 0 then total else loop (n - 1) (total + n % 7)\nmain = \\(_ : M.em) . loop 10000000 0\nimport \"mail.dtd\" as M")
	for b.Loop() {
		if err := program.Run(b.Context(), io.Discard, strings.NewReader("<em/>"), ""); err != nil {
			b.Fatal(err)
		}
	}
}
