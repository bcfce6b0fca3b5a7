package progen

import (
	"slices"
	"strconv"
	"strings"
)

type kind int

const (
	baseKind kind = iota // Int, Real, Bool, Char, String or Top, by name
	enumKind
	listKind
	optionKind
	tupleKind
	labelKind
	productKind
	sumKind
	functionKind
	codeKind
	actionKind
	newtypeKind // its one part is its body
	dataKind    // its parts are labels, each a constructor with the tuple of its fields
	elementKind
	variableKind // of a signature; it never stands inside a row
)

// A typ is a type of the language. It does not change once it is made.
type typ struct {
	kind     kind
	name     string
	parts    []*typ
	values   []string // of an enumeration
	element  *element
	variable *typeVariable
}

var (
	intType    = &typ{name: "Int"}
	realType   = &typ{name: "Real"}
	boolType   = &typ{name: "Bool"}
	charType   = &typ{name: "Char"}
	stringType = &typ{name: "String"}
	topType    = &typ{name: "Top"}
)

func compound(k kind, parts ...*typ) *typ { return &typ{kind: k, parts: parts} }
func listOf(t *typ) *typ                  { return compound(listKind, t) }
func optionOf(t *typ) *typ                { return compound(optionKind, t) }
func plusOf(t *typ) *typ                  { return tupleOf(t, listOf(t)) }
func tupleOf(parts ...*typ) *typ          { return compound(tupleKind, parts...) }
func enumOf(values ...string) *typ        { return &typ{kind: enumKind, values: values} }

func labelled(name string, t *typ) *typ {
	return &typ{kind: labelKind, name: name, parts: []*typ{t}}
}

// sumOf returns the sum of the members, or the member itself if there is one.
func sumOf(members ...*typ) *typ {
	if len(members) == 1 {
		return members[0]
	}
	return compound(sumKind, members...)
}

// String returns the type as an atom of source. Equal types give the same text.
func (t *typ) String() string {
	switch t.kind {
	case baseKind, newtypeKind, dataKind, elementKind, variableKind:
		return t.name
	case enumKind:
		return `("` + strings.Join(slices.Sorted(slices.Values(t.values)), `" | "`) + `")`
	default:
	}
	parts := make([]string, len(t.parts))
	for i, part := range t.parts {
		parts[i] = part.String()
	}
	switch t.kind {
	case listKind:
		return "(" + parts[0] + "*)"
	case optionKind:
		return "(" + parts[0] + "?)"
	case labelKind:
		return "(" + t.name + ": " + parts[0] + ")"
	case functionKind:
		return "(" + parts[0] + " -> " + parts[1] + ")"
	case codeKind:
		return "{{ " + parts[0] + " }}"
	case actionKind:
		return "(IO " + parts[0] + ")"
	case productKind:
		return rowSource("All", " & ", parts)
	case sumKind:
		return rowSource("One", " | ", parts)
	default:
		return "(" + strings.Join(parts, ", ") + ")"
	}
}

func rowSource(head, separator string, members []string) string {
	slices.Sort(members)
	if len(members) > 1 {
		return "(" + strings.Join(members, separator) + ")"
	}
	return "(" + head + " (" + strings.Join(append(members, "Empty"), " # ") + "))"
}

func (t *typ) is(other *typ) bool {
	return t == other || t.kind == other.kind && t.String() == other.String()
}

// key is what tells the members of a row apart.
func (t *typ) key() string {
	if t.kind == labelKind {
		return t.name
	}
	return t.String()
}

func hasMember(members []*typ, t *typ) bool {
	return slices.ContainsFunc(members, func(member *typ) bool { return member.key() == t.key() })
}

// every reports whether t and all its parts pass a test.
func (t *typ) every(test func(*typ) bool) bool {
	return test(t) && !slices.ContainsFunc(t.parts, func(part *typ) bool { return !part.every(test) })
}

func (t *typ) madeOf(kinds ...kind) bool {
	return t.every(func(part *typ) bool { return part != topType && slices.Contains(kinds, part.kind) })
}

func (t *typ) isClosed() bool {
	return t.every(func(part *typ) bool { return part.kind != variableKind })
}

func (t *typ) isText() bool { return t == stringType || t.kind == enumKind }

// isData reports whether values of t can be compared, lifted and given as a result.
func (t *typ) isData() bool {
	return t.madeOf(baseKind, enumKind, listKind, optionKind, tupleKind, labelKind, productKind, sumKind,
		newtypeKind, dataKind, elementKind)
}

// isPlain reports whether the reference knows how values of t are shown and ordered.
func (t *typ) isPlain() bool { return t.madeOf(baseKind, enumKind, listKind, optionKind, tupleKind) }

// isContent reports whether t is made of elements and text.
func (t *typ) isContent() bool {
	return t.every(func(part *typ) bool {
		return part.isText() || slices.Contains([]kind{listKind, optionKind, tupleKind, sumKind, elementKind}, part.kind)
	})
}

// leaves returns the distinct elements and texts of a content type.
func (t *typ) leaves() []*typ {
	var leaves []*typ
	t.every(func(part *typ) bool {
		if (part.isText() || part.kind == elementKind) && !hasMember(leaves, part) {
			leaves = append(leaves, part)
		}
		return true
	})
	return leaves
}

// item returns the type of the items of T?, T* or T+, and nil for any other type.
func (t *typ) item() *typ {
	isPlus := t.kind == tupleKind && len(t.parts) == 2 && t.parts[1].is(listOf(t.parts[0]))
	if isPlus || t.kind == listKind || t.kind == optionKind {
		return t.parts[0]
	}
	return nil
}

// withItem returns the sequence type that has the shape of t and other items.
func (t *typ) withItem(item *typ) *typ {
	if t.kind == tupleKind {
		return plusOf(item)
	}
	return compound(t.kind, item)
}

// withParts returns t with each of its parts changed.
func (t *typ) withParts(change func(*typ) *typ) *typ {
	changed := *t
	changed.parts = nil
	for _, part := range t.parts {
		changed.parts = append(changed.parts, change(part))
	}
	return &changed
}

var (
	labels       = []string{"a", "b", "c", "d"}
	enumerations = []*typ{enumOf("x", "y"), enumOf("x", "y", "z"), enumOf("y", "w")}
)

// dataType returns a random closed type of data, nested at most depth deep.
func (g gen) dataType(depth int) *typ {
	if depth <= 0 || g.oneIn(4) {
		return g.leafType()
	}
	inner := g.dataType(depth - 1)
	switch g.IntN(9) {
	case 0, 1:
		return listOf(inner)
	case 2:
		return optionOf(inner)
	case 3:
		return plusOf(inner)
	case 4:
		return tupleOf(inner, g.dataType(depth-1))
	case 5:
		return labelled(pick(g, labels), inner)
	case 6:
		return g.rowWith(productKind, inner)
	case 7:
		return g.rowWith(sumKind, inner)
	}
	return g.contentType(pick(g, g.schemas), 1+g.IntN(depth+1))
}

func (g gen) leafType() *typ {
	switch g.IntN(8) {
	case 0:
		return pick(g, enumerations)
	case 1:
		return pick(g, g.dataTypes)
	case 2:
		return pick(g, pick(g, g.schemas).elements).typ
	}
	return pick(g, []*typ{intType, intType, intType, stringType, stringType, boolType, charType, realType})
}

// anyType is dataType, or else a type that is not data.
func (g gen) anyType() *typ {
	switch g.IntN(16) {
	case 0, 1:
		return compound(functionKind, g.dataType(1), g.dataType(1))
	case 2:
		return compound(codeKind, g.dataType(1))
	case 3:
		return topType
	}
	return g.dataType(2)
}

// contentLeaf returns a type of text, or an element of a schema.
func (g gen) contentLeaf(s *schema) *typ {
	return pick(g, []*typ{stringType, pick(g, enumerations), pick(g, s.elements).typ, pick(g, s.elements).typ})
}

// contentType returns an arrangement of the given number of leaves. As in a content model any part may repeat or be
// absent, but nothing keeps it deterministic.
func (g gen) contentType(s *schema, leaves int) *typ {
	t := g.contentLeaf(s)
	if leaves > 1 {
		split := 1 + g.IntN(leaves-1)
		first, second := g.contentType(s, split), g.contentType(s, leaves-split)
		t = tupleOf(first, second)
		if !first.is(second) && g.oneIn(3) {
			t = sumOf(first, second)
		}
	}
	return pick(g, []*typ{t, t, optionOf(t), listOf(t), plusOf(t)})
}

// rowWith returns a product or sum of the given member and up to three others.
func (g gen) rowWith(k kind, member *typ) *typ {
	members := []*typ{member}
	for range 1 + g.IntN(3) {
		other := g.dataType(g.IntN(2))
		if g.oneIn(3) {
			other = labelled(pick(g, labels), other)
		}
		if !hasMember(members, other) {
			members = slices.Insert(members, g.IntN(len(members)+1), other)
		}
	}
	return compound(k, members...)
}

// sibling returns a closed type that is like t but for one leaf, which becomes the given one.
func (g gen) sibling(t, leaf *typ) *typ {
	if !slices.Contains([]kind{listKind, optionKind, tupleKind, labelKind}, t.kind) || len(t.parts) == 0 {
		return leaf
	}
	changed := *t
	changed.parts = slices.Clone(t.parts)
	i := g.IntN(len(t.parts))
	changed.parts[i] = g.sibling(t.parts[i], leaf)
	return &changed
}

func position(i int) string { return strconv.Itoa(i + 1) }
