package main

// --preserve keeps a DOCTYPE as it is written, so its relative paths can lead nowhere from another folder.
// This file warns of those.

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/internal/xml/scan"
	"github.com/xmltir/xmltir/internal/xml/uri"
)

const codePathKept diag.Code = "path-kept"

// writePreserved writes an edited input to standard output, -o or --out-dir.
func (r *runner) writePreserved(ctx context.Context, program *eval.Program, w io.Writer, body io.Reader, in source.File) error {
	to := r.output
	if r.outDir != "" {
		to = r.under(xmlFormat.resultName(in)).Path
	}
	if to == "" || output.SameFile(filepath.Dir(to), filepath.Dir(in.Path)) {
		return program.Run(ctx, w, body, in.Name())
	}
	var result bytes.Buffer
	if err := program.Run(ctx, io.MultiWriter(w, &result), body, in.Name()); err != nil {
		return err
	}
	for _, id := range systemIDs(ctx, &result) { // those of the result, since a migration changes them
		r.warnIfStranded(id, in.Path, to)
	}
	return nil
}

// systemIDs returns the system identifiers in a document's DOCTYPE, with those of its entities. It opens none of them.
func systemIDs(ctx context.Context, text io.Reader) []string {
	parser := parse.New(ctx, text, parse.Options{
		Files:  dtdreader.Files{Optional: true},
		Config: scan.Config{Limits: scan.DefaultLimits()},
		Plain:  true,
	})
	defer parser.Close()
	parser.Prolog()
	var ids []string
	document.Doctype(parser.Doctype).Relocate(func(id string) string {
		ids = append(ids, id)
		return id
	})
	return ids
}

// warnIfStranded warns of an identifier that leads to a file from the path from, and to none from the path to.
func (r *runner) warnIfStranded(id, from, to string) {
	moved := r.movedID(id, from, to)
	if id == "" || moved == id {
		return
	}
	for _, path := range uri.Paths(id) {
		if _, err := os.Stat(filepath.Join(filepath.Dir(to), path)); err == nil {
			return
		}
	}
	// It has no position, so that it is said once for all the files of a folder.
	d := diag.New(diag.Warning, codePathKept, "the DOCTYPE keeps the path %q, which leads to no file from %s", id, filepath.Dir(to))
	d.AddHint("copy the file there, or change the path to %q", moved)
	r.warnOnce(d)
}
