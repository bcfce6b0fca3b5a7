package parse

import (
	"bytes"
	"io"
	"sync"
	"unicode/utf8"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/scan"
)

// Records are read in parallel by speculation. The text is cut into chunks at what look like their start tags, and
// workers parse whatever looks like a record in a chunk, with no knowledge of what is around it. The one real parser
// still goes through the whole document. When it meets a record's start tag at an offset where a worker found a valid
// one, it checks what depends on the rest of the document (the parent's model, IDs, limits), takes the worker's output
// and skips the text. Anything else, errors included, it reads itself. So a bad cut costs time and changes nothing.

const (
	// chunkSize keeps a chunk and its output in a core's own cache.
	chunkSize = 128 << 10
	// chunksPerJob is how far reading runs ahead, so that no worker waits for the real parser's turn on a core.
	chunksPerJob = 4
	// mostJobs is about as many workers as the real parser can keep busy, since it reads and checks all the bytes.
	mostJobs = 8
	// mostChunks bounds the memory that reading ahead takes.
	mostChunks = 2 * mostJobs
	// mostChunkOutput bounds the memory of a chunk whose records expand a lot. The real parser reads the rest of them.
	mostChunkOutput = 16 * chunkSize
)

// errNotAhead stops a worker at something that only the real parser can do.
var errNotAhead = &diag.Diagnostic{Class: diag.NoVerdict, Message: "this record cannot be read ahead"}

// A Work reads one record from a parser, whose next event is the record's start, and appends its output to dst.
type Work func(dst []byte) ([]byte, error)

// A record is a valid element that a worker has read.
type record struct {
	from, to int64 // its offsets in the document
	expanded int64
	output   []byte
	ids      []idUse
}

// A chunk is some text and, once done, the records in it.
type chunk struct {
	text    []byte
	offset  int64
	unread  []byte
	records []record
	next    int // the first of records that the parser has not passed
	output  []byte
	done    chan struct{}
}

// A speculation is what makes a parser a worker's.
type speculation struct {
	ids    []idUse
	offset int64 // of the chunk
}

type worker struct {
	parser *Parser
	work   Work
}

// A lookahead stands between the real parser and its text.
type lookahead struct {
	parser  *Parser
	kind    *kind
	tag     []byte // '<' and the name
	write   func([]byte) error
	idle    chan func() worker
	running sync.WaitGroup

	text     io.Reader
	err      error
	offset   int64  // of rest
	rest     []byte // text read, but in no chunk yet
	queue    []*chunk
	handed   int // how many chunks of the queue the parser has had all the text of
	free     []*chunk
	skipping bool // the first of the queue is in use, even if the parser is past it
	open     int  // where in the stack the last record that the real parser read began
}

// ReadAhead has the outermost elements of one type read by several goroutines. The parser gives no events for a record
// that one of them has read, but calls write with its output. The result must be called to stop them.
func (p *Parser) ReadAhead(element *dtd.Element, jobs int, newWork func(*Parser) Work, write func([]byte) error) (stop func()) {
	if p.s.Namespaces || p.options.Multi || p.phase != beforeRoot {
		return func() {}
	}
	a := &lookahead{parser: p, kind: p.memo.kind([]byte(element.Tag.Name)), write: write, idle: make(chan func() worker, min(jobs, mostJobs))}
	a.tag, a.kind.plain = []byte("<"+element.Tag.Name), true
	ctx, rules, options := p.s.Context(), p.rules, p.options
	options.Config.Limits.Depth /= 2 // takeRecord leaves the other half to the record's ancestors
	var mu sync.Mutex
	for range cap(a.idle) {
		// A worker is made on first use, by the core that runs it, so that it shares no cache line with another.
		a.idle <- sync.OnceValue(func() worker {
			mu.Lock()
			defer mu.Unlock()
			w := &Parser{rules: rules, options: options, memo: newMemo(rules, false), speculative: &speculation{}}
			w.s = scan.New(ctx, "", nil, options.Config)
			return worker{w, newWork(w)}
		})
	}
	p.ahead = a
	p.s.Interpose(func(text io.Reader, offset int64) io.Reader {
		a.text, a.offset = text, offset
		return a
	})
	return a.running.Wait
}

// Read gives the real parser the text of chunks whose workers are done.
func (a *lookahead) Read(p []byte) (int, error) {
	if s := a.parser.s; !a.skipping && s.Depth() == 0 {
		a.forget(s.Offset(s.Pos) - int64(len(a.tag)))
	}
	for a.err == nil && len(a.queue)-a.handed < min(chunksPerJob*cap(a.idle), mostChunks) {
		a.dispatch()
	}
	if a.handed == len(a.queue) {
		return 0, a.err
	}
	c := a.queue[a.handed]
	<-c.done
	n := min(len(p), len(c.unread))
	for n < len(c.unread) && !utf8.RuneStart(c.unread[n]) {
		n--
	}
	copy(p, c.unread[:n])
	if c.unread = c.unread[n:]; len(c.unread) == 0 {
		a.handed++
	}
	return n, nil
}

// forget recycles the chunks that end at or before an offset.
func (a *lookahead) forget(offset int64) {
	for a.handed > 0 && a.queue[0].offset+int64(len(a.queue[0].text)) <= offset {
		a.free = append(a.free, a.queue[0])
		a.queue, a.handed = a.queue[1:], a.handed-1
	}
}

// dispatch reads a chunk and starts a worker on it.
func (a *lookahead) dispatch() {
	c := &chunk{}
	if last := len(a.free) - 1; last >= 0 {
		c, a.free = a.free[last], a.free[:last]
	} else {
		c.text = make([]byte, 0, 2*chunkSize+scan.Padding)
	}
	text := c.text[:copy(c.text[:cap(c.text)], a.rest)]
	for full := len(text) + chunkSize; a.err == nil && len(text) < full-scan.Padding; {
		var n int
		n, a.err = a.text.Read(text[len(text):full])
		text = text[:len(text)+n]
	}
	cut := a.cut(text)
	if a.rest = append(a.rest[:0], text[cut:]...); cut == 0 {
		return
	}
	*c = chunk{text: text[:cut], unread: text[:cut], offset: a.offset, records: c.records[:0], output: c.output[:0], done: make(chan struct{})}
	a.offset += int64(cut)
	a.queue = append(a.queue, c)
	a.running.Go(func() {
		w := <-a.idle
		a.speculate(w(), c)
		a.idle <- w
		close(c.done)
	})
}

// nextStart returns the index of the first thing at or after from that looks like a record's start tag, or -1.
func (a *lookahead) nextStart(text []byte, from int) int {
	for {
		i := bytes.Index(text[from:], a.tag)
		if from += i + len(a.tag); i < 0 || from == len(text) {
			return -1
		}
		if c := text[from]; c == '>' || c == '/' || scan.IsSpace(c) {
			return from - len(a.tag)
		}
	}
}

// cut returns where a chunk should end: at a record's start near the end of the text, if there is one.
func (a *lookahead) cut(text []byte) int {
	for back := chunkSize / 64; back <= chunkSize && back < len(text) && a.err == nil; back *= 2 {
		if start := a.nextStart(text, len(text)-back); start >= 0 {
			return start
		}
	}
	return len(text)
}

// speculate reads the records of a chunk, up to the first that fails.
func (a *lookahead) speculate(w worker, c *chunk) {
	p, buf := w.parser, c.text[:len(c.text)+scan.Padding]
	buf[len(c.text)] = 0
	for from := a.nextStart(c.text, 0); from >= 0 && len(c.output) < mostChunkOutput; from = a.nextStart(c.text, p.s.Pos) {
		p.s.Fragment(buf, from, len(c.text))
		p.phase, p.emitting, p.inCData, p.problems = beforeRoot, true, false, nil
		p.stack, p.floors = p.stack[:0], p.floors[:0]
		*p.speculative = speculation{offset: c.offset}
		output, err := w.work(c.output)
		if err != nil || p.phase != finished || len(p.problems) > 0 {
			return
		}
		c.records = append(c.records, record{
			from: c.offset + int64(from), to: c.offset + int64(p.s.Pos),
			expanded: p.s.Expanded(), output: output[len(c.output):], ids: p.speculative.ids,
		})
		c.output = output
	}
}

// deferID leaves an ID or a reference for the real parser, which can only place one that is in the document itself.
func (p *Parser) deferID(use idUse) {
	if p.s.Depth() > 0 {
		scan.Abort(errNotAhead)
	}
	use.offset += p.speculative.offset
	p.speculative.ids = append(p.speculative.ids, use)
}

// find returns the record that a worker has read at an offset, or nil. Offsets only grow.
func (a *lookahead) find(offset int64) *record {
	if a.forget(offset); len(a.queue) == 0 || a.queue[0].offset > offset {
		return nil
	}
	c := a.queue[0]
	for c.next < len(c.records) && c.records[c.next].from < offset {
		c.next++
	}
	if c.next == len(c.records) || c.records[c.next].from != offset {
		return nil
	}
	return &c.records[c.next]
}

// takeRecord is called after the name in the start tag at Buf[at]. If that starts a record that a worker has read,
// it passes the whole element and reports true.
func (p *Parser) takeRecord(k *kind, at int) bool {
	a, s := p.ahead, p.s
	if k != a.kind || a.open < len(p.stack) && p.stack[a.open].kind == k {
		return false
	}
	a.open = len(p.stack)
	if !p.emitting || s.Depth() > 0 || len(p.stack) == 0 || len(p.stack) > s.Limits.Depth/2 {
		return false
	}
	r := a.find(s.Offset(at))
	if r == nil || !p.idsAreNew(r.ids) || !p.mayStep(k) || !s.Afford(r.expanded) {
		return false
	}
	p.checkChild(&frame{kind: k}, at)
	a.skipping = true
	for _, use := range r.ids {
		s.Reach(use.offset + int64(use.length))
		p.useID(use)
	}
	s.Reach(r.to)
	s.Pos = s.Index(r.to)
	s.Passed()
	a.skipping = false
	if err := a.write(r.output); err != nil {
		scan.Abort(diag.From(err)[0])
	}
	return true
}

// mayStep reports whether the innermost element surely allows a child of the kind.
func (p *Parser) mayStep(k *kind) bool {
	top := p.top()
	if top.state == p.memo.elsewhere {
		return top.extra.walk.Clone().Step(k.symbol)
	}
	return top.kind.table.Step(top.state.id, k.symbol) != glushkov.Reject
}

// idsAreNew reports whether the IDs that a record defines differ from those so far and from each other.
func (p *Parser) idsAreNew(uses []idUse) bool {
	if len(uses) == 0 {
		return true
	}
	own := map[string]bool{}
	for _, use := range uses {
		if _, taken := p.ids.defined[use.id]; use.defines && (taken || own[use.id]) {
			return false
		}
		own[use.id] = own[use.id] || use.defines
	}
	return true
}
