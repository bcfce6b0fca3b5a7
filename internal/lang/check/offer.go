package check

// What can stand at a place, for an editor to offer. Each answer comes from the same searches and automata that judge
// the program, so what is offered is what would be accepted.

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// StepsAt returns the elements or attributes that a step along an axis can name, where a step's name holds an offset.
// If nothing says what the step starts from, as in a function with no signature, that may be any imported element.
func (info *Info) StepsAt(offset int, axis syntax.Axis) (symbols []Symbol) {
	name, found := innermost(info.sources, offset)
	if !found {
		return nil
	}
	unlessTooLarge(func() {
		sources := info.sourceElements(name)
		isUnsettled := func(t *types.Type) bool { return !types.Resolve(t).Ground() }
		if slices.ContainsFunc(info.sources[name], isUnsettled) {
			sources = info.importedElements()
		}
		symbols = info.stepsFrom(sources, axis)
	})
	return symbols
}

func (info *Info) importedElements() []*types.Element {
	var all []*types.Element
	imports := info.checker.main.imports
	for _, name := range slices.Sorted(maps.Keys(imports)) {
		if d := imports[name].dtd; d != nil {
			for _, name := range d.Names() {
				all = append(all, d.Element(name))
			}
		}
	}
	return all
}

func (info *Info) stepsFrom(sources []*types.Element, axis syntax.Axis) []Symbol {
	var symbols []Symbol
	var found []*types.Element
	switch axis {
	case syntax.AttrAxis:
		for _, e := range sources {
			for _, a := range e.Decl.Attributes {
				symbols = append(symbols, attributeSymbol(e, a))
			}
		}
	case syntax.Child:
		found = children(sources)
	case syntax.Descendant:
		found = descendants(sources...).Nodes
	default:
		searcher := newChecker(context.Background(), Options{}) // the program's own may be in use, or interrupted
		searcher.budget.Steps = math.MaxInt
		found = axisClassOf(axis).candidates(searcher, sources).elements
	}
	for _, e := range found {
		symbols = append(symbols, elementSymbol(e))
	}
	return symbols
}

// typeOf returns the type of the term that has just this span, or nil.
func (info *Info) typeOf(term syntax.Span) *types.Type {
	entries, found := info.typed[term]
	if !found {
		return nil
	}
	return types.Resolve(entries[0].current().body)
}

// itemType returns the choice among the types that an item of a literal has in the cases of a rule, or nil.
func (info *Info) itemType(item syntax.Span) *types.Type {
	choice := info.typeOf(item)
	for _, entry := range info.typed[item] {
		if t := types.Resolve(entry.current().body); t != choice {
			choice = types.New(types.Either, choice, t)
		}
	}
	return choice
}

// LabelsOf returns the labels that can be selected from a term.
func (info *Info) LabelsOf(record syntax.Span) (labels []string) {
	unlessTooLarge(func() {
		t := info.typeOf(record)
		if t == nil || t.Head != types.All {
			return
		}
		for _, member := range t.Args[0].Args {
			if member.Head == types.Label {
				labels = append(labels, syntax.FormatLabel(member.Name))
			}
		}
	})
	return labels
}

// ChildrenAfter returns the elements or newtypes that can come next in an XML literal, whatever children the given items
// produce. If that cannot be told, as when the type of an item is not known, it returns all that the literal can hold,
// which is not exact unless they may come in any order.
func (info *Info) ChildrenAfter(literal syntax.Span, items []syntax.Span) (symbols []Symbol, exact bool) {
	unlessTooLarge(func() {
		t := info.typeOf(literal)
		a := literalAlphabet(t)
		if a == nil {
			return
		}
		next, known := info.symbolsAfter(a, items)
		e := types.ElementOf(t)
		exact = known || e != nil && allowsText(e)
		if !known {
			next = a.model.Expr().Symbols()
		}
		for _, s := range next {
			child := a.typ(s)
			switch e := types.ElementOf(child); {
			case e != nil && e.Decl.Declared:
				symbols = append(symbols, elementSymbol(e))
			case e == nil && child.Head == types.Named:
				symbols = append(symbols, Symbol{Kind: KindType, Name: child.Def.Name})
			}
		}
	})
	return symbols, exact
}

// literalAlphabet returns the alphabet of a literal's type, or nil if that is not known.
func literalAlphabet(t *types.Type) *alphabet {
	switch {
	case t == nil || !t.Ground() || types.Unfold(t) == nil:
		return nil
	case types.ElementOf(t) != nil:
		return dtdAlphabet(types.ElementOf(t))
	}
	return declaredAlphabet(types.Unfold(t), asMixed).alphabet
}

// symbolsAfter runs the automaton of the items beside that of the model. It returns the symbols that the model allows in
// every state in which the items can leave it.
func (info *Info) symbolsAfter(a *alphabet, items []syntax.Span) (next []glushkov.Symbol, known bool) {
	var itemTypes []*types.Type
	for _, item := range items {
		t := info.itemType(item)
		if t == nil || !t.Ground() {
			return nil, false
		}
		itemTypes = append(itemTypes, t)
	}
	written := glushkov.Compile(a.sequence(itemTypes)).Table()
	model := a.model.Table()
	if written == nil || model == nil {
		return nil, false
	}
	type pair struct{ written, model glushkov.State }
	steps := func(from pair) (to []pair) {
		for _, s := range written.Exits(from.written).Symbols {
			if state := model.Step(from.model, s); state != glushkov.Reject {
				to = append(to, pair{written.Step(from.written, s), state})
			}
		}
		return to
	}
	for _, at := range graph.Search([]pair{{glushkov.Start, glushkov.Start}}, steps).Nodes {
		if !written.Accepts(at.written) {
			continue
		}
		if !known {
			next = model.Expected(at.model)
			known = true
		}
		next = slices.DeleteFunc(next, func(s glushkov.Symbol) bool { return model.Step(at.model, s) == glushkov.Reject })
	}
	return next, known
}
