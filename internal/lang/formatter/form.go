package formatter

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/cst"
)

// maxBreaks leaves at most one blank line.
const maxBreaks = 2

// A form is a node that has parts, with its line breaks settled.
type form struct {
	kind  cst.Kind
	parts []part

	isDivided bool // whether one of its dividers starts a line
}

// A part is a child of a form, or a declaration or comment of the file.
type part struct {
	cst.Node
	text   string // as it is written
	breaks int    // how many line breaks go before it
	indent int    // the author's indentation, if the part starts a line

	// subject is, for a comment, the index of the part that it is about. If that is the comment itself, it is the last
	// line of what stands above it.
	subject int
}

// is reports whether a part is one of some symbols or keywords.
func (p part) is(tokens ...string) bool {
	isToken := p.Kind == cst.Symbol || p.Kind == cst.Keyword
	return isToken && slices.Contains(tokens, p.text)
}

func (p part) isComment() bool   { return p.Kind == cst.Comment }
func (p part) isSeparator() bool { return p.is(",", ";") }
func (p part) startsLine() bool  { return p.breaks > 0 }

// isDivider reports whether a part is a keyword that stands between two sections of a form.
func (p part) isDivider() bool { return p.is("in", "then", "else", "catch") }

// leaf returns the text to write for a part that has no children.
func (p part) leaf() string {
	if p.isComment() {
		return strings.TrimRight(p.text, " \t")
	}
	return p.text
}

// partsOf leaves out the indentation in XML content, which is layout like any other.
func partsOf(nodes []cst.Node, source string) []part {
	var parts []part
	for _, node := range nodes {
		if node.Kind == cst.Indentation {
			continue
		}
		next := part{Node: node, text: source[node.From:node.To]}
		if len(parts) > 0 {
			gap := source[parts[len(parts)-1].To:node.From]
			next.breaks = min(strings.Count(gap, "\n"), maxBreaks)
			next.indent = len(gap[strings.LastIndexByte(gap, '\n')+1:])
		}
		parts = append(parts, next)
	}
	return parts
}

func newForm(node cst.Node, source string) form {
	f := form{kind: node.Kind, parts: partsOf(node.Children, source)}
	for i := range f.parts {
		switch {
		case f.kind == cst.Attribute || f.kind == cst.EndTag:
			f.parts[i].breaks = 0
		case f.parts[i].isSeparator() && !f.isLast(i):
			f.attachSeparator(i)
		}
	}
	f.isDivided = slices.ContainsFunc(f.parts, func(p part) bool { return p.isDivider() && p.startsLine() })
	f.findSubjects()
	return f
}

// attachSeparator puts a comma or a semicolon right after its item, before any line breaks and comments.
func (f form) attachSeparator(i int) {
	separator := f.parts[i]
	next := &f.parts[i+1]
	staysOnLine := next.isComment() && !f.parts[i-1].isComment()
	if !staysOnLine && !next.startsLine() {
		next.breaks = separator.breaks
		next.indent = separator.indent
	}
	for f.parts[i-1].isComment() {
		f.parts[i] = f.parts[i-1]
		i--
	}
	separator.breaks = 0
	f.parts[i] = separator
}

// findSubjects takes a comment to be about what follows it. But one before a closing bracket belongs to what is above,
// and so does one that the author has indented beyond the divider that follows.
func (f form) findSubjects() {
	following := len(f.parts) - 1 // a form never ends in a comment
	for i, p := range slices.Backward(f.parts) {
		next := f.parts[following]
		switch {
		case !p.isComment():
			following = i
		case f.isCloser(following) || next.isDivider() && p.indent > next.indent:
			f.parts[i].subject = i
		default:
			f.parts[i].subject = following
		}
	}
}

func (f form) isLast(i int) bool { return i == len(f.parts)-1 }

func (f form) isCloser(i int) bool {
	p := f.parts[i]
	return f.isLast(i) && (p.Kind == cst.EndTag || p.is(")", "]", "}", "}}", "?}", ">>", ">", "/>"))
}

// isGroup reports whether a form is items with commas between them.
func (f form) isGroup() bool { return f.kind == cst.List || f.kind == cst.Tuple }
