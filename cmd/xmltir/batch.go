package main

// This file works on many files in parallel. One that fails has no result, and does not stop the others.

import (
	"context"
	"io"
	"path/filepath"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
)

// A batch is a command's work on files that are independent of each other.
type batch struct {
	*app
	inputs []source.File
	jobs   uint
	outDir string
	verb   string // what the summary says was done to a file, such as "converted"
	eager  bool   // see [output.Batch.Eager]
}

// A fileResult is what became of one input.
type fileResult struct {
	text []byte // its result, unless that has gone to a file
	err  error
}

// A tally counts the inputs of a batch that fail.
type tally struct {
	failed int
	worst  diag.Class
}

// A producer writes the result for one input. Path is that of the file that w leads to.
type producer func(ctx context.Context, w io.Writer, in source.File, path string) error

// toFolder writes each result to a file under --out-dir, which resultName names. Those that replace a file land at
// the end, when it is known that no input reads that file as its DTD or as an entity.
func (b batch) toFolder(ctx context.Context, resultName func(source.File) string, produce producer) error {
	if err := b.checkTargets(resultName); err != nil {
		return err
	}
	b.eager = true
	return b.writeFiles(ctx, func(ctx context.Context, files *output.Batch, in source.File) error {
		if in.Err != nil {
			return in.Err
		}
		target := under(b.outDir, resultName(in))
		if !in.IsMember() {
			target.NamedAfter = in.DiskPath()
		}
		return files.Write(target, func(w io.Writer) error { return produce(ctx, w, in, target.Path) })
	})
}

// writeFiles calls write for each input, with the one set of files in which all the results land.
func (b batch) writeFiles(ctx context.Context, write func(context.Context, *output.Batch, source.File) error) error {
	var t tally
	err := b.guard.Together(func(files *output.Batch) error {
		files.Eager = b.eager
		work := func(ctx context.Context, in source.File) fileResult { return fileResult{err: write(ctx, files, in)} }
		var err error
		t, err = b.inParallel(ctx, io.Discard, work)
		return err
	})
	if err != nil {
		return err
	}
	return b.summarize(t)
}

// inParallel does the work for each input, and reports those that fail. Its error is one that ends the whole batch.
func (b batch) inParallel(ctx context.Context, w io.Writer, work func(context.Context, source.File) fileResult) (tally, error) {
	var t tally
	b.holdRepairs(b.inputs)
	err := inOrder(ctx, b.inputs, workers(b.jobs), work, func(in source.File, result fileResult) error {
		b.releaseRepairs(in)
		if result.err == nil {
			_, err := w.Write(result.text)
			return err
		}
		list := diag.From(result.err)
		if code := list[0].Code; code == eval.CodeCannotRun || code == output.CodeRefused { // the command line is at fault
			return result.err
		}
		b.report(list...)
		t.failed++
		t.worst = max(t.worst, list.Class())
		return nil
	})
	return t, err
}

// summarize prints the count of the results, and returns the command's error.
func (b batch) summarize(t tally) error {
	files := len(b.inputs)
	if files > 1 && (t.failed > 0 || b.outDir != "") {
		b.sayf("%s: %d %s, %d failed\n", plural(files, "file"), files-t.failed, b.verb, t.failed)
	}
	if t.failed > 0 {
		return reported(t.worst)
	}
	return nil
}

// under returns the target for a file under the folder of --out-dir.
func under(outDir, name string) output.Target {
	return output.Target{Path: filepath.Join(outDir, name), MakeFolders: true}
}

// checkTargets refuses, before any work is done, a batch in which a result would replace another, or an input.
func (b batch) checkTargets(resultName func(source.File) string) error {
	sources := map[string]string{}
	for _, in := range b.inputs {
		if in.Err != nil {
			continue
		}
		target := under(b.outDir, resultName(in))
		if other, taken := sources[target.Path]; taken {
			return usagef("%s and %s would both be written to %s", other, in.Name(), target.Path)
		}
		sources[target.Path] = in.Name()
		if in.IsMember() { // whose name is the choice of whoever made the archive
			if err := leadsOutside(b.outDir, resultName(in)); err != nil {
				return source.FileError("write", target.Path, err)
			}
		}
		if output.SameFile(target.Path, in.Path) {
			return usagef("the result would replace its own input, %s; name another --out-dir", in.Path)
		}
		if err := b.guard.Check(target); err != nil {
			return err
		}
	}
	return nil
}
