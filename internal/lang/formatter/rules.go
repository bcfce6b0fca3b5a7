package formatter

// The rules of the layout. A part that goes on in its line gets a space before it or none, and one that starts a line
// gets an indentation. Only a closing bracket or tag can come to stand in column 1, where anything else would start a
// declaration.

import (
	"strings"

	"github.com/xmltir/xmltir/internal/lang/cst"
)

// step is the width of one level of indentation.
const step = 2

// A margin is what the later lines of a form are placed by.
type margin struct {
	base       int  // the indentation of the line on which the form starts
	startsLine bool // whether the form is the first thing on that line
	isItem     bool // whether it is an item of a list or a tuple
	column     int  // at which its own items line up, or 0 if they are only indented
}

// hasSpaceBefore reports whether there is a space between a part and the one before it on its line.
func (f form) hasSpaceBefore(i int) bool {
	previous, current := f.parts[i-1], f.parts[i]
	switch f.kind {
	case cst.Element, cst.Attribute, cst.EndTag:
		return false
	case cst.StartTag:
		isName := i == 1
		return !isName && !f.isLast(i)
	case cst.Path, cst.Filter, cst.Select, cst.Escape, cst.Negate, cst.Splice, cst.Operator, cst.TypeRepeat:
		return current.isComment() || wouldMerge(previous, current)
	case cst.Binary:
		return !f.isInBackquotes(i) && !f.isInBackquotes(i-1)
	default:
		isEmptyBraces := previous.is("{") && current.is("}")
		touchesNext := previous.is("(", "[", `\`, "@")
		touchesPrevious := current.is(")", "]") || current.isSeparator()
		return current.isComment() || !isEmptyBraces && !touchesNext && !touchesPrevious
	}
}

// wouldMerge reports whether two parts would read as one symbol if they touched, as in - -x or << <a/> >>.
func wouldMerge(previous, current part) bool {
	last := previous.text[len(previous.text)-1]
	return last == current.text[0] && strings.ContainsRune("-+<>", rune(last))
}

// isInBackquotes reports whether a part is the name in a `div` b.
func (f form) isInBackquotes(i int) bool {
	return i > 0 && !f.isLast(i) && f.parts[i-1].is("`") && f.parts[i+1].is("`")
}

// indentOf returns the indentation of a part that starts a line.
func (f form) indentOf(i int, m margin) int {
	p := f.parts[i]
	switch {
	case p.isComment() && p.subject != i:
		return f.indentOf(p.subject, m)
	case p.isComment() && f.isDivided:
		return max(f.innerIndent(m), m.dividerIndent()+step) // beyond the divider, so that it keeps its subject
	case f.isCloser(i):
		return m.base
	case p.isDivider():
		return m.dividerIndent()
	case f.kind == cst.Let && f.isLast(i):
		return f.letBodyIndent(m)
	}
	return f.innerIndent(m)
}

// dividerIndent puts `else` under an `if` that starts its line, and otherwise one step in.
func (m margin) dividerIndent() int {
	if m.startsLine {
		return m.base
	}
	return m.base + step
}

// innerIndent returns the indentation of what a form holds: its items, operands, arguments, branches or body.
func (f form) innerIndent(m margin) int {
	hasMembers := f.kind == cst.Product || f.kind == cst.TypeGroup
	switch {
	case m.column > 0:
		return m.column
	case f.isDivided:
		return m.dividerIndent() + step
	case f.kind == cst.StartTag:
		return m.base + 2*step // apart from the content
	case hasMembers && m.startsLine && !m.isItem:
		return m.base // the first member is no different from the others
	}
	return m.base + step
}

// letBodyIndent does not indent the body if `in` ends the line of a binding. A run of such lets then reads as a list,
// and not as a staircase.
func (f form) letBodyIndent(m margin) int {
	if f.isDivided {
		return m.dividerIndent() + step
	}
	return m.dividerIndent()
}

// linesUp reports whether a form's items go under the first, which shares the line of the opening token. Those of a
// list or a tuple do so only if that starts its line, since arguments would drift far to the right.
func (f form) linesUp(m margin) bool {
	hasItems := f.kind == cst.Let || f.kind == cst.Alternatives || f.isGroup() && m.startsLine
	first := f.parts[1]
	if !hasItems || first.startsLine() || first.isComment() {
		return false
	}
	for i := 2; i < len(f.parts)-1; i++ {
		if f.parts[i].startsLine() && f.standsAmongItems(i) {
			return true
		}
	}
	return false
}

// standsAmongItems takes a part that is neither the first nor the last.
func (f form) standsAmongItems(i int) bool {
	p := f.parts[i]
	if p.isComment() {
		return p.subject == i
	}
	return !p.isDivider()
}

// sharesMargin reports whether a part is laid out as if it began where its form does. The first part does begin there.
// The others continue a chain, which the tree nests and the reader does not: a ++ b ++ c, or `else if`.
func (f form) sharesMargin(i int) bool {
	p := f.parts[i]
	if i == 0 {
		return true
	}
	if f.kind == cst.If {
		return p.Kind == cst.If && f.isLast(i) && !p.startsLine()
	}
	isInfix := f.kind == cst.Binary || f.kind == cst.TypeInfix
	return isInfix && p.Kind == f.kind
}
