package typesys

import (
	"slices"

	"github.com/xmltir/xmltir/internal/core"
	"github.com/xmltir/xmltir/internal/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// branches checks the alternatives of an if, a match or a list against one goal or, for content, makes each a case of
// its own. XML literals of different names could not share a type, so among them the goal is a sum.
func (c *checker) branches(at syntax.Span, g goal, bodies []syntax.Term, branch func(i int, g goal) core.Term) []core.Term {
	terms := make([]core.Term, len(bodies))
	if g.loose && len(bodies) > 1 {
		cases := make([]*types.Type, len(bodies))
		for i := range terms {
			cases[i] = c.fresh()
			terms[i] = inject(i, branch(i, goal{t: cases[i], loose: true}))
		}
		c.expect(at, types.New(types.Either, cases...), g)
		return terms
	}
	if flexible(g.t.Follow()) {
		if tags := c.tagsOf(nil, bodies...); slices.ContainsFunc(tags, func(tag string) bool { return tag != tags[0] }) {
			c.expect(at, types.New(types.One, c.freshRow()), g)
		}
	}
	for i := range terms {
		if terms[i] = branch(i, g); g.role == "" {
			g.role = "the branch, like the one before it,"
		}
	}
	return terms
}

// tagsOf appends the names of the XML literals that terms end in.
func (c *checker) tagsOf(tags []string, terms ...syntax.Term) []string {
	for _, t := range terms {
		switch c.spend(1); t := t.(type) {
		case *syntax.Element:
			tags = append(tags, t.Tag.Name)
		case *syntax.If:
			tags = c.tagsOf(tags, t.Then, t.Else)
		case *syntax.Let:
			tags = c.tagsOf(tags, t.Body)
		}
	}
	return tags
}

// elementFor checks an XML literal against a goal. Where that is a sum, the literal is one of its cases with no Inj.
func (c *checker) elementFor(e *syntax.Element, g goal) core.Term {
	value, actual := c.element(e, nil)
	if actual.Head == types.Named && g.t.Follow().Head == types.One {
		index, row := c.insertion(e.Tag.Span, actual, c.freshRow())
		value, actual = &core.Inject{Index: index, Value: value}, types.New(types.One, row)
	}
	c.expect(e.Span, actual, g)
	return value
}
