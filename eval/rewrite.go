package eval

// A rewrite is a table with a rule for each kind of element, and one for text. No rule keeps the node as it is. A rule
// with a function replaces it by that function's result. Any other carries it over to the element of the target DTD,
// and rewrites its children. The checker has proved that the results fit, so nothing is validated here.

import (
	"slices"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/xml/misc"
	"github.com/xmltir/xmltir/term"
)

// A rewriter is a table of rules, with the values of the rewrite's parameters.
type rewriter struct {
	table *ir.Rewrite
	args  []value
}

func (t primitiveTable) rewrites() {
	t.add("_rewrite", "!!!", func(c call) value {
		by := rewriter{table: as[*ir.Rewrite](c.machine, c.args[0])}
		return c.rewrite(by, as[*ir.View](c.machine, c.args[1]), c.args[2])
	})
	t.add("_rewriteWith", "!!!!", func(c call) value {
		by := rewriter{table: as[*ir.Rewrite](c.machine, c.args[0]), args: as[term.Product](c.machine, c.args[2])}
		return c.rewrite(by, as[*ir.View](c.machine, c.args[1]), c.args[3])
	})
}

// rewrite applies a table's rules to the elements and text in v, and gives the result the view's type.
// With no table they stay as they are, and only the shape around them changes.
func (m *machine) rewrite(by rewriter, view *ir.View, v value) value {
	if view.Apart != nil {
		return m.rewriteApart(by, view, v)
	}
	if by.table == nil {
		return newFragment(m.flat(v), view)
	}
	start := len(m.nodes)
	if n, ok := v.(*term.Node); ok {
		m.rewriteNode(by, n)
	} else {
		nodes := m.flat(v)
		for i := range nodes {
			m.rewriteNode(by, &nodes[i])
		}
	}
	return newFragment(m.take(start), view)
}

// rewriteNode emits what a node becomes, and reports whether that is the node itself.
// An element in which nothing changes is shared with the input, not copied.
func (m *machine) rewriteNode(by rewriter, n *term.Node) (same bool) {
	symbol := int(glushkov.Text)
	if n.Tag != nil {
		symbol = n.Tag.Index
	}
	rule := by.table.Rules[symbol].Load()
	if rule == nil || misc.Is(n) {
		m.nodes = append(m.nodes, *n)
		return true
	}
	m.descend()
	defer m.ascend()
	if rule.Fun != nil {
		m.emit(m.applyRule(rule, by.args, leaf(n)))
		return false
	}
	if by.table.Top != nil {
		by.table = by.table.Top
	}
	start := len(m.nodes)
	same = rule.To == n.Tag
	if n.Tag.Content == term.TextContent && len(n.Children) == 0 {
		if by.table.Rules[glushkov.Text].Load() == nil {
			m.nodes = append(m.nodes, term.Node{Text: n.Text})
		} else {
			same = m.rewriteNode(by, &term.Node{Text: n.Text})
		}
	}
	for i := range n.Children {
		if !m.rewriteNode(by, &n.Children[i]) {
			same = false
		}
	}
	if same {
		m.nodes = append(m.nodes[:start], *n)
		return true
	}
	element := m.finish(rule.To, carried(rule, n.Attrs), start)
	m.nodes = append(m.nodes, element)
	return false
}

func (m *machine) applyRule(rule *ir.Rule, args []value, v value) value {
	if m.rules[rule.Fun] == nil {
		m.rules[rule.Fun] = m.linker.link(rule.Fun)
	}
	fun := m.global(m.rules[rule.Fun])
	start := m.reserve(len(args) + 1)
	copy(m.stack[start:], args)
	m.stack[start+len(args)] = v
	return m.call(fun, start)
}

// carried returns attributes in the slots of the element that they are carried to.
func carried(rule *ir.Rule, attrs []term.Attr) []term.Attr {
	if rule.Same {
		return attrs
	}
	moved := slices.Clone(attrs)
	for _, fill := range rule.Fill {
		if !slices.ContainsFunc(attrs, func(a term.Attr) bool { return a.Slot == fill.Slot }) {
			moved = append(moved, fill)
		}
	}
	for i := range moved {
		moved[i].Slot = rule.Slots[moved[i].Slot]
	}
	return moved
}
