package check

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// `attribute "x" s t` says that s@x has the type t. Its witness reads the attribute.
type attributeClass struct{ traits }

var classAttribute = &attributeClass{traits{name: "attribute", kinds: "TT", inputs: 1, named: true, witness: true, blame: 3}}

// solve types e@name.
func (*attributeClass) solve(c *checker, k *constraint) {
	sources, ok := c.elementsIn(k, "an attribute's path")
	if !ok {
		return
	}
	if fellows := c.fellowsOf(k, sources); fellows != nil && sources[0].Attribute(k.name) == nil {
		sources = fellows
	}
	found := c.atlas.attributeOf(c.atlas.listOf(sources), k.name)
	value := found.value
	if value == nil {
		c.failAttribute(k, k.name, sources...)
		return
	}
	for _, e := range found.owners {
		c.keep.attribute(e, k.name)
	}
	step := &ir.Step{Text: "@" + k.name, Cases: found.slots, Tokens: value.Head == types.List}
	step.Shape = count(k.args[0], func(e *types.Element) counts {
		switch a := e.Attribute(k.name); {
		case a == nil:
			return counts{}
		case a.Presence == dtd.Implied:
			return counts{0, 1}
		}
		return counts{1, 1}
	})
	c.gives(k, shaped(step.Shape, value), prim("_attribute", k.at, constant(step)))
}

func (*attributeClass) failAmbiguous(c *checker, k *constraint) { c.failUnknownSource(k) }

func (c *checker) failAttribute(k *constraint, name string, elements ...*types.Element) {
	code, owner := codeAttribute, elements[0].Type
	if k.class == classAttribute {
		code = codePath
	}
	if len(elements) > 1 {
		owner = c.startOf(k)
	}
	r := c.fail(k, code, "`%s` has no attribute `%s`", owner, name)
	names := attributeNames(elements...)
	switch {
	case slices.Contains(elementNames(children(elements)), name):
		r.hint("it has a child of that name")
	case !r.suggest("", name, names) && names != nil:
		r.hint("its attributes are %s", spell.And(quoted(names)))
	}
}

func attributeNames(elements ...*types.Element) []string {
	var names []string
	for _, e := range elements {
		for _, a := range e.Decl.Attributes {
			if !slices.Contains(names, a.Name) {
				names = append(names, a.Name)
			}
		}
	}
	return names
}

// `assigns "x" e v` says that a v can be the value of the attribute x of the element e.
type assignsClass struct{ traits }

var classAssigns = &assignsClass{traits{name: "assigns", kinds: "TT", named: true, vacuous: true}}

// solve checks the value given to an attribute: text, an option of it, or a sequence of tokens.
func (*assignsClass) solve(c *checker, k *constraint) {
	e := c.target(k)
	value := k.args[1]
	if e == nil {
		return
	}
	a := e.Attribute(k.name)
	if a == nil {
		c.failAttribute(k, k.name, e)
		return
	}
	allowed := types.AttributeValue(a)
	if !k.ready(value) {
		return
	}
	declaration := a.Note("the attribute is declared here")
	inner := value
	for inner.Head == types.Option {
		inner = inner.Args[0]
		if a.Presence == dtd.Required {
			c.fail(k, codeAttribute, "`%s` requires the attribute `%s`, but this value is `%s`, which may be absent", e.Type, a.Name, value).
				hint("say what stands in for it: default \"...\" value").note(declaration)
			return
		}
	}
	if shape, item := c.shapeOf(inner); item != nil && shape.Repeats() && allowed.Head != types.Enum {
		inner = item
	}
	switch {
	case types.Compare(inner, types.Never()) == types.Equal:
	case !types.IsText(inner):
		r := c.fail(k, codeAttribute, "the attribute `%s` takes text, but this is `%s`", a.Name, value)
		r.adviseContent(inner)
		if types.ElementOf(inner) != nil {
			r.hint("`text` gives an element's text")
		}
	case allowed.Head != types.Enum || widens(inner, allowed):
	case inner.Head == types.Enum:
		stray, _ := types.ValueOutside(inner, allowed)
		c.notInEnumeration(k, stray, allowed).note(declaration)
	default:
		c.fail(k, codeEnum, "the attribute `%s` takes `%s`, but this is a `String`, which could be anything", a.Name, allowed).
			hint("give it a literal, an enumeration, or `toEnum text`, which is None unless the text is one of the values").note(declaration)
	}
	k.solved = true
}

func (*assignsClass) guess(d *defaulter, k *constraint, now round) bool {
	if now != roundEnumeration {
		return false
	}
	e := types.ElementOf(k.args[0])
	if e == nil || e.Attribute(k.name) == nil {
		return false
	}
	return d.setText(k, k.args[1], types.AttributeValue(e.Attribute(k.name)), d.free)
}

// target returns the element that is k's first argument, once that is known.
func (c *checker) target(k *constraint) *types.Element {
	e := types.ElementOf(k.args[0])
	if e == nil && k.args[0].Head != types.Var {
		r := c.fail(k, codeConstraint, "this needs one element of a DTD, but has `%s`", k.args[0])
		if _, item := c.shapeOf(k.args[0]); item != nil {
			r.hint("`for` takes the elements of a sequence one at a time")
		}
	}
	return e
}

// `updates "x" e v` is assigns for `e with @x = v`. Its witness sets the attribute.
type updatesClass struct{ traits }

var classUpdates = &updatesClass{traits{name: "updates", kinds: "TT", named: true, witness: true}}

func (*updatesClass) solve(c *checker, k *constraint) {
	if e := c.target(k); e != nil {
		c.derive(k, classAssigns, k.name, k.args...)
		c.done(k, prim("_assign", k.at, constant(&ir.Layout{Tag: e.Decl.Tag, Fields: []ir.Field{{Slot: e.Decl.Tag.Slot(k.name)}}})))
	}
}

// `spreads "x y" e r` says that the record r gives the element e its attributes, but for x and y, which the tag gives.
// Its witness sets them.
type spreadsClass struct{ traits }

var classSpreads = &spreadsClass{traits{name: "spreads", kinds: "TT", named: true, witness: true}}

func (*spreadsClass) solve(c *checker, k *constraint) {
	e := c.target(k)
	record := k.args[1]
	if e == nil || !k.ready(record) {
		return
	}
	if record.Head != types.All || len(labelNames(record.Args[0])) < len(record.Args[0].Args) {
		c.fail(k, codeAttribute, "a splice among attributes is a record of labels, such as `attributes e`, but this is `%s`", record)
		return
	}
	written := strings.Fields(k.name)
	l := ir.NewLayout(e, record)
	for i, member := range record.Args[0].Sorted() {
		if slices.Contains(written, member.Name) {
			l.Fields[i].Slot = -1
		} else {
			c.derive(k, classAssigns, member.Name, e.Type, member.Args[0])
		}
	}
	c.requireAttributes(e, k.at, append(written, labelNames(record.Args[0])...))
	c.done(k, prim("_assign", k.at, constant(l)))
}

func (c *checker) requireAttributes(e *types.Element, at syntax.Span, given []string) {
	for _, a := range e.Decl.Attributes {
		if a.Presence == dtd.Required && !slices.Contains(given, a.Name) {
			c.errorf(at, codeAttribute, "`%s` requires the attribute `%s`", e.Type, a.Name).
				hint("add %s=\"...\" or %[1]s=<<term>> to the tag", a.Name).note(a.Note("the attribute is declared here"))
		}
	}
}
