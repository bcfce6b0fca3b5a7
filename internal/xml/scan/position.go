package scan

import (
	"bytes"
	"unicode/utf8"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/spell"
)

// excerptReach is how many bytes of a line an excerpt holds on either side of its position.
const excerptReach = 240

// A cursor is an index into a buffer whose line and column are known.
type cursor struct{ index, line, column int }

// seek moves the cursor to Buf[i], counting lines in bulk. The cost is the distance, and for a step back over the start
// of a line, the length of the line that it lands in.
func (in *input) seek(i int) {
	c := &in.cursor
	if i < c.index {
		passed := in.Buf[i:c.index]
		lines := bytes.Count(passed, []byte{'\n'})
		if lines == 0 {
			c.index = i
			c.column -= characters(passed)
			return
		}
		line := c.line - lines
		// The column is counted forwards, from the start of the line or, if that has been dropped, of the buffer.
		*c = in.origin
		if line > c.line {
			*c = cursor{index: bytes.LastIndexByte(in.Buf[:i], '\n') + 1, line: line, column: 1}
		}
	}
	c.pass(in.Buf[c.index:i])
}

// pass moves the cursor forwards over some text.
func (c *cursor) pass(text []byte) {
	c.index += len(text)
	if lines := bytes.Count(text, []byte{'\n'}); lines > 0 {
		text = text[lastLineFeed(text)+1:]
		c.line += lines
		c.column = 1
	}
	c.column += characters(text)
}

// lastLineFeed is bytes.LastIndexByte, which goes a byte at a time, for text whose lines may be very long.
func lastLineFeed(text []byte) int {
	const block = 256
	for len(text) > block && bytes.IndexByte(text[len(text)-block:], '\n') < 0 {
		text = text[:len(text)-block]
	}
	return bytes.LastIndexByte(text, '\n')
}

func (in *input) position(i int) diag.Position {
	in.seek(i)
	return diag.Position{File: in.file, Line: in.cursor.line, Column: in.cursor.column}
}

// excerpt returns the line around Buf[from], with Buf[from:to] marked. It reads ahead, so that how the input arrives
// makes no difference.
func (in *input) excerpt(from, to int) diag.Excerpt {
	for in.End < from+excerptReach && bytes.IndexByte(in.Buf[from:in.End], '\n') < 0 {
		if !in.fill(0) {
			break
		}
	}
	start := max(0, from-excerptReach)
	start += bytes.LastIndexByte(in.Buf[start:from], '\n') + 1
	for !utf8.RuneStart(in.Buf[start]) {
		start++
	}
	end := min(in.End, from+excerptReach)
	if i := bytes.IndexByte(in.Buf[from:end], '\n'); i >= 0 {
		end = from + i
	}
	for !utf8.RuneStart(in.Buf[end]) {
		end--
	}
	return diag.Excerpt{
		Text:   string(in.Buf[start:end]),
		Offset: characters(in.Buf[start:from]),
		Length: characters(in.Buf[from:min(to, end)]),
	}
}

// inFile returns the topmost input that is a file, and what stands in it for Buf[from:to]: that text itself,
// or the reference that leads to it.
func (s *Scanner) inFile(from, to int) (in *input, start, end int) {
	if s.text != nil || len(s.outer) == 0 {
		return &s.input, from, to
	}
	in = &s.outer[s.inside]
	return in, in.reference, in.Pos
}

// File returns the name of the topmost input that is a file.
func (s *Scanner) File() string {
	in, _, _ := s.inFile(0, 0)
	return in.file
}

// InFirstFile reports whether the only file that is open is the first.
func (s *Scanner) InFirstFile() bool {
	in, _, _ := s.inFile(0, 0)
	return in.ID == 0
}

// A Spot identifies a place in a file more cheaply than its position does.
type Spot struct {
	input  int
	offset int64
}

// Spot returns the spot of what [Scanner.Place] would place.
func (s *Scanner) Spot(i int) Spot {
	in, i, _ := s.inFile(i, i)
	return Spot{in.ID, in.dropped + int64(i)}
}

// Position returns the position of Buf[i]. Text of an internal entity is placed at the reference to it in a file.
func (s *Scanner) Position(i int) diag.Position {
	in, i, _ := s.inFile(i, i)
	return in.position(i)
}

// Place returns the position of Buf[from:to] and its line.
func (s *Scanner) Place(from, to int) (diag.Position, diag.Excerpt) {
	in, from, to := s.inFile(from, to)
	return in.position(from), in.excerpt(from, to)
}

// Locate places d at Buf[from:to], with notes that lead through the open entities, and returns it.
func (s *Scanner) Locate(from, to int, d *diag.Diagnostic) *diag.Diagnostic {
	const mostNotes = 4
	if d.Class == diag.Malformed {
		s.CheckSize(s.Pos - s.token) // with a smaller buffer, reading would have stopped there
	}
	d.Position, d.Excerpt = s.Place(from, to)
	if s.text == nil && s.Entity != "" {
		note := s.note
		note.Message = "in the replacement text of " + spell.Short(s.Entity) + ", declared here"
		d.Notes = append(d.Notes, note)
	}
	// Each file that includes another gets a note. Internal entities between the two are passed over.
	inner := &s.input
	notes := 0
	for i := len(s.outer) - 1; i >= 0 && notes < mostNotes; i-- {
		in := &s.outer[i]
		if in.text == nil {
			if inner.text == nil {
				inner = in
			}
			continue
		}
		if inner.text != nil {
			notes++
			d.Notes = append(d.Notes, diag.Note{
				Position: in.position(in.reference),
				Excerpt:  in.excerpt(in.reference, in.Pos),
				Message:  "in the entity " + spell.Short(inner.Entity) + ", included here",
			})
		}
		inner = in
	}
	return d
}
