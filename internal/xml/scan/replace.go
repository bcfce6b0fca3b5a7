package scan

// A scanner can be made to read on past a character that XML forbids and past bytes that are not UTF-8.
// Its sources replace them as they read, which may be far ahead and on another goroutine. So each replacement waits in a
// list, and is reported when the scanner has passed it.

import (
	"fmt"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/xmltir/xmltir/diag"
)

// CodeReplacedCharacter is the code of a character that is read as another.
const CodeReplacedCharacter diag.Code = "replaced-character"

// A replacement is a character of a source's text that stands for something else.
type replacement struct {
	offset int64
	old    rune
	isByte bool // old is a byte that is not UTF-8
}

func (r replacement) character() rune {
	if r.isByte {
		return charmap.Windows1252.DecodeByte(byte(r.old))
	}
	return utf8.RuneError
}

func (r replacement) message() string {
	if r.isByte {
		return fmt.Sprintf("read the byte 0x%02X, which is not UTF-8, as %q of windows-1252", r.old, r.character())
	}
	return fmt.Sprintf("read U+%04X, which XML does not allow, as U+FFFD", r.old)
}

// A replacer is the part of a source that replaces characters.
type replacer struct {
	offset int64  // how much text has been made
	text   []byte // made, but not yet given

	mu      sync.Mutex
	waiting []replacement
}

// ReplaceBadCharacters makes the scanner replace bad characters in the files that it reads, and call report for each.
// It must be called before anything is read.
func (s *Scanner) ReplaceBadCharacters(report func(*diag.Diagnostic)) {
	s.replaced = report
	s.source.replacer = &replacer{}
}

// readReplacing is Read for a source that has a replacer.
func (s *source) readReplacing(p []byte) (int, error) {
	r := s.replacer
	if len(r.text) == 0 {
		n, err := s.read(p)
		if n > 0 || len(r.text) == 0 {
			return n, err
		}
	}
	n := min(len(p), len(r.text))
	for n < len(r.text) && !utf8.RuneStart(r.text[n]) {
		n--
	}
	copy(p, r.text[:n])
	r.text = r.text[n:]
	return n, nil
}

// replace makes clean text of the rest of a read, which follows n bytes that were clean. It returns what it has left:
// the start of a character that the read cut, or nothing.
func (s *source) replace(n int, rest []byte) []byte {
	r := s.replacer
	r.offset += int64(n)
	if !utf8.FullRune(rest) {
		return rest
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for utf8.FullRune(rest) {
		old, size := utf8.DecodeRune(rest)
		next := replacement{offset: r.offset + int64(len(r.text)), old: old}
		if old == utf8.RuneError && size == 1 {
			next.old = rune(rest[0])
			next.isByte = true
		}
		r.waiting = append(r.waiting, next)
		r.text = utf8.AppendRune(r.text, next.character())
		s.afterCR = false
		text := rest[size:]
		n, rest = s.clean(text)
		r.text = append(r.text, text[:n]...)
	}
	r.offset += int64(len(r.text))
	return rest
}

// ReportReplacements reports the replaced characters that come before Pos in each open input. Where that is done before
// each other repair, it does not matter to their order when a buffer is dropped.
func (s *Scanner) ReportReplacements() {
	if s.replaced == nil {
		return
	}
	for i := range s.outer {
		s.outer[i].reportReplacements(s.outer[i].Pos, s.replaced)
	}
	s.reportReplacements(s.Pos, s.replaced)
}

func (in *input) reportReplacements(before int, report func(*diag.Diagnostic)) {
	if in.source == nil || in.source.replacer == nil {
		return
	}
	r := in.source.replacer
	r.mu.Lock()
	defer r.mu.Unlock()
	for len(r.waiting) > 0 && r.waiting[0].offset < in.dropped+int64(before) {
		d := diag.New(diag.Warning, CodeReplacedCharacter, "%s", r.waiting[0].message())
		d.Position = in.position(int(r.waiting[0].offset - in.dropped))
		r.waiting = r.waiting[1:]
		report(d)
	}
}

// IsUTF8 reports whether the topmost input is a file in UTF-8 whose text has ended at bytes that are not that.
func (s *Scanner) IsUTF8() bool {
	return s.source != nil && s.source.encoding == nameUTF8 && s.err != nil
}

// InFile reports whether the topmost input is a file, and not the text of an internal entity.
func (s *Scanner) InFile() bool { return s.text != nil }

// SkipBadReference is called at an '&'. If the scanner has a BadReference function and no reference to an entity or to a
// legal character starts here, it calls that with the error, consumes what is at fault, and returns the character that
// stands for it. Otherwise it returns 0.
func (s *Scanner) SkipBadReference() rune {
	if s.BadReference == nil || s.atSimpleReference() {
		return 0
	}
	at := s.Pos
	failure := Catch(func() {
		if s.Skip("&#") {
			s.CharRef()
		} else {
			s.EntityRef()
		}
	})
	isWhole := s.Peek() != 0 || s.Depth() > 0 // or else the file is cut short
	switch {
	case failure != nil && failure.Code == CodeForbiddenCharacter && s.Buf[s.Pos-1] == ';':
		s.BadReference(failure)
		return utf8.RuneError
	case failure != nil && (failure.Code == CodeSyntax || failure.Code == CodeUnexpectedEnd) && isWhole:
		s.Pos = at + len("&")
		s.BadReference(failure)
		return '&'
	}
	s.Pos = at
	return 0
}

// atSimpleReference reports whether the buffer has, at Pos, a whole reference to an entity whose name is in ASCII.
func (s *Scanner) atSimpleReference() bool {
	start := s.Pos + len("&")
	end := start
	for IsASCIINameChar(s.Buf[end]) {
		end++
	}
	return s.Buf[end] == ';' && IsASCIINameStart(s.Buf[start])
}
