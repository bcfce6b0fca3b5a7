package progen

// The reference's nodes do not know where they stand. So the forms that ask start from the input itself, and work out
// each element's place from its root.

import (
	"slices"
	"strings"
)

// A family is the elements below a root, in document order, with their parents.
type family struct {
	members []*node
	parents map[*node]*node
}

func familyOf(root *node) *family {
	f := &family{parents: map[*node]*node{}}
	f.adopt(root)
	return f
}

func (f *family) adopt(parent *node) {
	for _, child := range elementsIn(parent.children) {
		f.members = append(f.members, child)
		f.parents[child] = parent
		f.adopt(child)
	}
}

// along returns the elements on an axis from one below the root, nearest first.
func (f *family) along(axis string, n *node) []*node {
	siblings := elementsIn(f.parents[n].children)
	at := slices.Index(siblings, n)
	switch axis {
	case "parent":
		return []*node{f.parents[n]}
	case "following-sibling":
		return siblings[at+1:]
	case "preceding-sibling":
		slices.Reverse(siblings[:at])
		return siblings[:at]
	}
	var ancestors []*node
	for above := f.parents[n]; above != nil; above = f.parents[above] {
		ancestors = append(ancestors, above)
	}
	return ancestors
}

// axisTypes returns some of the types that can lie on an axis from t.
func axisTypes(axis string, t *typ) []*typ {
	var found []*typ
	for _, e := range t.element.schema.elements {
		children := childTypes([]*typ{e.typ})
		candidates := []*typ{e.typ}
		if strings.HasSuffix(axis, "sibling") {
			candidates = nil
			if item := e.model.item(); item != nil { // so its children come in any order
				candidates = children
			}
		}
		if hasMember(children, t) || axis == "ancestor" && hasMember(descendantTypes(e.typ), t) {
			found = append(found, slices.DeleteFunc(candidates, func(c *typ) bool { return hasMember(found, c) })...)
		}
	}
	return found
}

// placed is a form that asks where the input's elements of one type stand.
func (g gen) placed(e *expr) *expr {
	input := e.variable
	if input == nil || input.name != "doc" || input.typ.kind != elementKind || g.stage > 0 || descendantTypes(input.typ) == nil {
		return nil
	}
	t := pick(g, descendantTypes(input.typ))
	path := "doc//" + t.element.name
	form := func(result *typ, f func(en *env, all *family, sources []*node) value, parts ...any) *expr {
		return g.form(result, func(en *env) value {
			all := familyOf(as[*node](en.lookup(input)))
			return f(en, all, ofTypes([]*typ{t}, all.members))
		}, parts...)
	}
	axis := pick(g, []string{"parent", "ancestor", "preceding-sibling", "following-sibling"})
	switch candidates := axisTypes(axis, t); {
	case g.oneIn(6):
		return form(intType, func(_ *env, _ *family, sources []*node) value { return len(sources) },
			"count (distinct (map nodeId (list (", path, ") ++ list (", path, "))))")
	case g.oneIn(4) || candidates == nil:
		return form(listOf(intType), func(_ *env, all *family, sources []*node) value {
			var positions items
			for _, n := range sources {
				positions = append(positions, 1+len(ofTypes([]*typ{t}, all.along("preceding-sibling", n))))
			}
			return positions
		}, "map position (list (", path, "))")
	default:
		wanted := []*typ{pick(g, candidates)}
		b := g.brackets(wanted, 0, 2)
		return form(listOf(wanted[0]), func(en *env, all *family, sources []*node) value {
			var found []*node
			for _, n := range sources {
				kept := b.keep(en, ofTypes(wanted, all.along(axis, n)))
				found = append(found, slices.DeleteFunc(kept, func(n *node) bool { return slices.Contains(found, n) })...)
			}
			return asItems(wanted, found)
		}, "list (", path, "/", axis, "::", wanted[0].element.name, b.source, ")")
	}
}

// updated changes every element of one type below any element, the innermost first.
func (g gen) updated(e *expr) *expr {
	if e.typ.kind != elementKind || descendantTypes(e.typ) == nil {
		return nil
	}
	t := pick(g, descendantTypes(e.typ))
	old := g.common(t)
	body := g.with(old).shallow().term(t)
	var within func(en *env, n *node) *node
	within = func(en *env, n *node) *node {
		return n.element.newNode(n.attributes, mapped(n.children, func(child value) value {
			if inner, ok := child.(*node); ok {
				child = within(en, inner)
			}
			if typeOfChild(child) == t {
				return body.meaning(en.with(old, child))
			}
			return child
		}))
	}
	meaning := func(en *env) value { return within(en, as[*node](e.meaning(en))) }
	change := source{`(\(`, old.name, " : ", t, ") . ", body, ")"}
	return g.form(e.typ, meaning, `(\whole . update `, change, " (whole//", t.element.name, ") whole) ", e)
}
