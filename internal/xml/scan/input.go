package scan

import (
	"errors"
	"io"

	"github.com/xmltir/xmltir/diag"
)

const (
	// window is small enough that the text stays in the processor's cache between being read, checked and parsed.
	window = 128 << 10
	// firstWindow is what a buffer has until its file has proved large. Most are small, and fresh memory is dear.
	firstWindow = 16 << 10
	// reserve is room that only an excerpt reads ahead into, so that taking one does not make the buffer grow.
	reserve = excerptReach + minRead
	// Padding is how many bytes past the end of its text a buffer can be read.
	Padding = 64
)

// An input is one entity that is being read: the document, another file, or the replacement text of an internal entity.
//
// Its buffer has these regions, with 0 <= token <= Pos <= End and End+Padding <= len(Buf):
//
//	Buf[:token]      earlier tokens, kept for the excerpts of errors until they are dropped
//	Buf[token:Pos]   what has been consumed of the current token
//	Buf[Pos:End]     text that has been read and checked, but not consumed; it ends with a whole character
//	Buf[End]         a NUL
//	Buf[End+1:]      room for more text; loops that take a word at a time may read into it
//
// No text holds a NUL, so loops need no other test for the end. On meeting it, they call [Scanner.more].
//
// A token lasts until the next [Scanner.Release] or [Scanner.Passed], which alone move or drop text. Until then, indices
// into Buf and slices of it stay good. But Buf may be replaced as it grows, so a copy of it lacks the text read since.
// A place that must outlast a token is kept as a [Scanner.Offset]. The buffer of an entity is reused once that is popped.
type input struct {
	Buf      []byte
	Pos, End int
	Entity   string // the reference that opened it, such as "&a;" or "%a;"; empty for the first input
	ID       int    // differs for each input of a scanner

	file      string // its name; empty for an internal entity
	token     int    // where the current token starts
	inside    int    // for an internal entity, the index in the stack of the nearest input that is a file
	reference int    // where the reference to the entity that is open above this one starts
	dropped   int64  // how much text came before Buf
	origin    cursor // the line and column of Buf[0]
	cursor    cursor // those of the last index that was asked about

	text   io.Reader // gives more text; nil for an internal entity
	source *source
	err    error // what ended text
	closer io.Closer
	again  bool      // the file has been read before, so it counts as expansion
	note   diag.Note // the declaration of an internal entity
}

func (s *Scanner) fileInput(name string, r io.Reader) input {
	src := newSource(r)
	if s.replaced != nil {
		src.replacer = &replacer{}
	}
	start := cursor{line: 1, column: 1}
	return input{Buf: s.buffer(min(s.Window, firstWindow)), file: name, origin: start, cursor: start, text: src, source: src}
}

// buffer returns an empty buffer with room for the given amount of text.
func (s *Scanner) buffer(size int) []byte {
	var buf []byte
	if last := len(s.spare) - 1; last >= 0 {
		buf = s.spare[last]
		s.spare = s.spare[:last]
	}
	if len(buf) < size+Padding {
		buf = make([]byte, size+Padding)
	}
	buf[0] = 0
	return buf
}

// Offset returns how much of the topmost input's text comes before Buf[i].
func (s *Scanner) Offset(i int) int64 { return s.dropped + int64(i) }

// Index is the inverse of [Scanner.Offset].
func (s *Scanner) Index(offset int64) int { return int(offset - s.dropped) }

// fill appends text to the buffer, leaving the given room unused, and reports whether there was any.
func (in *input) fill(unused int) bool {
	if in.text == nil || in.err != nil {
		return false
	}
	if need := in.End + minRead + unused + Padding; len(in.Buf) < need {
		in.grow(2 * need)
	}
	n, err := in.text.Read(in.Buf[in.End : len(in.Buf)-Padding-unused])
	in.End += n
	in.err = err
	in.Buf[in.End] = 0
	return n > 0
}

func (in *input) grow(size int) {
	larger := make([]byte, size)
	copy(larger, in.Buf[:in.End+1])
	in.Buf = larger
}

// more reads on, for a caller that needs the byte at End. It reports false at the end of the topmost input.
func (s *Scanner) more() bool {
	if s.text == nil {
		return false
	}
	s.CheckSize(s.End - s.token)
	s.checkContext()
	if s.dropped >= int64(s.Window) && len(s.Buf) < s.Window {
		s.grow(s.Window)
	}
	if s.fill(reserve) {
		return true
	}
	if d, ok := errors.AsType[*diag.Diagnostic](s.err); ok {
		s.Fail(s.End, s.End, d)
	}
	return false
}

// Release ends a token and starts the next, at Pos. Text before it may be dropped.
func (s *Scanner) Release() {
	s.CheckSize(s.Pos - s.token)
	s.Passed()
}

// Passed is Release after text that is not a token, and so has no limit.
func (s *Scanner) Passed() {
	s.token = s.Pos
	// Dropping waits until little is left to move, and most of the buffer can then be filled in one read.
	if s.Pos > len(s.Buf)/2 && s.End-s.Pos < len(s.Buf)/8 && s.text != nil && s.Pos > excerptReach {
		s.drop(s.Pos - excerptReach)
	}
}

// drop removes the first n bytes of the buffer.
func (s *Scanner) drop(n int) {
	if s.BeforeDrop != nil {
		s.BeforeDrop()
	}
	s.ReportReplacements()
	s.seek(n)
	s.cursor.index = 0
	s.origin = s.cursor
	copy(s.Buf, s.Buf[n:s.End+1])
	s.dropped += int64(n)
	s.Pos -= n
	s.End -= n
	s.token -= n
}

// Reach reads until the buffer holds the text before the given offset of the topmost input.
func (s *Scanner) Reach(offset int64) {
	for s.Index(offset) > s.End && s.fill(reserve) {
		s.checkContext()
	}
}

// PassOver is [Scanner.Passed] after the rest of the buffer and then some text that comes next, which the caller has
// taken from a reader that it has interposed. Only the end of that text is copied, for excerpts. If the text is too
// short for that, or may hold replaced characters that have to be placed, PassOver does nothing and reports false.
func (s *Scanner) PassOver(text []byte) bool {
	if len(text) <= excerptReach || len(s.Buf) < excerptReach+Padding || s.replaced != nil {
		return false
	}
	s.Pos = s.End
	s.drop(s.End)
	unseen := len(text) - excerptReach
	s.cursor.pass(text[:unseen])
	s.cursor.index = 0
	s.origin = s.cursor
	s.dropped += int64(unseen)
	s.End = copy(s.Buf, text[unseen:])
	s.Buf[s.End] = 0
	s.Pos = s.End
	s.token = s.End
	return true
}
