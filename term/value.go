// Package term is the one representation of typed values: what a document decodes to, and what programs compute with.
//
// An element is a [Node], which keeps its children flat. Its tuple-and-sum view, the shape that its content model
// gives those children, is made of the other types here:
//
//	(a, b)     Product{a, b}
//	(a | b)    *Sum
//	a?         None() or Some(a)
//	a*         Nil{} or *Cons
//	a+         Product{a, a*}
//	(#PCDATA)  String
//	EMPTY      Product{}
//
// Values carry no types, so a sum knows its case by index alone.
package term

import "iter"

// A Value is a typed value. The evaluator adds functions and suspended computations to the types here.
type Value interface {
	// IsValue marks the types that are values.
	IsValue()
}

type (
	// Int is a 64-bit integer.
	Int int64
	// Real is a 64-bit floating-point number.
	Real float64
	// Bool is a truth value.
	Bool bool
	// Char is a Unicode code point.
	Char rune
	// String is text in UTF-8.
	String string
	// Product is a tuple, or a type-indexed product with its members in the order of their types.
	Product []Value
	// Nil is the empty list.
	Nil struct{}
)

// A Sum is one case of a choice.
type Sum struct {
	Index int
	Value Value
}

// A Cons is a list that is not empty. Its tail is a list.
type Cons struct {
	Head, Tail Value
}

// The indices of the two cases of an option.
const (
	NoneIndex = 0
	SomeIndex = 1
)

// None returns the absent option.
func None() *Sum { return &Sum{NoneIndex, Product(nil)} }

// Some returns the option that holds v.
func Some(v Value) *Sum { return &Sum{SomeIndex, v} }

// List returns the list of the given items.
func List(items ...Value) Value {
	var list Value = Nil{}
	cells := make([]Cons, len(items))
	for i := len(items) - 1; i >= 0; i-- {
		cells[i] = Cons{items[i], list}
		list = &cells[i]
	}
	return list
}

// Items returns the items of a list in order.
func Items(list Value) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for cell, ok := list.(*Cons); ok && yield(cell.Head); {
			cell, ok = cell.Tail.(*Cons)
		}
	}
}

// Flatten is the way back from a tuple-and-sum view: it returns the elements and text in v as the children of a [Node].
func Flatten(v Value) []Node { return flatten(nil, v) }

func flatten(nodes []Node, v Value) []Node {
	switch v := v.(type) {
	case String:
		if last := len(nodes) - 1; last >= 0 && nodes[last].Tag == nil {
			nodes[last].Text += string(v)
		} else if v != "" {
			nodes = append(nodes, Node{Text: string(v)})
		}
	case *Node:
		if v.Tag == nil {
			return flatten(nodes, String(v.Text))
		}
		nodes = append(nodes, *v)
	case *Sum:
		nodes = flatten(nodes, v.Value)
	case Product:
		for _, member := range v {
			nodes = flatten(nodes, member)
		}
	case *Cons:
		for item := range Items(v) {
			nodes = flatten(nodes, item)
		}
	}
	return nodes
}

// IsValue implements [Value].
func (Int) IsValue() {}

// IsValue implements [Value].
func (Real) IsValue() {}

// IsValue implements [Value].
func (Bool) IsValue() {}

// IsValue implements [Value].
func (Char) IsValue() {}

// IsValue implements [Value].
func (String) IsValue() {}

// IsValue implements [Value].
func (Product) IsValue() {}

// IsValue implements [Value].
func (Nil) IsValue() {}

// IsValue implements [Value].
func (*Sum) IsValue() {}

// IsValue implements [Value].
func (*Cons) IsValue() {}

// IsValue implements [Value].
func (*Node) IsValue() {}
