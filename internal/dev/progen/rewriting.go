package progen

import (
	"cmp"
	"slices"
)

// This file has the forms that apply a rewrite. Only some know the type of its result; the others use it in a way
// that suits any type.

func (rw *rewrite) accepts(t *typ) bool {
	return t.isContent() && !slices.ContainsFunc(t.leaves(), func(leaf *typ) bool {
		return leaf.kind == elementKind && leaf.element.schema != rw.from
	})
}

// keepsShape reports whether the checker gives a rewritten t the type of its image. It simplifies the types of
// results, as from a** to a*, but leaves the outermost tuples as they are.
func (rw *rewrite) keepsShape(t *typ) bool {
	if isSequence(t) {
		return !slices.ContainsFunc(t.parts, func(part *typ) bool { return !rw.keepsShape(part) })
	}
	image := rw.image(t)
	return image != nil && isSimplest(image) && !nestsSequences(t)
}

// nestsSequences reports whether t has a sequence within a sequence. The checker spreads the inner one, even if its
// image happens to be a T+.
func nestsSequences(t *typ) bool {
	return slices.ContainsFunc(t.parts, func(part *typ) bool {
		return isSequence(t) && isSequence(part) || nestsSequences(part)
	})
}

// isSequence reports whether t is a tuple other than a T+.
func isSequence(t *typ) bool { return t.kind == tupleKind && t.item() == nil }

func isRepetition(t *typ) bool { return t.item() != nil }

func isSimplest(t *typ) bool {
	if item := t.item(); item != nil {
		repeatsRepetition := isRepetition(item) || item.kind == sumKind && slices.ContainsFunc(item.parts, isRepetition)
		return !repeatsRepetition && isSimplest(item)
	}
	if len(t.parts) < 2 && (t.kind == tupleKind || t.kind == sumKind) {
		return false
	}
	return !slices.ContainsFunc(t.parts, func(part *typ) bool {
		merges := t.kind == sumKind && (part.kind == sumKind || part.kind == optionKind) || isSequence(t) && isSequence(part)
		return merges || !isSimplest(part)
	})
}

// image returns t with each leaf replaced by the type of its result. It returns nil unless
// each element becomes one element or String, and the cases of each sum stay apart.
func (rw *rewrite) image(t *typ) *typ {
	if t.isText() {
		return rw.resultOf(t)
	}
	if t.kind == elementKind {
		result := rw.resultOf(t)
		if result == nil || !isAtom(result) {
			return nil
		}
		return result
	}
	var parts []*typ
	for _, part := range t.parts {
		image := rw.image(part)
		if image == nil || t.kind == sumKind && hasMember(parts, image) {
			return nil
		}
		parts = append(parts, image)
	}
	return compound(t.kind, parts...)
}

// apply rewrites a value whose type has an image.
func (c *call) apply(t *typ, v value) value {
	switch v := v.(type) {
	case items:
		var result items
		for i, item := range v {
			result = append(result, c.apply(partAt(t, i), item))
		}
		return result
	case variant:
		member := t.member(v.key)
		return variant{c.image(member).key(), c.apply(member, v.value)}
	}
	return c.leaf(v)
}

func (g gen) rewriteFor(t *typ) *rewrite {
	callable := g.callable()
	for _, i := range g.Perm(len(callable)) {
		if callable[i].accepts(t) {
			return callable[i]
		}
	}
	return nil
}

// calledOn returns a term of type t that applies a rewrite to e, and has the value that f makes of the two.
func (g gen) calledOn(t *typ, rw *rewrite, e *expr, f func(*call, value) value, after ...any) *expr {
	callee := g.named(rw)
	result := g.form(t, func(en *env) value { return f(callee.call(en), e.meaning(en)) }, callee.source, " ", e, source(after))
	result.direct = true
	return result
}

func (g gen) rewrittenBy(rw *rewrite, e *expr) *expr {
	t := e.typ
	return g.calledOn(rw.image(t), rw, e, func(c *call, v value) value { return c.apply(t, v) })
}

func (g gen) rewritten(e *expr) *expr {
	rw := g.rewriteFor(e.typ)
	if rw == nil || !rw.keepsShape(e.typ) {
		return nil
	}
	return g.rewrittenBy(rw, e)
}

// anyRewritten starts from a rewrite and looks for a subject whose shape it keeps, which few terms have by chance.
// The subject is built as a value, or is an element's content, which the product holds as flat nodes.
func (g gen) anyRewritten() *expr {
	rw := pick(g, g.callable())
	for range 8 {
		if parent := pick(g, rw.from.elements); len(parent.model.leaves()) > 1 && rw.keepsShape(parent.model) && g.oneIn(2) {
			return g.rewrittenBy(rw, g.content(g.term(parent.typ)))
		}
		if t := g.contentType(rw.from, 2+g.IntN(2)); rw.keepsShape(t) && g.oneIn(2) {
			return g.rewrittenBy(rw, g.term(t))
		}
	}
	return g.term(g.anyType())
}

// everyRewrite applies each rewrite to the content of a root, which reaches many rules and so shows the layers in force.
func (g gen) everyRewrite() *expr {
	var results []*expr
	for _, rw := range g.callable() {
		subject := g.content(g.shallow().literal(pick(g, rw.from.elements[:2])))
		results = append(results, cmp.Or(g.leavesBy(rw, subject), g.text(g.rewrittenFlat(rw, subject))))
	}
	return g.tuple(results)
}

// rewrittenText looks at the result of a rewrite only as text, and so can take one of any type.
func (g gen) rewrittenText(e *expr) *expr {
	rw := g.rewriteFor(e.typ)
	if rw == nil {
		return nil
	}
	return g.text(g.rewrittenFlat(rw, e))
}

// rewrittenLeaves converts the result of a rewrite, of whatever shape, to the list of its elements and texts.
func (g gen) rewrittenLeaves(e *expr) *expr {
	rw := g.rewriteFor(e.typ)
	if rw == nil {
		return nil
	}
	return g.leavesBy(rw, e)
}

func (g gen) leavesBy(rw *rewrite, e *expr) *expr {
	if slices.ContainsFunc(e.typ.leaves(), func(leaf *typ) bool { return rw.resultOf(leaf) == nil }) {
		return nil
	}
	members := []*typ{stringType}
	for _, target := range rw.to.elements {
		members = append(members, target.typ)
	}
	t := listOf(sumOf(members...))
	asCase := func(leaf value) value { return variant{typeOfChild(leaf).key(), leaf} }
	meaning := func(c *call, v value) value { return mapped(atomsOf(nil, mapped(atomsOf(nil, v), c.leaf)), asCase) }
	return g.calledOn(t, rw, e, meaning, " :> ", t)
}

// rewrittenTo makes a term of type t by rewriting one whose image is t.
func (g gen) rewrittenTo(t *typ) *expr {
	if len(g.callable()) == 0 || !t.isContent() {
		return nil
	}
	rw := pick(g, g.callable())
	from := g.preimage(rw, t)
	if !rw.accepts(from) || !rw.keepsShape(from) || !rw.image(from).is(t) {
		return nil
	}
	return g.rewrittenBy(rw, g.term(from))
}

// preimage guesses a type whose image is t.
func (g gen) preimage(rw *rewrite, t *typ) *typ {
	if len(t.parts) > 0 {
		return t.withParts(func(part *typ) *typ { return g.preimage(rw, part) })
	}
	for _, i := range g.Perm(len(rw.from.elements)) {
		if e := rw.from.elements[i]; rw.resultOf(e.typ) == t {
			return e.typ
		}
	}
	return t
}

// rewrittenInto splices the result of a rewrite, of whatever type, into a mixed element that has room for it.
func (g gen) rewrittenInto(e *expr) *expr {
	rw := g.rewriteFor(e.typ)
	if rw == nil {
		return nil
	}
	for _, parent := range rw.to.elements {
		if !slices.ContainsFunc(e.typ.leaves(), func(leaf *typ) bool { return !parent.admits(rw.resultOf(leaf)) }) && parent.isMixed() {
			return g.literalWith(parent, func(g gen) []*expr { return []*expr{g.splice(g.rewrittenFlat(rw, e))} })
		}
	}
	return nil
}

// rewrittenFlat has no type, and its value is the flat children that it gives.
func (g gen) rewrittenFlat(rw *rewrite, e *expr) *expr {
	return g.calledOn(nil, rw, e, func(c *call, v value) value { return c.flat(v) })
}
