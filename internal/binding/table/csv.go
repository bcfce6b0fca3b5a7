package table

// Package encoding/csv does not serve here: it cannot tell the empty string from no value, and when it ends lines with
// CR LF it drops the carriage returns within a cell and changes its line feeds.

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/xmltir/xmltir/diag"
)

// A CSV is a [Sink] that writes a table of the layout [Grid] by RFC 4180, with a header.
// The empty string is "" in quotes, and no value is nothing.
type CSV struct {
	W io.Writer
	// RawCells leaves out the ' that keeps a spreadsheet from taking text for a formula.
	RawCells bool
	// Warn, if it is set, is told of each column in which a cell gets one.
	Warn func(*diag.Diagnostic)

	places    []place
	unguarded []string // the name of each column, until Warn has been told of it
	cells     [][]byte // of one row; nil is no value
	line      []byte
}

// A place says where in a line the values of a field go.
type place struct {
	cell   int
	fields []place // of a group
}

// Begin implements [Sink].
func (c *CSV) Begin(columns []Column) error {
	c.places = c.addHeadings(columns)
	return c.writeLine(false) // a name must stay what a query asks for
}

// addHeadings gives each leaf a cell that holds its name.
func (c *CSV) addHeadings(columns []Column) []place {
	places := make([]place, len(columns))
	for i, column := range columns {
		if column.Kind == Group {
			places[i].fields = c.addHeadings(column.Fields)
			continue
		}
		places[i].cell = len(c.cells)
		c.cells = append(c.cells, []byte(column.Name))
		c.unguarded = append(c.unguarded, column.Name)
	}
	return places
}

// Row implements [Sink].
func (c *CSV) Row(row *Cursor) error {
	clear(c.cells)
	c.readGroup(row, c.places)
	return c.writeLine(!c.RawCells)
}

// End implements [Sink].
func (c *CSV) End() error { return nil }

func (c *CSV) readGroup(row *Cursor, places []place) {
	for field, ok := row.Field(); ok; field, ok = row.Field() {
		if p := places[field]; p.fields != nil {
			c.readGroup(row, p.fields)
		} else {
			c.cells[p.cell] = row.Cell()
		}
	}
}

func (c *CSV) writeLine(guardFormulas bool) error {
	line := c.line[:0]
	for i, cell := range c.cells {
		if i > 0 {
			line = append(line, ',')
		}
		if cell == nil {
			continue
		}
		guarded := guardFormulas && looksLikeFormula(cell)
		if guarded {
			c.warnOfGuard(i)
		}
		line = appendCell(line, cell, guarded)
	}
	if len(line) == 0 { // readers pass over a blank line, and the row would be lost
		line = append(line, `""`...)
	}
	line = append(line, "\r\n"...)
	c.line = line
	_, err := c.W.Write(line)
	return err
}

const codeFormulaCell diag.Code = "formula-cell"

func (c *CSV) warnOfGuard(column int) {
	if c.Warn != nil && c.unguarded[column] != "" {
		c.Warn(diag.New(diag.Warning, codeFormulaCell,
			"in the column %q, text that a spreadsheet would take for a formula gets a leading '", c.unguarded[column]))
	}
	c.unguarded[column] = ""
}

func appendCell(line, text []byte, guarded bool) []byte {
	quoted := len(text) == 0 || bytes.ContainsAny(text, "\",\r\n")
	if quoted {
		line = append(line, '"')
	}
	if guarded {
		line = append(line, '\'')
	}
	if !quoted {
		return append(line, text...)
	}
	for _, b := range text {
		if b == '"' {
			line = append(line, '"')
		}
		line = append(line, b)
	}
	return append(line, '"')
}

// formulaStarts are the characters that start a formula, and those that a spreadsheet may skip to find one.
const formulaStarts = "=+-@\t\r"

var plainNumber = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
})

func looksLikeFormula(text []byte) bool {
	return len(text) > 0 && strings.IndexByte(formulaStarts, text[0]) >= 0 && !plainNumber().Match(text)
}
