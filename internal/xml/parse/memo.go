package parse

import (
	"slices"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/xml/validity"
	"github.com/xmltir/xmltir/term"
)

// A memo is what one parser has worked out about the elements that it has met, laid out for the fast path.
// It starts empty, so a DTD of hundreds of elements costs only those that the document uses, and it needs no lock.
type memo struct {
	rules      rules
	namespaces bool
	kinds      map[string]*kind
	tables     map[*glushkov.Expr]*glushkov.Table // all ANY elements have one model, which names every element
	room       int                                // how many more things that the input alone decides may be kept

	anything  *state // of an element whose content is not checked
	elsewhere *state // of one whose state is in its frame's extra; the fast path can do nothing in it
}

const (
	// memoRoom bounds the edges and undeclared names that are kept, so that memory is flat whatever the input.
	memoRoom = 1 << 15
	// fewEdges is how many children are tried in turn at a state. Others are found by hashing their name.
	fewEdges = 12
	// mostLearnedAttrs is the width of the mask that finds repeated and missing attributes.
	mostLearnedAttrs = 64
	// mostLearnedValues is how many values of an enumeration are tried in turn before the plain path would be quicker.
	mostLearnedValues = 64
)

// A kind is an element name, with all that the parser has worked out about it.
type kind struct {
	// What the fast path reads comes first, to share cache lines.
	endTag    pattern // all of it
	start     *state
	element   *dtd.Element // nil if the DTD does not know the name
	attrs     []learnedAttr
	mustMask  uint64 // the bits of the attrs that the fast path must see, since it does not deal with their absence
	mustCount int    // how many such attributes there are, learned or not

	after       *state // a free state, for its parent once it has started; nil if it has none
	name        string
	symbol      glushkov.Symbol
	checked     bool // it is declared, and the document is being validated
	plain       bool // its start tags are for the plain path
	content     term.Content
	table       *glushkov.Table
	states      []*state // by the table's state
	inModel     map[glushkov.Symbol]bool
	slots       map[string]int   // of its attributes, if they are many
	whenAbsent  []int            // the slots of attributes whose absence calls for a check, in order
	qualified   []int            // the slots of attributes with a default that matters to namespaces
	own         []*dtd.Attribute // by slot, as the document's own DTD declares them; nil if that changes no value
	ownDefaults []int            // the slots of attributes whose default differs there
	ownContent  *dtd.Element     // the document's own declaration, if just one of the two has element content
	givenIn     []int            // by slot, the last value of tags at which the attribute was given
	tags        int              // counts its start tags on the plain path
}

// A textRule is what character data a state lets the fast path pass.
type textRule uint8

const (
	noText textRule = iota
	spaceOnly
	anyText
)

// A state is a state of a content model, with the steps from it that have been taken.
type state struct {
	edges   []edge
	text    textRule
	accepts bool
	free    bool // any child may come next
	// The last two lengths that white space has had here, which skim tries first.
	indents [2]uint8 //nolint:unused // skim_amd64.s uses it
	id      glushkov.State
	others  map[string]*edge // the edges past the first fewEdges, by their tag
}

func newMemo(r rules, namespaces bool) *memo {
	return &memo{
		rules:      r,
		namespaces: namespaces,
		kinds:      map[string]*kind{},
		tables:     map[*glushkov.Expr]*glushkov.Table{},
		room:       memoRoom,
		anything:   &state{text: anyText, accepts: true, free: true, others: map[string]*edge{}},
		elsewhere:  &state{},
	}
}

// suits reports whether a memo, which may be nil, holds for another document.
func (m *memo) suits(r rules, namespaces bool) bool {
	if m == nil || r.DTD == nil || !shareElements(m.rules.DTD, r.DTD) || !shareElements(m.rules.Own.DTD, r.Own.DTD) {
		return false
	}
	if m.namespaces != namespaces || m.rules.Own.valuesOnly != r.Own.valuesOnly {
		return false
	}
	return m.rules.standalone == r.standalone && m.rules.validating == r.validating
}

// shareElements reports whether two DTDs, which may be nil, have the very same elements.
func shareElements(a, b *dtd.DTD) bool {
	if a == nil || b == nil {
		return a == b
	}
	for s := range glushkov.Symbol(max(a.Symbols(), b.Symbols())) {
		if a.BySymbol(s) != b.BySymbol(s) {
			return false
		}
	}
	return true
}

// spend takes the room to keep something with a name of the given length, and reports whether there was enough.
func (m *memo) spend(length int) bool {
	cost := 1 + length/patternSize
	m.room = max(m.room-cost, -1)
	return m.room >= 0
}

// kind returns what is known of an element name, which need not be declared.
func (m *memo) kind(name []byte) *kind {
	if k := m.kinds[string(name)]; k != nil {
		return k
	}
	k := &kind{name: string(name), start: m.anything, element: m.rules.DTD.Element(string(name))}
	k.endTag = newPattern("</" + k.name + ">")
	k.plain = m.namespaces && usesNamespaces(k.name)
	if m.rules.syntaxOnly && m.room > memoRoom/2 { // the rest is for edges, without which there is no fast path
		k.start = m.freeState()
		k.after = m.freeState()
	}
	if k.element != nil {
		m.describe(k, k.element)
	}
	if k.element != nil || m.spend(len(name)) {
		m.kinds[k.name] = k
	}
	return k
}

// freeState returns a state that allows what m.anything does. Where only syntax is checked, there is one for the start
// of each kind and one for what follows it, so that the few edges of each still predict the next tag. With one state for
// all, checking PubMed took half as long again as validating it.
// It passes only white space until it has met other text, since skim is quicker at that: by 6% on KANJIDIC2.
// Edges past the first few lead to the same state from anywhere, and so are shared.
func (m *memo) freeState() *state {
	m.room -= fewEdges // so that many names cannot use up the room with their edges
	return &state{text: spaceOnly, accepts: true, free: true, others: m.anything.others}
}

// describe fills in what the DTD says of a kind.
func (m *memo) describe(k *kind, e *dtd.Element) {
	k.symbol = e.Symbol()
	k.content = e.Tag.Content
	k.checked = e.Declared && m.rules.validating
	k.givenIn = make([]int, len(e.Attributes))
	if len(e.Attributes) > fewAttrs {
		k.slots = make(map[string]int, len(e.Attributes))
	}
	for slot, a := range e.Attributes {
		if k.slots != nil {
			k.slots[a.Name] = slot
		}
		if m.namespaces && validity.HasDefault(a) && usesNamespaces(a.Name) {
			k.qualified = append(k.qualified, slot)
			k.plain = true
		}
		defaultNeedsCheck := validity.Refers(a) || m.rules.standalone && a.External
		if k.checked && (a.Presence == dtd.Required || validity.HasDefault(a) && defaultNeedsCheck) {
			k.whenAbsent = append(k.whenAbsent, slot)
		}
	}
	k.noteOwn(m.rules.Own.DTD.Element(k.name)) // even unchecked, it has the values that its own DTD gives it
	if !k.checked {
		return
	}
	if !m.rules.Own.valuesOnly {
		k.noteOwnContent(m.rules.Own.DTD.Element(k.name))
	}
	k.mustCount = len(k.whenAbsent)
	if m.tables[e.Model] == nil {
		m.tables[e.Model] = e.Automaton().Table()
	}
	k.table = m.tables[e.Model]
	if k.table == nil {
		k.start = m.elsewhere
		k.plain = true
		return
	}
	k.states = make([]*state, k.table.States())
	k.start = m.state(k, glushkov.Start)
}

// state returns a state of the kind's table, which is made when it is first reached.
func (m *memo) state(k *kind, id glushkov.State) *state {
	if k.states[id] == nil {
		s := &state{id: id, text: anyText, accepts: k.table.Accepts(id) || k.content == term.TextContent}
		spaceNeedsCheck := k.ownContent != nil || k.content == term.ElementContent && m.rules.standalone && k.element.External
		if k.content == term.EmptyContent || spaceNeedsCheck {
			s.text = noText
		} else if k.content == term.ElementContent {
			s.text = spaceOnly
		}
		k.states[id] = s
	}
	return k.states[id]
}

// slot returns the index of an attribute among the kind's declared ones, or -1.
func (k *kind) slot(name []byte) int {
	if slot, ok := k.slots[string(name)]; ok {
		return slot
	}
	if k.slots != nil || k.element == nil {
		return -1
	}
	return slices.IndexFunc(k.element.Tag.Attrs, func(a term.AttrSlot) bool { return a.Name == string(name) })
}

// isGiven reports whether the start tag that the plain path is reading has the attribute in a slot.
func (k *kind) isGiven(slot int) bool { return k.givenIn[slot] == k.tags }

func (k *kind) markGiven(slot int) { k.givenIn[slot] = k.tags }

// mentions reports whether the kind's model names a symbol anywhere.
func (k *kind) mentions(symbol glushkov.Symbol) bool {
	if k.inModel == nil && k.checked {
		k.inModel = map[glushkov.Symbol]bool{}
		for _, s := range k.element.Model.Symbols() {
			k.inModel[s] = true
		}
	}
	return k.inModel[symbol]
}
