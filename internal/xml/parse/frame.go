package parse

import (
	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
)

// A frame is an open element.
type frame struct {
	kind  *kind
	state *state // how far its children have come
	last  *kind  // its last child so far
	at    int64  // the offset of its start tag in the input that holds it
	extra *extra
}

// An extra is the part of a frame that few elements need, and that the fast path never touches.
type extra struct {
	place    dtd.Place      // of the start tag, once that has left the buffer
	walk     *glushkov.Walk // stands in for the state when the model has no table
	recovery *recovery      // stands in for it after an error
	errors   []*diag.Diagnostic
	// What has been reported already, so that a run of text gives one error however it is cut into tokens.
	reportedSpace, reportedText bool
	textAfter                   int // the value of children at that text
	children                    int // counted only once reportedText
	// Where only the document's own DTD gives the element element content: what it has held so far.
	droppedSpace, heldText bool
}

// ensureExtra returns the frame's extra, which it makes if there is none.
func (f *frame) ensureExtra() *extra {
	if f.extra == nil {
		f.extra = &extra{}
	}
	return f.extra
}

func (p *Parser) top() *frame { return &p.stack[len(p.stack)-1] }

// startPlace returns the place of the start tag of the innermost element, which was opened in the current input.
func (p *Parser) startPlace() dtd.Place {
	p.placeOpenTags()
	return p.top().ensureExtra().place
}

// placeOpenTags places the start tags of the open elements before the scanner drops them.
// Nothing else places one, so those that are placed are the outer ones.
func (p *Parser) placeOpenTags() {
	first := len(p.stack)
	for first > p.floor() && p.stack[first-1].ensureExtra().place.Position.Line == 0 {
		first--
	}
	for i := first; i < len(p.stack); i++ {
		f := &p.stack[i]
		at := p.s.Index(f.at)
		f.extra.place = p.place(at, at+len("<")+len(f.kind.name))
	}
}
