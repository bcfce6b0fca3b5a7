package eval

// The axes, `position`, `nodeId` and `update`. All go by an element's identity, which package place keeps, and which
// elements have only as far as the program's [ir.Awareness] calls for. An edited copy of an element is that element
// still, and an axis from it leads into its document as that was read.

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/cst"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/place"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/term"
)

func (t primitiveTable) places() {
	t.add("position", "!!", func(c call) value {
		p := place.Of(c.elementOf(c.args[1]))
		if p == nil || p.Node == nil {
			c.warnOfBuilt("its `position` is always 1")
			return term.Int(1)
		}
		if p.IsRecord() {
			c.warnOfRecord("its `position` is always 1")
		}
		return term.Int(p.Position)
	})
	t.add("nodeId", "!!", func(c call) value { return term.String(c.nodeID(place.Of(c.elementOf(c.args[1])))) })
	t.add("update", "!!.!!", func(c call) value {
		u := updater{machine: c.machine, step: as[*ir.Step](c.machine, c.args[1]), change: c.args[2], chosen: map[*place.Place]bool{}}
		root := c.force(c.args[4])
		for item := range c.items(c.list(3)) {
			u.chosen[place.Of(c.elementOf(item))] = true
		}
		updated := u.updated(c.elementOf(root))
		if sum, ok := root.(*term.Sum); ok {
			return &term.Sum{Index: sum.Index, Value: updated}
		}
		return updated
	})
}

// newElement returns an element with no content yet. It is a new one unless its attributes are another's of that tag.
func (m *machine) newElement(tag *term.Tag, attrs []term.Attr) term.Node {
	element := term.Node{Tag: tag, Attrs: attrs}
	switch {
	case m.checked.Awareness == ir.Unaware || place.Of(&element) != nil:
	case m.checked.Awareness >= ir.Identities:
		place.New(tag).Stamp(&element)
	default:
		place.Erase(&element) // or a rewrite back to the first DTD would revive its place there
	}
	return element
}

// An axisCursor is how far a step has come along its axis.
type axisCursor struct {
	opaque
	step  *ir.Step
	at    *place.Place // nil at the end
	moved bool
}

// advance goes on to the next element of the axis, whatever its name, and reports whether there is one.
func (c *axisCursor) advance() bool {
	switch {
	case c.at == nil:
	case c.step.Axis == cst.PrecedingAxis:
		c.at = c.at.Sibling(-1)
	case c.step.Axis == cst.FollowingAxis:
		c.at = c.at.Sibling(+1)
	case c.step.Axis == cst.ParentAxis && c.moved:
		c.at = nil
	default:
		c.at = c.at.Parent
	}
	c.moved = true
	return c.at != nil
}

// selected returns the element at the cursor, or nil if the step does not want it.
func (c *axisCursor) selected() value {
	if index, ok := c.step.Cases[c.at.Node.Tag]; ok {
		return picked(c.step, index, c.at.Node)
	}
	return nil
}

// An axisWalker takes the steps that go up or sideways.
type axisWalker struct {
	rest *function // gives the list from a cursor on
}

func newAxisWalker() *axisWalker {
	w := &axisWalker{}
	w.rest = thunkFunction(1, func(m *machine, env []value) value { return w.from(m, *as[*axisCursor](m, env[0])) })
	return w
}

// along returns what a step finds from one element. The list is lazy, so the nearest sibling costs no more than its distance.
func (w *axisWalker) along(m *machine, step *ir.Step, source *term.Node) value {
	return w.from(m, m.startAxis(step, source))
}

// startAxis returns a cursor at the source. An axis from a built element, or one that can only lead out of a record, is
// empty, which is seldom what was meant.
func (m *machine) startAxis(step *ir.Step, source *term.Node) axisCursor {
	at := place.Of(source)
	switch {
	case at == nil || at.Node == nil:
		m.warnOfBuilt("`" + step.Text + "` finds nothing from it")
	case !at.InRecord():
	case at.IsRecord():
		m.warnOfRecord("`" + step.Text + "` finds nothing from it")
	case step.Axis == cst.AncestorAxis && !wantsAny(step, at.Document.RecordTags):
		m.warnOfRecord("`" + step.Text + "` finds nothing from within it")
	}
	return axisCursor{step: step, at: at}
}

func wantsAny(step *ir.Step, tags map[*term.Tag]bool) bool {
	for tag := range step.Cases {
		if tags[tag] {
			return true
		}
	}
	return false
}

// tagsFrom returns the tags of some elements, and of all that they can hold.
func tagsFrom(roots []*types.Element) map[*term.Tag]bool {
	tags := map[*term.Tag]bool{}
	for _, e := range graph.Search(roots, (*types.Element).Children).Nodes {
		tags[e.Decl.Tag] = true
	}
	return tags
}

// warnOfRecord says what follows from a record's having no place, once in a run.
func (m *machine) warnOfRecord(consequence string) {
	m.warnedOfRecord.Do(func() {
		m.warnOfPath("a record stands alone, so "+consequence, "take the elements that hold it as the records, or read the whole document")
	})
}

// warnOfBuilt is warnOfRecord for an element that the program has made.
func (m *machine) warnOfBuilt(consequence string) {
	m.warnedOfBuilt.Do(func() {
		m.warnOfPath("an element that was built, or carried over to another DTD, stands alone, so "+consequence,
			"ask this of the element that was read, in the first pass over it")
	})
}

func (m *machine) warnOfPath(message, hint string) {
	if warn := m.options.Document.Warn; warn != nil {
		warn(m.checked.At.Diagnostic(diag.Warning, codeBadPath, message).AddHint("%s", hint))
	}
}

func (w *axisWalker) from(m *machine, cursor axisCursor) value {
	for cursor.advance() {
		m.tick()
		if item := cursor.selected(); item != nil {
			return &term.Cons{Head: item, Tail: newThunk(w.rest, &cursor)}
		}
	}
	return term.Nil{}
}

// all returns the list of what a step finds from each source in turn, with no element twice. It leaves out
// those that fail the test, if there is one.
func (w *axisWalker) all(m *machine, step *ir.Step, test value, sources []term.Node) value {
	if len(sources) == 1 && test == nil {
		return w.along(m, step, &sources[0])
	}
	var found []value
	passed := map[*place.Place]bool{} // all that lies beyond one of these has been passed too
	for i := range sources {
		cursor := m.startAxis(step, &sources[i])
		for cursor.advance() && !passed[cursor.at] {
			m.tick()
			passed[cursor.at] = true
			if item := cursor.selected(); item != nil && m.passes(test, item) {
				found = append(found, item)
			}
		}
	}
	return term.List(found...)
}

// allKept is all for a step with an index. Keep is given the list from each source, and gives some of that.
func (w *axisWalker) allKept(m *machine, step *ir.Step, keep value, sources []term.Node) value {
	var found []value
	taken := map[*term.Node]bool{}
	for i := range sources {
		for item := range m.items(m.apply(keep, w.along(m, step, &sources[i]))) {
			if n := m.elementOf(item); !taken[n] {
				taken[n] = true
				found = append(found, item)
			}
		}
	}
	return term.List(found...)
}

// An updater is one use of `update`.
type updater struct {
	*machine
	step   *ir.Step
	change value
	chosen map[*place.Place]bool
}

// updated returns an element with the chosen ones in it changed, the innermost first. If there are none, it is n itself.
func (u *updater) updated(n *term.Node) *term.Node {
	u.descend()
	defer u.ascend()
	result := n
	for i := 0; u.step.Within[n.Tag] && i < len(n.Children); i++ {
		child := u.updated(&n.Children[i])
		if child == &n.Children[i] {
			continue
		}
		if result == n {
			result = &term.Node{Tag: n.Tag, Attrs: n.Attrs, Children: slices.Clone(n.Children)}
		}
		result.Children[i] = *child
	}
	if u.chosen[place.Of(n)] {
		return as[*term.Node](u.machine, u.apply(u.change, result))
	}
	return result
}

// nodeID returns the name of an element: node-7 for the seventh of the input, and node-LABEL-7 in any other document.
// The elements that a run builds count as one more document, in the order in which their names are asked for.
func (m *machine) nodeID(p *place.Place) string {
	if p.Document != nil {
		return nodeName(p.Document.Label, p.Number)
	}
	if m.built == nil {
		m.built = map[*place.Place]int{}
	}
	if m.built[p] == 0 {
		m.built[p] = len(m.built) + 1
	}
	return nodeName(m.inputLabel+"new", m.built[p])
}

func nodeName(label string, number int) string {
	if label != "" {
		label += "-"
	}
	return "node-" + label + strconv.Itoa(number)
}

// documentOf returns the document of a value that has just been read, or nil if its elements have no places.
func documentOf(v value) *place.Document {
	if sum, ok := v.(*term.Sum); ok {
		v = sum.Value
	}
	if n, ok := v.(*term.Node); ok && place.Of(n) != nil {
		return place.Of(n).Document
	}
	return nil
}

// label gives a document that has just been read the label for its elements' names.
func label(v value, text string) {
	if d := documentOf(v); d != nil {
		d.Label = text
	}
}

func labelOf(v value) string {
	if d := documentOf(v); d != nil {
		return d.Label
	}
	return ""
}

// argumentLabel returns a label for the document of an argument, whose name may hold what an ID cannot.
func argumentLabel(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return r < 'a' || r > 'z' }) {
		return "arg" + hex.EncodeToString([]byte(name))
	}
	return "arg." + name
}
