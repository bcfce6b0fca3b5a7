package progen

import (
	"fmt"
	"slices"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
)

// This file reads the product's types and values as those of the reference. A value that does not have its type
// ends the reading with a panic of the type illTyped.

type illTyped string

func qualified(def *types.Def, name string) string {
	if def.Qualifier == "" {
		return name
	}
	return def.Qualifier + "." + name
}

// decodeType returns a type that prints as the reference's own for t does.
func decodeType(t *types.Type) *typ {
	decodeAll := func(k kind, parts []*types.Type) *typ {
		decoded := compound(k)
		for _, part := range parts {
			decoded.parts = append(decoded.parts, decodeType(part))
		}
		return decoded
	}
	if members, ok := types.Items(t); ok {
		return decodeAll(tupleKind, members)
	}
	switch t.Head {
	case types.Enum:
		return enumOf(t.Values...)
	case types.List:
		return decodeAll(listKind, t.Args)
	case types.Option:
		return decodeAll(optionKind, t.Args)
	case types.Label:
		return labelled(t.Name, decodeType(t.Args[0]))
	case types.All:
		return decodeAll(productKind, t.Args[0].Args)
	case types.One:
		return decodeAll(sumKind, t.Args[0].Args)
	case types.Named:
		return &typ{name: qualified(t.Def, t.Def.Name)}
	default:
		return &typ{name: t.String()}
	}
}

func must(holds bool, t *types.Type, v term.Value) {
	if !holds {
		panic(illTyped(fmt.Sprintf("%#v is not a %s", v, t)))
	}
}

func represented[T term.Value](t *types.Type, v term.Value) T {
	typed, ok := v.(T)
	must(ok, t, v)
	return typed
}

func (w *world) decode(t *types.Type, v term.Value) value {
	switch t.Head {
	case types.Int:
		return int(represented[term.Int](t, v))
	case types.Real:
		return float64(represented[term.Real](t, v))
	case types.Bool:
		return bool(represented[term.Bool](t, v))
	case types.Char:
		return rune(represented[term.Char](t, v))
	case types.String, types.Enum:
		text := string(represented[term.String](t, v))
		must(t.Head == types.String || slices.Contains(t.Values, text), t, v)
		return text
	case types.List:
		var all items
		for !isNil(v) {
			cell := represented[*term.Cons](t, v)
			all, v = append(all, w.decode(t.Args[0], cell.Head)), cell.Tail
		}
		return all
	case types.Option:
		if sum := represented[*term.Sum](t, v); sum.Index != term.NoneIndex {
			must(sum.Index == term.SomeIndex, t, v)
			return items{w.decode(t.Args[0], sum.Value)}
		}
		return items{}
	case types.Label:
		return w.decode(t.Args[0], v)
	case types.All:
		return w.decodeProduct(t, represented[term.Product](t, v))
	case types.One:
		sum, members := represented[*term.Sum](t, v), t.Args[0].Sorted()
		must(sum.Index < len(members), t, v)
		return variant{decodeType(members[sum.Index]).key(), w.decode(members[sum.Index], sum.Value)}
	case types.Named:
		return w.decodeNamed(t, v)
	default:
		return nil // only a mutant gives anything else
	}
}

func (w *world) decodeProduct(t *types.Type, product term.Product) value {
	members := t.Args[0].Sorted()
	must(len(product) == len(members), t, product)
	var inOrder items
	byKey := record{}
	for i, member := range members {
		v := w.decode(member, product[i])
		inOrder = append(inOrder, v)
		byKey[decodeType(member).key()] = v
	}
	if _, isTuple := types.Items(t); isTuple {
		return inOrder
	}
	return byKey
}

func (w *world) decodeNamed(t *types.Type, v term.Value) value {
	def := t.Def
	switch {
	case def.Element != nil:
		n := represented[*term.Node](t, v)
		must(n.Tag == def.Element.Decl.Tag, t, v)
		return decodeNode(w.schemaOf(t), n)
	case def.Cases != nil:
		sum := represented[*term.Sum](t, v)
		must(sum.Index < len(def.Cases), t, v)
		name, fields := qualified(def, def.Cases[sum.Index].Name), types.Fields(t, sum.Index)
		switch len(fields) {
		case 0:
			return variant{name, items{}}
		case 1:
			return variant{name, items{w.decode(fields[0], sum.Value)}}
		}
		return variant{name, w.decode(types.Tuple(fields...), sum.Value)}
	}
	return w.decode(types.Unfold(t), v)
}

// schemaOf returns the schema of an element type.
func (w *world) schemaOf(t *types.Type) *schema {
	return w.schemas[slices.IndexFunc(w.schemas, func(s *schema) bool { return s.qualifier == t.Def.Qualifier })]
}

// decodeDocument reads a document of a type that is an element, or a sum whose case its DOCTYPE tells.
func (w *world) decodeDocument(t *types.Type, doc *document.Document) value {
	if t.Head != types.One {
		return decodeNode(w.schemaOf(t), doc.Root)
	}
	for _, root := range types.Roots(t) {
		s := w.schemaOf(root.Type)
		if root.Name() == doc.Root.Tag.Name && slices.Contains([]string{s.path, s.copyPath()}, doc.Doctype.SystemID) {
			return variant{s.element(root.Name()).typ.key(), decodeNode(s, doc.Root)}
		}
	}
	panic(illTyped(fmt.Sprintf("a %s of %q is not a %s", doc.Root.Tag.Name, doc.Doctype.SystemID, t)))
}

// decodeNode reads an element, which must be valid under the schema.
func decodeNode(s *schema, from *term.Node) *node {
	n := &node{element: s.element(from.Tag.Name), attributes: map[string]string{}, children: flatten(from.Text)}
	for _, a := range n.element.attributes {
		v, ok := from.Attr(a.name)
		if ok {
			n.attributes[a.name] = v
		}
		if !ok && !a.isImplied() || ok && a.typ.kind == enumKind && !slices.Contains(a.typ.values, v) {
			panic(illTyped(fmt.Sprintf("the attribute %s of %s is not valid", a.name, render(n))))
		}
	}
	for i := range from.Children {
		if child := &from.Children[i]; child.Tag == nil {
			n.children = append(n.children, child.Text)
		} else {
			n.children = append(n.children, decodeNode(s, child))
		}
	}
	if _, ok := n.content(); !ok {
		panic(illTyped("the children of " + render(n) + " do not fit its model"))
	}
	return n
}

func isNil(v term.Value) bool {
	_, ok := v.(term.Nil)
	return ok
}
