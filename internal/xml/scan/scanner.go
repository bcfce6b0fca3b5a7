// Package scan turns bytes into the tokens that XML documents and DTDs share.
//
// It has two layers. A source (source.go) inflates and decodes a file, and checks its characters in bulk, so everything
// above it sees only legal UTF-8 with line feeds. A [Scanner] holds that text in a buffer (input.go), keeps the stack of
// open entities (entity.go), reads tokens (tokens.go), and works out a position only when one is asked for
// (position.go). Its methods abort on a fatal error; see [Catch].
//
// The rules for characters and names are in chars.go, and every other package takes them from there.
// A number in brackets, as in [5] Name, is that of a production in XML 1.0, fifth edition.
package scan

import (
	"context"
	"io"

	"github.com/xmltir/xmltir/diag"
)

// Limits bound what hostile input can cost.
type Limits struct {
	Depth     int // of elements, of entities, and of groups in a content model
	Token     int // bytes in a tag, comment, processing instruction, declaration or internal subset
	Expansion int // times the input that entities may expand to, once past expansionFloor
}

// DefaultLimits returns limits that are far above what real documents need.
func DefaultLimits() Limits { return Limits{Depth: 10_000, Token: 64 << 20, Expansion: 100} }

// Config is how a scanner reads.
type Config struct {
	Limits      Limits
	Namespaces  bool // names must also conform to Namespaces in XML 1.0
	EntityNames bool // the defaults in a DTD have the names of text entities, and not their text
	Window      int  // the size of a buffer, if not the usual; tests make it tiny
}

// A Scanner reads tokens from a stack of inputs. Its exported fields are those of the topmost.
type Scanner struct {
	input
	Config
	Version string // of XML, as the document declares it
	// BeforeDrop, if set, is called before text is dropped from the topmost buffer: the last chance to locate it.
	BeforeDrop func()
	// BadReference, if set, is given the errors that [Scanner.SkipBadReference] reads past.
	BadReference func(*diag.Diagnostic)

	ctx    context.Context
	outer  []input         // those below the topmost, the first file first
	open   map[string]bool // the entities on the stack
	files  map[string]bool // those that have been read
	spare  [][]byte        // the buffers of entities that have ended
	inputs int             // how many have been pushed, which numbers them
	budget budget

	replaced func(*diag.Diagnostic) // see replace.go
}

// New returns a scanner of the bytes of a file.
func New(ctx context.Context, name string, r io.Reader, config Config) *Scanner {
	return NewIn(ctx, nil, name, r, config)
}

// NewIn is New in the buffer of a scanner that has finished, unless that is nil or a long token has made it large.
func NewIn(ctx context.Context, buf []byte, name string, r io.Reader, config Config) *Scanner {
	s := &Scanner{Config: config, Version: "1.0", ctx: ctx}
	if s.Window == 0 {
		s.Window = window
	}
	if buf != nil && len(buf) <= s.Window+Padding {
		s.spare = [][]byte{buf}
	}
	s.input = s.fileInput(name, r)
	return s
}

// Context returns the context that ends reading when it is done.
func (s *Scanner) Context() context.Context { return s.ctx }

func (s *Scanner) checkContext() {
	if s.ctx.Err() != nil {
		cause := context.Cause(s.ctx)
		Abort(&diag.Diagnostic{Class: diag.NoVerdict, Code: diag.CodeIO, Message: cause.Error(), Cause: cause})
	}
}

// Interpose puts a reader in the way of the text that the topmost input has yet to read. The function is given that
// text, and how much came before it. Each Read of either gives whole characters or an error, never both.
func (s *Scanner) Interpose(wrap func(text io.Reader, offset int64) io.Reader) {
	s.text = wrap(s.text, s.Offset(s.End))
}

// Fragment makes the scanner read buf[from:end], which must be clean text with a NUL and padding after it.
// Positions in it mean nothing.
func (s *Scanner) Fragment(buf []byte, from, end int) {
	s.Close()
	s.input = input{Buf: buf, Pos: from, End: end, token: from}
	s.budget = budget{}
}
