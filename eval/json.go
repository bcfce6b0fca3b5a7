package eval

// Values carry no types, so JSON is written by following the type alongside the value.
//
// Package jsontext does not serve here. Its Encoder refuses more than 10,000 levels, which a list of 5,000 items exceeds
// if it is a data type of the program's own. With its AppendQuote, a run that writes 20,000 records of a 100-byte string
// and three small values takes 305 million instructions, against 285 million with jsonmap (counted by cachegrind).

import (
	"bufio"
	"bytes"
	"io"
	"strconv"
	"strings"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/binding/jsonmap"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

func (m *machine) writeJSON(out *bufio.Writer, t *types.Type, v value, record bool) error {
	j := jsonWriter{machine: m}
	if err := j.value(t, v, !record); err != nil {
		return err
	}
	j.out.WriteByte('\n')
	var w io.Writer = out
	if m.options.Indent {
		w = &jsonmap.Indenter{W: out}
	}
	_, err := j.out.WriteTo(w)
	return err
}

// A jsonWriter collects the JSON of one value, so that a failure writes nothing.
type jsonWriter struct {
	*machine
	out bytes.Buffer
}

// A jsonMember is an item of an array or, with its key, a member of an object.
type jsonMember struct {
	key   string
	t     *types.Type
	value value
}

// value writes a value. An element or newtype is wrapped in an object with its name if named is set: at the top, or in a sum.
func (j *jsonWriter) value(t *types.Type, v value, named bool) error {
	j.descendToWrite()
	defer j.ascend()
	v = j.force(v)
	switch t.Head {
	case types.Int:
		j.out.Write(strconv.AppendInt(j.out.AvailableBuffer(), int64(as[term.Int](j.machine, v)), 10))
	case types.Real:
		j.out.WriteString(syntax.FormatLiteral(v)) // which keeps the point of 1.0
	case types.Bool:
		j.out.WriteString(strconv.FormatBool(bool(as[term.Bool](j.machine, v))))
	case types.Char:
		j.quote(string(as[term.Char](j.machine, v)))
	case types.String, types.Enum:
		j.quote(string(as[term.String](j.machine, v)))
	case types.Option:
		if option := as[*term.Sum](j.machine, v); option.Index == term.SomeIndex {
			return j.value(t.Args[0], option.Value, false)
		}
		j.out.WriteString("null")
	case types.One:
		sum := as[*term.Sum](j.machine, v)
		return j.value(t.Args[0].Sorted()[sum.Index], sum.Value, true)
	case types.List:
		return j.list(t.Args[0], v)
	case types.Misc:
		return j.misc(as[*term.Node](j.machine, v))
	case types.Table:
		return j.list(types.Tuple(t.Args...), as[*treap](j.machine, v).entries(term.Nil{}))
	case types.Label:
		return j.object(jsonMember{t.Name, t.Args[0], v})
	case types.Named:
		return j.named(t, v, named)
	default:
		return j.product(t, v)
	}
	return nil
}

// named writes an element, or a value of a data type or newtype.
func (j *jsonWriter) named(t *types.Type, v value, named bool) error {
	switch {
	case isElement(t):
		options := document.JSONOptions{Bare: !named, Flat: j.options.Flat}
		err := t.Def.Element.DTD.Schema.EncodeJSON(&j.out, j.asData(as[*term.Node](j.machine, v)), options)
		withoutLineEnd := bytes.TrimRight(j.out.Bytes(), "\n")
		j.out.Truncate(len(withoutLineEnd))
		return err
	case t.Def.Cases != nil:
		sum := as[*term.Sum](j.machine, v)
		name := t.Def.Cases[sum.Index].Name
		fields := types.Fields(t, sum.Index)
		if len(fields) == 1 {
			return j.object(jsonMember{name, fields[0], sum.Value})
		}
		return j.object(jsonMember{name, types.Tuple(fields...), sum.Value})
	case t.Def.Body == nil:
		return j.usage("`%s` holds a polymorphic value, which cannot be written as json", t)
	case named:
		return j.object(jsonMember{t.Def.Name, types.Unfold(t), v})
	}
	return j.value(types.Unfold(t), v, false)
}

// product writes a record as an object, in the order in which its type is written, and any other product as an array.
func (j *jsonWriter) product(t *types.Type, v value) error {
	if item := types.PlusItem(t); item != nil {
		return j.list(item, j.toList(ir.Plus, v))
	}
	row := t.Args[0]
	values := as[term.Product](j.machine, v)
	members := make([]jsonMember, len(values))
	_, isTuple := types.Items(t)
	if !isTuple && every(row.Args, isLabel) {
		for i, field := range row.Args {
			members[i] = jsonMember{field.Name, field.Args[0], values[row.Index(field)]}
		}
		return j.object(members...)
	}
	for i, member := range row.Sorted() {
		members[i] = jsonMember{t: member, value: values[row.Index(member)]}
		if isTuple { // whose members are labelled with their positions
			members[i].t = member.Args[0]
		}
	}
	return j.array(members)
}

func isLabel(t *types.Type) bool { return t.Head == types.Label }

func (j *jsonWriter) list(item *types.Type, list value) error {
	var members []jsonMember
	for v := range j.items(list) {
		members = append(members, jsonMember{t: item, value: v})
	}
	return j.array(members)
}

func (j *jsonWriter) array(members []jsonMember) error {
	j.out.WriteByte('[')
	for i, member := range members {
		if i > 0 {
			j.out.WriteByte(',')
		}
		if err := j.value(member.t, member.value, false); err != nil {
			return err
		}
	}
	j.out.WriteByte(']')
	return nil
}

func (j *jsonWriter) object(members ...jsonMember) error {
	j.out.WriteByte('{')
	for i, member := range members {
		if i > 0 {
			j.out.WriteByte(',')
		}
		j.quote(member.key)
		j.out.WriteByte(':')
		if err := j.value(member.t, member.value, false); err != nil {
			return err
		}
	}
	j.out.WriteByte('}')
	return nil
}

// quote writes a string. One that was read from a file may hold bytes that are not UTF-8.
func (j *jsonWriter) quote(text string) {
	text = strings.ToValidUTF8(text, "\uFFFD")
	j.out.WriteByte('"')
	j.out.Write(jsonmap.AppendText(j.out.AvailableBuffer(), text))
	j.out.WriteByte('"')
}
