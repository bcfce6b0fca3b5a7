package scan

import (
	"io"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/advice"
	"github.com/xmltir/xmltir/internal/spell"
)

const (
	// expansionFloor is how much expansion is allowed whatever the size of the input. It is Expat's.
	expansionFloor = 8 << 20
	// reopenCost is charged for opening a file again, which takes as long as reading this much text, even if it is empty.
	reopenCost = 1 << 10
)

// A budget weighs the text that entities expand to against the text that was given, over a whole document.
type budget struct {
	given    int64 // by files that are not topmost
	expanded int64
}

// Expanded returns how much text entities have expanded to.
func (s *Scanner) Expanded() int64 { return s.budget.expanded }

// Afford counts n more bytes of expansion if the limit allows them, and reports whether it did.
func (s *Scanner) Afford(n int64) bool {
	expanded := s.budget.expanded + n
	if expanded > expansionFloor && expanded/int64(s.Limits.Expansion) > s.budget.given+s.given() {
		return false
	}
	s.budget.expanded = expanded
	return true
}

// given returns how much of an input has been read, if that counts as given.
func (in *input) given() int64 {
	if in.text == nil || in.again {
		return 0
	}
	return in.dropped + int64(in.Pos)
}

// Charge counts n more bytes of expansion, for the reference at Buf[at:Pos], and aborts if the limit does not allow them.
func (s *Scanner) Charge(at int, n int64) {
	const checkEvery = 1 << 20 // bytes of expansion, during which no read would notice a context that is done
	if s.budget.expanded/checkEvery != (s.budget.expanded+n)/checkEvery {
		s.checkContext()
	}
	if !s.Afford(n) {
		d := diag.New(diag.NoVerdict, CodeExpansionLimit, "entities expand to more than %d times the size of the input", s.Limits.Expansion)
		s.Fail(at, s.Pos, d.AddHint("if the input is trusted, %s", advice.RaiseExpansion))
	}
}

// Depth returns how many inputs are open above the first.
func (s *Scanner) Depth() int { return len(s.outer) }

// Push starts on the replacement text of the internal entity whose reference is at Buf[at:Pos].
// Errors in it get a note at the place of the given one, its declaration.
func (s *Scanner) Push(at int, text string, declared diag.Note) {
	s.Charge(at, int64(len(text)))
	buf := s.buffer(len(text))
	copy(buf, text)
	buf[len(text)] = 0
	s.push(at, input{Buf: buf, End: len(text), note: declared})
}

// PushFile starts on the external entity whose reference is at Buf[at:Pos], and reads its text declaration.
// The scanner will close the body.
func (s *Scanner) PushFile(at int, name string, body io.ReadCloser) {
	s.pushFile(at, s.fileInput(name, body), body)
	s.TextDeclaration()
}

func (s *Scanner) pushFile(at int, in input, body io.Closer) {
	name := in.file
	in.closer = body
	in.again = s.files[name]
	if s.files == nil {
		s.files = map[string]bool{}
	}
	s.files[name] = true
	if d := Catch(func() { s.push(at, in) }); d != nil {
		_ = body.Close() // it was only read
		Abort(d)
	}
}

// push makes an input the topmost. WFC: No Recursion.
func (s *Scanner) push(at int, in input) {
	if in.Entity == "" {
		in.Entity = string(s.Buf[at:s.Pos])
	}
	if s.open[in.Entity] {
		s.Fail(at, s.Pos, diag.New(diag.Malformed, CodeRecursiveEntity, "the entity %s refers to itself", spell.Short(in.Entity)))
	}
	s.CheckDepth(len(s.outer)+1, "entities")
	if s.open == nil {
		s.open = map[string]bool{}
	}
	s.open[in.Entity] = true
	s.inputs++
	in.ID = s.inputs
	in.inside = s.inside
	if s.text != nil || len(s.outer) == 0 {
		in.inside = len(s.outer)
	}
	s.reference = at
	s.budget.given += s.given()
	s.outer = append(s.outer, s.input)
	s.input = in
}

// Pop returns from an entity, at its end, to the text after its reference.
func (s *Scanner) Pop() {
	if s.InFile() {
		s.ReportReplacements()
	}
	size, again := s.Offset(s.Pos), s.again
	s.pop()
	if again {
		s.Charge(s.reference, size+reopenCost)
	}
}

func (s *Scanner) pop() {
	if s.closer != nil {
		_ = s.closer.Close() // it was only read
	}
	delete(s.open, s.Entity)
	s.spare = append(s.spare, s.Buf)
	s.budget.given += s.given()
	last := len(s.outer) - 1
	s.input = s.outer[last]
	s.outer = s.outer[:last]
	s.budget.given -= s.given()
}

// Close closes the entities that are still open.
func (s *Scanner) Close() {
	for len(s.outer) > 0 {
		s.pop()
	}
}
