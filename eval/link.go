package eval

// Definitions are compiled when first reached from main, from a rule or from run-time code, and then shared by all runs.

import (
	"sync"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A linker compiles a program's definitions, each once, and whatever they use.
type linker struct {
	mu         sync.Mutex
	prelude    *syntax.File
	primitives map[string]*primitive
	globals    map[*ir.Global]*global // it only grows, so its size gives each a place of its own
	queue      []*ir.Global           // referred to, and not yet compiled
	strictness strictness
}

func newLinker(prelude *syntax.File) *linker {
	all := primitives()
	return &linker{
		prelude:    prelude,
		primitives: all,
		globals:    map[*ir.Global]*global{},
		strictness: strictness{primitives: all, global: map[*ir.Global]demand{}, local: map[ir.Term]demand{}},
	}
}

// A global is a compiled definition. A function is shared by all machines; any other value each computes once.
type global struct {
	index   int
	fun     *function
	closure *closure
}

// global returns a definition's value, which may be a thunk.
func (m *machine) global(g *global) value {
	if g.closure != nil {
		return g.closure
	}
	if g.index >= len(m.globals) {
		m.globals = append(m.globals, make([]value, g.index+1-len(m.globals))...)
	}
	if m.globals[g.index] == nil {
		m.globals[g.index] = &thunk{fun: g.fun}
	}
	return m.globals[g.index]
}

// link returns a definition compiled.
func (l *linker) link(g *ir.Global) *global {
	l.mu.Lock()
	defer l.mu.Unlock()
	result := l.refer(g)
	l.compileQueue()
	return result
}

// linkCode returns run-time code compiled. Nothing can name the code, so it gets no place, and is not kept.
func (l *linker) linkCode(g *ir.Global) *global {
	l.mu.Lock()
	defer l.mu.Unlock()
	compiled := &global{}
	l.compile(g, compiled)
	l.compileQueue()
	delete(l.strictness.global, g)
	return compiled
}

func (l *linker) compileQueue() {
	for len(l.queue) > 0 {
		next := l.queue[0]
		l.queue = l.queue[1:]
		l.compile(next, l.globals[next])
	}
	clear(l.strictness.local)
}

func (l *linker) compile(g *ir.Global, into *global) {
	c := &compiler{linker: l}
	if lambda, ok := ir.Expose(g.Value).(*ir.Lambda); ok {
		into.fun, _ = c.function(lambda, l.strictness.of(g, lambda))
		into.closure = &closure{fun: into.fun}
	} else {
		into.fun, _ = c.function(&ir.Lambda{Body: g.Value, At: g.At}, 0)
	}
}

// refer returns the place of a definition, which is filled by the time that link returns.
func (l *linker) refer(g *ir.Global) *global {
	if l.globals[g] == nil {
		l.globals[g] = &global{index: len(l.globals)}
		l.queue = append(l.queue, g)
	}
	return l.globals[g]
}
