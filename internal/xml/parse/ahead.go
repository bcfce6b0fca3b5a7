package parse

import (
	"io"
	"iter"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/xml/scan"
)

// Records are read in parallel by speculation. The text is cut into chunks at what look like their start tags, and
// workers parse whatever looks like a record in a chunk, with no knowledge of what is around it. The one real parser
// still goes through the whole document. When it meets a record's start tag at an offset where a worker found a valid
// one, it checks what depends on the rest of the document (the parent's model, IDs, prefixes, limits), takes the
// worker's output and skips the text. Anything else, errors included, it reads itself. So a bad cut costs time and
// changes nothing.
//
// The real parser is a coroutine, which the workers take turns to run. So a chunk is read, parsed, passed by the real
// parser and written out on one core. With a goroutine of its own, moving text and output between the cores' caches
// added a fifth to the processor time of converting PubMed.

const (
	// chunkSize keeps a chunk and its output in a core's own cache.
	chunkSize = 256 << 10
	// mostJobs is about as many workers as can be kept busy, since reading and the real parser go one at a time.
	mostJobs = 8
	// mostChunkOutput bounds the memory of a chunk whose records expand a lot. The real parser reads the rest of them.
	mostChunkOutput = 4 * chunkSize
)

// errNotAhead stops a worker at something that only the real parser can do.
var errNotAhead = &diag.Diagnostic{Class: diag.NoVerdict, Message: "this record cannot be read ahead"}

// A lookahead stands between the real parser and its text.
type lookahead struct {
	plan      atomic.Pointer[plan] // for the last document that had records; only the real parser sets it
	ended     atomic.Bool          // the real parser wants no more
	isCrowded bool                 // there are more workers than cores

	// The reading of chunks.
	reading sync.Mutex
	text    io.Reader
	err     error
	// The turns of the last chunk.
	joining, passing turn

	// The joining of chunks.
	offset int64  // of rest
	rest   []byte // text read, but in no chunk yet

	// The real parser's side.
	kinds    []*kind // of the current document's records
	write    func([]byte) error
	resume   func() (struct{}, bool)
	suspend  func(struct{}) bool
	unread   []byte   // of the current chunk
	unreadAt int64    // its offset
	failure  error    // what follows that
	records  []record // of the current chunk, from the first that the parser has not passed
	readBy   *plan    // that which they were read under
	open     int      // where in the stack the last record that the parser read itself began
}

// ReadAhead calls read, which must take the events of the current document, with its records being read by several
// goroutines. The parser gives no events for a record that one of them has read, but writes its output.
// With Multi there are goroutines only within [Parser.AcrossDocuments].
func (p *Parser) ReadAhead(records Records, jobs int, read func()) {
	switch {
	case p.ahead != nil && p.phase == beforeRoot:
		p.expect(records)
		read()
		p.ahead.kinds = nil
	case p.mayReadAhead(jobs) && !p.options.Multi:
		p.AcrossDocuments(jobs, func() { p.ReadAhead(records, jobs, read) })
	default:
		read()
	}
}

func (p *Parser) mayReadAhead(jobs int) bool {
	return jobs > 1 && p.ahead == nil && p.phase == beforeRoot && !p.options.XInclude
}

// AcrossDocuments calls read, which must read the rest of the input or close the parser, with goroutines that serve
// each of its calls of [Parser.ReadAhead]. Calls for documents with the same DOCTYPE must do the same work.
func (p *Parser) AcrossDocuments(jobs int, read func()) {
	if !p.mayReadAhead(jobs) {
		read()
		return
	}
	jobs = min(jobs, mostJobs)
	a := &lookahead{isCrowded: jobs > runtime.GOMAXPROCS(0)}
	started := make(chan struct{})
	a.joining.over = started
	a.passing.over = started
	p.ahead = a
	p.s.Interpose(func(text io.Reader, offset int64) io.Reader {
		a.text = text
		a.offset = offset
		return a
	})

	var group sync.WaitGroup
	defer group.Wait()
	group.Go(func() { // the caller's goroutine may be locked to its thread, which a coroutine would then be too
		a.startRealParser(read)
		close(started)
	})
	<-started
	if a.ended.Load() { // the input was all in the buffer
		return
	}
	for range jobs {
		group.Go(a.serve)
	}
}

// startRealParser makes read a coroutine, and runs it until it first needs a chunk.
func (a *lookahead) startRealParser(read func()) {
	a.resume, _ = iter.Pull(func(suspend func(struct{}) bool) { // it is resumed until it returns, so it needs no stop
		a.suspend = suspend
		read()
		a.ended.Store(true)
	})
	a.resume()
}

// Read gives the real parser the text of the current chunk, and at its end hands the core back to the chunk's worker.
func (a *lookahead) Read(p []byte) (int, error) {
	for len(a.unread) == 0 {
		if a.failure != nil {
			return 0, a.failure
		}
		a.suspend(struct{}{})
	}
	n := a.worthCopying(min(len(p), len(a.unread)))
	for n < len(a.unread) && !utf8.RuneStart(a.unread[n]) {
		n--
	}
	copy(p, a.unread[:n])
	a.take(n)
	return n, nil
}

// take removes n bytes from the unread text.
func (a *lookahead) take(n int) {
	a.unread = a.unread[n:]
	a.unreadAt += int64(n)
}

// worthCopying returns how many of the next n bytes the real parser should be given. They stop soon after the start of
// a long record, so that it can pass over the rest. Its buffer moves from core to core, and copying all of PubMed into
// it was an eighth of the work of validating that.
func (a *lookahead) worthCopying(n int) int {
	const (
		headSize   = 512 // enough for a start tag's name and an excerpt
		longRecord = 4 * headSize
	)
	for i := range a.records {
		r := &a.records[i]
		stop := int(r.from + headSize - a.unreadAt)
		if stop >= n {
			break
		}
		if stop >= utf8.UTFMax && r.to-r.from >= longRecord {
			return stop
		}
	}
	return n
}

// find returns the record that a worker has read at an offset, or nil. Offsets only grow.
func (a *lookahead) find(offset int64) *record {
	for len(a.records) > 0 && a.records[0].from < offset {
		a.records = a.records[1:]
	}
	if len(a.records) == 0 || a.records[0].from != offset || a.readBy != a.plan.Load() {
		return nil
	}
	return &a.records[0]
}

// takeRecord is called after the name in the start tag at Buf[at]. If that starts a record that a worker has read,
// it passes the whole element and reports true.
func (p *Parser) takeRecord(k *kind, at int) bool {
	a, s := p.ahead, p.s
	insideRecord := a.open < len(p.stack) && slices.Contains(a.kinds, p.stack[a.open].kind)
	if !slices.Contains(a.kinds, k) || insideRecord {
		return false
	}
	a.open = len(p.stack)
	if p.emitting != p.options.Events || s.Depth() > 0 || len(p.stack) > s.Limits.Depth/2 {
		return false
	}
	r := a.find(s.Offset(at))
	if r == nil || !p.idsAreNew(r.ids) || !p.mayStep(k) || !p.binds(r.prefixes) || !s.Afford(r.expanded) {
		return false
	}
	if err := a.write(r.output); err != nil {
		scan.Abort(diag.From(err)[0])
	}
	end, ids := r.to, r.ids // the chunk may be reused once more text is asked for
	p.checkChild(&frame{kind: k}, at)
	for _, use := range ids {
		s.Reach(use.offset + int64(use.length))
		p.useID(use)
	}
	if p.repairer != nil {
		p.repairer.hold.keepIDs(len(ids))
	}
	a.passTo(s, end)
	if len(p.stack) == 0 {
		p.phase = afterRoot
	}
	return true
}

// passTo moves the real parser's scanner to an offset, which is in its buffer or in the current chunk.
func (a *lookahead) passTo(s *scan.Scanner, offset int64) {
	if missing := int(offset - a.unreadAt); missing > 0 && s.PassOver(a.unread[:missing]) {
		a.take(missing)
		return
	}
	s.Reach(offset)
	s.Pos = s.Index(offset)
	s.Passed()
}

// mayStep reports whether an element of the kind is surely allowed next.
func (p *Parser) mayStep(k *kind) bool {
	if len(p.stack) == 0 {
		isOrUnsaid := func(name string) bool { return name == k.name || name == "" }
		return isOrUnsaid(p.options.Root) && isOrUnsaid(p.Doctype.Name) && p.repairer == nil
	}
	top := p.top()
	if top.state.free {
		return true
	}
	if top.state == p.memo.elsewhere {
		return top.extra.recovery == nil && top.extra.walk.Clone().Step(k.symbol)
	}
	return top.kind.table.Step(top.state.id, k.symbol) != glushkov.Reject
}

// binds reports whether the open elements bind each of the prefixes to a namespace.
func (p *Parser) binds(prefixes []string) bool {
	p.scopes.update(p.stack)
	return !slices.ContainsFunc(prefixes, func(prefix string) bool { return p.scopes.names[prefix] == "" })
}

// idsAreNew reports whether the IDs that a record defines differ from those so far and from each other.
func (p *Parser) idsAreNew(uses []idUse) bool {
	if len(uses) == 0 {
		return true
	}
	own := map[string]bool{}
	for _, use := range uses {
		if !use.defines {
			continue
		}
		if own[use.id] || p.ids.Has([]byte(use.id)) {
			return false
		}
		own[use.id] = true
	}
	return true
}
