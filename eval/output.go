package eval

// A format for a result has a constant here, a case in writable, which judges main's type before anything runs, and a
// case in write.

import (
	"bufio"
	"io"
	"strings"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/lang/tabular"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
)

// A Format is a way to write a result.
type Format string

// The formats.
const (
	// Auto writes a String as it is, the elements that a function of a document gives as XML, and all else as a term.
	Auto Format = ""
	// XML writes an element as a document, and a sequence of elements one to a line.
	XML Format = "xml"
	// HTML writes XHTML as HTML5: an <html> as a page, and other elements one to a line. It also applies to the XHTML
	// that a program gives to `writeDocument`.
	HTML Format = "html"
	// JSON writes elements in the shape of package document, records as objects, and lists and tuples as arrays.
	JSON Format = "json"
	// Term writes the term that builds the value.
	Term Format = "term"
	// Text writes all the text within elements and strings.
	Text Format = "text"
	// Lines writes a sequence one item to a line: text and numbers bare, an element as XML, and all else as a term.
	// A result of the input's own type is written as by XML.
	Lines Format = "lines"
)

// resultType returns the type of what a run writes: that of main's result, or of the result of its action.
func (p *Program) resultType() *types.Type {
	if t := p.checked.Type; t.Head == types.IO {
		return t.Args[0]
	}
	return p.checked.Type
}

func isElement(t *types.Type) bool { return types.ElementOf(t) != nil }

func every(ts []*types.Type, test func(*types.Type) bool) bool {
	for _, t := range ts {
		if !test(t) {
			return false
		}
	}
	return true
}

// isOneElement reports whether every value of t is one element.
func isOneElement(t *types.Type) bool {
	if t.Head == types.One {
		members := t.Args[0].Args
		return len(members) > 0 && every(members, isOneElement)
	}
	return isElement(t)
}

// Format returns the format that a run writes in: that of the options or, for [Auto], the one that main's type calls for.
func (p *Program) Format() Format {
	if p.options.Format == Lines && p.checked.Input != nil && types.Compare(p.resultType(), p.checked.Input) == types.Equal {
		return XML
	}
	if p.options.Format != Auto || p.checked.Main == nil {
		return p.options.Format
	}
	t := p.resultType()
	switch {
	case types.IsText(t) || p.hasOnlyEffects():
		return Text
	case p.checked.Input != nil && holdsOnlyElements(t):
		return XML
	}
	return Term
}

// hasOnlyEffects reports whether main is an action that gives (), which no format writes.
func (p *Program) hasOnlyEffects() bool {
	return p.HasEffects() && types.Compare(p.resultType(), types.Tuple()) == types.Equal
}

// writable returns an error unless main's result can be written in the format.
func (p *Program) writable(format Format) error {
	t := p.resultType()
	leaves := types.Leaves(t)
	var ok bool
	switch format {
	case Term:
		if len(leaves) == 1 && leaves[0].Head == types.IO {
			return p.usage("the result is `%s`, and actions inside a value are not performed; `each` performs one for every item", t)
		}
		ok = true
	case XML:
		ok = every(leaves, isElement) || p.checked.Writable
	case HTML:
		ok = every(leaves, isXHTML)
	case JSON, Lines:
		ok = types.Find(t, types.IsNotData) == nil
	case Text:
		ok = every(leaves, func(leaf *types.Type) bool { return isElement(leaf) || types.IsText(leaf) })
	case tabular.GridRows, tabular.NestedRows:
		ok = tabular.Row(t) != nil
	default:
		return p.usage("there is no format %q", format)
	}
	if !ok {
		return p.usage("the result is `%s`, which cannot be written as %s", t, format)
	}
	return nil
}

// write writes main's result. A record is one of many, so it has no prolog and ends its line.
func (m *machine) write(out *bufio.Writer, format Format, v value, input *source, record bool) error {
	if m.hasOnlyEffects() {
		format = Text
	}
	t := m.resultType()
	switch format {
	case XML, HTML:
		return m.writeXML(out, "", t, v, input, record)
	case JSON:
		return m.writeJSON(out, t, v, record)
	case tabular.GridRows, tabular.NestedRows:
		return m.writeRows(out, format, t, v)
	case Lines:
		return m.writeLines(out, m.form(t), v)
	case Text:
		text := m.text(v)
		if record && (text != "" || types.IsText(t)) && !strings.HasSuffix(string(text), "\n") {
			text += "\n"
		}
		_, err := out.WriteString(string(text))
		return err
	default:
	}
	s := termPrinter{machine: m, out: out, indent: m.options.Indent}
	s.value(t, v, false)
	return out.WriteByte('\n')
}

// dtdOf returns the DTD of an element that a value of type t holds.
func dtdOf(t *types.Type, n *term.Node) *types.DTD {
	owns := func(t *types.Type) bool { return isElement(t) && t.Def.Element.Decl.Tag == n.Tag }
	return types.Find(t, owns).Def.Element.DTD
}

// writeXML writes the elements in v. Name is that of the file that the program created for them, or "" for its result.
func (m *machine) writeXML(out io.Writer, name string, t *types.Type, v value, input *source, record bool) error {
	if t.Head == types.Named && !isElement(t) {
		n, err := m.native(m.ctx, t)
		if err != nil {
			return err
		}
		return n.schema.Encode(out, m.encodeNative(n, n.shapes[0], v), document.EncodeOptions{Fragment: true})
	}
	options := document.EncodeOptions{Indent: m.options.Indent, Fragment: record || m.options.Fragment || !isOneElement(t)}
	options.NoDoctype = m.options.NoDoctype
	for _, node := range m.flat(v) {
		d := dtdOf(t, &node)
		doc := &document.Document{Schema: d.Schema, Root: &node}
		if !options.Fragment {
			doc = m.asDocument(m.ctx, d, &node, input, name)
		}
		if err := m.encode(out, doc, options); err != nil {
			return err
		}
	}
	return nil
}
