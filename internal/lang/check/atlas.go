package check

import (
	"encoding/binary"
	"slices"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/term"
)

// An atlas is what has been worked out about DTDs: the paths through them, and the sequences that fit their content
// models. A default rule takes the same steps from hundreds of elements, many of which have the same parents or the same
// children. Each entry follows from its key and the DTDs alone, so an editor keeps it from one check to the next. What it
// gives is shared, and must not be changed.
type atlas struct {
	numbers    map[*types.DTD]int // tell the DTDs apart in a key
	parents    map[*types.DTD]map[*types.Element][]*types.Element
	lists      map[string]*elementList
	named      map[namedKey]*elementList
	children   map[childKey]counts
	attributes map[namedKey]*sharedAttribute
	descents   map[descentKey]*descent
	fitting    map[fitKey]bool
}

func newAtlas() *atlas {
	return &atlas{
		numbers:    map[*types.DTD]int{},
		parents:    map[*types.DTD]map[*types.Element][]*types.Element{},
		lists:      map[string]*elementList{},
		named:      map[namedKey]*elementList{},
		children:   map[childKey]counts{},
		attributes: map[namedKey]*sharedAttribute{},
		descents:   map[descentKey]*descent{},
		fitting:    map[fitKey]bool{},
	}
}

// isOvergrown reports whether it holds a DTD that has been replaced, or far more than one program needs.
func (a *atlas) isOvergrown(dtdsInUse int) bool {
	const mostEntries = 10_000
	entries := len(a.lists) + len(a.named) + len(a.children) + len(a.attributes) + len(a.descents) + len(a.fitting)
	return len(a.numbers) > dtdsInUse || entries > mostEntries
}

// An elementList is some elements in their order, which is that in which a sum of them is printed. An atlas has one
// for each such order, so what is found from it is found once.
type elementList struct {
	elements []*types.Element

	// Each is nil until it is asked for.
	parents, children, ancestry, progeny *elementList
	selected                             *selection
}

func (a *atlas) listOf(elements []*types.Element) *elementList {
	key := make([]byte, 0, 3*len(elements))
	var last *types.DTD
	number := 0
	for _, e := range elements {
		if e.DTD != last {
			last = e.DTD
			number = a.numberOf(last)
		}
		key = binary.AppendUvarint(key, uint64(number))
		key = binary.AppendUvarint(key, uint64(e.Decl.Tag.Index))
	}
	list := a.lists[string(key)]
	if list == nil {
		list = &elementList{elements: slices.Clone(elements)}
		a.lists[string(key)] = list
	}
	return list
}

func (a *atlas) numberOf(d *types.DTD) int {
	number, known := a.numbers[d]
	if !known {
		number = len(a.numbers)
		a.numbers[d] = number
	}
	return number
}

// holders returns the declared elements whose content models name e.
func (a *atlas) holders(e *types.Element) []*types.Element {
	byChild := a.parents[e.DTD]
	if byChild == nil {
		byChild = map[*types.Element][]*types.Element{}
		for _, parent := range e.DTD.Elements {
			if !wanted("*", parent) {
				continue
			}
			for _, child := range parent.Children() {
				byChild[child] = append(byChild[child], parent)
			}
		}
		a.parents[e.DTD] = byChild
		a.numberOf(e.DTD)
	}
	return byChild[e]
}

func (a *atlas) parentsOf(list *elementList) *elementList {
	if list.parents == nil {
		var parents []*types.Element
		for _, e := range list.elements {
			parents = append(parents, a.holders(e)...)
		}
		list.parents = a.listOf(distinctElements(parents))
	}
	return list.parents
}

func (a *atlas) childrenOf(list *elementList) *elementList {
	if list.children == nil {
		list.children = a.listOf(children(list.elements))
	}
	return list.children
}

// ancestry returns some elements and all that can lie above them, nearest first.
func (a *atlas) ancestry(list *elementList) *elementList {
	if list.ancestry == nil {
		list.ancestry = a.listOf(graph.Search(list.elements, a.holders).Nodes)
	}
	return list.ancestry
}

// progeny returns some elements and all that can lie below them, nearest first.
func (a *atlas) progeny(list *elementList) *elementList {
	if list.progeny == nil {
		list.progeny = a.listOf(graph.Search(list.elements, (*types.Element).Children).Nodes)
	}
	return list.progeny
}

type namedKey struct {
	among *elementList
	names string
}

// withNames returns those of some elements that a step to the given names finds.
func (a *atlas) withNames(list *elementList, names string) *elementList {
	key := namedKey{list, names}
	found := a.named[key]
	if found == nil {
		isUnwanted := func(e *types.Element) bool { return !wanted(names, e) }
		found = a.listOf(slices.DeleteFunc(slices.Clone(list.elements), isUnwanted))
		a.named[key] = found
	}
	return found
}

// has reports whether a step to one name, or to *, finds any of the elements.
func (list *elementList) has(name string) bool {
	return slices.ContainsFunc(list.elements, func(e *types.Element) bool { return wanted(name, e) })
}

type childKey struct {
	parent *types.Element
	names  string
}

// countChildren returns how few and how many children of some names an element has.
func (a *atlas) countChildren(e *types.Element, names string) counts {
	key := childKey{e, names}
	n, known := a.children[key]
	if !known {
		n.least, n.most = e.Decl.Model.Count(func(s glushkov.Symbol) (int, int) {
			if wanted(names, e.DTD.Elements[s]) {
				return 1, 1
			}
			return 0, 0
		})
		a.children[key] = n
	}
	return n
}

// A sharedAttribute is an attribute of one name in several elements.
type sharedAttribute struct {
	owners []*types.Element  // those that declare it
	slots  map[*term.Tag]int // where each has it
	value  *types.Type       // the union of its types, or nil if it has no owner
}

func (a *atlas) attributeOf(list *elementList, name string) *sharedAttribute {
	key := namedKey{list, name}
	if known := a.attributes[key]; known != nil {
		return known
	}
	shared := &sharedAttribute{slots: map[*term.Tag]int{}}
	for _, e := range list.elements {
		declared := e.Attribute(name)
		if declared == nil {
			continue
		}
		shared.owners = append(shared.owners, e)
		shared.slots[e.Decl.Tag] = e.Decl.Tag.Slot(name)
		switch t := types.AttributeValue(declared); {
		case shared.value == nil:
			shared.value = t
		case shared.value.Head == types.Enum && t.Head == types.Enum:
			shared.value = types.NewEnum(slices.Concat(shared.value.Values, t.Values)...)
		case shared.value.Head != t.Head:
			shared.value = types.New(types.String)
		}
	}
	a.attributes[key] = shared
	return shared
}

// A selection is the elements that a step finds.
type selection struct {
	item  *types.Type              // their sum
	cases map[*term.Tag]int        // the index of each in that
	dtds  map[*term.Tag]*types.DTD // nil until `element` asks where each is declared
}

func (list *elementList) selection() *selection {
	if list.selected != nil {
		return list.selected
	}
	items := make([]*types.Type, len(list.elements))
	for i, e := range list.elements {
		items[i] = e.Type
	}
	s := &selection{item: types.Sum(items...), cases: make(map[*term.Tag]int, len(items))}
	for i, e := range types.Roots(s.item) {
		s.cases[e.Decl.Tag] = i
	}
	list.selected = s
	return s
}

// step returns a step that picks the elements, and the type of one of them.
func (list *elementList) step(text string) (*ir.Step, *types.Type) {
	selected := list.selection()
	return &ir.Step{Text: text, Cases: selected.cases, Sum: len(list.elements) > 1}, selected.item
}

// declaredIn returns the DTD of each element.
func (list *elementList) declaredIn() map[*term.Tag]*types.DTD {
	s := list.selection()
	if s.dtds == nil {
		s.dtds = make(map[*term.Tag]*types.DTD, len(list.elements))
		for _, e := range list.elements {
			s.dtds[e.Decl.Tag] = e.DTD
		}
	}
	return s.dtds
}

// A fitKey is an element, and an expression over the symbols of its DTD.
type fitKey struct {
	element  *types.Element
	children string
}

// longestFitKey keeps out of the atlas an expression that is vast once its sharing is undone.
const longestFitKey = 8 << 10

// fitKeyOf returns the key under which the atlas notes that some children fit an element, if they have one.
func (a *atlas) fitKeyOf(e *types.Element, children *glushkov.Expr) (key fitKey, ok bool) {
	a.numberOf(e.DTD)
	spelling := appendExpr(nil, children)
	return fitKey{e, string(spelling)}, len(spelling) <= longestFitKey
}

// appendExpr spells an expression in prefix form. It stops soon after longestFitKey.
func appendExpr(spelling []byte, e *glushkov.Expr) []byte {
	spelling = append(spelling, byte(e.Op))
	if e.Op == glushkov.OpSymbol {
		return binary.AppendUvarint(spelling, uint64(e.Symbol))
	}
	spelling = binary.AppendUvarint(spelling, uint64(len(e.Subs)))
	for _, sub := range e.Subs {
		if len(spelling) <= longestFitKey {
			spelling = appendExpr(spelling, sub)
		}
	}
	return spelling
}
