package eval

// The machine runs compiled code on a stack of values of its own. A call's frame starts with its arguments, which the
// caller has pushed, and goes on with the function's variables.
//
//   - The stack moves when it grows, which any evaluation may cause. So a value is computed first and then stored:
//     `m.stack[i] = compute(m)` might store it in the old stack.
//   - All from top on is nil, so that the stack keeps no garbage alive.
//   - Code in tail position makes no call. It pushes the arguments, sets next, and returns nil. The loop in callUntil
//     then reuses the frame.

import (
	"context"
	"fmt"
	"math/bits"
	"regexp"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/place"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

type value = term.Value

// A code is a compiled term. It runs in the machine's current frame and gives a value that is not a thunk.
// In tail position it may give nil instead, having pushed the arguments of a call to machine.next.
type code func(m *machine) value

// A function is the compiled body of a lambda or, with no parameters, of a thunk.
// Its frame holds the parameters, then its variables and what it captures in the order in which they are met.
type function struct {
	arity    int
	slots    int    // the size of its frame
	captured []int  // the slots that a closure's values go to
	strict   uint64 // a bit for each parameter that the body is sure to need
	weight   int    // what a call adds to machine.depth
	body     code
	at       *syntax.Span // nil unless it is the program's own
}

// opaque is embedded in the values that only the evaluator knows, to make them [term.Value]s.
type opaque struct{}

// IsValue implements [term.Value].
func (opaque) IsValue() {}

// A closure is a function with the values that it has captured.
type closure struct {
	opaque
	fun *function
	env []value
}

// A partial is a function that has some of its arguments.
type partial struct {
	opaque
	fun  value
	args []value
}

// A machine runs one program on one goroutine at a time. Values may be thunks at any depth, and force opens one.
type machine struct {
	madeMisc bool // a comment or an instruction has been made, so an element may hold one

	*Program
	ctx   context.Context
	steps int64   // that are left of the budget
	host  *host   // nil unless main is an action
	input *source // nil unless main was given an element, and may write a document

	stack    []value
	base     int // where the current frame starts
	top      int
	next     value        // the function of a tail call
	nextArgs int          // how many arguments that has, at the top of the stack
	depth    int          // about how many Go frames are in use
	hop      int          // the depth at which to move to a new goroutine
	site     *syntax.Span // of the innermost function of the program's own that is running
	forcing  []*thunk     // those that are being computed, the innermost last

	nodes   []term.Node // the children of the elements that are being built
	globals []value     // by global.index
	seed    uint64      // for the ranks of a treap

	// For the fresh names of code.
	names     int             // how many have been tried
	namesRead map[string]bool // that are not to be given

	// The arguments that it has read, and that use unparsed entities. They outlast a run, as a definition that holds one does.
	entityArguments []*documentArgument

	// For the names of nodes.
	inputLabel    string
	documentsRead int                  // by readDocument, in this run
	built         map[*place.Place]int // the numbers of the built elements that have a name

	// Caches, which spare a lock or repeated work.
	main     *global
	rules    map[*ir.Global]*global
	regexps  map[string]*regexp.Regexp
	ids      map[*term.Node]map[string]*term.Node // by root
	prefixed map[*dtd.DTD]bool
	forms    map[*types.Type]*form
	texts    growing[byte]
	children growing[term.Node]
	ruler    ruler
}

func newMachine(p *Program) *machine {
	return &machine{
		Program:  p,
		hop:      hopDepth,
		rules:    map[*ir.Global]*global{},
		ids:      map[*term.Node]map[string]*term.Node{},
		prefixed: map[*dtd.DTD]bool{},
	}
}

// maxKeptNodes bounds the room for children that an idle machine keeps.
const maxKeptNodes = 1 << 12

// forgetRun lets go of what belongs to one run, before the machine waits for another.
func (m *machine) forgetRun() {
	clear(m.ids)
	m.documentsRead = 0
	if cap(m.nodes) > maxKeptNodes {
		m.nodes = nil
	}
	m.ctx = nil
	m.host = nil
	m.input = nil
}

// reserve makes room for n more values, and returns where they start.
func (m *machine) reserve(n int) int {
	start := m.top
	m.top += n
	if m.top > len(m.stack) {
		m.stack = append(m.stack, make([]value, m.top+len(m.stack)/2)...)
	}
	return start
}

// release takes the values from start on off the stack.
func (m *machine) release(start int) {
	for i := start; i < m.top; i++ {
		m.stack[i] = nil
	}
	m.top = start
}

// apply calls a function.
func (m *machine) apply(f value, args ...value) value {
	start := m.reserve(len(args))
	copy(m.stack[start:], args)
	return m.call(f, start)
}

// tail arranges a tail call, for a primitive to return.
func (m *machine) tail(f value, args ...value) value {
	start := m.reserve(len(args))
	copy(m.stack[start:], args)
	m.next, m.nextArgs = f, len(args)
	return nil
}

// call applies f to the values from start to the top of the stack, and takes those off.
// A tail call replaces them and goes round again, so it needs no room.
func (m *machine) call(f value, start int) value { return m.callUntil(f, start, false) }

// callUntil is call. If told to stop at a concatenation, it then returns nil and leaves the arguments at start.
func (m *machine) callUntil(f value, start int, stopAtConcatenation bool) value {
	site := m.site
	for {
		var result value
		switch g := f.(type) {
		case *closure:
			switch n := m.top - start; {
			case n == g.fun.arity:
				result = m.enter(g.fun, g.env, start)
			case n < g.fun.arity:
				result = &partial{fun: g, args: append([]value(nil), m.stack[start:m.top]...)}
			default: // its result takes the other arguments
				f = m.apply(g, m.stack[start:start+g.fun.arity]...)
				others := copy(m.stack[start:], m.stack[start+g.fun.arity:m.top])
				m.release(start + others)
				continue
			}
		case *partial: // its arguments go before the new ones
			m.reserve(len(g.args))
			copy(m.stack[start+len(g.args):m.top], m.stack[start:])
			copy(m.stack[start:], g.args)
			f = g.fun
			continue
		case *thunk:
			f = m.open(g)
			continue
		case concatenation:
			if stopAtConcatenation {
				return nil
			}
			m.depth += chainDepth
			result = m.followChain(m.stack[start], m.stack[start+1])
			m.depth -= chainDepth
		default:
			panic(fmt.Sprintf("a %T is called", f))
		}
		if result != nil {
			m.release(start)
			m.site = site
			return result
		}
		f = m.slide(start)
	}
}

// slide moves the arguments of a tail call down to start, and returns its function.
func (m *machine) slide(start int) value {
	from := m.top - m.nextArgs
	for i := range m.nextArgs {
		m.stack[start+i] = m.stack[from+i]
	}
	m.release(start + m.nextArgs)
	return m.next
}

// enter runs a function's body in a frame that starts with its arguments.
func (m *machine) enter(fun *function, env []value, start int) value {
	m.reserve(fun.slots - fun.arity)
	for i, slot := range fun.captured {
		m.stack[start+slot] = env[i]
	}
	return m.execute(fun, start)
}

// execute runs a body in the frame at start, which is filled. It returns nil for a tail call.
func (m *machine) execute(fun *function, start int) value {
	base := m.base
	m.base = start
	if fun.at != nil {
		m.site = fun.at
	}
	m.tick()
	m.depth += fun.weight
	for strict := fun.strict; strict != 0; strict &= strict - 1 { // each bit that is set
		slot := start + bits.TrailingZeros64(strict)
		if t, ok := m.stack[slot].(*thunk); ok {
			v := m.open(t)
			m.stack[slot] = v
		}
	}
	var result value
	if m.depth < m.hop {
		result = fun.body(m)
	} else {
		result = m.onNewStack(fun)
	}
	m.depth -= fun.weight
	m.base = base
	return result
}
