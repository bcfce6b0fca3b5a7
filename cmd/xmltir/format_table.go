package main

// This file has what the formats that are tables share. A command writes them a stream of rows, as package table
// describes it, and framed turns each such stream into one file.

import (
	"context"
	"errors"
	"io"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/binding/table"
	"github.com/xmltir/xmltir/internal/binding/table/elements"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/lang/tabular"
)

// A tableFormat is the part of a format that only a table has.
type tableFormat struct {
	layout   table.Layout
	newSink  func(a *app, w io.Writer) table.Sink
	isBinary bool
}

// framed returns what produces one whole output, given what writes the results in it.
func (a *app) framed(f *format, produce func(io.Writer) error) func(io.Writer) error {
	if f.table == nil {
		return produce
	}
	return func(w io.Writer) error {
		err := table.Write(f.table.newSink(a, w), produce)
		if d, ok := errors.AsType[*diag.Diagnostic](err); ok && errors.Is(d, table.ErrOtherColumns) {
			d.AddHint("--out-dir writes a table for each file; --dtd reads them all under one DTD")
		}
		return err
	}
}

func checkConvertsToTable(c *convertCommand) error {
	switch {
	case c.from == "json":
		return usagef("--to %s reads only XML; convert the JSON with --to xml first", c.to.name)
	case !c.wantsRecords():
		return usagef("--to %s needs --each NAME, the element that makes a row", c.to.name)
	}
	return nil
}

// convertToTable declares the columns again for each DTD, and so leaves it to [table.Write] to see that they agree.
func convertToTable(ctx context.Context, c *convertCommand, w io.Writer, inputs []source.File) error {
	var plan *elements.Plan
	var planned *dtd.DTD
	return c.eachDocument(ctx, inputs, func(d *document.Decoder, from origin) error {
		names := c.recordNames(d)
		if next := from.schema.DTD(); next != planned {
			records, err := recordElements(from, names)
			if err != nil {
				return err
			}
			plan = elements.NewPlan(next, records, c.to.format().table.layout, c.flat)
			planned = next
			if _, err := w.Write(table.AppendColumns(nil, from.file, plan.Columns())); err != nil {
				return err
			}
		}
		own := plan // a worker may be made when the next document has replaced it
		newWorker := func() func([]byte, *document.Decoder) ([]byte, error) { return own.NewEncoder().Append }
		return d.MapAny(names, workers(c.jobs), w, newWorker)
	})
}

func recordElements(from origin, names []string) ([]*dtd.Element, error) {
	var records []*dtd.Element
	for _, name := range names {
		record, err := declared(from.schema.DTD(), name, "the DTD of "+from.file)
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, nil
}

// tableColumns returns the columns of a program's result, or nil if that is not written as a table.
func (r *runner) tableColumns(program *eval.Program) ([]table.Column, error) {
	f := r.to.format()
	checked := program.Checked().Runtime()
	if f.table == nil || checked.Main == nil { // the run will say that it lacks one
		return nil, nil
	}
	columns, err := tabular.Columns(checked.Type, f.table.layout)
	if err != nil {
		d := checked.At.Diagnostic(diag.NoVerdict, eval.CodeCannotRun, err.Error())
		d.AddHint("a row is a record, such as (title: text (e/title)) & (pages: count (e/page)), and a table is a sequence of them")
		d.AddHint("to make a row of each element of some name, use convert --each NAME")
		return nil, diag.List{d}
	}
	return columns, nil
}

// checkTable refuses, before any input is read, a table that cannot be written.
func (r *runner) checkTable(program *eval.Program) error {
	outDir := r.outDir
	if program.HasEffects() { // the folder is for the files that it creates
		outDir = ""
	}
	if err := r.checkFormatFlags(r.to.format(), r.flat, outDir); err != nil {
		return err
	}
	_, err := r.tableColumns(program)
	return err
}

// declareColumns writes what must come before the result for the named input, if that is a table.
func (r *runner) declareColumns(program *eval.Program, w io.Writer, input string) error {
	columns, err := r.tableColumns(program)
	if columns == nil {
		return err
	}
	_, err = w.Write(table.AppendColumns(nil, input, columns))
	return err
}
