package check

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Options say where a program comes from. The zero value serves for a program that imports nothing.
type Options struct {
	// Name is the program's file name: for messages, and as the place that imports are relative to.
	Name string
	// Document says how imported DTDs are read. Its Resolver also opens imported modules.
	Document document.Options
}

// A Program is a checked program. It is safe for many goroutines.
type Program struct {
	warnings    diag.List
	definitions []*binding
	runtime     ir.Program

	mu      sync.Mutex // code that arrives at run time is checked by the same checker, one piece at a time
	checker *checker
}

// Check reads and checks a program. Its error is a [diag.List], which also holds any warnings.
func Check(ctx context.Context, source io.Reader, options Options) (*Program, error) {
	c := newChecker(ctx, options)
	p := &Program{checker: c}
	diags := c.guarded(func() { c.checkProgram(source, &p.runtime) })
	if err := diags.Err(); err != nil {
		return nil, err
	}
	p.warnings = diags
	p.definitions = c.main.order
	p.runtime.CheckCode = p.checkCode
	p.runtime.CodeSource = p.codeSource
	p.runtime.Primed = c.primedNames()
	c.keep.handOver(&p.runtime)
	return p, nil
}

// primedNames returns the names of all modules' definitions that have a prime in them.
func (c *checker) primedNames() map[string]bool {
	primed := map[string]bool{}
	for _, m := range c.modules {
		for name := range m.values {
			if strings.Contains(name, "'") {
				primed[name] = true
			}
		}
	}
	return primed
}

// entry makes the one instance of main that is run.
func (c *checker) entry(p *ir.Program) {
	b := c.main.values["main"]
	p.At = syntax.Span{File: c.main.File}
	p.Prelude = c.prelude.File
	if b == nil || c.errors > 0 {
		return
	}
	c.within("main", b.at, func() {
		c.enter()
		value, t := c.instantiate(b.scheme, b.term, origin{at: b.at})
		for _, k := range c.scope.pending {
			k.at = cmp.Or(k.source, k.at)
		}
		c.discharge("main", b.at, 0)
		c.finishTop()
		t = types.Substitute(t, func(v *types.Type) *types.Type {
			if v.IsRow {
				return types.NewRow(nil, nil)
			}
			return types.Never()
		})
		p.Main = &ir.Global{Name: "main", Value: value, At: b.at}
		p.Type = t
		p.At = b.at
		if t.Head == types.Fun && (c.notDocument(t.Args[0]) == "" || types.Roots(t.Args[0]) != nil) {
			p.Input = t.Args[0]
			p.Type = t.Args[1]
		}
		p.Writable = c.notDocument(p.Type) == ""
		c.keep.whole(p.Type)
	})
}

// Warnings returns what the checker found that is no error.
func (p *Program) Warnings() diag.List { return p.warnings }

// argumentNames are the names that a program gives to arg.
type argumentNames struct {
	literal []string // one for each use that has one
	uses    int
}

func (a *argumentNames) named(v term.Value) {
	if name, ok := v.(term.String); ok {
		a.literal = append(a.literal, string(name))
	}
}

// Arguments returns the names that the program asks `arg` for. They are all of them unless it computes some.
func (p *Program) Arguments() (names []string, all bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	a := p.checker.arguments
	return slices.Compact(slices.Sorted(slices.Values(a.literal))), a.uses == len(a.literal)
}

// A Definition is a name that a program defines.
type Definition struct {
	Name string
	Type string // its scheme, as a signature would give it
	Core string // its translation to index-passing terms, for reading only
}

// Definitions returns the definitions and rewrites of the program's own file, in the order written.
func (p *Program) Definitions() []Definition {
	p.mu.Lock()
	defer p.mu.Unlock()
	var all []Definition
	for _, b := range p.definitions {
		d := Definition{Name: syntax.Format(&syntax.Name{Name: b.name}), Type: b.scheme.String()}
		if global, ok := b.term.(*ir.Global); ok {
			d.Core = ir.Format(global)
		} else {
			d.Core = b.rewrite.table.Format()
		}
		all = append(all, d)
	}
	return all
}

// Runtime returns the translated program. It is for package eval, and no part of the stable API.
func (p *Program) Runtime() *ir.Program { return &p.runtime }

// checkCode checks closed code against a ground type, as run does.
func (p *Program) checkCode(ctx context.Context, code syntax.Term, size int, t *types.Type) (*ir.Global, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	c := p.checker
	c.running = true
	result := &ir.Global{Name: "code", At: code.Where()}
	c.budget.Context = ctx
	restoreRewrites := c.rewriter.checkpoint()
	restoreImplied := c.implied.checkpoint()
	copies := len(c.rewriter.copied)
	err := c.guarded(func() {
		c.within("the code", code.Where(), func() {
			c.budget.Renew(size)
			c.enter()
			result.Value = c.check(code, goal{t: t, role: "the code"})
			c.discharge("the code", code.Where(), 0)
			c.finishTop()
		})
		c.checkPostponed()
		c.checkImplied()
		c.computeOnce()
	}).Err()
	clear(c.waiting)
	// Other code can use what this code defines, or define what it uses, only through a polymorphic newtype or a copy.
	isShared := len(c.polymorphic) > 0 || len(c.rewriter.copied) > copies
	if err != nil || !isShared {
		restoreImplied()
	}
	if err != nil {
		restoreRewrites()
		c.abort()
		c.top.pending = nil
		return nil, err
	}
	return result, nil
}
