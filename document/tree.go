package document

import (
	"cmp"
	"errors"
	"slices"

	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/term"
)

var (
	errNotAtStart = errors.New("document: the decoder is not at the start of an element")
	errClosed     = errors.New("document: the decoder is closed")
)

// Document builds the current document, of which no element may have been read yet, and reads to its end.
func (d *Decoder) Document() (*Document, error) {
	d.nextStart()
	if d.shareAttrs {
		d.tree.recent = new(recentLists)
	}
	root, err := d.Node()
	d.tree.recent = nil
	for err == nil && d.Next() != Done {
		if kind := d.event.Kind; kind == parse.Start || kind == parse.End || kind == parse.Text {
			err = errNotAtStart
		}
	}
	err = cmp.Or(d.Err(), err)
	if err != nil {
		return nil, err
	}
	return d.withRoot(root), nil
}

// withRoot returns the current document with the given tree.
func (d *Decoder) withRoot(root *term.Node) *Document {
	doc := &Document{Schema: d.schema, Root: root, Doctype: d.Doctype()}
	if d.parser.Own.DTD != nil {
		doc.origin = &origin{doc.Doctype, d.parser.Own}
	}
	return doc
}

// Node builds the element whose [StartEvent] was just read, and consumes all up to its [EndEvent].
func (d *Decoder) Node() (*term.Node, error) {
	if d.event.Kind != parse.Start {
		return nil, cmp.Or(d.Err(), errNotAtStart)
	}
	b, p := &d.tree, d.parser
	b.startOver()
	for from := d.next - 1; ; from = 0 {
		if last := b.add(&p.Batch, from); last >= 0 {
			d.event = &p.Events[last]
			d.next = last + 1
			only := b.nodes.copy(b.pending)
			return &only[0], nil
		}
		if d.nextBatch() == Done {
			return nil, cmp.Or(d.Err(), errClosed)
		}
	}
}

// A builder makes nodes of events. It takes their slices and strings from slabs, since a document has millions of each.
type builder struct {
	choice   *choice   // nil if everything is built
	verdicts []verdict // what choice has said, by symbol

	pending  []term.Node  // each open element, followed by its children so far
	open     []int        // where the open elements are in pending
	skipping int          // how deep the events are in an element that is not kept
	chosen   []parse.Attr // room for the attributes of one tag
	recent   *recentLists // nil unless lists of attributes are shared
	text     textSlab
	nodes    slab[term.Node]
	attrs    slab[term.Attr]
}

// startOver forgets the last tree, which an error may have left half built.
func (b *builder) startOver() {
	b.pending = b.pending[:0]
	b.open = b.open[:0]
	b.skipping = 0
	b.text.take()
	b.nodes.startOver()
}

func (b *builder) verdict(tag *term.Tag) *verdict {
	if b.choice == nil {
		return &keepAll
	}
	if tag.Index >= len(b.verdicts) {
		b.verdicts = append(b.verdicts, make([]verdict, tag.Index+1-len(b.verdicts))...)
	}
	v := &b.verdicts[tag.Index]
	if v.tag != tag {
		*v = b.choice.of(tag)
	}
	return v
}

// depthChange is by how much each kind of event changes the depth of elements.
var depthChange = [parse.DoctypeEnd + 1]int{parse.Start: +1, parse.End: -1}

// add takes the events of a batch from the given one. It returns the index of the event that ends the outermost element,
// which is then all that is pending, or -1 if there is none.
func (b *builder) add(batch *parse.Batch, from int) int {
	for i := from; i < len(batch.Events); i++ {
		switch e := &batch.Events[i]; {
		case b.skipping > 0:
			b.skipping += depthChange[e.Kind]
		case e.Kind == parse.Text:
			if b.pending[b.open[len(b.open)-1]].Tag.Content != term.ElementContent {
				b.text.add(batch.Data[e.From:e.To])
			}
		case e.Kind == parse.End:
			b.end()
			if len(b.open) == 0 {
				return i
			}
		case e.Kind != parse.Start:
		case b.choice == nil || len(b.open) == 0 || b.verdict(e.Element.Tag).keep:
			b.start(batch, e)
		default:
			b.skipping = 1
		}
	}
	return -1
}

func (b *builder) start(batch *parse.Batch, e *parse.Event) {
	b.endText()
	var attrs []term.Attr
	if e.From < e.To {
		attrs = b.attributes(batch, e)
	}
	b.open = append(b.open, len(b.pending))
	b.pending = append(b.pending, term.Node{Tag: e.Element.Tag, Attrs: attrs})
}

// attributes builds those of a start tag's attributes that are kept.
func (b *builder) attributes(batch *parse.Batch, e *parse.Event) []term.Attr {
	given := batch.Attrs[e.From:e.To]
	refused := b.verdict(e.Element.Tag).refused
	if refused != nil {
		given = slices.DeleteFunc(append(b.chosen[:0], given...), func(a parse.Attr) bool { return refused[a.Slot] })
		b.chosen = given
	}
	if len(given) == 0 {
		return nil
	}
	if b.recent != nil {
		return b.sharedList(e.Element.Tag, batch.Data, given)
	}
	return b.newList(batch.Data, given)
}

func (b *builder) newList(data []byte, given []parse.Attr) []term.Attr {
	attrs := b.attrs.take(len(given))
	for i, a := range given {
		b.text.add(data[a.From:a.To])
		attrs[i] = term.Attr{Slot: a.Slot, Value: b.text.take()}
	}
	return attrs
}

func (b *builder) end() {
	at := b.open[len(b.open)-1]
	b.open = b.open[:len(b.open)-1]
	if b.pending[at].Tag.Content == term.TextContent {
		b.pending[at].Text = b.text.take()
		return
	}
	b.endText()
	if at+1 < len(b.pending) {
		b.pending[at].Children = b.nodes.copy(b.pending[at+1:])
		b.pending = b.pending[:at+1]
	}
}

func (b *builder) endText() {
	if b.text.started() {
		b.pending = append(b.pending, term.Node{Text: b.text.take()})
	}
}
