package formatter

import (
	"strings"
	"unicode/utf8"

	"github.com/xmltir/xmltir/internal/lang/cst"
)

type printer struct {
	source string
	out    strings.Builder

	lineFrom int // the offset in out of the current line
	indent   int // that the current line's forms are indented from
}

// declarations writes a file. A comment that is indented right under a declaration is a part of that, and stays indented.
func (p *printer) declarations(nodes []cst.Node) {
	isUnderDeclaration := false
	for i, next := range partsOf(nodes, p.source) {
		switch {
		case i == 0:
		case !next.startsLine():
			p.write(" ")
		case next.isComment() && isUnderDeclaration && next.breaks == 1 && next.indent > 0:
			p.startLine(next.breaks, step)
		default:
			p.startLine(next.breaks, 0)
			isUnderDeclaration = false
		}
		p.part(next, margin{startsLine: true})
		if !next.isComment() {
			isUnderDeclaration = true
		}
	}
	if len(nodes) > 0 {
		p.write("\n")
	}
}

func (p *printer) startLine(breaks, indent int) {
	p.write(strings.Repeat("\n", breaks) + strings.Repeat(" ", indent))
	p.indent = indent
}

func (p *printer) write(text string) {
	if i := strings.LastIndexByte(text, '\n'); i >= 0 {
		p.lineFrom = p.out.Len() + i + 1
	}
	p.out.WriteString(text)
}

func (p *printer) column() int { return utf8.RuneCountInString(p.out.String()[p.lineFrom:]) }

func (p *printer) part(next part, m margin) {
	if next.Children == nil {
		p.write(next.leaf())
		return
	}
	p.form(newForm(next.Node, p.source), m)
}

func (p *printer) form(f form, m margin) {
	for i, next := range f.parts {
		switch {
		case next.startsLine():
			p.startLine(next.breaks, f.indentOf(i, m))
		case i > 0 && f.hasSpaceBefore(i):
			p.write(" ")
		}
		if i == 1 && f.linesUp(m) {
			m.column = p.column()
			p.indent = m.column
		}
		inner := margin{base: p.indent, startsLine: next.startsLine(), isItem: f.isGroup()}
		if f.sharesMargin(i) {
			inner = margin{base: m.base, startsLine: m.startsLine, isItem: m.isItem}
		}
		p.part(next, inner)
	}
	// What follows on the last line is no item of this form.
	if m.column > 0 && p.indent == m.column {
		p.indent = m.base
	}
}
