package parse

import (
	"bytes"
	"iter"
	"slices"
	"unicode/utf8"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/xml/validity"
)

// A hold is the events that have been read and not yet given out. They are numbered through the document, and
// given <= safe <= total. Those before safe are beyond any repair, and the others belong to one open element.
type hold struct {
	segments           []*segment
	spare              []*segment
	given, safe, total int
	detached           int       // no event before this one has borrowed text
	depth              int       // how many elements have started from safe on, and are open
	ids                []savedID // to undo what the events from safe on have done to the table of IDs
	size, checkAt      int       // a bound on the weight of the segments, and the size at which that is next measured
}

// A segment is a batch that is held.
type segment struct {
	Batch
	first int // the number of its first event
	size  int
	// The fast path's text is Data[from:to]. It is borrowed from the scanner for as long as that keeps it.
	from, to int
	borrowed bool
	own      []byte
	// origin is the position of its first event. If inFile, those of the others can be counted in the text.
	origin diag.Position
	inFile bool
}

// A savedID is what was known of an ID before the event that defined it or referred to it.
type savedID struct {
	event int
	validity.Saved[dtd.Place]
}

// depthChange is by how much each kind of event changes the depth of elements.
var depthChange = [DoctypeEnd + 1]int{Start: +1, End: -1}

// add puts the events and attributes of a batch in a new segment, whose text has the given length.
// Where a segment has buffers as large as the batch's, the two are exchanged. Otherwise it gets a copy that just fits.
func (h *hold) add(b *Batch, length int) *segment {
	var s *segment
	if last := len(h.spare) - 1; last >= 0 {
		s = h.spare[last]
		h.spare = h.spare[:last]
	} else {
		s = &segment{}
	}
	held := *b
	if cap(s.Events) >= batchSize {
		b.Events = s.Events[:0]
		b.Attrs = s.Attrs[:0]
	} else {
		held.Events = append(s.Events[:0], b.Events...) //nolint:gocritic // the segment gets them back below
		held.Attrs = append(s.Attrs[:0], b.Attrs...)    //nolint:gocritic // likewise
	}
	*s = segment{Batch: held, first: h.total, size: length + tagWeight*len(held.Events), own: s.own[:0]}
	h.segments = append(h.segments, s)
	h.total += len(held.Events)
	h.size += s.size
	return s
}

// give shows the next safe events in b, and reports whether there are any.
func (h *hold) give(b *Batch) bool {
	for len(h.segments) > 0 && h.segments[0].end() == h.given {
		h.discard(h.segments[0])
		h.dropFirst()
	}
	if h.given == h.safe {
		return false
	}
	s := h.segments[0]
	end := min(s.end(), h.safe)
	*b = Batch{Events: s.Events[h.given-s.first : end-s.first], Attrs: s.Attrs, Data: s.Data}
	h.given = end
	return true
}

// dropFirst takes the first segment off the list. A short list keeps its array, so that records cost no allocation.
func (h *hold) dropFirst() {
	const short = 16
	if len(h.segments) > short {
		h.segments = h.segments[1:]
		return
	}
	h.segments = h.segments[:copy(h.segments, h.segments[1:])]
}

// discard keeps a segment for its buffers, unless they are those of a whole mended tree.
func (h *hold) discard(s *segment) {
	const mostSpare = 256
	h.size -= s.size
	if len(h.spare) < mostSpare && s.size < smallElement/16 {
		h.spare = append(h.spare, s)
	}
}

// truncate forgets the events that are not safe.
func (h *hold) truncate() {
	for len(h.segments) > 0 {
		last := h.segments[len(h.segments)-1]
		if last.first < h.safe {
			last.Events = last.Events[:h.safe-last.first]
			break
		}
		h.discard(last)
		h.segments = h.segments[:len(h.segments)-1]
	}
	h.total = h.safe
	h.detached = min(h.detached, h.safe)
	h.depth = 0
}

func (s *segment) end() int { return s.first + len(s.Events) }

// detach copies the text that is borrowed, which the scanner is about to move. Only the last segments can have any.
func (h *hold) detach() {
	for i := len(h.segments) - 1; i >= 0 && h.segments[i].end() > h.detached; i-- {
		if s := h.segments[i]; s.borrowed {
			s.detach()
		}
	}
	h.detached = h.total
}

func (s *segment) detach() {
	s.own = append(s.own, s.Data[s.from:s.to]...)
	s.Data = s.own
	for i := range s.Events {
		if e := &s.Events[i]; e.Kind == Text {
			e.From -= s.from
			e.To -= s.from
		}
	}
	for i := range s.Attrs {
		s.Attrs[i].From -= s.from
		s.Attrs[i].To -= s.from
	}
	s.to -= s.from
	s.from = 0
	s.borrowed = false
}

// holdRun holds the events of a run of the fast path, which has read from Buf[from].
func (r *repairer) holdRun(from int) {
	r.Data = r.s.Buf
	s := r.hold.add(&r.Batch, r.s.Pos-from)
	s.from = from
	s.to = r.s.Pos
	s.borrowed = true
	if r.s.Depth() > 0 { // the buffer of an entity is reused without notice
		s.detach()
	}
	r.findSafe(s)
	if r.hold.depth > 0 {
		s.origin = r.s.Position(from)
		s.inFile = r.s.InFile()
	}
	r.checkSize()
}

// holdToken holds the events of the plain path. A start tag among them is at the given position.
func (r *repairer) holdToken(origin diag.Position) {
	if len(r.Events) == 0 {
		return
	}
	s := r.holdScratch()
	s.origin = origin
	r.findSafe(s)
	r.checkSize()
}

func (r *repairer) holdScratch() *segment {
	s := r.hold.add(&r.Batch, len(r.scratch))
	s.own = append(s.own, r.scratch...)
	s.Data = s.own
	return s
}

// findSafe follows the depth through a new segment, and makes safe each held element that ends in it.
func (r *repairer) findSafe(s *segment) {
	depth := r.hold.depth
	events := s.Events
	for i := range events {
		before := depth
		depth += depthChange[events[i].Kind]
		if min(before, depth) > 0 {
			continue
		}
		e := &events[i]
		switch {
		case e.Kind == Start && (r.records == nil || r.records[e.Element.Tag.Name]):
			continue
		case r.records != nil || e.Kind != End:
		case depth < 0:
			r.levels = r.levels[:len(r.levels)-1]
		default:
			r.stepLevel(e.Element)
		}
		depth = 0
		r.hold.safe = s.first + i + 1
	}
	r.hold.depth = depth
	r.hold.settleIDs()
}

// saveID is called before an ID is defined or referred to, by the start tag that is to be the next event.
func (r *repairer) saveID(id string) {
	r.hold.ids = append(r.hold.ids, savedID{r.hold.total + len(r.Events), r.ids.Save(id)})
}

// settleIDs forgets how to undo what safe events have done.
func (h *hold) settleIDs() {
	settled := 0
	for settled < len(h.ids) && h.ids[settled].event < h.safe {
		settled++
	}
	if settled > 0 {
		h.ids = h.ids[:copy(h.ids, h.ids[settled:])]
	}
}

// keepIDs forgets how to undo the last n uses of IDs. They are those of a record that a worker has read, which is beyond
// repair, but has no events to be settled by.
func (h *hold) keepIDs(n int) { h.ids = h.ids[:len(h.ids)-n] }

// forgetHeldIDs undoes what the events that are not safe have done to the table of IDs.
func (r *repairer) forgetHeldIDs() {
	for _, id := range slices.Backward(r.hold.ids) {
		r.ids.Restore(id.Saved)
	}
	r.hold.ids = r.hold.ids[:0]
}

// unsafe yields the events that are not safe, each as its segment and its index in that.
func (h *hold) unsafe() iter.Seq2[*segment, int] {
	return func(yield func(*segment, int) bool) {
		for _, s := range h.segments {
			for i := max(h.safe-s.first, 0); i < len(s.Events); i++ {
				if !yield(s, i) {
					return
				}
			}
		}
	}
}

// startPositions returns the position of each start tag in a segment, by its index among the events.
// The fast path passes no markup but tags, so each '<' in its text starts one.
func (s *segment) startPositions() []diag.Position {
	positions := make([]diag.Position, len(s.Events))
	position := s.origin
	text := s.Data[s.from:s.to]
	from := 0 // where in text the next tag is looked for
	for i, e := range s.Events {
		if e.Kind == Start && s.inFile {
			tag := nextStartTag(text, from)
			position = after(position, text[:tag])
			text = text[tag:]
			from = len("<")
		}
		positions[i] = position
	}
	return positions
}

func nextStartTag(text []byte, from int) int {
	for {
		from += bytes.IndexByte(text[from:], '<')
		if text[from+1] != '/' {
			return from
		}
		from += len("</")
	}
}

// after returns the position that follows some text.
func after(position diag.Position, text []byte) diag.Position {
	if lines := bytes.Count(text, []byte{'\n'}); lines > 0 {
		position.Line += lines
		position.Column = 1
		text = text[bytes.LastIndexByte(text, '\n')+1:]
	}
	position.Column += utf8.RuneCount(text)
	return position
}
