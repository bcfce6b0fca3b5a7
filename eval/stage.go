package eval

// A code value is source: a syntax tree, with the types that it had where it was quoted. A quotation copies its template,
// fills in the splices, and renames what it binds, so that no splice can capture a name. Code is not trusted: it goes
// through the checker each time that it is run.

import (
	"fmt"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// maxCodeDepth bounds the nesting of code that a program builds, as the parser does that of source.
const maxCodeDepth = 25_000

// maxCodeSize bounds its terms, to about the memory of the longest string.
const maxCodeSize = maxString / 256

func (c *compiler) quote(t *ir.Quote) code {
	slots := make([]int, len(t.Fresh))
	for i, v := range t.Fresh {
		slots[i] = c.bind(v)
	}
	fills := make([]code, len(t.Fills))
	for i, fill := range t.Fills {
		fills[i] = c.now(fill.Code)
	}
	ascription := c.ascription(t.Typing, t.Template.Where())
	return func(m *machine) value {
		for i, v := range t.Fresh {
			m.stack[m.base+slots[i]] = &ir.Code{Term: m.freshName(v.Name)}
		}
		with := make(map[syntax.Term]syntax.Term, len(fills))
		for i, fill := range fills {
			part := t.Fills[i].Part
			filled := as[*ir.Code](m, fill(m)).Term
			if name, ok := filled.(*syntax.Name); ok && name.File == nil { // a fresh name takes the place of each use
				filled = &syntax.Name{Span: part.Where(), Name: name.Name}
			}
			m.tick()
			with[part] = filled
		}
		body := fillIn(t.Template, with)
		if ascription == nil {
			return &ir.Code{Term: body}
		}
		return &ir.Code{Term: ir.Ascribe(ascription(m), body)}
	}
}

// freshName returns a name like the given one that no definition has, and no other code of this run.
func (m *machine) freshName(like string) *syntax.Name {
	base, _, _ := strings.Cut(syntax.Format(&syntax.Name{Name: like}), "'")
	if strings.HasPrefix(base, "(") {
		base = "operator"
	}
	for {
		m.names++
		name := fmt.Sprintf("%s'%d", base, m.names)
		if !m.checked.Primed[name] && !m.namesRead[name] {
			return &syntax.Name{Name: name}
		}
	}
}

// noteFreeNames keeps fresh names clear of those that code which was read leaves unbound.
func (m *machine) noteFreeNames(code syntax.Term) {
	if m.namesRead == nil {
		m.namesRead = map[string]bool{}
	}
	syntax.FreeNames(code, func(name *syntax.Name) {
		if strings.Contains(name.Name, "'") {
			m.namesRead[name.Name] = true
		}
	})
}

// fillIn is [syntax.Replace] for operators too. One that the code itself binds becomes a call of its fresh name.
func fillIn(t syntax.Term, with map[syntax.Term]syntax.Term) syntax.Term {
	if filled, ok := with[t]; ok {
		return filled
	}
	copied := syntax.Rebuild(t, func(inner syntax.Term) syntax.Term { return fillIn(inner, with) })
	if b, ok := copied.(*syntax.Binary); ok && with[b.Op] != nil {
		return &syntax.Apply{Span: b.Span, Fun: with[b.Op], Args: []syntax.Term{b.Left, b.Right}}
	}
	return copied
}

// settled returns a value of a liftable type with no thunk or fragment in it.
// Each element in it is replaced by what the function gives.
func (m *machine) settled(v value, element func(*term.Node) *term.Node) value {
	m.descend()
	defer m.ascend()
	switch x := m.force(v).(type) {
	case term.Product:
		members := make(term.Product, len(x))
		for i, member := range x {
			members[i] = m.settled(member, element)
		}
		return members
	case *term.Sum:
		return &term.Sum{Index: x.Index, Value: m.settled(x.Value, element)}
	case *term.Cons:
		var items []value
		for item := range m.items(x) {
			items = append(items, m.settled(item, element))
		}
		return term.List(items...)
	case *term.Node:
		return element(x)
	default:
		return x
	}
}
