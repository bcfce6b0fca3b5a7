package lsp

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/check"
	"github.com/xmltir/xmltir/internal/lang/cst"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/scan"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A site is the cursor in a repaired program that has been checked.
type site struct {
	parsed
	info  *check.Info
	from  int        // of the word that is being typed
	typed string     // that word, up to the cursor
	path  []cst.Node // from the declaration down to the word

	isGlance bool // whether info is from check.Glance; then no offers are better than inexact ones
}

// complete asks the parser what the text up to the cursor ends in, and the checker what can stand there.
func (p *program) complete(ctx context.Context, cursor int) (int, []completionItem) {
	source := p.text().content
	before := parseProgram(source[:cursor] + hole)
	word, previous := lastLeaves(before.tree)
	if word.From > cursor || word.To <= cursor {
		return cursor, nil
	}
	from := word.From
	typed := source[from:cursor]
	mark := before.textOf(previous)
	at := func(filler string, offers func(site) []completionItem) []completionItem {
		return p.completeRepaired(ctx, from, cursor, filler, offers)
	}
	switch {
	case word.Kind == cst.Name:
		if offers := at(typed+hole, site.names); offers != nil {
			return from, offers
		}
		return p.completeAfterError(ctx, typed, cursor)
	case word.Kind == cst.XMLName && mark == "</":
		return from, before.endTags(source[cursor:])
	case word.Kind == cst.XMLName && mark == "<":
		return from, at(typed+hole, site.tags)
	case word.Kind == cst.XMLName:
		return from, at(hole, site.steps)
	case word.Kind == cst.Text && previous.Kind == cst.Symbol && (mark == `"` || mark == "'"):
		return from, at(hole, site.values)
	case word.Kind != cst.Unread:
		return cursor, nil
	case strings.HasPrefix(typed, "&") && nameEnd(typed, len("&")) == len(typed):
		return from + len("&"), at("&"+hole+";", site.entities)
	case nameEnd(typed, 0) == len(typed) && from > 0 && scan.IsSpace(source[from-1]):
		return from, at(hole+`=""`, site.attributes)
	}
	return p.completeAfterError(ctx, typed, cursor)
}

// lastLeaves returns the last two leaves of a tree.
func lastLeaves(tree *cst.Tree) (last, previous cst.Node) {
	for leaf := range tree.Leaves() {
		previous = last
		last = leaf
	}
	return last, previous
}

// completeRepaired puts a filler in place of the word at the cursor, and returns the offers for that place.
func (p *program) completeRepaired(ctx context.Context, from, cursor int, filler string, offers func(site) []completionItem) []completionItem {
	source := p.text().content
	repaired, ok := repair(source, from, cursor, filler)
	if !ok {
		return nil
	}
	s := site{parsed: repaired, from: from, typed: source[from:cursor], path: repaired.pathTo(from), isGlance: true}
	s.info = sound(p.glance(ctx, repaired.source))
	if found := offers(s); found != nil {
		return found
	}
	// The answer may depend on what a rewrite gives.
	s.isGlance = false
	s.info = sound(p.inspect(ctx, repaired.source))
	return offers(s)
}

// sound raises again a fault that the checker has recovered from. These diagnostics are never shown, so it would be lost.
func sound(info *check.Info, found diag.List) *check.Info {
	for _, d := range found {
		if d.Code == ir.CodeInternal {
			panic(d.Cause)
		}
	}
	return info
}

// completeAfterError offers the names that need no knowledge of the declaration, which is beyond repair.
// Unread is its text up to the cursor, as far as the parser could make nothing of it.
func (p *program) completeAfterError(ctx context.Context, unread string, cursor int) (int, []completionItem) {
	line := unread[strings.LastIndex(unread, "\n")+1:]
	inString := strings.Count(line, `"`)%2 == 1
	if inString || strings.Contains(line, "--") || strings.HasPrefix(unread, "<!") {
		return cursor, nil
	}
	source := p.text().content
	from := nameStart(source, cursor)
	isSelected := strings.TrimRight(source[:from], "/@.") != source[:from]
	if isSelected {
		return cursor, nil
	}
	info := sound(p.glance(ctx, source))
	return from, site{info: info, from: from, typed: source[from:cursor]}.names()
}

// enclosing returns the innermost node of a kind among some that hold the cursor, and those that hold it in turn.
func enclosing(path []cst.Node, kind cst.Kind) (node cst.Node, outer []cst.Node, found bool) {
	for i, node := range slices.Backward(path) {
		if node.Kind == kind {
			return node, path[:i], true
		}
	}
	return cst.Node{}, nil, false
}

// parent returns the node that the word is a part of.
func (s site) parent() cst.Node {
	if len(s.path) < 2 {
		return cst.Node{}
	}
	return s.path[len(s.path)-2]
}

func (s site) names() []completionItem {
	if parent := s.parent(); parent.Kind == cst.Select && s.from > parent.From {
		return offersOf(s.info.LabelsOf(s.termOf(parent.Children[0])), kindProperty)
	}
	qualifier, _, qualified := strings.Cut(s.typed, ".")
	symbols := s.info.NamesAt(s.from)
	if qualified {
		symbols = s.info.NamesIn(qualifier)
	} else {
		qualifier = ""
	}
	inType := s.inType()
	var offers []completionItem
	for _, symbol := range symbols {
		servesBoth := symbol.Kind == check.KindElement || symbol.Kind == check.KindImport
		isOperator := !servesBoth && !strings.ContainsFunc(symbol.Name, unicode.IsLetter)
		isWord := !isOperator && !strings.HasSuffix(symbol.Name, hole)
		if isWord && (servesBoth || inType == (symbol.Kind == check.KindType)) {
			offers = append(offers, symbolOffer(syntax.FormatName(qualifier, symbol.Name), symbol))
		}
	}
	if inType && !qualified {
		offers = append(offers, offersOf([]string{"Int", "Real", "Bool", "Char", "String"}, kindClass)...)
	}
	return offers
}

// inType reports whether the word is in a type: in a type's declaration, or after a colon with no equals sign since.
func (s site) inType() bool {
	inType := false
	for _, node := range s.path {
		if node.Kind == cst.TypeDecl {
			return true
		}
		for _, part := range node.Children {
			if part.Kind != cst.Symbol || part.From >= s.from {
				continue
			}
			switch s.textOf(part) {
			case ":", ":>":
				inType = true
			case "=":
				inType = false
			}
		}
	}
	return inType
}

func symbolOffer(label string, s check.Symbol) completionItem {
	item := completionItem{Label: label, Detail: s.Type}
	switch s.Kind {
	case check.KindElement:
		return elementOffer(label, s.Element.Decl)
	case check.KindAttribute:
		return attributeOffer(label, s.Attribute)
	case check.KindLocal:
		item.Kind = kindVariable
	case check.KindConstructor:
		item.Kind = kindConstructor
	case check.KindType:
		item.Kind = kindClass
	case check.KindImport:
		item.Kind = kindModule
	default:
		item.Kind = kindFunction
	}
	return item
}

// steps completes the name in a step of a path, or in `with @name`.
func (s site) steps() []completionItem {
	var axis syntax.Axis
	for _, part := range s.parent().Children {
		if mark := s.textOf(part); part.Kind == cst.Symbol && part.From < s.from && strings.ContainsAny(mark, "/@") {
			axis = syntax.Axis(strings.Replace(mark, "/@", "@", 1))
		}
	}
	if axis == "" {
		return nil
	}
	var offers []completionItem
	for _, symbol := range s.info.StepsAt(s.from, axis) {
		label := strings.TrimPrefix(syntax.FormatName("X", symbol.Name), "X.") // in quotes, if it needs them
		offers = append(offers, symbolOffer(label, symbol))
	}
	if axis != syntax.Child || s.source[s.from-1] != '/' {
		return offers
	}
	for _, other := range []string{cst.ParentAxis, cst.AncestorAxis, cst.PrecedingAxis, cst.FollowingAxis} {
		if s.info.StepsAt(s.from, syntax.Axis(other)) != nil {
			offers = append(offers, completionItem{Label: strings.TrimPrefix(other, "/"), Kind: kindKeyword})
		}
	}
	return offers
}

// termOf returns the span under which the checker knows a term.
func (s site) termOf(node cst.Node) syntax.Span {
	for node.Kind == cst.Parens || node.Kind == cst.Escape {
		inner := slices.IndexFunc(node.Children, func(n cst.Node) bool { return n.Kind != cst.Symbol && n.Kind != cst.Comment })
		node = node.Children[inner]
	}
	return syntax.Span{File: s.info.File, From: node.From, To: node.To}
}

// tags completes the name in a start tag. In a splice, the element is taken to go where the splice stands.
func (s site) tags() []completionItem {
	qualifier, _, qualified := strings.Cut(s.typed, ".")
	inImport := s.info.NamesIn(qualifier)
	prefix := ""
	if qualified && inImport != nil {
		prefix = qualifier + "."
	}
	_, outer, _ := enclosing(s.path, cst.Element)
	parent, _, isInner := enclosing(outer, cst.Element)
	var symbols []check.Symbol
	switch {
	case isInner:
		children, exact := s.info.ChildrenAfter(s.termOf(parent), s.itemsBefore(parent))
		if exact || !s.isGlance {
			symbols = children
		}
	case prefix != "":
		symbols = inImport
	default:
		symbols = s.info.NamesAt(s.from)
	}
	var offers []completionItem
	for _, symbol := range symbols {
		switch symbol.Kind {
		case check.KindElement, check.KindType, check.KindImport:
			offers = append(offers, symbolOffer(prefix+symbol.Name, symbol))
		default:
		}
	}
	return offers
}

// itemsBefore returns the elements and the splices in a literal that end before the word.
func (s site) itemsBefore(element cst.Node) []syntax.Span {
	var items []syntax.Span
	for _, item := range element.Children {
		if item.To <= s.from && (item.Kind == cst.Element || item.Kind == cst.Escape) {
			items = append(items, s.termOf(item))
		}
	}
	return items
}

// endTags returns the end tag of the innermost element that is open at the end of the text.
func (p parsed) endTags(rest string) []completionItem {
	last := p.tree.Nodes[len(p.tree.Nodes)-1]
	tag, _, found := enclosing(last.Children, cst.StartTag)
	if !found {
		return nil
	}
	return []completionItem{endOffer("", p.textOf(tag.Children[1]), rest)}
}

// element returns the start tag of the innermost literal, and the element that it names. That is nil if there is none.
func (s site) element() (tag cst.Node, e *types.Element) {
	literal, _, found := enclosing(s.path, cst.Element)
	if !found {
		return cst.Node{}, nil
	}
	tag = literal.Children[0]
	_, symbols := s.info.DefinitionsAt(tag.Children[1].From)
	if symbols == nil {
		return tag, nil
	}
	return tag, symbols[0].Element
}

func (s site) attributes() []completionItem {
	tag, e := s.element()
	if e == nil || s.parent().Kind != cst.Attribute {
		return nil
	}
	var given []string
	for _, part := range tag.Children {
		if part.Kind == cst.Attribute {
			given = append(given, s.textOf(part.Children[0]))
		}
	}
	return attributeOffers(e.Decl, given)
}

func (s site) values() []completionItem {
	_, e := s.element()
	if e == nil || s.parent().Kind != cst.Attribute {
		return nil
	}
	a := e.Attribute(s.textOf(s.parent().Children[0]))
	if a == nil {
		return nil
	}
	return valueOffers(e.DTD.Schema.DTD(), a)
}

func (s site) entities() []completionItem {
	_, e := s.element()
	if e == nil {
		return nil
	}
	takesText := e.Decl.Tag.Content != term.ElementContent && e.Decl.Tag.Content != term.EmptyContent
	if _, _, inValue := enclosing(s.path, cst.Attribute); !inValue && !takesText {
		return nil
	}
	return entityOffers(e.DTD.Schema.DTD())
}
