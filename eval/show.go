package eval

import (
	"bufio"
	"context"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/core"
	"github.com/xmltir/xmltir/internal/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A shower writes a value as the term that builds it. Values carry no types, so it follows the type alongside.
type shower struct {
	*machine
	out interface {
		WriteString(string) (int, error)
	}
	indent  bool
	level   int
	printer types.Printer
	bodies  map[*types.Type]*types.Type
}

func (c call) typ(i int) *types.Type { return as[*core.Type](c.machine, c.args[i]).Type }

func (m *machine) show(t *types.Type, v value) string {
	var b strings.Builder
	s := shower{machine: m, out: &b}
	s.value(t, v, false)
	m.allocate(b.Len())
	return b.String()
}

func (s *shower) write(parts ...string) {
	for _, part := range parts {
		_, _ = s.out.WriteString(part) // a bufio.Writer keeps its first error for Flush
	}
}

// parenthesised writes a term that is no atom, in parentheses if it is an argument.
func (s *shower) parenthesised(argument bool, write func()) {
	if argument {
		s.write("(")
		defer s.write(")")
	}
	write()
}

// separated writes items between brackets. When indenting, each that may hold an element has a line of its own.
func (s *shower) separated(open, separator, end string, tall bool, each func(item func(t *types.Type, v value))) {
	s.write(open)
	tall = tall && s.indent
	n := 0
	s.level++
	each(func(t *types.Type, v value) {
		switch {
		case tall:
			s.write(strings.TrimRight(strings.Repeat(separator, min(n, 1)), " "), "\n", strings.Repeat("  ", min(s.level, 40)))
		case n > 0:
			s.write(separator)
		}
		n++
		s.value(t, v, false)
	})
	s.level--
	s.write(end)
}

func holdsNamed(t *types.Type) bool {
	return t.Head == types.Named || slices.ContainsFunc(t.Args, holdsNamed)
}

func (s *shower) value(t *types.Type, v value, argument bool) {
	s.descend()
	defer s.ascend()
	switch v = s.force(v); t.Head {
	case types.Bool:
		s.write(map[term.Bool]string{false: "False", true: "True"}[as[term.Bool](s.machine, v)])
	case types.Int, types.Real, types.Char, types.String, types.Enum:
		text := syntax.FormatLiteral(v)
		s.parenthesised(argument && text[0] == '-', func() { s.write(text) })
	case types.List:
		s.separated("[", ", ", "]", s.indent && holdsNamed(t), func(item func(*types.Type, value)) {
			for head := range s.items(v) {
				item(t.Args[0], head)
			}
		})
	case types.Option:
		if sum := as[*term.Sum](s.machine, v); sum.Index == term.SomeIndex {
			s.applied("Some", t.Args, []value{sum.Value}, argument)
		} else {
			s.write("None")
		}
	case types.Label:
		s.write("(", syntax.FormatLabel(t.Name), ": ")
		s.value(t.Args[0], v, false)
		s.write(")")
	case types.All:
		s.product(t, as[term.Product](s.machine, v), argument)
	case types.One:
		sum := as[*term.Sum](s.machine, v)
		s.injection(t.Args[0].Sorted()[sum.Index], sum.Value, argument)
	case types.Named:
		s.named(t, v, argument)
	case types.Table:
		s.applied("table", []*types.Type{types.New(types.List, types.Tuple(t.Args...))}, []value{as[*treap](s.machine, v).entries(term.Nil{})}, argument)
	case types.Code, types.Dynamic:
		code, _ := s.unshared(v)
		s.write(syntax.Format(&syntax.Quote{Dynamic: t.Head == types.Dynamic, Body: code}))
	default:
		s.write("<", map[types.Head]string{types.Fun: "function", types.IO: "action", types.Ref: "reference", types.Handle: "handle", types.Top: "top"}[t.Head], ">")
	}
}

func (s *shower) applied(name string, ts []*types.Type, args []value, argument bool) {
	s.parenthesised(argument && len(ts) > 0, func() {
		s.write(name)
		for i, t := range ts {
			s.write(" ")
			s.value(t, args[i], true)
		}
	})
}

func (s *shower) product(t *types.Type, members term.Product, argument bool) {
	row := t.Args[0]
	switch items, tuple := types.Items(t); {
	case tuple:
		s.separated("(", ", ", ")", s.indent && holdsNamed(t), func(item func(*types.Type, value)) {
			for i, member := range members {
				item(items[i], member)
			}
		})
	case len(members) == 1:
		s.parenthesised(argument, func() {
			s.value(row.Args[0], members[0], false)
			s.write(" && Triv")
		})
	default:
		s.separated("(", " & ", ")", s.indent && holdsNamed(t), func(item func(*types.Type, value)) {
			for _, member := range row.Args {
				item(member, members[row.Index(member)])
			}
		})
	}
}

// injection writes Inj v, with v's type where v alone might not say which case it is, as [] does not.
func (s *shower) injection(member *types.Type, v value, argument bool) {
	if member.Head <= types.Char || member.Head == types.Label || member.Head == types.Named && len(member.Args) == 0 {
		s.applied("Inj", []*types.Type{member}, []value{v}, argument)
		return
	}
	s.parenthesised(argument, func() {
		s.write("Inj (")
		s.value(member, v, false)
		s.write(" : ", s.printer.Type(member), ")")
	})
}

func (s *shower) named(t *types.Type, v value, argument bool) {
	def := t.Def
	switch {
	case def.Cases != nil:
		sum := as[*term.Sum](s.machine, v)
		fields, args := types.Fields(t, sum.Index), []value{sum.Value}
		if len(fields) > 1 {
			args = as[term.Product](s.machine, sum.Value)
		}
		s.applied(syntax.FormatName(def.Qualifier, def.Cases[sum.Index].Name), fields, args, argument)
		return
	case def.Element != nil:
		v = s.body(def.Element, as[*term.Node](s.machine, v))
	case def.Body == nil:
		s.parenthesised(argument, func() { s.write(syntax.FormatName(def.Qualifier, def.Name), " <polymorphic>") })
		return
	}
	if s.bodies == nil {
		s.bodies = map[*types.Type]*types.Type{}
	}
	if s.bodies[t] == nil {
		s.bodies[t] = types.Unfold(t)
	}
	s.applied(syntax.FormatName(def.Qualifier, def.Name), []*types.Type{s.bodies[t]}, []value{v}, argument)
}

// body returns an element as the body of its newtype.
func (m *machine) body(e *types.Element, n *term.Node) value {
	content := contentOf(n, core.ContentView(e))
	if len(e.Decl.Attributes) == 0 {
		return content
	}
	return term.Product{attributesOf(n, core.NewLayout(e, e.Attributes())), content}
}

// A TermWriter writes the elements of one schema as the terms that build them, in a program that imports the
// schema's DTD as D. It is safe for many goroutines.
type TermWriter struct {
	dtd    *types.DTD
	indent bool
}

// NewTermWriter returns a writer of terms. If indent is not set, each term is one line.
func NewTermWriter(schema *document.Schema, indent bool) *TermWriter {
	return &TermWriter{types.NewDTD(schema, types.DefaultQualifier, 0), indent}
}

// Write writes a valid element of the schema, and a line end.
func (t *TermWriter) Write(ctx context.Context, w io.Writer, element *term.Node) error {
	if element == nil || element.Tag == nil || t.dtd.Element(element.Tag.Name) == nil {
		return diag.List{{Class: diag.NoVerdict, Code: CodeCannotRun, Message: "the node is not an element of the schema"}}
	}
	m, out := newMachine(&Program{shared: &shared{checked: &core.Program{}}}), bufio.NewWriter(w)
	m.ctx, m.steps = ctx, math.MaxInt64
	s := shower{machine: m, out: out, indent: t.indent}
	if f := m.protect(func() { s.value(t.dtd.Element(element.Tag.Name).Type, element, false) }); f != nil {
		return f.List
	}
	s.write("\n")
	return out.Flush()
}
