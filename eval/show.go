package eval

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A termPrinter writes a value as the term that builds it. Values carry no types, so it follows the type alongside.
// Where its methods are told that a term is an argument, they put it in parentheses unless it is an atom.
type termPrinter struct {
	*machine
	out     io.StringWriter
	err     error // from out
	indent  bool
	asCode  bool // the term will be checked again, so each member of a product must show its type
	level   int  // how many groups are open
	printer types.Printer
	rename  func(string) string // see ir.Lifted
}

// maxIndent keeps indented output linear in the depth of the value.
const maxIndent = 40

func (m *machine) show(t *types.Type, v value) string {
	s := termPrinter{machine: m}
	return s.text(t, v)
}

// showAsCode is show for a value that is lifted into code.
func (m *machine) showAsCode(t *types.Type, v value, rename func(string) string) string {
	s := termPrinter{machine: m, asCode: true, rename: rename}
	return s.text(t, v)
}

// prelude returns what to write for a name of the prelude, which the reader of code may hide.
func (s *termPrinter) prelude(name string) string {
	if s.rename == nil {
		return name
	}
	return s.rename(name)
}

func (s *termPrinter) text(t *types.Type, v value) string {
	b := textBuilder{machine: s.machine}
	s.out = &b
	s.value(t, v, false)
	return b.finish()
}

func (s *termPrinter) write(text string) {
	if _, err := s.out.WriteString(text); err != nil {
		s.err = err
	}
}

func (s *termPrinter) writeIf(wanted bool, text string) {
	if wanted {
		s.write(text)
	}
}

// escaped writes text as it stands between the quotes of a string literal.
func (s *termPrinter) escaped(text string) {
	for i := range len(text) {
		if b := text[i]; b < ' ' || b > '~' || b == '"' || b == '\\' {
			quoted := strconv.QuoteToGraphic(text[i:])
			s.write(text[:i])
			s.write(quoted[1 : len(quoted)-1])
			return
		}
	}
	s.write(text)
}

// A group is a list or product that is being written.
type group struct {
	separator, end string
	tall           bool // each item has a line of its own
	items          int
}

// begin opens a list, a tuple, or a product of several members. When indenting, one that may hold an element is tall.
func (s *termPrinter) begin(f *form) group {
	g := group{separator: ", ", end: ")", tall: s.indent && holdsNamed(f.Type)}
	switch {
	case f.Head == types.List:
		s.write("[")
		g.end = "]"
	case f.tuple:
		s.write("(")
	default:
		s.write("(")
		g.separator = " & "
	}
	s.level++
	return g
}

// separate writes what comes before the group's next item.
func (s *termPrinter) separate(g *group) {
	g.items++
	if !g.tall {
		s.writeIf(g.items > 1, g.separator)
		return
	}
	s.writeIf(g.items > 1, strings.TrimSuffix(g.separator, " "))
	s.write("\n")
	s.write(strings.Repeat(" ", 2*min(s.level, maxIndent)))
}

func (s *termPrinter) end(g *group) {
	s.level--
	s.write(g.end)
}

// applied writes a constructor, and has operand write the one argument that it takes.
func (s *termPrinter) applied(name string, argument bool, operand func()) {
	s.writeIf(argument, "(")
	s.write(name)
	s.write(" ")
	operand()
	s.writeIf(argument, ")")
}

// injected writes Inj v, with v's type where v alone might not say which case it is, as [] does not.
func (s *termPrinter) injected(member *form, argument bool, operand func(argument bool)) {
	s.applied(s.prelude("Inj"), argument, func() {
		if showsItsType(member) {
			operand(true)
			return
		}
		s.annotated(member, operand)
	})
}

// annotated writes (v : T), and has operand write the v.
func (s *termPrinter) annotated(f *form, operand func(argument bool)) {
	if f.source == "" {
		f.source = s.printer.Type(f.Type)
	}
	s.write("(")
	operand(false)
	s.write(" : ")
	s.write(f.source)
	s.write(")")
}

func (s *termPrinter) value(t *types.Type, v value, argument bool) { s.term(s.form(t), v, argument) }

func (s *termPrinter) term(f *form, v value, argument bool) {
	s.descendToWrite()
	s.expand(f)
	v = s.force(v)
	switch f.Head {
	case types.Bool:
		if as[term.Bool](s.machine, v) {
			s.write(s.prelude("True"))
		} else {
			s.write(s.prelude("False"))
		}
	case types.String, types.Enum:
		s.write(`"`)
		s.escaped(string(as[term.String](s.machine, v)))
		s.write(`"`)
	case types.Int, types.Real, types.Char:
		text := syntax.FormatLiteral(v)
		if argument && text[0] == '-' {
			text = "(" + text + ")"
		}
		s.write(text)
	case types.List:
		g := s.begin(f)
		for item := range s.items(v) {
			s.separate(&g)
			s.term(f.parts[0], item, false)
		}
		s.end(&g)
	case types.Option:
		if sum := as[*term.Sum](s.machine, v); sum.Index == term.SomeIndex {
			s.applied(s.prelude("Some"), argument, func() { s.term(f.parts[0], sum.Value, true) })
		} else {
			s.write(s.prelude("None"))
		}
	case types.Label:
		s.write("(")
		s.write(f.name)
		s.write(": ")
		s.term(f.parts[0], v, f.parts[0].Head == types.All) // a label binds tighter than &&
		s.write(")")
	case types.All:
		s.product(f, as[term.Product](s.machine, v), argument)
	case types.One:
		sum := as[*term.Sum](s.machine, v)
		member := f.parts[sum.Index]
		s.injected(member, argument, func(argument bool) { s.term(member, sum.Value, argument) })
	case types.Named:
		s.named(f, v, argument)
	case types.Misc:
		s.misc(as[*term.Node](s.machine, v), argument)
	case types.Table:
		entries := as[*treap](s.machine, v).entries(term.Nil{})
		s.applied("table", argument, func() { s.term(f.parts[0], entries, true) })
	case types.Code, types.Dynamic:
		code, _ := s.codeTree(v, noTypes)
		s.write(syntax.Format(&syntax.Quote{Dynamic: f.Head == types.Dynamic, Body: code}))
	default:
		names := map[types.Head]string{types.Fun: "function", types.IO: "action", types.Ref: "reference", types.Handle: "handle", types.Top: "top"}
		s.write("<" + names[f.Head] + ">")
	}
	s.ascend()
}

func (s *termPrinter) product(f *form, members term.Product, argument bool) {
	if len(members) == 1 {
		s.writeIf(argument, "(")
		s.term(f.parts[0], members[0], false)
		s.write(" && Triv")
		s.writeIf(argument, ")")
		return
	}
	g := s.begin(f)
	for i, part := range f.parts {
		s.separate(&g)
		member := members[f.places[i]]
		if !f.tuple && (s.asCode && !showsItsType(part) || hasLookalike(part, f.parts)) {
			s.annotated(part, func(argument bool) { s.term(part, member, argument) })
		} else {
			s.term(part, member, false)
		}
	}
	s.end(&g)
}

// showsItsType reports whether a term alone tells which member of a row it is.
func showsItsType(member *form) bool {
	return hasLiterals(member.Type) || member.Head == types.Label || member.Head == types.Named && len(member.Args) == 0
}

// hasLookalike reports whether another member of a product is written as this one is. Without its type, the term
// would be read back as a product with one member twice.
func hasLookalike(member *form, all []*form) bool {
	if member.Head == types.Label {
		return false
	}
	return slices.ContainsFunc(all, func(other *form) bool { return other != member && looksAlike(member.Type, other.Type) })
}

// looksAlike reports whether two types differ at most in their enumerations, whose values are written as strings.
func looksAlike(a, b *types.Type) bool {
	a = a.Follow()
	b = b.Follow()
	if types.IsText(a) && types.IsText(b) {
		return true
	}
	return a.Head == b.Head && a.Def == b.Def && a.Name == b.Name && slices.EqualFunc(a.Args, b.Args, looksAlike)
}

func (s *termPrinter) named(f *form, v value, argument bool) {
	switch {
	case f.Def.Cases != nil:
		s.constructed(f, as[*term.Sum](s.machine, v), argument)
	case f.Def.Element != nil:
		n := as[*term.Node](s.machine, v)
		body := s.contentOf(n, f.view)
		if f.layout != nil {
			body = term.Product{attributesOf(n, f.layout), body}
		}
		s.applied(f.name, argument, func() { s.term(f.parts[0], body, true) })
	case f.Def.Body == nil:
		s.applied(f.name, argument, func() { s.write("<polymorphic>") })
	default:
		s.applied(f.name, argument, func() { s.term(f.parts[0], v, true) })
	}
}

// constructed writes a value of a data type.
func (s *termPrinter) constructed(f *form, sum *term.Sum, argument bool) {
	fields := f.fields[sum.Index]
	values := []value{sum.Value}
	if len(fields) > 1 {
		values = as[term.Product](s.machine, sum.Value)
	}
	parenthesised := argument && len(fields) > 0
	s.writeIf(parenthesised, "(")
	s.write(syntax.FormatName(f.Def.Qualifier, f.Def.Cases[sum.Index].Name))
	for i, field := range fields {
		s.write(" ")
		s.term(field, values[i], true)
	}
	s.writeIf(parenthesised, ")")
}

// hasLiterals reports whether the values of a type are written as literals, which show their type.
func hasLiterals(t *types.Type) bool {
	switch t.Head {
	case types.Int, types.Bool, types.String, types.Real, types.Char, types.Var, types.Unknown: // the last two have no values
		return true
	default:
		return false
	}
}
