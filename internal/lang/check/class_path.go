package check

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/term"
)

// `child "x" s t` and `descendant "x" s t` say that s/x and s//x have the type t. The name may be * or several, as a|b.
// The witness is an [ir.Step]. The decoder keeps the elements that it finds, and those on the way to them.
type stepClass struct{ traits }

var (
	classChild      = &stepClass{traits{name: "child", kinds: "TT", inputs: 1, named: true, witness: true, blame: 5}}
	classDescendant = &stepClass{traits{name: "descendant", kinds: "TT", inputs: 1, named: true, witness: true, blame: 4}}
)

func (*stepClass) solve(c *checker, k *constraint) {
	sources, ok := c.elementsIn(k, "a path")
	if !ok {
		return
	}
	descends := k.class == classDescendant
	sources = c.withFellows(k, sources, descends)
	mark := "/"
	candidates := c.atlas.childrenOf(c.atlas.listOf(sources))
	of := func(e *types.Element) counts { return c.atlas.countChildren(e, k.name) }
	if descends {
		mark = "//"
		candidates = c.atlas.progeny(candidates)
		of = func(e *types.Element) counts { return c.descend(e.DTD, k.name).below[e.Decl.Tag.Index] }
	}
	found := c.atlas.withNames(candidates, k.name)
	for _, e := range found.elements {
		c.keep.element(e)
	}
	step, item := found.step(mark + k.name)
	if descends {
		step.Descend = true
		step.Within = make(map[*term.Tag]bool, len(candidates.elements))
		for _, e := range candidates.elements {
			if of(e).most > 0 {
				step.Within[e.Decl.Tag] = true
				c.keep.element(e)
			}
		}
	}
	if len(found.elements) == 0 && c.servesAnyElement(k) {
		step.Shape = ir.Star
		c.gives(k, types.New(types.List, types.Never()), constant(step))
		return
	}
	for name := range strings.SplitSeq(k.name, "|") {
		if !candidates.has(name) {
			c.failStep(k, name, sources, candidates.elements)
			return
		}
	}
	step.Shape = count(k.args[0], of)
	c.gives(k, shaped(step.Shape, item), constant(step))
}

func (c *checker) failStep(k *constraint, name string, sources, candidates []*types.Element) {
	source := sources[0].Type.String()
	if len(sources) > 1 {
		source = c.startOf(k).String()
	}
	what := k.class.info().name
	if name != "*" {
		what += " `" + name + "`"
	}
	r := c.fail(k, codePath, "`%s` never has a %s", source, what)
	below := descendants(sources...)
	deeper := slices.IndexFunc(below.Nodes, func(e *types.Element) bool { return e.Name() == name })
	switch {
	case deeper >= 0:
		path := strings.Join(elementNames(below.Path(below.Nodes[deeper])), "/")
		r.hint("it lies deeper: `/%s` reaches it, and `//%s` finds it at any depth", path, name)
	case slices.ContainsFunc(sources, func(e *types.Element) bool { return e.Attribute(name) != nil }):
		r.hint("it has an attribute of that name, which is `@%s`", name)
	case name == "text":
		r.hint("an element's text is `text e`")
	case !r.suggest("", name, elementNames(candidates)) && len(candidates) > 0:
		r.hint("it can have %s", spell.Or(quoted(elementNames(candidates))))
	}
	if len(sources) == 1 {
		r.note(declared(sources[0]))
	}
}

func (*stepClass) failAmbiguous(c *checker, k *constraint) { c.failUnknownSource(k) }

func (c *checker) failUnknownSource(k *constraint) {
	c.fail(k, codeAmbiguous, "nothing says what element the path to `%s` starts from", k.name).
		hint("give the function a signature, as in main : X.root -> ...; for a division, put spaces around the /")
}

// elementsIn returns the declared elements in k's first argument, once it is known and made of elements and text.
func (c *checker) elementsIn(k *constraint, what string) (elements []*types.Element, ok bool) {
	if !k.ready(k.args[0]) {
		return nil, false
	}
	leaves := types.Leaves(k.args[0])
	elements = make([]*types.Element, 0, len(leaves))
	for _, leaf := range leaves {
		if e := types.ElementOf(leaf); e != nil && e.Decl.Declared {
			elements = append(elements, e)
		}
	}
	if leaf := foreign(leaves); leaf != nil || len(elements) == 0 {
		r := c.fail(k, codePath, "%s starts from elements of a DTD, but this is `%s`", what, k.args[0])
		if leaf != nil && (leaf.Head == types.Int || leaf.Head == types.Real) {
			r.hint("for a division, put spaces around the /")
		}
		return nil, false
	}
	return elements, true
}

func wanted(names string, e *types.Element) bool {
	if e == nil || !e.Decl.Declared {
		return false
	}
	if names == "*" {
		return true
	}
	for names != "" {
		var name string
		name, names, _ = strings.Cut(names, "|")
		if name == e.Name() {
			return true
		}
	}
	return false
}

func children(of []*types.Element) []*types.Element {
	if len(of) == 1 {
		return of[0].Children()
	}
	var all []*types.Element
	seen := map[*types.Element]bool{}
	for _, e := range of {
		for _, child := range e.Children() {
			if !seen[child] {
				seen[child] = true
				all = append(all, child)
			}
		}
	}
	return all
}

func elementNames(elements []*types.Element) []string {
	var names []string
	for _, e := range elements {
		names = append(names, e.Name())
	}
	return names
}

// `element t` says that t is an element or a sum of elements. Its witness picks those out of any others.
type elementClass struct{ traits }

var classElement = &elementClass{traits{name: "element", kinds: "T", witness: true, needsAnnotation: true}}

func (*elementClass) solve(c *checker, k *constraint) {
	t := k.args[0]
	if !k.ready(t) {
		return
	}
	elements := types.Roots(t)
	if elements == nil && !caseless(t) {
		c.fail(k, codeConstraint, "%s gives an element or a sum of elements, but `%s` is needed", k.subject(), t)
		return
	}
	picked := c.atlas.listOf(elements)
	step, _ := picked.step(t.String())
	step.Sum = t.Head == types.One
	step.DTDs = picked.declaredIn()
	c.done(k, constant(step))
}

// servesAnyElement reports whether k is a step to * that was not written for one element, and so must also serve those
// from which it finds nothing. Code may have been built by a function that takes any element.
func (c *checker) servesAnyElement(k *constraint) bool {
	return k.name == "*" && (k.via != "" || k.about != "" || c.running)
}
