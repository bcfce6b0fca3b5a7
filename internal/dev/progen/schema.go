package progen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A program imports two DTDs of one base name. B is A with more allowed, so that each element of A can be carried to
// B. A content model names an element at most once and repeats nothing that can be empty, so it is deterministic and
// its children have one grouping. Outside mixed content an element holds only later ones, so all can be finite.

type schema struct {
	qualifier, path string
	elements        []*element
	draft           draft
}

type element struct {
	schema     *schema
	name       string
	typ        *typ
	model      *typ // the type of its content
	isAny      bool // it is declared ANY, so its model has text and every element
	attributes []attribute
	narrower   *element // its namesake in A, if that converts to it
}

type attribute struct {
	name      string
	typ       *typ   // String, an enumeration, or a list of tokens
	keyword   string // of a tokenized type, such as ID; otherwise ""
	required  bool
	byDefault string // "" if it has none
}

func (a attribute) isImplied() bool { return !a.required && a.byDefault == "" }

// readType returns the type of the attribute as a path gives it.
func (a attribute) readType() *typ {
	if a.isImplied() {
		return optionOf(a.typ)
	}
	return a.typ
}

func (s *schema) add(name string) *element {
	e := &element{schema: s, name: name, model: tupleOf()}
	e.typ = &typ{kind: elementKind, name: s.qualifier + "." + name, element: e}
	s.elements = append(s.elements, e)
	return e
}

func (s *schema) element(name string) *element {
	return s.elements[slices.IndexFunc(s.elements, func(e *element) bool { return e.name == name })]
}

func (e *element) isEmpty() bool { return len(e.model.leaves()) == 0 }

func (e *element) isMixed() bool {
	return e.model.kind == listKind && hasMember(e.model.leaves(), stringType)
}

// declareAny gives the element ANY content. Its schema must have all its elements.
func (e *element) declareAny() {
	members := []*typ{stringType}
	for _, other := range e.schema.elements {
		members = append(members, other.typ)
	}
	e.isAny = true
	e.model = listOf(sumOf(members...))
}

// newNode returns an element with the given attributes, and the defaults of the others.
func (e *element) newNode(given map[string]string, content value) *node {
	n := &node{element: e, attributes: map[string]string{}, children: flatten(content)}
	for _, a := range e.attributes {
		if v, ok := given[a.name]; ok {
			n.attributes[a.name] = v
		} else if a.byDefault != "" {
			n.attributes[a.name] = a.byDefault
		}
	}
	return n
}

func (g gen) narrowSchema() *schema {
	s := &schema{qualifier: "A", path: "v1/n.dtd"}
	var types []*typ
	for _, name := range []string{"r", "a", "b", "c", "d"} {
		types = append(types, s.add(name).typ)
	}
	hasTokenized := g.oneIn(2)
	for i, e := range s.elements {
		later := types[i+1:]
		switch choice := g.IntN(3); {
		case g.IntN(len(types)-1) >= i+1 || i == 0:
			e.model = g.particle(g.some(later, 3))
		case choice == 0:
			e.model = stringType
		case choice == 1 && g.oneIn(3):
			e.declareAny()
		case choice == 1:
			e.model = listOf(sumOf(append([]*typ{stringType}, g.some(types[1:], 2)...)...))
		}
		for _, name := range []string{"k", "n"} {
			if g.oneIn(2) {
				e.attributes = append(e.attributes, g.attributeNamed(name))
			}
		}
		for _, a := range tokenizedAttributes {
			if hasTokenized && g.oneIn(3) {
				e.attributes = append(e.attributes, a)
			}
		}
	}
	return s
}

// some returns at least one of the types and at most the given number, in a random order.
func (g gen) some(types []*typ, most int) []*typ {
	var chosen []*typ
	for _, i := range g.Perm(len(types))[:1+g.IntN(min(most, len(types)))] {
		chosen = append(chosen, types[i])
	}
	return chosen
}

func nullable(t *typ) bool {
	least, _ := occurrences(t, func(*typ) (int, int) { return 1, 1 })
	return least == 0
}

// particle returns a content model that has each of the elements once.
func (g gen) particle(elements []*typ) *typ {
	t := elements[0]
	if len(elements) > 1 {
		split := 1 + g.IntN(len(elements)-1)
		first, second := g.particle(elements[:split]), g.particle(elements[split:])
		t = tupleOf(first, second)
		if !nullable(first) && !nullable(second) && g.oneIn(2) {
			t = sumOf(first, second)
		}
	}
	if nullable(t) {
		return t
	}
	return pick(g, []*typ{t, t, optionOf(t), listOf(t), plusOf(t)})
}

func (g gen) attributeNamed(name string) attribute {
	a := attribute{name: name, typ: pick(g, []*typ{stringType, enumerations[0]})}
	switch g.IntN(4) {
	case 0:
		a.required = true
	case 1, 2:
		a.byDefault = pick(g, enumerations[0].values)
	}
	return a
}

// wideSchema returns a schema that allows all that narrow does, and a new element s.
func (g gen) wideSchema(narrow *schema) *schema {
	s := &schema{qualifier: "B", path: "v2/n.dtd"}
	for _, old := range narrow.elements {
		s.add(old.name)
	}
	extra := s.add("s").typ
	var translate func(t *typ) *typ
	translate = func(t *typ) *typ {
		switch {
		case t.kind == elementKind:
			return s.element(t.element.name).typ
		case len(t.parts) == 0:
			return t
		}
		return t.withParts(translate)
	}
	sameDefaults := !g.oneIn(3)
	for i, old := range narrow.elements {
		e := s.elements[i]
		e.model = translate(old.model)
		if !hasMember(e.model.leaves(), stringType) && len(e.model.leaves()) > 0 && !g.oneIn(3) {
			e.model = tupleOf(e.model, optionOf(extra))
		}
		if old.isAny {
			e.declareAny()
		}
		for _, a := range old.attributes {
			if a.typ.kind == enumKind && g.oneIn(2) {
				a.typ = enumerations[1]
			}
			if a.byDefault != "" && !sameDefaults {
				a.byDefault = pick(g, enumerations[0].values)
			}
			e.attributes = append(e.attributes, a)
		}
		if sameDefaults {
			e.narrower = old
		}
	}
	return s
}

// declarations returns the text of the schema's elements and attributes.
func (s *schema) declarations() string {
	var text strings.Builder
	for _, e := range s.elements {
		model := "(" + modelSource(e.model) + ")"
		switch {
		case e.isAny:
			model = "ANY"
		case e.isMixed():
			model = modelSource(e.model.parts[0]) + "*"
		case e.isEmpty():
			model = "EMPTY"
		}
		fmt.Fprintf(&text, "<!ELEMENT %s %s>\n", e.name, model)
		for _, a := range e.attributes {
			text.WriteString(a.declaration(e) + "\n")
		}
	}
	return text.String()
}

func (a attribute) declaration(e *element) string {
	values, presence := cmp.Or(a.keyword, "CDATA"), "#IMPLIED"
	if a.typ.kind == enumKind {
		values = "(" + strings.Join(a.typ.values, " | ") + ")"
	}
	if a.required {
		presence = "#REQUIRED"
	} else if a.byDefault != "" {
		presence = `"` + a.byDefault + `"`
	}
	return fmt.Sprintf("<!ATTLIST %s %s %s %s>", e.name, a.name, values, presence)
}

func modelSource(t *typ) string {
	switch {
	case t == stringType:
		return "#PCDATA"
	case t.kind == elementKind:
		return t.element.name
	case t.item() != nil:
		return "(" + modelSource(t.item()) + ")" + map[kind]string{listKind: "*", optionKind: "?", tupleKind: "+"}[t.kind]
	}
	var parts []string
	for _, part := range t.parts {
		parts = append(parts, modelSource(part))
	}
	if t.kind == sumKind {
		return "(" + strings.Join(parts, " | ") + ")"
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// word returns the types of a random sequence of children that a model allows.
func (g gen) word(model *typ) []*typ {
	var word []*typ
	switch {
	case model.kind == sumKind:
		return g.word(pick(g, model.parts))
	case model.kind == tupleKind:
		for _, part := range model.parts {
			word = append(word, g.word(part)...)
		}
	case model.kind == optionKind && g.oneIn(2):
		return g.word(model.parts[0])
	case model.kind == listKind:
		for range g.IntN(max(1, min(4, g.depth+3))) {
			word = append(word, g.word(model.parts[0])...)
		}
	case model.kind != optionKind:
		return []*typ{model}
	}
	return word
}

// grouped takes from the front of children as many as a model allows, and returns them as a value of its type.
func grouped(model *typ, children items) (v value, rest items, ok bool) {
	var parts items
	switch model.kind {
	case sumKind:
		for _, member := range model.parts {
			if v, rest, ok := grouped(member, children); ok {
				return variant{member.key(), v}, rest, true
			}
		}
		return nil, nil, false
	case tupleKind:
		for _, member := range model.parts {
			v, children, ok = grouped(member, children)
			if !ok {
				return nil, nil, false
			}
			parts = append(parts, v)
		}
		return parts, children, true
	case listKind, optionKind:
		for model.kind == listKind || len(parts) == 0 {
			v, rest, ok = grouped(model.parts[0], children)
			if !ok {
				break
			}
			parts, children = append(parts, v), rest
		}
		return parts, children, true
	default:
		if len(children) == 0 || typeOfChild(children[0]) != model {
			return nil, nil, false
		}
		return children[0], children[1:], true
	}
}

// content returns the children as a value of the model's type, and reports whether they fit it.
func (n *node) content() (value, bool) {
	if n.element.model == stringType && len(n.children) == 0 {
		return "", true
	}
	v, rest, ok := grouped(n.element.model, n.children)
	return v, ok && len(rest) == 0
}
