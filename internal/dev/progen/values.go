package progen

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A value of the reference interpreter is an int, float64, bool, rune or string, or of a type below.
// A label, a newtype and code are the value that they hold.
type value = any

type (
	// items are the members of a tuple, or the items of a list or option.
	items = []value
	// A record is a product, by the keys of its members.
	record = map[string]value
	// A variant is a case of a sum or of a data type.
	variant struct {
		key   string
		value value
	}
	// A node is an element, with its defaults filled in. No text among its children is empty or beside another.
	node struct {
		element    *element
		attributes map[string]string
		children   items
	}
	function = func(value) value
	action   = func() value
)

// as returns a value at the Go type that its type in the language implies.
func as[T any](v value) T {
	typed, ok := v.(T)
	if !ok {
		panic(fmt.Sprintf("progen: the reference has %T where it needs %T", v, typed))
	}
	return typed
}

// An env gives variables their values.
type env struct {
	variable *variable
	value    value
	outer    *env
	call     *call // that the term runs in; outside all rules, it has only the program's overrides
}

func (e *env) with(v *variable, bound value) *env { return &env{v, bound, e, e.call} }

func (e *env) within(c *call) *env { return &env{outer: e, call: c} }

func (e *env) lookup(v *variable) value {
	for e.variable != v {
		e = e.outer
	}
	return e.value
}

// render returns a text that is the same for equal data, and only for that.
func render(v value) string {
	var parts []string
	switch v := v.(type) {
	case items:
		for _, item := range v {
			parts = append(parts, render(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case record:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			parts = append(parts, key+" = "+render(v[key]))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case variant:
		return "(" + v.key + " => " + render(v.value) + ")"
	case *node:
		return fmt.Sprintf("<%s %q %s>", v.element.typ, v.attributes, render(v.children))
	case string:
		return strconv.Quote(v)
	case rune:
		return strconv.QuoteRune(v)
	case float64:
		text := strconv.FormatFloat(v, 'f', -1, 64)
		if !strings.Contains(text, ".") {
			text += ".0"
		}
		return text
	case bool:
		if v {
			return "True"
		}
		return "False"
	}
	return fmt.Sprint(v)
}

// show is the language's show, for a plain type.
func show(t *typ, v value, isArgument bool) string {
	all, ok := v.(items)
	if !ok {
		return render(v)
	}
	var parts []string
	for i, item := range all {
		parts = append(parts, show(partAt(t, i), item, t.kind == optionKind))
	}
	inner := strings.Join(parts, ", ")
	switch {
	case t.kind == listKind:
		return "[" + inner + "]"
	case t.kind == tupleKind:
		return "(" + inner + ")"
	case len(all) == 0:
		return "None"
	case isArgument:
		return "(Some " + inner + ")"
	}
	return "Some " + inner
}

// partAt returns the type of the item at an index of a tuple, list or option.
func partAt(t *typ, i int) *typ {
	if t.kind == tupleKind {
		return t.parts[i]
	}
	return t.parts[0]
}

// member returns the type in a sum that has a key.
func (t *typ) member(key string) *typ {
	return t.parts[slices.IndexFunc(t.parts, func(part *typ) bool { return part.key() == key })]
}

// compare orders two values of a plain type.
func compare(a, b value) int {
	switch a := a.(type) {
	case items:
		return slices.CompareFunc(a, as[items](b), compare)
	case int:
		return cmp.Compare(a, as[int](b))
	case float64:
		return cmp.Compare(a, as[float64](b))
	case rune:
		return cmp.Compare(a, as[rune](b))
	case string:
		return cmp.Compare(a, as[string](b))
	}
	return cmp.Compare(render(a), render(b)) // False comes before True
}

// itemsOf returns the items of a value of the type T?, T* or T+.
func itemsOf(t *typ, v value) items {
	all := as[items](v)
	if t.kind == tupleKind {
		return append(items{all[0]}, as[items](all[1])...)
	}
	return all
}

// shaped is the inverse of itemsOf.
func shaped(t *typ, all items) value {
	if t.kind == tupleKind {
		return items{all[0], all[1:]}
	}
	return all
}

func mapped(all items, f function) items {
	var result items
	for _, item := range all {
		result = append(result, f(item))
	}
	return result
}

// atomsOf appends what stands at the leaves of tuples, lists, options and sums.
func atomsOf(atoms items, v value) items {
	switch v := v.(type) {
	case items:
		for _, item := range v {
			atoms = atomsOf(atoms, item)
		}
		return atoms
	case variant:
		return atomsOf(atoms, v.value)
	}
	return append(atoms, v)
}

// flatten returns the elements and text in v as the children of an element.
func flatten(v value) items {
	var children items
	var text string
	for _, atom := range atomsOf(nil, v) {
		if more, ok := atom.(string); ok {
			text += more
			continue
		}
		if text != "" {
			children = append(children, text)
		}
		children = append(children, atom)
		text = ""
	}
	if text != "" {
		children = append(children, text)
	}
	return children
}

func textOf(v value) string {
	var text strings.Builder
	for _, child := range flatten(v) {
		if n, ok := child.(*node); ok {
			text.WriteString(textOf(n.children))
		} else {
			text.WriteString(as[string](child))
		}
	}
	return text.String()
}

// typeOfChild returns the type of an element or text.
func typeOfChild(child value) *typ {
	if n, ok := child.(*node); ok {
		return n.element.typ
	}
	return stringType
}
