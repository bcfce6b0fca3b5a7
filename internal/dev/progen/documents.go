package progen

import (
	"slices"
	"strconv"
)

// This file has the types that documents are read at. "A document goes to the DTD that its DOCTYPE leads to, which is
// the same file or one that declares the same. Failing that, it goes to the first, in the order of the imports, under
// which it is valid."

// documentType returns an element, or a sum of elements of both DTDs. Most such sums have one name twice, so that the
// root does not tell the DTD.
func (g gen) documentType() *typ {
	root := func(s *schema) *typ { return pick(g, s.elements[:2]).typ }
	if g.oneIn(2) {
		return root(pick(g, g.schemas))
	}
	narrow, wide := g.schemas[0], g.schemas[1]
	cases := []*typ{root(narrow)}
	if !g.oneIn(4) {
		cases = append(cases, wide.element(cases[0].element.name).typ)
	}
	for len(cases) < 2 || g.oneIn(4) && len(cases) < 3 {
		if other := root(pick(g, g.schemas)); !hasMember(cases, other) {
			cases = append(cases, other)
		}
	}
	g.Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
	return sumOf(cases...)
}

// firstValid returns a document as the first imported DTD reads it, of those that it is a valid case of t for.
func (g gen) firstValid(t *typ, written *node) *node {
	for _, s := range g.importOrder {
		if root := s.read(written); root != nil && hasMember(t.leaves(), root.element.typ) {
			return root
		}
	}
	panic("progen: a document is valid under no DTD")
}

// read returns an element of either schema as one of s, or nil if it is not valid there.
func (s *schema) read(written *node) *node {
	if !slices.ContainsFunc(s.elements, func(e *element) bool { return e.name == written.element.name }) {
		return nil
	}
	var children items
	for _, child := range written.children {
		if inner, ok := child.(*node); ok {
			inner = s.read(inner)
			if inner == nil {
				return nil
			}
			child = inner
		}
		children = append(children, child)
	}
	n := s.element(written.element.name).newNode(written.attributes, children)
	for _, a := range n.element.attributes {
		if v, given := n.attributes[a.name]; given && a.typ.kind == enumKind && !slices.Contains(a.typ.values, v) {
			return nil
		}
	}
	if _, fits := n.content(); !fits {
		return nil
	}
	return n
}

// fromArgument reads a second document.
func (g gen) fromArgument(t *typ) *expr {
	if t.kind != elementKind && (t.kind != sumKind || len(t.parts) < 2 || len(elementCases(t)) < len(t.parts)) {
		return nil
	}
	name := "document" + strconv.Itoa(len(g.documents))
	in := g.shallow().input(t, false)
	g.documents[name] = in
	return g.constant(t, in.value, `(arg "`+name+`")`).opened()
}
