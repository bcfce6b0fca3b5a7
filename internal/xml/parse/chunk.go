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

	// A chunk goes through two steps in the order of the text: it is joined to what the one before has left over, and
	// the real parser passes it.
	joining, passing turn
}

// A turn is a chunk's place in the queue for a step.
type turn struct {
	come, over chan struct{} // closed when the chunk before has taken the step, and when this one has
}

// next returns the turn after t.
func (t turn) next() turn { return turn{come: t.over, over: make(chan struct{})} }

func (t turn) hasCome() bool {
	select {
	case <-t.come:
		return true
	default:
		return false
	}
}

func (a *lookahead) await(t turn) {
	if !a.soon(t.hasCome) {
		<-t.come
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
	c := &chunk{output: make([]byte, 0, 2*chunkSize)}
	room := make([]byte, 2*chunkSize+scan.Padding) // for what is left over, and for new text
	for a.read(c, room[chunkSize:]) {
		a.join(c, room)
		if c.plan != w.plan {
			w = c.plan.newWorker()
		}
		if c.plan != nil {
			w.speculate(c)
		}
		a.await(c.passing)
		a.unread = c.text
		a.unreadAt = c.offset
		a.failure = c.err
		a.records = c.records
		a.readBy = c.plan
		a.resume()
		close(c.passing.over)
	}
}

// read makes c of the next text, and reports false if there is none or it is not wanted.
func (a *lookahead) read(c *chunk, room []byte) bool {
	if !a.soon(a.reading.TryLock) {
		a.reading.Lock()
	}
	defer a.reading.Unlock()
	if a.err != nil || a.ended.Load() {
		return false
	}
	size := 0
	for a.err == nil && size < chunkSize-scan.Padding {
		var n int
		n, a.err = a.text.Read(room[size:chunkSize])
		size += n
	}
	a.joining = a.joining.next()
	a.passing = a.passing.next()
	*c = chunk{
		text:    room[:size],
		err:     a.err,
		plan:    a.plan.Load(),
		records: c.records[:0],
		output:  c.output[:0],
		joining: a.joining,
		passing: a.passing,
	}
	return true
}

// join puts what the last chunk has left over before the text of c, which is in the second half of room, and leaves
// over the start of its own last record. Another worker can read meanwhile, which saves 5% of validating PubMed.
func (a *lookahead) join(c *chunk, room []byte) {
	cut := len(c.text)
	if c.plan != nil && c.err == nil {
		cut = c.plan.cut(c.text)
	}
	a.await(c.joining)
	from := chunkSize - len(a.rest)
	copy(room[from:], a.rest)
	a.rest = append(a.rest[:0], c.text[cut:]...)
	c.text = room[from : chunkSize+cut]
	c.offset = a.offset
	a.offset += int64(len(c.text))
	close(c.joining.over)
}

// patience is how long a worker tries again before it sleeps. Waking a core takes longer than reading a chunk, so once
// one worker has slept the other waits for it, and they take turns to sleep. Two jobs validate 1 GB of PubMed about as
// fast as one without this, and 1.7 times as fast with it.
const patience = 500 * time.Microsecond

// soon tries something for a while, and reports whether it succeeded. Where workers share a core it does not try,
// since the one that it waits for may need this one's.
func (a *lookahead) soon(try func() bool) bool {
	if a.isCrowded {
		return false
	}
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
	for end := len(text); end > step; end -= step {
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
