package check

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/cst"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// `parent "x" s t`, `ancestor`, `preceding` and `following` are `child` for the steps that go up and sideways. Their
// types come from all the places where the DTD lets an element stand. Any element may also stand alone, so each can be
// empty. The decoder keeps the siblings that they find; it builds no element without those above it.
type axisClass struct {
	traits
	axis   string
	member string // what one of the things that it finds is called
}

var (
	classParent    = newAxisClass("parent", cst.ParentAxis, "a parent")
	classAncestor  = newAxisClass("ancestor", cst.AncestorAxis, "an ancestor")
	classPreceding = newAxisClass("preceding", cst.PrecedingAxis, "a preceding sibling")
	classFollowing = newAxisClass("following", cst.FollowingAxis, "a following sibling")
)

func newAxisClass(name, axis, member string) *axisClass {
	return &axisClass{traits{name: name, kinds: "TT", inputs: 1, named: true, witness: true, blame: 4}, axis, member}
}

func axisClassOf(axis syntax.Axis) *axisClass {
	all := []*axisClass{classParent, classAncestor, classPreceding, classFollowing}
	return all[slices.IndexFunc(all, func(a *axisClass) bool { return a.axis == string(axis) })]
}

func (a *axisClass) solve(c *checker, k *constraint) {
	sources, ok := c.elementsIn(k, "a path")
	if !ok {
		return
	}
	candidates := a.candidates(c, sources)
	isLacking := func(name string) bool { return !candidates.has(name) }
	if fellows := c.fellowsOf(k, sources); fellows != nil && slices.ContainsFunc(strings.Split(k.name, "|"), isLacking) {
		sources = fellows
		candidates = a.candidates(c, sources)
	}
	for name := range strings.SplitSeq(k.name, "|") {
		if !c.servesAnyElement(k) && isLacking(name) {
			a.fail(c, k, name, sources, candidates.elements)
			return
		}
	}
	found := c.atlas.withNames(candidates, k.name)
	step, item := found.step(a.axis + k.name)
	step.Axis = a.axis
	step.Shape = ir.Star
	switch a.axis {
	case cst.ParentAxis:
		step.Shape = count(k.args[0], func(*types.Element) counts { return counts{0, 1} })
	case cst.PrecedingAxis, cst.FollowingAxis:
		for _, e := range found.elements {
			c.keep.element(e)
		}
	}
	c.gives(k, shaped(step.Shape, item), constant(step))
}

func (*axisClass) failAmbiguous(c *checker, k *constraint) { c.failUnknownSource(k) }

// candidates returns the elements that can lie on the axis from any of the sources, each once.
func (a *axisClass) candidates(c *checker, sources []*types.Element) *elementList {
	parents := c.atlas.parentsOf(c.atlas.listOf(sources))
	switch a.axis {
	case cst.ParentAxis:
		return parents
	case cst.AncestorAxis:
		return c.atlas.ancestry(parents)
	}
	var siblings []*types.Element
	searched := map[model]bool{}
	for _, parent := range parents.elements {
		if searched[modelOf(parent)] {
			continue
		}
		searched[modelOf(parent)] = true
		search := siblingSearch{
			backward: a.axis == cst.PrecedingAxis,
			isSource: func(s glushkov.Symbol) bool { return slices.Contains(sources, parent.DTD.Elements[s]) },
		}
		search.walk(parent.Decl.Model)
		c.spend(len(search.found))
		for _, symbol := range search.found {
			if e := parent.DTD.Elements[symbol]; wanted("*", e) {
				siblings = append(siblings, e)
			}
		}
	}
	return c.atlas.listOf(distinctElements(siblings))
}

func distinctElements(elements []*types.Element) []*types.Element {
	seen := map[*types.Element]bool{}
	return slices.DeleteFunc(elements, func(e *types.Element) bool {
		repeated := seen[e]
		seen[e] = true
		return repeated
	})
}

// A siblingSearch finds the symbols that a content model allows anywhere after a source, or anywhere before one.
type siblingSearch struct {
	backward bool
	isSource func(glushkov.Symbol) bool
	found    []glushkov.Symbol
}

// walk searches an expression, and reports whether that has a source in it.
func (s *siblingSearch) walk(e *glushkov.Expr) (hasSource bool) {
	if e.Op == glushkov.OpSymbol {
		return s.isSource(e.Symbol)
	}
	subs := slices.Clone(e.Subs)
	if s.backward {
		slices.Reverse(subs)
	}
	for _, sub := range subs {
		if hasSource && e.Op != glushkov.OpChoice {
			s.found = append(s.found, sub.Symbols()...)
		} else if s.walk(sub) {
			hasSource = true
		}
	}
	if hasSource && (e.Op == glushkov.OpStar || e.Op == glushkov.OpPlus) {
		s.found = append(s.found, e.Symbols()...)
	}
	return hasSource
}

func (a *axisClass) fail(c *checker, k *constraint, name string, sources, candidates []*types.Element) {
	source := c.startOf(k)
	if len(sources) == 1 {
		source = sources[0].Type
	}
	what := a.member
	if name != "*" {
		what += " `" + name + "`"
	}
	r := c.fail(k, codePath, "`%s` never has %s", source, what)
	word := strings.Trim(a.axis, "/:")
	switch {
	case slices.Contains(elementNames(children(sources)), word):
		r.hint("to put its child `%s` before a list, leave spaces around the ::", word)
	case a == classParent && slices.Contains(elementNames(classAncestor.candidates(c, sources).elements), name):
		r.hint("it lies higher: `/ancestor::%s` finds it", name)
	case !r.suggest("", name, elementNames(candidates)) && len(candidates) > 0:
		r.hint("it can have %s", spell.Or(quoted(elementNames(candidates))))
	}
}

// `holds d e` says that d is an element, or a sum of elements, that is an e or can have one within it. The e is one type
// of element, so that a function from e to e leaves d valid. The witness is the step that finds them.
type holdsClass struct{ traits }

var classHolds = &holdsClass{traits{name: "holds", kinds: "TT", witness: true}}

func (*holdsClass) solve(c *checker, k *constraint) {
	if !k.ready(k.args...) {
		return
	}
	roots := types.Roots(k.args[0])
	e := types.ElementOf(k.args[1])
	switch {
	case roots == nil:
		c.fail(k, codeConstraint, "%s changes an element, but this is `%s`", k.subject(), k.args[0])
	case e == nil && k.args[1].Follow().Head == types.Option:
		c.fail(k, codeConstraint, "%s needs exactly one element in place of each, but its function gives `%s`", k.subject(), k.args[1]).
			hint("`default e (...)` keeps the old element where there is no new one; to delete elements, use a `rewrite`")
	case e == nil:
		c.fail(k, codeConstraint, "%s replaces elements of one type, but these are `%s`", k.subject(), k.args[1]).
			hint("update each type in turn, or use a `rewrite`")
	case !slices.Contains(roots, e) && !descendants(roots...).Has(e):
		c.fail(k, codePath, "`%s` never holds a `%s`", k.args[0], e.Type)
	default:
		step, _ := c.atlas.listOf([]*types.Element{e}).step("//" + e.Name())
		step.Descend = true
		step.Within = map[*term.Tag]bool{}
		for _, above := range classAncestor.candidates(c, []*types.Element{e}).elements {
			step.Within[above.Decl.Tag] = true
		}
		c.done(k, constant(step))
	}
}

// notePlaceUse raises the program's awareness to what a function of the prelude needs.
func (c *checker) notePlaceUse(b *binding) {
	if b != c.prelude.values[b.name] {
		return
	}
	switch b.name {
	case "position":
		c.keep.aware(ir.Places)
	case "update":
		c.keep.aware(ir.Identities)
	case "nodeId", "readCode": // code that is read may use anything
		c.keep.aware(ir.Names)
		c.keep.everything = true // so that a name does not depend on what else the program looks at
	}
}
