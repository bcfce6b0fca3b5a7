package types

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
)

// A DTD is a schema's elements as types.
type DTD struct {
	Schema    *document.Schema
	Qualifier string
	Doctype   document.Doctype // what a document of these types declares, less its root's name
	Base      string           // the name of the file that has the DOCTYPE's identifiers
	Elements  []*Element       // by symbol; nil at the symbol of text

	symbols []glushkov.Symbol // by rank

	mu      sync.Mutex
	choices map[string]*Type // see choiceOf
}

// An Element is a newtype whose body is its content or, if it declares attributes, (attributes, content).
// Its types are worked out when first needed, since a program uses few of a large DTD's.
type Element struct {
	Decl *dtd.Element
	DTD  *DTD
	Type *Type

	// Content returns the type of what stands between the tags.
	Content func() *Type
	// Attributes returns the product of the attributes' labels.
	Attributes func() *Type
	// View returns the automaton that builds a value of the content's type from the children.
	View func() *glushkov.Automaton

	children func() []*Element
}

// NewDTD gives types to a schema's elements. Home tells them apart from the program's other types.
func NewDTD(schema *document.Schema, qualifier string, home int) *DTD {
	d := &DTD{Schema: schema, Qualifier: qualifier, Elements: make([]*Element, schema.DTD().Symbols()), choices: map[string]*Type{}}
	contents := map[*glushkov.Expr]func() *Type{} // all ANY elements share a model
	for symbol := 1; symbol < len(d.Elements); symbol++ {
		e := &Element{Decl: schema.DTD().BySymbol(glushkov.Symbol(symbol)), DTD: d}
		e.Type = NewNamed(&Def{Qualifier: qualifier, Name: e.Name(), Home: home, Element: e})
		model := e.Decl.Model
		if contents[model] == nil {
			contents[model] = sync.OnceValue(func() *Type { return d.typeOf(model) })
		}
		e.Content = contents[model]
		e.Attributes = sync.OnceValue(e.attributes)
		e.children = sync.OnceValue(e.findChildren)
		e.View = sync.OnceValue(func() *glushkov.Automaton {
			r := Reader{Leaf: func(t *Type) *glushkov.Expr { return glushkov.Leaf(d.Symbol(t)) }}
			return glushkov.Compile(r.Read(e.Content()))
		})
		d.Elements[symbol] = e
	}
	rankElements(d)
	return d
}

// Element returns the element of that name, whether it is declared or only used, or nil.
func (d *DTD) Element(name string) *Element {
	if decl := d.Schema.DTD().Element(name); decl != nil {
		return d.Elements[decl.Tag.Index]
	}
	return nil
}

// Names returns the names of the declared elements.
func (d *DTD) Names() []string {
	var names []string
	for _, decl := range d.Schema.DTD().Elements() {
		names = append(names, decl.Tag.Name)
	}
	return names
}

// Symbol returns the symbol of text or of one of d's elements, and -1 for any other type.
func (d *DTD) Symbol(t *Type) glushkov.Symbol {
	if IsText(t) {
		return glushkov.Text
	}
	t = t.Follow()
	if t.ranked == d {
		return d.symbols[t.rank]
	}
	if e := ElementOf(t); e != nil && e.DTD == d {
		return glushkov.Symbol(e.Decl.Tag.Index)
	}
	return -1
}

// choiceOf returns the sum of some types. Parameter entities give many elements the same long choice of elements and
// text. That is made one type, so that what is worked out for it once serves for them all.
func (d *DTD) choiceOf(members []*Type) *Type {
	if rankedBy(members) == nil {
		return Sum(Distinct(members)...)
	}
	var key []byte
	for _, member := range members {
		key = binary.AppendUvarint(key, uint64(member.rank))
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	sum := d.choices[string(key)]
	if sum == nil {
		sum = Sum(Distinct(members)...)
		d.choices[string(key)] = sum
	}
	return sum
}

func (d *DTD) typeOf(model *glushkov.Expr) *Type {
	subs := make([]*Type, len(model.Subs))
	for i, sub := range model.Subs {
		subs[i] = d.typeOf(sub)
	}
	switch model.Op {
	case glushkov.OpSymbol:
		if model.Symbol == glushkov.Text {
			return New(String)
		}
		return d.Elements[model.Symbol].Type
	case glushkov.OpChoice:
		return d.choiceOf(subs)
	case glushkov.OpOpt:
		return New(Option, subs[0])
	case glushkov.OpStar:
		return New(List, subs[0])
	case glushkov.OpPlus:
		return Plus(subs[0])
	default:
	}
	if len(subs) == 1 {
		return subs[0]
	}
	return Tuple(subs...)
}

// Name returns the element's name in XML.
func (e *Element) Name() string { return e.Decl.Tag.Name }

// Body returns the body of the element's newtype.
func (e *Element) Body() *Type {
	if len(e.Decl.Attributes) == 0 {
		return e.Content()
	}
	return Tuple(e.Attributes(), e.Content())
}

// Children returns the declared elements that the content model names. The caller must not change them.
func (e *Element) Children() []*Element { return e.children() }

func (e *Element) findChildren() []*Element {
	var children []*Element
	for _, symbol := range e.Decl.Model.Symbols() {
		if child := e.DTD.Elements[symbol]; child != nil && child.Decl.Declared {
			children = append(children, child)
		}
	}
	return slices.Clip(children)
}

// Attribute returns the declaration of the named attribute, or nil.
func (e *Element) Attribute(name string) *dtd.Attribute {
	if slot := e.Decl.Tag.Slot(name); slot >= 0 {
		return e.Decl.Attributes[slot]
	}
	return nil
}

func (e *Element) attributes() *Type {
	var members []*Type
	for _, a := range e.Decl.Attributes {
		t := AttributeValue(a)
		if a.Presence == dtd.Implied {
			t = New(Option, t)
		}
		members = append(members, NewLabel(a.Name, t))
	}
	return New(All, NewRow(members, nil))
}

// AttributeValue returns the type of an attribute when it is present. A fixed one is an enumeration of one value.
func AttributeValue(a *dtd.Attribute) *Type {
	switch {
	case a.Presence == dtd.Fixed:
		return NewEnum(a.Default)
	case a.Type == dtd.Enumeration || a.Type == dtd.NOTATION:
		return NewEnum(a.Values...)
	case a.Type.IsList():
		return New(List, New(String))
	}
	return New(String)
}

// DefaultQualifier is the name of a DTD that no program has imported: in its printed types, and in terms.
const DefaultQualifier = "D"

// Roots returns the elements of a ground type that is one element or a sum of elements, in the order of
// the sum's cases. For any other type it returns nil.
func Roots(t *Type) []*Element {
	members := []*Type{t}
	if t.Head == One {
		members = t.Args[0].Sorted()
	}
	var roots []*Element
	for _, member := range members {
		e := ElementOf(member)
		if e == nil {
			return nil
		}
		roots = append(roots, e)
	}
	return roots
}
