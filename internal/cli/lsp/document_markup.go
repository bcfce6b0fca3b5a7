package lsp

// The validator stops at the first fault of syntax, and a document that is being typed nearly always has one, at the
// cursor. So to learn where the cursor stands, the text is cut into pieces by rules that any text meets: a piece that is
// not closed ends where the next one starts. Nothing here judges a document.

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xmltir/xmltir/internal/xml/scan"
)

type pieceKind uint8

const (
	characterData pieceKind = iota
	startTag
	endTag
	declaration // the DOCTYPE up to its internal subset, or a declaration in that
	unparsed    // a comment, a processing instruction or a CDATA section
)

// A piece is the text from one offset up to another.
type piece struct {
	kind     pieceKind
	from, to int
	closed   bool   // whether its closing delimiter is there
	name     string // of a tag
	isEmpty  bool   // whether a start tag ends in />
}

// holds reports whether a cursor at an offset is inside the piece.
func (p piece) holds(cursor int) bool {
	return p.from < cursor && (cursor < p.to || cursor == p.to && !p.closed)
}

func pieces(content string) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		for from := 0; from < len(content); {
			p := pieceAt(content, from)
			if !yield(p) {
				return
			}
			from = p.to
		}
	}
}

func pieceAt(content string, from int) piece {
	rest := content[from:]
	switch {
	case rest[0] != '<':
		return piece{kind: characterData, from: from, to: indexFrom(content, from, "<")}
	case strings.HasPrefix(rest, "<!--"):
		return delimited(content, from, "-->")
	case strings.HasPrefix(rest, "<![CDATA["):
		return delimited(content, from, "]]>")
	case strings.HasPrefix(rest, "<?"):
		return delimited(content, from, "?>")
	case strings.HasPrefix(rest, "<!"):
		return markup(declaration, content, from, "<!")
	case strings.HasPrefix(rest, "</"):
		return markup(endTag, content, from, "</")
	}
	return markup(startTag, content, from, "<")
}

// indexFrom returns the offset of the first s from an offset on, or else of the end.
func indexFrom(content string, from int, s string) int {
	if i := strings.Index(content[from:], s); i >= 0 {
		return from + i
	}
	return len(content)
}

func delimited(content string, from int, closer string) piece {
	end := indexFrom(content, from, closer)
	return piece{kind: unparsed, from: from, to: min(end+len(closer), len(content)), closed: end < len(content)}
}

// markup reads a tag or a declaration. Only a declaration may have a < between quotes.
func markup(kind pieceKind, content string, from int, opener string) piece {
	nameFrom := from + len(opener)
	p := piece{kind: kind, from: from, to: nameEnd(content, nameFrom)}
	p.name = content[nameFrom:p.to]
	var quote byte
	for ; p.to < len(content); p.to++ {
		switch c := content[p.to]; {
		case c == '<' && (quote == 0 || kind != declaration):
			return p
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			p.isEmpty = content[p.to-1] == '/'
			p.closed = true
			p.to++
			return p
		}
	}
	return p
}

// nameEnd returns the end of the name characters from an offset on.
func nameEnd(content string, offset int) int {
	for offset < len(content) {
		r, size := utf8.DecodeRuneInString(content[offset:])
		if !scan.IsNameChar(r) {
			break
		}
		offset += size
	}
	return offset
}

// nameStart returns the start of the name characters before an offset.
func nameStart(content string, offset int) int {
	return len(strings.TrimRightFunc(content[:offset], scan.IsNameChar))
}

// A writtenAttribute is an attribute in a start tag, as far as it is there.
type writtenAttribute struct {
	name               string
	from               int
	valueFrom, valueTo int // inside the quotes; 0 if there are none
}

func (a writtenAttribute) inName(cursor int) bool {
	return a.from <= cursor && cursor <= a.from+len(a.name)
}

func (a writtenAttribute) inValue(cursor int) bool {
	return a.valueFrom > 0 && a.valueFrom <= cursor && cursor <= a.valueTo
}

// nameTo returns the end of a start tag's name.
func (p piece) nameTo() int { return p.from + len("<") + len(p.name) }

func (p piece) attributes(content string) []writtenAttribute {
	content = content[:p.to]
	var all []writtenAttribute
	for offset := p.nameTo(); offset < len(content); {
		end := nameEnd(content, offset)
		isQuote := content[offset] == '"' || content[offset] == '\''
		switch {
		case end > offset:
			all = append(all, writtenAttribute{name: content[offset:end], from: offset})
			offset = end
		case isQuote && all != nil:
			last := &all[len(all)-1]
			last.valueFrom = offset + 1
			last.valueTo = indexFrom(content, last.valueFrom, content[offset:offset+1])
			offset = last.valueTo + 1
		default:
			offset++
		}
	}
	return all
}

// An openElement is an element whose start tag is before the cursor, and whose end tag is not.
type openElement struct {
	name     string
	children []string // so far; a run of text with a reference in it is there as it is written
}

// surroundings are what a document has at a cursor, and before it.
type surroundings struct {
	piece   piece         // that holds the cursor; between two pieces of markup, empty character data
	open    []openElement // from the root down, without an element whose start tag is the piece
	hasRoot bool          // whether the root starts before the piece

	inSubset bool // whether the cursor is between the brackets of the DOCTYPE
}

func surroundingsAt(content string, cursor int) surroundings {
	s := surroundings{piece: piece{from: cursor, to: cursor}}
	for p := range pieces(content) {
		if p.from >= cursor {
			break
		}
		if p.holds(cursor) {
			s.piece = p
			if p.kind == characterData {
				s.pass(piece{kind: characterData, from: p.from, to: cursor}, content)
			}
			break
		}
		s.pass(p, content)
	}
	return s
}

// pass takes in a piece that is before the cursor.
func (s *surroundings) pass(p piece, content string) {
	switch {
	case p.kind == declaration && p.name == "DOCTYPE":
		s.inSubset = !p.closed && strings.Contains(content[p.from:p.to], "[")
	case p.kind == characterData && s.inSubset:
		s.inSubset = !strings.Contains(content[p.from:p.to], "]")
	case p.kind == characterData && strings.Contains(content[p.from:p.to], "&"):
		s.addChild(content[p.from:p.to])
	case p.kind == startTag && p.name != "":
		s.hasRoot = true
		s.inSubset = false
		s.addChild(p.name)
		if !p.isEmpty {
			s.open = append(s.open, openElement{name: p.name})
		}
	case p.kind == endTag:
		for i, e := range slices.Backward(s.open) {
			if e.name == p.name {
				s.open = s.open[:i]
				break
			}
		}
	}
}

func (s *surroundings) addChild(child string) {
	if parent := s.parent(); parent != nil {
		parent.children = append(parent.children, child)
	}
}

func (s *surroundings) parent() *openElement {
	if len(s.open) == 0 {
		return nil
	}
	return &s.open[len(s.open)-1]
}

// prologOf returns all that stands before the root.
func prologOf(content string) string {
	for p := range pieces(content) {
		if p.kind == startTag {
			return content[:p.from]
		}
	}
	return content
}
