// Package types represents the types and rows of the language: how they are built, ordered, substituted into and
// printed, and how a DTD's elements and content models correspond to them. Inference is in package check.
package types

import (
	"errors"
	"slices"
	"strconv"
)

// A Head is a type's outermost constructor. The order of these constants is the order of types.
type Head uint8

// The heads.
const (
	Var     Head = iota
	Unknown      // of a term with an error, or of dynamic code; it agrees with every type
	Int
	Bool
	String
	Real
	Char
	Enum
	Fun
	One
	All
	List
	Option
	Label
	Named
	Top
	Table
	IO
	Ref
	Handle
	Code
	Dynamic
	Misc   // a comment or a processing instruction
	Either // the branches of an `if` in a splice: a sum whose cases are told apart by position
	Row
)

// A Type is a type or a row. Only a variable ever changes, so a ground type can be shared between goroutines.
type Type struct {
	Head   Head
	Args   []*Type  // a row's members, in the order written
	Tail   *Type    // of an open row
	Name   string   // of a label, or of a variable that the program named
	Def    *Def     // of a Named type
	Values []string // of an Enum, in the order written
	Alias  string   // the synonym that the program wrote for this type

	Link  *Type // what a variable is bound to
	Level int   // how many generalisations enclose a variable
	IsRow bool  // a variable's kind
	Rigid bool  // a variable of a signature, which stands for every type
	Text  bool  // a variable that can only be String or an enumeration

	ground   bool
	plain    bool            // of a ground row; see isPlainSum
	rank     int32           // of an element; see rank.go
	ranked   *DTD            // among whose elements
	size     int             // of the type as a tree, taking bound variables as leaves
	sorted   []*Type         // a ground row's members in the order of types
	valueSet map[string]bool // an Enum's Values, of which a DTD may list thousands
}

// A Def is a newtype, a data type or an element of a DTD.
type Def struct {
	Qualifier, Name string
	Home            int // tells apart the modules and DTDs of a program
	Opaque          bool
	Params          []*Type
	Body            *Type  // nil for a data type, an element, and a newtype whose body is a scheme
	Cases           []Case // of a data type; a value's index is its case's place here
	Element         *Element
}

// A Case is a constructor of a data type. Its value is its one field, or else the tuple of its fields.
type Case struct {
	Name   string
	Fields []*Type
}

// maxSize bounds a type as a tree. Twenty nested lets can double a type twenty times.
const maxSize = 500_000

// ErrTooLarge is what this package panics with when a type outgrows its bound. The checker reports it as a limit.
var ErrTooLarge = errors.New("a type is too large")

// New returns a type with the given head and arguments.
func New(head Head, args ...*Type) *Type { return finish(&Type{Head: head, Args: args}) }

// NewVar returns an unbound variable.
func NewVar(level int, isRow bool) *Type { return &Type{Level: level, IsRow: isRow, size: 1} }

// NewNamed returns a newtype, data type or element applied to its arguments.
func NewNamed(def *Def, args ...*Type) *Type { return finish(&Type{Head: Named, Def: def, Args: args}) }

// NewLabel returns (name: t).
func NewLabel(name string, t *Type) *Type {
	return finish(&Type{Head: Label, Name: name, Args: []*Type{t}})
}

// NewEnum returns the enumeration of the given values, less repeats.
func NewEnum(values ...string) *Type {
	t := &Type{Head: Enum, valueSet: make(map[string]bool, len(values))}
	for _, v := range values {
		if !t.valueSet[v] {
			t.valueSet[v] = true
			t.Values = append(t.Values, v)
		}
	}
	return finish(t)
}

// Enumerates reports whether t is an enumeration with this value.
func (t *Type) Enumerates(value string) bool { return t.valueSet[value] }

// ValueOutside returns the first value of one enumeration that another lacks.
func ValueOutside(enum, other *Type) (value string, found bool) {
	for _, v := range enum.Values {
		if !other.Enumerates(v) {
			return v, true
		}
	}
	return "", false
}

// NewRow returns the members in front of a tail, which is nil for Empty.
func NewRow(members []*Type, tail *Type) *Type {
	if tail != nil {
		var more []*Type
		more, tail = Members(tail)
		if len(more) > 0 {
			members = slices.Concat(members, more)
		}
		if tail != nil && len(members) == 0 {
			return tail
		}
	}
	return finish(&Type{Head: Row, Args: members, Tail: tail})
}

// Func returns the function of the given arguments, whose result is the last.
func Func(parts ...*Type) *Type {
	t := parts[len(parts)-1]
	for _, arg := range slices.Backward(parts[:len(parts)-1]) {
		t = New(Fun, arg, t)
	}
	return t
}

// Tuple returns the product whose labels are the positions 1, 2 and so on (section 3.1 of the thesis).
func Tuple(items ...*Type) *Type {
	members := make([]*Type, len(items))
	for i, item := range items {
		members[i] = NewLabel(strconv.Itoa(i+1), item)
	}
	return New(All, NewRow(members, nil))
}

// Sum returns the closed sum of the given members, or the member itself if there is one.
func Sum(members ...*Type) *Type {
	if len(members) == 1 {
		return members[0]
	}
	return New(One, NewRow(members, nil))
}

// Plus returns t+, which is (t, t*).
func Plus(t *Type) *Type { return Tuple(t, New(List, t)) }

func finish(t *Type) *Type {
	t.ground = t.Tail == nil
	t.size = 1
	t.sorted = nil
	for _, arg := range t.Args {
		t.ground = t.ground && arg.ground
		t.size += arg.size
	}
	if t.size > maxSize {
		panic(ErrTooLarge)
	}
	if t.Head == Row && t.ground {
		t.sorted = inOrder(t.Args)
		t.plain = isPlainChoice(t.sorted)
	}
	return t
}

// WithAlias returns t under the name of a synonym, if it is ground and so can keep one.
func WithAlias(t *Type, name string) *Type {
	if !t.ground {
		return t
	}
	named := *t
	named.Alias = name
	return &named
}

// Follow returns what t stands for: itself, unless it is a bound variable.
func (t *Type) Follow() *Type {
	for t.Link != nil {
		t = t.Link
	}
	return t
}

// Flexible reports whether t is a variable that unification may bind. Nil, the tail of a closed row, is not.
func Flexible(t *Type) bool { return t != nil && t.Head == Var && !t.Rigid }

// Ground reports whether t holds no variable, bound or not. [Resolve] removes the bound ones.
func (t *Type) Ground() bool { return t.ground }

// Size returns the number of constructors in t, taking variables as leaves.
func (t *Type) Size() int { return t.size }

// Sorted returns a ground row's members in the order of types. A member's place there is its index at run time.
func (t *Type) Sorted() []*Type { return t.sorted }

// Index returns the place in a ground row of the member that could not stand beside the given one, or -1.
func (t *Type) Index(member *Type) int {
	if i, ok := slices.BinarySearchFunc(t.sorted, member, compareMembers); ok {
		return i
	}
	return -1
}

// Members returns a row's members, which the caller must not change, and its tail: nil, or a variable.
func Members(row *Type) (members []*Type, tail *Type) {
	for row != nil {
		row = row.Follow()
		if row.Head != Row {
			return members, row
		}
		if members == nil {
			members = slices.Clip(row.Args)
		} else {
			members = append(members, row.Args...)
		}
		row = row.Tail
	}
	return members, nil
}

// Items returns the types in a tuple, and reports whether t is one.
func Items(t *Type) ([]*Type, bool) {
	t = t.Follow()
	if t.Head != All {
		return nil, false
	}
	members, tail := Members(t.Args[0])
	if tail != nil || len(members) == 1 {
		return nil, false
	}
	items := make([]*Type, len(members))
	for _, member := range members {
		member = member.Follow()
		n := position(member.Name)
		if member.Head != Label || n < 1 || n > len(items) || items[n-1] != nil {
			return nil, false
		}
		items[n-1] = member.Args[0]
	}
	return items, true
}

// position returns the place that a tuple's label stands for, and 0 for any other label.
func position(label string) int {
	if label == "" || label[0] < '1' || label[0] > '9' {
		return 0
	}
	n, err := strconv.Atoi(label)
	if err != nil {
		return 0
	}
	return n
}

// PlusItem returns a if t is a+, and otherwise nil.
func PlusItem(t *Type) *Type {
	items, _ := Items(t)
	if len(items) != 2 {
		return nil
	}
	if rest := items[1].Follow(); rest.Head == List && Compare(items[0], rest.Args[0]) == Equal {
		return items[0]
	}
	return nil
}

// ElementOf returns the DTD element that t is, or nil.
func ElementOf(t *Type) *Element {
	t = t.Follow()
	if t.Head == Named {
		return t.Def.Element
	}
	return nil
}
