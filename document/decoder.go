package document

import (
	"bytes"
	"cmp"
	"context"
	"io"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/xml/parse"
)

// An Event is what a [Decoder] has just read.
type Event uint8

// The events. Those after TextEvent are given only with [Options].Verbatim.
const (
	// Done is the end of the document, or its first error.
	Done = Event(parse.Done)
	// StartEvent is a start tag. An empty-element tag is a StartEvent and an EndEvent.
	StartEvent = Event(parse.Start)
	// EndEvent is an end tag.
	EndEvent = Event(parse.End)
	// TextEvent is some text, with its references expanded. One run of text may come as several, cut between characters.
	TextEvent = Event(parse.Text)
	// CommentEvent is a comment outside the DTD.
	CommentEvent = Event(parse.Comment)
	// InstructionEvent is a processing instruction outside the DTD.
	InstructionEvent = Event(parse.Instruction)
	// SubsetInstructionEvent is a processing instruction in the internal subset.
	SubsetInstructionEvent = Event(parse.SubsetInstruction)
	// DoctypeEvent is the end of the DOCTYPE.
	DoctypeEvent = Event(parse.DoctypeEnd)
)

// A Decoder reads a document as events, in constant memory, and validates as it goes: every event is part of a valid
// beginning. References to IDs are checked at the end, so a document is known to be valid only at [Done].
// The bytes that its methods return last until the next call of [Decoder.Next], and must not be changed.
type Decoder struct {
	parser *parse.Parser
	event  *parse.Event
	next   int     // index in the parser's batch
	under  *Schema // that which documents are read under, or nil
	schema *Schema // of the current document
	tree   builder

	sameDTD    bool // as in the options
	shareAttrs bool
}

// NewDecoder reads the prolog of a document, and returns a decoder of its events.
func NewDecoder(ctx context.Context, r io.Reader, options Options) (*Decoder, error) {
	return (*Schema)(nil).NewDecoder(ctx, r, options)
}

// NewDecoder reads the prolog of a document, and returns a decoder of its events under the schema.
func (s *Schema) NewDecoder(ctx context.Context, r io.Reader, options Options) (*Decoder, error) {
	s = cmp.Or(s, options.Schema)
	o := options.parser(s)
	o.Events = true
	o.MayRecover = true
	o.Recover = options.Recover
	o.Repaired = options.repaired
	d := &Decoder{parser: parse.New(ctx, r, o), under: s, schema: s, tree: builder{choice: newChoice(options)}}
	d.shareAttrs = options.ShareAttrs
	d.sameDTD = options.SameDTD && s != nil
	if !d.prolog() {
		return nil, d.Err()
	}
	return d, nil
}

// noEvent is what a decoder is at before its first event and after its last.
var noEvent parse.Event

// rewind puts the decoder before the first event of the parser's batch.
func (d *Decoder) rewind() {
	d.event = &noEvent
	d.next = 0
}

// prolog reads up to the root of the next document, settles its schema, and reports whether there was no error.
func (d *Decoder) prolog() bool {
	p := d.parser
	p.Prolog()
	if d.sameDTD {
		p.RequireSameDTD()
	}
	d.rewind()
	if p.Err() != nil {
		p.Next() // for the other errors, since one may be weightier
		return false
	}
	if d.schema != nil && d.schema.dtd == p.DTD {
		return true
	}
	d.schema = &Schema{dtd: p.DTD, root: cmp.Or(p.Root(), p.Doctype.Name)}
	if d.under != nil {
		d.schema.doctype = d.under.doctype
		d.schema.inferred = d.under.inferred
	} else {
		d.schema.subset = p.Doctype.Subset
		d.schema.isFile = p.Doctype.Subset == ""
		d.schema.modules = p.Modules
	}
	return true
}

// Next reads the next event.
func (d *Decoder) Next() Event {
	if d.next >= len(d.parser.Events) {
		return d.nextBatch()
	}
	d.event = &d.parser.Events[d.next]
	d.next++
	return Event(d.event.Kind)
}

func (d *Decoder) nextBatch() Event {
	d.rewind()
	if d.parser.Next() {
		d.event = &d.parser.Events[0]
		d.next = 1
	}
	return Event(d.event.Kind)
}

// nextStart reads up to the next start tag, and reports false if the document ends first.
func (d *Decoder) nextStart() bool {
	for {
		event := d.Next()
		if event == StartEvent || event == Done {
			return event == StartEvent
		}
	}
}

// Err returns the errors of the document, once [Decoder.Next] has given [Done].
func (d *Decoder) Err() error { return d.parser.Err() }

// NextDocument goes on, with [Options].Multi, to the next document of the input, whose schema may be another.
// What is left of the current one is validated first. It reports false at the end, or at an error, which Err returns.
func (d *Decoder) NextDocument() bool {
	for d.Next() != Done {
		d.next = len(d.parser.Events)
	}
	return d.Err() == nil && d.parser.More() && d.prolog()
}

// Close stops reading before [Done], and closes the files that the resolver opened. It does not close the input.
func (d *Decoder) Close() { d.parser.Close() }

// Schema returns the DTD of the current document, as [Document] describes it.
func (d *Decoder) Schema() *Schema { return d.schema }

// Doctype returns the DOCTYPE of the current document.
func (d *Decoder) Doctype() Doctype { return Doctype(d.parser.Doctype) }

// Element returns the element of a [StartEvent] or [EndEvent], and nil for any other event.
func (d *Decoder) Element() *dtd.Element { return d.event.Element }

// NumAttr returns how many attributes a [StartEvent] specifies. The others take the defaults in its element's tag.
func (d *Decoder) NumAttr() int {
	if d.event.Kind != parse.Start {
		return 0
	}
	return d.event.To - d.event.From
}

// Attr returns the i-th attribute that a [StartEvent] specifies: its index among the element's attributes,
// and its normalised value. The index is -1 unless i is below [Decoder.NumAttr].
func (d *Decoder) Attr(i int) (slot int, value []byte) {
	if uint(i) >= uint(d.NumAttr()) {
		return -1, nil
	}
	a := &d.parser.Attrs[d.event.From+i]
	return a.Slot, d.parser.Data[a.From:a.To:a.To]
}

// Text returns the text of a [TextEvent], which is never empty, or of a comment, or a processing instruction's data.
func (d *Decoder) Text() []byte {
	if d.event.Kind == parse.Text {
		return d.parser.Data[d.event.From:d.event.To:d.event.To]
	}
	_, text := d.markup()
	return text
}

// Target returns the target of a processing instruction.
func (d *Decoder) Target() string {
	target, _ := d.markup()
	return string(target)
}

func (d *Decoder) markup() (target, text []byte) {
	switch e := d.event; e.Kind {
	case parse.Comment:
		text = d.parser.Data[e.From:e.To:e.To]
	case parse.Instruction, parse.SubsetInstruction:
		target, text, _ = bytes.Cut(d.parser.Data[e.From:e.To:e.To], []byte(" "))
	default:
	}
	return target, text
}
