package main

// This file runs a program on the files of a [batch].

import (
	"bytes"
	"context"
	"io"
	"path/filepath"

	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
)

func (r *runner) batch(inputs []source.File) batch {
	return batch{app: r.app, inputs: inputs, jobs: r.jobs, outDir: r.outDir, verb: "transformed"}
}

// toOutput writes the results one after another.
func (r *runner) toOutput(ctx context.Context, program *eval.Program, inputs []source.File) error {
	work := func(ctx context.Context, in source.File) fileResult {
		var text bytes.Buffer
		err := r.transform(ctx, program, &text, in)
		return fileResult{text: text.Bytes(), err: err}
	}
	b := r.batch(inputs)
	return r.guard.Write(r.result(), r.framed(r.to.format(), func(w io.Writer) error {
		t, err := b.inParallel(ctx, w, work)
		if err != nil {
			return err
		}
		return b.summarize(t)
	}))
}

// toFolder writes each result to a file under --out-dir.
func (r *runner) toFolder(ctx context.Context, program *eval.Program, options eval.RunOptions, inputs []source.File) error {
	format := r.resultFormat(program.With(options))
	programFor := r.relocating(program, options, inputs, func(in source.File) string { return r.under(format.resultName(in)).Path })
	return r.batch(inputs).toFolder(ctx, format.resultName, func(ctx context.Context, w io.Writer, in source.File, _ string) error {
		produce := func(w io.Writer) error { return r.transform(ctx, programFor(in), w, in) }
		return r.framed(format, produce)(w)
	})
}

// relocating returns what gives the program for each of the inputs: one whose DOCTYPEs lead from where its result goes.
// The results of one folder share a program.
func (r *runner) relocating(
	program *eval.Program, options eval.RunOptions, inputs []source.File, destination func(source.File) string,
) func(source.File) *eval.Program {
	byFolder := map[string]*eval.Program{}
	for _, in := range inputs {
		path := destination(in)
		if folder := filepath.Dir(path); byFolder[folder] == nil {
			options.Relocate = func(id, from, _ string) string { return r.movedID(id, from, path) }
			byFolder[folder] = program.With(options)
		}
	}
	return func(in source.File) *eval.Program { return byFolder[filepath.Dir(destination(in))] }
}

// under returns the target for a file under --out-dir.
func (r *runner) under(name string) output.Target { return under(r.outDir, name) }
