package main

// This file runs a program on one input after another, or on none. The first failure ends the run.

import (
	"context"
	"io"

	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
)

// inSequence calls run to write the result. That and the files that the program creates land together.
func (r *runner) inSequence(program *eval.Program, options eval.RunOptions, run func(*eval.Program, io.Writer) error) error {
	target := r.result()
	if r.resultFormat(program.With(options)).isXML && !r.each {
		target.Rewrites = onlyDocument(options.Files)
		target.IsEdit = options.Preserve
	}
	return r.guard.Together(func(batch *output.Batch) error {
		return r.creating(batch, options, func(options eval.RunOptions) error {
			produce := func(w io.Writer) error { return r.watchingIndent(program.With(options), w, run) }
			return batch.Write(target, r.framed(r.to.format(), produce))
		})
	})
}

// onlyDocument returns the path of the document that a run is given, or "" unless it is given just one.
func onlyDocument(files []string) string {
	if len(files) != 1 {
		return ""
	}
	path := source.Named(files[0]).DiskPath()
	if source.Sniff(path) != source.Document {
		return ""
	}
	return path
}

// oneByOne streams the results.
func (r *runner) oneByOne(ctx context.Context, program *eval.Program, w io.Writer, inputs []source.File) error {
	for _, in := range inputs {
		r.running = in.Name()
		if err := r.transform(ctx, program, w, in); err != nil {
			return err
		}
	}
	return nil
}
