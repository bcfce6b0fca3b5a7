package check

import (
	"fmt"

	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A goal is the type that a term should have, and why.
type goal struct {
	t     *types.Type
	role  string      // what the term is, such as "the condition"
	name  string      // the function or definition that the role belongs to
	n     int         // if the term is an argument, which
	at    syntax.Span // where the type was asked for, if that is elsewhere
	loose bool        // the term is content, so its branches may differ in type
	texts *texts      // the term is among alternatives, whose enumerations wait for the widest type
	join  *join       // the term is among alternatives whose type is settled later

	callee *syntax.Function // if the term is an argument, the alternatives that will be matched against it, if known

	isDefinition  bool // the term is all that a signature is for
	isLaterBranch bool // the type is that of an earlier alternative
}

// part returns the goal for a part of the term.
func (g goal) part(role string, t *types.Type) goal {
	return goal{t: t, role: role, at: g.at, loose: g.loose}
}

func (g goal) describe() string {
	role := g.role
	if g.n > 0 {
		role = "the " + ordinal(g.n) + " " + role
	}
	if g.name != "" {
		role += " of `" + g.name + "`"
	}
	return role
}

// expect requires the term at the given place, which has the type actual, to meet its goal.
func (c *checker) expect(at syntax.Span, actual *types.Type, g goal) {
	c.info.term(at, actual)
	c.coversArgument(at, actual, g)
	if !g.texts.postpone(at, actual, g) && !widens(actual, g.t) {
		c.expectExactly(at, actual, g)
	}
}

func (c *checker) expectExactly(at syntax.Span, actual *types.Type, g goal) {
	m := c.unifier.Mark()
	if c.unifier.Unify(actual, g.t) {
		from := origin{at: at}
		if len(c.unifier.Postponed(m)) > 0 {
			from.goal = &goal{t: g.t, role: g.role, name: g.name, n: g.n, at: g.at}
		}
		c.commit(c.scope, from)
		c.drain()
		return
	}
	c.unifier.Undo(m)
	p := brief()
	has, needs := p.Contrast(actual, g.t)
	message := fmt.Sprintf("this is `%s`, but `%s` is needed", has, needs)
	if g.role != "" {
		message = fmt.Sprintf("%s should be `%s`, but this is `%s`", g.describe(), needs, has)
	}
	r := c.errorf(at, codeMismatch, "%s", message).note(g.at.Note("the type is given here"))
	actualPart, neededPart := c.explain(r, p, actual, g.t)
	c.adviseXPath(r, actual, g)
	if g.isLaterBranch && actualPart != nil && types.ElementOf(actualPart) != nil && types.ElementOf(neededPart) != nil {
		r.hint("branches may differ in type inside a splice or a rule, or if one is an XML literal; otherwise wrap each in `Inj`")
	}
	if g.name == "&&" && actual.Follow().Head == types.Bool {
		r.hint("`&&` extends a product; logic is written `and`")
	}
	c.unifier.Poison(actual, g.t)
	c.commit(c.scope, origin{at: at})
	c.drain()
}

// guide unifies a term's outline with its goal, if they agree, so that its parts get goals of their own.
func (c *checker) guide(outline *types.Type, g goal) {
	if g.t.Follow().Head == types.Var {
		return
	}
	m := c.unifier.Mark()
	if c.unifier.Unify(outline, g.t) && len(c.unifier.Postponed(m)) == 0 {
		c.commit(c.scope, origin{})
	} else {
		c.unifier.Undo(m)
	}
}

// widens reports whether every value of one type is, as it stands, a value of another:
// an enumeration is a String, or a larger enumeration.
func widens(from, to *types.Type) bool {
	from, to = from.Follow(), to.Follow()
	switch {
	case from.Head == types.Enum && to.Head == types.Enum:
		_, found := types.ValueOutside(from, to)
		return !found
	case from.Head == to.Head && (from.Head == types.Option || from.Head == types.List):
		return widens(from.Args[0], to.Args[0])
	}
	return from.Head == types.Enum && to.Head == types.String
}
