package eval

// Path steps, with their filters and indices. The checker works out what a step can find, and hands that over as a witness.

import (
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/term"
)

func (t primitiveTable) paths() {
	axes := newAxisWalker()
	children := newChildWalker()
	t.add("_step", "!!", func(c call) value {
		var room [8]value
		var one [1]term.Node
		step := as[*ir.Step](c.machine, c.args[0])
		sources := c.sources(1, one[:0])
		if step.Axis != "" {
			return c.fromList(step.Shape, axes.all(c.machine, step, nil, sources))
		}
		return c.shaped(step.Shape, c.collect(step, nil, room[:0], sources))
	})
	t.add("_stepWhere", "!!!", func(c call) value {
		step := as[*ir.Step](c.machine, c.args[0])
		test := c.args[1]
		sources := c.sources(2, nil)
		if step.Axis != "" {
			return axes.all(c.machine, step, test, sources)
		}
		return term.List(c.collect(step, test, nil, sources)...)
	})
	t.add("_stepKeeping", "!.!", func(c call) value {
		var found []value
		step := as[*ir.Step](c.machine, c.args[0])
		keep := c.args[1]
		sources := c.sources(2, nil)
		if step.Axis != "" {
			return axes.allKept(c.machine, step, keep, sources)
		}
		for i := range sources {
			found = children.collectKept(c.machine, step, keep, found, &sources[i])
		}
		return term.List(found...)
	})
	t.add("_index", "!.", func(c call) value {
		wanted := c.int(0)
		if wanted < 1 {
			return term.Nil{}
		}
		for item := range c.items(c.args[1]) {
			wanted--
			if wanted == 0 {
				return term.List(item)
			}
		}
		return term.Nil{}
	})
	t.add("_exists", "!!", func(c call) value { return term.Bool(c.cell(c.list(1)) != nil) })
	t.add("_sameText", "!!", func(c call) value {
		left, hasLeft := c.attribute(c.args[0])
		right, hasRight := c.attribute(c.args[1])
		return term.Bool(hasLeft && hasRight && left == right)
	})
}

// sources returns the nodes that a path starts from. A single one is put in room, which spares an allocation.
func (c call) sources(i int, room []term.Node) []term.Node {
	if n, ok := c.args[i].(*term.Node); ok {
		return append(room, *n)
	}
	return c.flat(c.args[i])
}

// collect appends the children of the parents that a step selects and, for //, their descendants. It leaves out
// those that fail the test, if there is one.
func (m *machine) collect(step *ir.Step, test value, found []value, parents []term.Node) []value {
	m.descend()
	for _, parent := range parents {
		for i := range parent.Children {
			child := &parent.Children[i]
			if index, ok := step.Cases[child.Tag]; ok {
				if item := picked(step, index, child); m.passes(test, item) {
					found = append(found, item)
				}
			}
			if goesInto(step, child) {
				found = m.collect(step, test, found, parent.Children[i:i+1])
			}
		}
	}
	m.ascend()
	return found
}

func (m *machine) passes(test, item value) bool {
	return test == nil || bool(as[term.Bool](m, m.apply(test, item)))
}

func goesInto(step *ir.Step, n *term.Node) bool {
	return len(n.Children) > 0 && step.Descend && step.Within[n.Tag]
}

// A childCursor is the children that a step has yet to look at.
type childCursor struct {
	opaque
	step *ir.Step
	rest []term.Node
}

// A childWalker lists lazily what a step selects among one element's children, so that an index costs only its distance.
type childWalker struct {
	rest *function // gives the list from a cursor on
}

func newChildWalker() *childWalker {
	w := &childWalker{}
	w.rest = thunkFunction(1, func(m *machine, env []value) value { return w.from(*as[*childCursor](m, env[0])) })
	return w
}

func (w *childWalker) from(cursor childCursor) value {
	for i := range cursor.rest {
		child := &cursor.rest[i]
		if index, ok := cursor.step.Cases[child.Tag]; ok {
			after := &childCursor{step: cursor.step, rest: cursor.rest[i+1:]}
			return &term.Cons{Head: picked(cursor.step, index, child), Tail: newThunk(w.rest, after)}
		}
	}
	return term.Nil{}
}

// collectKept is collect for a step with an index. Keep is a function that is given the list of what the step selects
// among one parent's children, and gives some of them in the same order.
func (w *childWalker) collectKept(m *machine, step *ir.Step, keep value, found []value, parent *term.Node) []value {
	m.descend()
	var kept *term.Cons
	if selected := m.cell(w.from(childCursor{step: step, rest: parent.Children})); selected != nil {
		kept = m.cell(m.apply(keep, selected))
	}
	for i := 0; i < len(parent.Children) && (kept != nil || step.Descend); i++ {
		child := &parent.Children[i]
		if kept != nil && m.elementOf(kept.Head) == child {
			found = append(found, kept.Head)
			kept = m.cell(kept.Tail)
		}
		if goesInto(step, child) {
			found = w.collectKept(m, step, keep, found, child)
		}
	}
	m.ascend()
	return found
}

// picked returns an element that a step has found, as a case of a sum if the step can find several kinds.
func picked(step *ir.Step, index int, n *term.Node) value {
	if step.Sum {
		return &term.Sum{Index: index, Value: n}
	}
	return n
}

// elementOf returns the node of a value that is an element, or a case of a sum of elements.
func (m *machine) elementOf(v value) *term.Node {
	v = m.force(v)
	if sum, ok := v.(*term.Sum); ok {
		v = sum.Value
	}
	return as[*term.Node](m, v)
}
