package parse

import (
	"slices"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/scan"
	"github.com/xmltir/xmltir/term"
)

// A memo is what one parser has worked out about the elements that it has met, laid out for the fast path.
// It starts empty, so a DTD of hundreds of elements costs only those that the document uses, and it needs no lock.
type memo struct {
	rules      rules
	namespaces bool
	kinds      map[string]*kind
	room       int // how many more things that the input alone decides may be kept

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
)

// A kind is an element name.
type kind struct {
	endTag    pattern // the name and '>'
	start     *state
	element   *dtd.Element // nil if the DTD does not know the name
	attrs     []learnedAttr
	mustMask  uint64 // the attrs that the fast path must see, since it does not deal with their absence
	mustCount int    // how many such attributes there are, learned or not

	name       string
	symbol     glushkov.Symbol
	checked    bool // it is declared, and the document is being validated
	plain      bool // its start tags are for the plain path
	content    term.Content
	table      *glushkov.Table
	states     []*state // by the table's state
	inModel    map[glushkov.Symbol]bool
	slots      map[string]int // of its attributes, if they are many
	whenAbsent []int          // the slots of attributes whose absence calls for a check, in order
	qualified  []int          // the slots of attributes with a default that matters to namespaces
	givenIn    []int          // by slot, the last value of tags at which the attribute was given
	tags       int
}

// What character data a state lets the fast path pass.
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
	id      glushkov.State
	others  map[string]*edge
}

type edge struct {
	name  pattern
	child *kind
	next  *state
}

// A learnedAttr is an attribute that the fast path may accept.
type learnedAttr struct {
	name   pattern // with its '='
	slot   int
	rule   dtd.AttrType // CDATA, Enumeration, NMTOKEN, ID or IDREF
	values []string
}

func newMemo(r rules, namespaces bool) *memo {
	return &memo{
		rules: r, namespaces: namespaces, kinds: map[string]*kind{}, room: memoRoom,
		anything: &state{text: anyText, accepts: true}, elsewhere: &state{},
	}
}

// suits reports whether a memo, which may be nil, holds for another document.
func (m *memo) suits(r rules) bool {
	if m == nil || m.rules.DTD == nil || r.DTD == nil || m.rules.DTD.Symbols() != r.DTD.Symbols() {
		return false
	}
	for s := range glushkov.Symbol(r.DTD.Symbols()) {
		if m.rules.DTD.BySymbol(s) != r.DTD.BySymbol(s) {
			return false
		}
	}
	return m.rules.standalone == r.standalone && m.rules.validating == r.validating
}

// spend reports whether there is room to keep something with the given name.
func (m *memo) spend(name int) bool {
	m.room = max(m.room-1-name/patternSize, -1)
	return m.room >= 0
}

func (m *memo) kind(name []byte) *kind {
	if k := m.kinds[string(name)]; k != nil {
		return k
	}
	k := &kind{name: string(name), start: m.anything, element: m.rules.DTD.Element(string(name))}
	k.endTag = newPattern(k.name + ">")
	k.plain = m.namespaces && usesNamespaces(k.name)
	if k.element != nil {
		m.describe(k, k.element)
	}
	if k.element != nil || m.spend(len(name)) {
		m.kinds[k.name] = k
	}
	return k
}

// describe fills in what the DTD says of a kind.
func (m *memo) describe(k *kind, e *dtd.Element) {
	k.symbol, k.content, k.checked = e.Symbol(), e.Tag.Content, e.Declared && m.rules.validating
	if len(e.Attributes) > fewAttrs {
		k.slots = make(map[string]int, len(e.Attributes))
	}
	for slot, a := range e.Attributes {
		if k.slots != nil {
			k.slots[a.Name] = slot
		}
		if m.namespaces && hasDefault(a) && usesNamespaces(a.Name) {
			k.qualified, k.plain = append(k.qualified, slot), true
		}
		refers := dtd.IDREF <= a.Type && a.Type <= dtd.ENTITIES
		if k.checked && (a.Presence == dtd.Required || hasDefault(a) && (refers || m.rules.standalone && a.External)) {
			k.whenAbsent = append(k.whenAbsent, slot)
		}
	}
	if !k.checked {
		return
	}
	k.mustCount, k.givenIn = len(k.whenAbsent), make([]int, len(e.Attributes))
	if k.table = e.Automaton().Table(); k.table == nil {
		k.start, k.plain = m.elsewhere, true
		return
	}
	k.states = make([]*state, k.table.States())
	k.start = m.state(k, glushkov.Start)
}

func (m *memo) state(k *kind, id glushkov.State) *state {
	if k.states[id] == nil {
		s := &state{id: id, text: anyText, accepts: k.table.Accepts(id) || k.content == term.TextContent}
		if k.content == term.EmptyContent || k.content == term.ElementContent && m.rules.standalone && k.element.External {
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

// learnEdge tells the fast path that a child leads from one state to another.
func (m *memo) learnEdge(from *state, child *kind, to *state) {
	known := func(e edge) bool { return e.child == child }
	if child.plain || from == m.elsewhere || slices.ContainsFunc(from.edges, known) || from.others[child.name] != nil || !m.spend(0) {
		return
	}
	e := edge{newPattern(child.name), child, to}
	if len(from.edges) < fewEdges {
		from.edges = append(from.edges, e)
		return
	}
	if from.others == nil {
		from.others = map[string]*edge{}
	}
	from.others[child.name] = new(e)
}

// learnAttrs tells the fast path of the attributes of a start tag.
func (m *memo) learnAttrs(k *kind, given []givenAttr) {
	for _, a := range given[:min(len(given), mostLearnedAttrs)] {
		known := func(l learnedAttr) bool { return l.name.text[:len(l.name.text)-1] == string(a.name) }
		if k.plain || len(k.attrs) == mostLearnedAttrs || slices.ContainsFunc(k.attrs, known) {
			continue
		}
		l := learnedAttr{name: newPattern(string(a.name) + "="), slot: a.Slot}
		if m.namespaces && usesNamespaces(string(a.name)) || m.rules.validating && !l.setRule(k) || !m.spend(len(a.name)) {
			continue
		}
		if _, must := slices.BinarySearch(k.whenAbsent, a.Slot); must {
			k.mustMask |= 1 << len(k.attrs)
		}
		k.attrs = append(k.attrs, l)
	}
}

// setRule chooses how the fast path checks a value, and reports whether it can.
// A list is checked as one token, so that a longer one goes to the plain path.
func (l *learnedAttr) setRule(k *kind) bool {
	if !k.checked || l.slot < 0 {
		return false
	}
	a := k.element.Attributes[l.slot]
	switch a.Type {
	case dtd.CDATA:
	case dtd.Enumeration, dtd.NOTATION:
		l.rule, l.values = dtd.Enumeration, a.Values
	case dtd.NMTOKEN, dtd.NMTOKENS:
		l.rule = dtd.NMTOKEN
	case dtd.ID:
		l.rule = dtd.ID
	case dtd.IDREF, dtd.IDREFS:
		l.rule = dtd.IDREF
	default:
		return false
	}
	if a.Presence != dtd.Fixed {
		return true
	}
	simple := l.rule == dtd.CDATA || l.rule == dtd.NMTOKEN && scan.IsNmtoken(a.Default) || slices.Contains(l.values, a.Default)
	l.rule, l.values = dtd.Enumeration, []string{a.Default}
	return simple
}
