package parse

import (
	"bytes"
	"slices"
	"time"

	"github.com/xmltir/xmltir/internal/xml/scan"
)

// This file is the workers' side of reading ahead: cutting the text into chunks, and reading the records in each.

// A record is a valid element that a worker has read.
type record struct {
	from, to int64 // its offsets in the document
	expanded int64
	output   []byte
	ids      []idUse
	prefixes []string // those that it uses and does not bind
}

// A chunk is some text and the records in it.
type chunk struct {
	text    []byte
	offset  int64
	err     error // what follows the text, if it is the last
	plan    *plan // nil if no document has had records yet
	records []record
	output  []byte

	turn, done chan struct{} // closed when the real parser has passed the chunk before, and this one
}

func (c *chunk) hasTurn() bool {
	select {
	case <-c.turn:
		return true
	default:
		return false
	}
}

// A speculation is what makes a parser a worker's.
type speculation struct {
	ids      []idUse
	prefixes []string
	offset   int64 // of the chunk
}

// serve is the life of a worker. It takes a chunk, reads its records, and in its turn runs the real parser over it.
func (a *lookahead) serve() {
	var w worker
	c := &chunk{text: make([]byte, 0, 2*chunkSize+scan.Padding), output: make([]byte, 0, 2*chunkSize)}
	for a.fill(c) {
		if c.plan != w.plan {
			w = c.plan.newWorker()
		}
		if c.plan != nil {
			w.speculate(c)
		}
		if !soon(c.hasTurn) {
			<-c.turn
		}
		a.unread = c.text
		a.unreadAt = c.offset
		a.failure = c.err
		a.records = c.records
		a.readBy = c.plan
		a.resume()
		close(c.done)
	}
}

// fill reads the next chunk, and reports false if there is none or it is not wanted.
func (a *lookahead) fill(c *chunk) bool {
	if !soon(a.reading.TryLock) {
		a.reading.Lock()
	}
	defer a.reading.Unlock()
	if a.err != nil || a.ended.Load() {
		return false
	}
	room := c.text[:cap(c.text)]
	size := copy(room, a.rest)
	full := size + chunkSize
	for a.err == nil && size < full-scan.Padding {
		var n int
		n, a.err = a.text.Read(room[size:full])
		size += n
	}
	current := a.plan.Load()
	cut := size
	if current != nil && a.err == nil {
		cut = current.cut(room[:size])
	}
	*c = chunk{
		text:    room[:cut],
		offset:  a.offset,
		err:     a.err,
		plan:    current,
		records: c.records[:0],
		output:  c.output[:0],
		turn:    a.last,
		done:    make(chan struct{}),
	}
	a.rest = append(a.rest[:0], room[cut:size]...)
	a.offset += int64(cut)
	a.last = c.done
	return true
}

// soon tries something for about as long as a chunk takes to read, and reports whether it succeeded. It comes before
// each wait, because a worker that has slept comes to the lock just when the other needs it, and then they take turns to
// sleep. In the best 2 MB of PubMed on a busy machine, two jobs validated 0.9 to 1.2 times as fast as one without it, and
// 1.2 to 1.6 times with it.
func soon(try func() bool) bool {
	const patience = 100 * time.Microsecond
	for start := time.Now(); time.Since(start) < patience; {
		if try() {
			return true
		}
	}
	return false
}

// nextStart returns the index of the first thing at or after from that looks like a record's start tag, or -1.
func (pl *plan) nextStart(text []byte, from int) int {
	for {
		i := bytes.IndexByte(text[from:], '<')
		if i < 0 {
			return -1
		}
		from += i + len("<")
		for _, name := range pl.names {
			if startsWithName(text[from:], name) {
				return from - len("<")
			}
		}
	}
}

// startsWithName reports whether the text after a '<' has a name, and then what may follow one in a start tag.
func startsWithName(text []byte, name string) bool {
	if len(text) <= len(name) || text[0] != name[0] || string(text[:len(name)]) != name {
		return false
	}
	c := text[len(name)]
	return c == '>' || c == '/' || scan.IsSpace(c)
}

// cut returns where a chunk should end: at a record's start near the end of the text, if there is one.
func (pl *plan) cut(text []byte) int {
	const step = chunkSize / 128
	for end := len(text); end > step && end > len(text)-chunkSize; end -= step {
		overlap := min(end+scan.Padding, len(text)) // for a name that starts just before end
		if start := pl.nextStart(text[:overlap], end-step); start >= 0 {
			return start
		}
	}
	return len(text)
}

// speculate reads the records of a chunk, up to the first that fails.
func (w worker) speculate(c *chunk) {
	p := w.parser
	buf := c.text[:len(c.text)+scan.Padding]
	buf[len(c.text)] = 0
	for from := c.plan.nextStart(c.text, 0); from >= 0 && len(c.output) < mostChunkOutput; from = c.plan.nextStart(c.text, p.s.Pos) {
		p.s.Fragment(buf, from, len(c.text))
		p.startRecord(c.offset)
		output, err := w.work(c.output)
		if err != nil || p.phase != finished || len(p.problems) > 0 {
			return
		}
		c.records = append(c.records, record{
			from: c.offset + int64(from), to: c.offset + int64(p.s.Pos),
			expanded: p.s.Expanded(), output: output[len(c.output):],
			ids: p.speculative.ids, prefixes: p.speculative.prefixes,
		})
		c.output = output
	}
}

// startRecord makes a worker's parser forget its last record. The next is in the chunk at the given offset.
func (p *Parser) startRecord(offset int64) {
	p.phase = beforeRoot
	p.emitting = p.options.Events
	p.inCData = false
	p.problems = nil
	p.stack = p.stack[:0]
	p.floors = p.floors[:0]
	*p.speculative = speculation{offset: offset}
}

// deferID leaves an ID or a reference for the real parser, which can only place one that is in the document itself.
func (p *Parser) deferID(use idUse) {
	if p.s.Depth() > 0 {
		scan.Abort(errNotAhead)
	}
	use.offset += p.speculative.offset
	p.speculative.ids = append(p.speculative.ids, use)
}

// deferPrefix leaves a prefix that the record does not bind for the real parser, which knows the elements around it.
func (p *Parser) deferPrefix(prefix string) {
	const most = 64 // so that searching the list stays cheap
	if slices.Contains(p.speculative.prefixes, prefix) {
		return
	}
	if len(p.speculative.prefixes) == most {
		scan.Abort(errNotAhead)
	}
	p.speculative.prefixes = append(p.speculative.prefixes, prefix)
}
