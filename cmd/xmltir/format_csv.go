package main

import (
	"io"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/binding/table"
	"github.com/xmltir/xmltir/internal/lang/tabular"
)

var csvFormat = &format{
	name:       "csv",
	extension:  ".csv",
	table:      &tableFormat{layout: table.Grid, newSink: newCSVSink},
	fromXML:    convertToTable,
	checkFlags: checkConvertsToTable,
	takesFlat:  true,
	result:     tabular.GridRows,
}

func newCSVSink(a *app, w io.Writer) table.Sink {
	warn := func(d *diag.Diagnostic) { a.warnOnce(d.AddHint("if a program is to read the file, give --raw-cells")) }
	return &table.CSV{W: w, RawCells: a.rawCells, Warn: warn}
}
