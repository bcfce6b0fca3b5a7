package typesys

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/core"
	"github.com/xmltir/xmltir/internal/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// An XML pattern becomes an ordinary pattern on the element's content. Its items are shared out, left to right, among
// the parts of the content's type: a splice takes the largest part that it can, and <<_>> as many parts as it can.

// A patternItem is a child of an XML pattern, already checked against a type of its own.
type patternItem struct {
	checked
	t        *types.Type
	wildcard bool
}

func (p *patterns) xml(e *syntax.Element, parent, t *types.Type) checked {
	tag := p.tagType(e, parent)
	p.is(e.Tag.Span, tag, t)
	if tag.Head == types.Unknown {
		p.salvage(e)
		return checked{}
	}
	p.coverage.xml = true
	var items []patternItem
	for _, written := range p.significant(e, tag) {
		items = append(items, p.xmlItem(written, tag))
	}
	target, body := types.ElementOf(tag), types.Unfold(tag)
	if target != nil {
		body = target.Content()
	}
	var content checked
	s := sharer{patterns: p, items: items}
	if s.share(p.resolve(body), 0, func(whole checked, next int) bool {
		content = whole
		return !slices.ContainsFunc(items[next:], func(item patternItem) bool { return !item.wildcard })
	}) {
		p.commit(p.scope, origin{at: e.Span})
		p.drain()
	} else {
		p.errorf(e.Tag.Span, codePattern, "the children of this pattern cannot be those of `%s`, whose content is `%s`", tag, body).
			hint("every required part needs an item; <<_>> stands for any run of parts")
	}
	if target == nil {
		p.noAttributes(e, tag)
		return content
	}
	both := &core.Both{}
	for _, a := range e.Attributes {
		attribute := p.xmlAttribute(a, tag)
		both.Patterns = append(both.Patterns, attribute.pattern)
		if attribute.cover != nil { // it may refuse the element, so it covers nothing for certain
			content.cover = p.constant(term.Int(e.From), types.New(types.Int)).cover
		}
	}
	if e.Spread != nil {
		all := prim("_attributes", e.Span, constant(core.NewLayout(target, target.Attributes())))
		both.Patterns = append(both.Patterns, &core.Through{Fun: all, Result: p.pattern(e.Spread, target.Attributes()).pattern})
	}
	both.Patterns = append(both.Patterns, &core.Through{Fun: p.contentOf(target, e.Span), Result: content.pattern})
	return checked{both, content.cover}
}

func (p *patterns) xmlItem(written syntax.Term, parent *types.Type) patternItem {
	t := p.fresh()
	switch written := written.(type) {
	case *syntax.Element:
		return patternItem{checked: p.xml(written, parent, t), t: t}
	case *syntax.Escape:
		return patternItem{p.pattern(written.Term, t), t, isWildcard(written.Term)}
	}
	t = types.New(types.String)
	return patternItem{checked: p.constant(term.String(p.text(written, parent)), t), t: t}
}

// xmlAttribute checks name=<<p>>, which matches e@name, and name="text", which matches that value.
func (p *patterns) xmlAttribute(a *syntax.Attribute, tag *types.Type) checked {
	t := p.fresh()
	read := p.relate(a.Name.Span, classAttribute, a.Name.Name, tag, t)
	if !a.Quoted {
		escape, _ := a.Parts[0].(*syntax.Escape)
		value := p.pattern(escape.Term, t)
		return checked{&core.Through{Fun: read, Result: value.pattern}, value.cover}
	}
	var text strings.Builder
	for _, part := range a.Parts {
		if escape, ok := part.(*syntax.Escape); ok {
			p.errorf(escape.Span, codePattern, "a pattern cannot have a splice inside a quoted value")
			p.salvage(escape)
			continue
		}
		text.WriteString(p.text(part, tag))
	}
	inner := t.Follow()
	if inner.Head == types.Option {
		inner = inner.Args[0]
	}
	value := p.pattern(&syntax.Literal{Span: a.Name.Span, Value: term.String(text.String())}, inner)
	if inner != t.Follow() {
		value = p.some(value)
	}
	return checked{&core.Through{Fun: read, Result: value.pattern}, value.cover}
}

// A sharer searches for a way to share items among the parts of a type. Each method matches a type against items
// from a given one on, and passes the pattern and the next item to then; if that refuses, it undoes and tries another way.
type sharer struct {
	*patterns
	items []patternItem
}

type then func(pattern checked, next int) bool

func (s sharer) share(t *types.Type, from int, then then) bool {
	s.spend(8)
	if from < len(s.items) {
		item, m := s.items[from], s.mark()
		if item.wildcard {
			return then(checked{}, from) || then(checked{}, from+1) || s.share(t, from+1, then)
		}
		if s.unify(item.t, t) && then(item.checked, from+1) {
			return true
		}
		s.undo(m)
	}
	if items, ok := types.Items(t); ok {
		return s.sequence(items, nil, from, func(parts []checked, next int) bool { return then(s.tuple(parts, items), next) })
	}
	switch t.Head {
	case types.Option:
		return s.share(t.Args[0], from, func(value checked, next int) bool { return next > from && then(s.some(value), next) }) || then(s.none(), from)
	case types.List:
		return s.share(t.Args[0], from, func(head checked, next int) bool {
			return next > from && s.share(t, next, func(tail checked, end int) bool { return then(s.cons(head, tail), end) })
		}) || then(s.empty(), from)
	case types.One:
		row := t.Args[0]
		return row.Ground() && slices.ContainsFunc(row.Args, func(member *types.Type) bool {
			return s.share(member, from, func(value checked, next int) bool {
				return then(s.member(core.Index(row.Index(member)), member, row, value), next)
			})
		})
	case types.All:
		members := t.Args[0].Sorted()
		return t.Ground() && s.unordered(members, make([]checked, len(members)), make([]bool, len(members)), from, then)
	case types.String:
		return then(s.constant(term.String(""), t), from)
	default:
	}
	return false
}

func (s sharer) sequence(ts []*types.Type, parts []checked, from int, then func([]checked, int) bool) bool {
	if len(parts) == len(ts) {
		return then(parts, from)
	}
	return s.share(ts[len(parts)], from, func(part checked, next int) bool {
		return s.sequence(ts, append(slices.Clip(parts), part), next, then)
	})
}

// unordered shares items among the members of an & group, in whatever order they come.
func (s sharer) unordered(members []*types.Type, parts []checked, taken []bool, from int, then then) bool {
	if !slices.Contains(taken, false) {
		return then(s.members(parts, members), from)
	}
	for i, member := range members {
		if taken[i] {
			continue
		}
		taken[i] = true
		if s.share(member, from, func(part checked, next int) bool {
			parts[i] = part
			return s.unordered(members, parts, taken, next, then)
		}) {
			return true
		}
		taken[i] = false
	}
	return false
}
