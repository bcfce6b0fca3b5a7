package ir

import (
	"sync/atomic"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Beside indices and functions, a witness is one of the tables here. Each is made by the checker and only read
// afterwards, and its String is what `check --core` shows.

type witness struct{}

// IsValue implements [term.Value].
func (witness) IsValue() {}

// A Shape says how many items a sequence has, and so how it is laid out. It is the witness of `sequence`.
type Shape int

// The shapes.
const (
	Single   Shape = iota // T
	Optional              // T?
	Star                  // T*
	Plus                  // T+
)

// Repeats reports whether the sequence may have more than one item.
func (s Shape) Repeats() bool { return s == Star || s == Plus }

// ShapeOf returns the shape of a sequence of least to most items.
func ShapeOf(least, most int) Shape {
	switch {
	case most < types.Many && least > 0:
		return Single
	case most < types.Many:
		return Optional
	case least > 0:
		return Plus
	}
	return Star
}

// A Step is a path step.
type Step struct {
	witness
	Text    string
	Descend bool
	Axis    string // the mark of a step that goes up or sideways, as package cst has it
	Shape   Shape
	Sum     bool                     // the items are of several types, so each is injected
	Cases   map[*term.Tag]int        // the elements wanted, each with its index in that sum; for @name, the slot to read
	Within  map[*term.Tag]bool       // for //name, the elements that can hold a wanted one
	DTDs    map[*term.Tag]*types.DTD // for `element`, where each element is declared
	Tokens  bool                     // for @name, the value is split into a list
}

func (s *Step) String() string { return s.Text }

// A Layout relates an element's attribute slots to a product of their labels.
type Layout struct {
	witness
	Tag    *term.Tag
	Fields []Field // by index in the product
}

// A Field is one attribute in a product.
type Field struct {
	Slot             int // or -1 for a member that is not used
	Optional, Tokens bool
}

// NewLayout relates a ground product of labels to an element's attributes.
func NewLayout(e *types.Element, record *types.Type) *Layout {
	l := &Layout{Tag: e.Decl.Tag}
	for _, member := range record.Args[0].Sorted() {
		field := Field{Slot: e.Decl.Tag.Slot(member.Name)}
		if a := e.Attribute(member.Name); a != nil {
			field.Optional = a.Presence == dtd.Implied
			field.Tokens = types.AttributeValue(a).Head == types.List
		}
		l.Fields = append(l.Fields, field)
	}
	return l
}

func (l *Layout) String() string { return "attributes of " + l.Tag.Name }

// A View builds the tuple-and-sum view of a flat sequence of elements and text.
type View struct {
	witness
	Type *types.Type
	// Build returns the automaton, and the symbol of each tag, with that of text at nil.
	// If the map is nil, tags have their own symbols.
	Build func() (*glushkov.Automaton, map[*term.Tag]glushkov.Symbol)
	// Apart is set on the result of a rewrite whose flat nodes would not tell which value of the type it is.
	Apart *Reshape
}

// A Reshape says how a value is rewritten part by part, and how the results make a value of the view's type.
type Reshape struct {
	Source *types.Type
	Parts  []*View // as in [types.NormalForm]
	Join   Join
}

// A Join is a way to make one value of the results of its parts.
type Join uint8

// The joins.
const (
	JoinLeaf   Join = iota // there are no parts: the value is an element or text, and its rule gives the result
	JoinItems              // the results are taken apart until they are items of a repetition, or a case of a sum
	JoinSpread             // they are the members of a tuple, and those that are tuples dissolve into it
	JoinTuple              // they are the members of a tuple as they stand
)

// ContentView returns the view of an element's children.
func ContentView(e *types.Element) *View {
	return &View{Type: e.Content(), Build: func() (*glushkov.Automaton, map[*term.Tag]glushkov.Symbol) { return e.View(), nil }}
}

func (v *View) String() string { return "view as " + v.Type.String() }

// A Regroup takes a value apart into its leaves, and builds a value of another type from them.
type Regroup struct {
	witness
	Name     string
	Source   *glushkov.Expr // the value's type; a leaf's Mark indexes the conversions that come with the witness
	Target   *glushkov.Automaton
	JoinText bool
}

func (r *Regroup) String() string { return "regroup as " + r.Name }

// A Rewrite is the table of a rewrite's rules, by the symbol of the source element. Code that is checked at run time
// may add to it while it is in use.
type Rewrite struct {
	witness
	Name  string
	At    syntax.Span
	From  *types.DTD
	Rules []atomic.Pointer[Rule] // at the symbol of text, a rule for text if there is one
	Top   *Rewrite               // if these are the rules that a layer extends, the layer, which rewrites the children of what is carried over
}

func (r *Rewrite) String() string { return "rules of " + r.Name }

// A Rule says what becomes of an element: a function is applied to it, or it is carried over.
type Rule struct {
	Fun    *Global // takes the rewrite's parameters first
	Result *View   // from what Fun gives to the normal type of that

	To    *term.Tag
	Slots []int       // the target's slot for each of the source's
	Fill  []term.Attr // the source's defaults that the target does not share, by the source's slots
	Same  bool        // the slots correspond one to one, with nothing to fill
}

// Carry returns the rule that makes an element the given one, with the same attribute values.
func Carry(from, to *term.Tag) *Rule {
	rule := &Rule{To: to, Same: true}
	for i, a := range from.Attrs {
		slot := to.Slot(a.Name)
		rule.Slots = append(rule.Slots, slot)
		if slot >= 0 && a.HasDefault && to.Attrs[slot] != a {
			rule.Fill = append(rule.Fill, term.Attr{Slot: i, Value: a.Default})
		}
		rule.Same = rule.Same && slot == i && rule.Fill == nil
	}
	return rule
}

// A Type is the witness of rttype, showable and their kin: the only way that a type reaches run time.
// If it has parameters, the primitive "instantiate" fills them from other such witnesses.
type Type struct {
	witness
	Type   *types.Type
	Params []*types.Type

	// Sure is Type with a variable for each part that is only a default, or nil if there is no such part.
	// Only the types that code carries tell.
	Sure *types.Type
}

// To returns the type, with or without its defaults.
func (t *Type) To(kept Extent) *types.Type {
	if kept == AllTypes || t.Sure == nil {
		return t.Type
	}
	return t.Sure
}

func (t *Type) String() string { return "type " + t.Type.String() }
