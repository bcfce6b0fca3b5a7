package eval

import (
	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
)

// A streamer writes a document as a term, straight from a decoder's events.
//
// It descends through the type of an element's content, and looks one child ahead. In a deterministic content model
// that child decides each choice, option and repetition, and taking it as early as possible gives the same view as
// [glushkov.Automaton.Build]. The decoder gives only events of a valid beginning, so nothing is checked here.
type streamer struct {
	*termPrinter
	decoder *document.Decoder

	event    document.Event // the one that is looked at: the start of a child, text, or the parent's end
	keepText bool           // text in the parent is content, and not white space between elements
	attrs    []term.Attr    // room for those of one element
}

// An opening says how the sequences of a content type can start.
type opening struct {
	// first has the tag of each child that can come first, with nil for text, and the part of the form that takes it.
	first map[*term.Tag]int
	// nullable is whether there may be no child at all. For a sum, emptyCase is the case that is then taken.
	nullable  bool
	emptyCase int
}

func (s *streamer) opening(f *form) *opening {
	if f.starts != nil {
		return f.starts
	}
	o := &opening{first: map[*term.Tag]int{}}
	f.starts = o
	if f.Head == types.Named {
		o.first[f.Def.Element.Decl.Tag] = 0
		return o
	}
	s.expand(f)
	include := func(part int) (nullable bool) {
		inner := s.opening(f.parts[part])
		for tag := range inner.first {
			o.first[tag] = part
		}
		return inner.nullable
	}
	switch f.Head {
	case types.String:
		o.first[nil] = 0
		o.nullable = true
	case types.One:
		row := f.Args[0]
		for _, member := range row.Args { // in the order of the declaration, where the leftmost empty case wins
			index := row.Index(member)
			nullable := include(index)
			if nullable && !o.nullable {
				o.nullable, o.emptyCase = true, index
			}
		}
	case types.All:
		o.nullable = true
		for i := 0; i < len(f.parts) && o.nullable; i++ {
			o.nullable = include(i)
		}
	default: // a list or an option
		include(0)
		o.nullable = true
	}
	return o
}

// taker returns the part of a form that takes the next child, and false if the form cannot start with that.
func (s *streamer) taker(f *form) (part int, ok bool) {
	var tag *term.Tag
	switch s.event {
	case document.EndEvent:
		return 0, false
	case document.StartEvent:
		tag = s.decoder.Element().Tag
	default:
	}
	part, ok = s.opening(f).first[tag]
	return part, ok
}

func (s *streamer) takes(f *form) bool {
	_, ok := s.taker(f)
	return ok
}

// check ends the work if there is an error.
func (s *streamer) check(err error) {
	if err != nil {
		panic(&failure{List: diag.From(err)})
	}
}

// advance moves on to the next event that is content.
func (s *streamer) advance() {
	s.check(s.err)
	for {
		s.event = s.decoder.Next()
		switch s.event {
		case document.StartEvent, document.EndEvent:
			return
		case document.TextEvent:
			if s.keepText {
				return
			}
		case document.Done:
			s.check(s.decoder.Err())
			s.check(cannotWrite("the decoder is closed"))
		default:
		}
	}
}

// document writes the root, which has just started, and reads on to the verdict.
func (s *streamer) document(root *form) {
	s.element(root, false)
	for event := s.decoder.Next(); event != document.Done; event = s.decoder.Next() {
		if event == document.StartEvent || event == document.EndEvent {
			s.check(cannotWrite("a part of the document has already been read"))
		}
	}
	s.check(s.decoder.Err())
}

// element writes the element that has just started, and reads up to its end.
func (s *streamer) element(f *form, argument bool) {
	decl := f.Def.Element.Decl
	if decl.Tag.Content == term.ElementContent && decl.Automaton().Ambiguity() != nil {
		node, err := s.decoder.Node()
		s.check(err)
		s.term(f, node, argument)
		return
	}
	s.expand(f)
	outer := s.keepText
	s.keepText = decl.Tag.Content != term.ElementContent
	s.applied(f.name, argument, func() { s.body(f) })
	s.keepText = outer
}

// body writes the argument of an element's constructor: its content, after its attributes if it declares any.
func (s *streamer) body(element *form) {
	body := element.parts[0]
	if element.layout == nil {
		s.advance()
		s.content(body, true)
		return
	}
	s.attrs = s.attrs[:0]
	for i := range s.decoder.NumAttr() {
		slot, text := s.decoder.Attr(i)
		s.attrs = append(s.attrs, term.Attr{Slot: slot, Value: string(text)})
	}
	attributes := attributesOf(&term.Node{Tag: element.layout.Tag, Attrs: s.attrs}, element.layout)

	s.expand(body)
	pair := s.begin(body)
	s.separate(&pair)
	s.term(body.parts[0], attributes, false)
	s.separate(&pair)
	s.advance()
	s.content(body.parts[1], false)
	s.end(&pair)
}

// content writes as many of the next children as a part of a content model takes.
func (s *streamer) content(f *form, argument bool) {
	s.descendToWrite()
	s.expand(f)
	switch f.Head {
	case types.Named:
		s.element(f, argument)
		s.advance()
	case types.String:
		s.write(`"`)
		for s.event == document.TextEvent {
			s.escaped(string(s.decoder.Text()))
			s.advance()
		}
		s.write(`"`)
	case types.Option:
		if s.takes(f) {
			s.applied(s.prelude("Some"), argument, func() { s.content(f.parts[0], true) })
		} else {
			s.write(s.prelude("None"))
		}
	case types.List:
		list := s.begin(f)
		for s.takes(f) {
			s.separate(&list)
			s.content(f.parts[0], false)
		}
		s.end(&list)
	case types.One:
		index, ok := s.taker(f)
		if !ok {
			index = s.opening(f).emptyCase
		}
		member := f.parts[index]
		s.injected(member, argument, func(argument bool) { s.content(member, argument) })
	default:
		tuple := s.begin(f)
		for _, part := range f.parts {
			s.separate(&tuple)
			s.content(part, false)
		}
		s.end(&tuple)
	}
	s.ascend()
}
