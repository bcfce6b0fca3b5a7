package main

// This file is --preserve, and the two flags that imply it and say where the edited files go: --in-place and --diff.

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/xml/preserve"
)

type editFlags struct {
	preserve bool
	inPlace  bool
	diff     bool
}

func (e *editFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&e.preserve, "preserve", false, "keep the input's own bytes wherever nothing has changed")
	flags.BoolVar(&e.inPlace, "in-place", false, "like --preserve, but replace each input that changes")
	flags.BoolVar(&e.diff, "diff", false, "like --preserve, but print only a unified diff")
}

// flag returns the strongest of the flags that is given, or "".
func (e *editFlags) flag() string {
	switch {
	case e.inPlace:
		return "--in-place"
	case e.diff:
		return "--diff"
	case e.preserve:
		return "--preserve"
	}
	return ""
}

// checkEditFlags refuses the flags that contradict an edit.
func (r *runner) checkEditFlags() error {
	format := r.to.format()
	contradictions := []struct {
		isGiven      bool
		flag, reason string
	}{
		{r.indent, "--indent", "the file keeps its own layout"},
		{format != autoFormat && format != xmlFormat, "--to " + format.name, "the file stays XML"},
		{r.doctype == "none", "--doctype none", "the file keeps its prolog"},
		{r.each, "--each", "the result must be the whole document"},
		{r.reading.multi, "--multi", "each file must be one document"},
		{r.edit.inPlace && r.edit.diff, "--diff", "a diff leaves the files as they are"},
		{r.edit.inPlace && r.output != "", "-o", "each result replaces its input"},
		{r.edit.inPlace && r.outDir != "", "--out-dir", "each result replaces its input"},
		{r.edit.diff && r.outDir != "", "--out-dir", "there is one diff for all the files"},
	}
	for _, c := range contradictions {
		if c.isGiven && r.edit.flag() != "" {
			return usagef("%s and %s cannot both be given: %s", r.edit.flag(), c.flag, c.reason)
		}
	}
	return nil
}

// comparesFiles reports whether what is wanted of a result depends on how it differs from its input.
func (e *editFlags) comparesFiles() bool { return e.inPlace || e.diff }

// applyEdit writes the edited input, or a diff. For --diff and --in-place it writes nothing if the input stays as it is.
func (r *runner) applyEdit(ctx context.Context, program *eval.Program, w io.Writer, body io.Reader, in source.File) error {
	name := in.Name()
	before, body := preserve.Read(body, in.Size())
	if !r.edit.comparesFiles() {
		return r.writePreserved(ctx, program, w, body, in)
	}
	var after bytes.Buffer
	after.Grow(len(before))
	if err := program.Run(ctx, &after, body, name); err != nil || bytes.Equal(before, after.Bytes()) {
		return err
	}
	text := after.Bytes()
	if r.edit.diff {
		text = unifiedDiff(name, before, text)
	}
	_, err := w.Write(text)
	return err
}

// editFiles is --diff and --in-place.
func (r *runner) editFiles(ctx context.Context, program *eval.Program, options eval.RunOptions, inputs []source.File) error {
	ownPath := func(in source.File) string { return in.Path }
	e := editor{runner: r, programFor: r.relocating(program, options, inputs, ownPath)}
	if r.edit.diff {
		return e.toDiff(ctx, inputs)
	}
	return e.inPlace(ctx, inputs)
}

// An editor compares each result with its input.
type editor struct {
	*runner
	programFor func(source.File) *eval.Program
}

// edited returns what applyEdit writes for an input.
func (e editor) edited(ctx context.Context, in source.File) fileResult {
	var text bytes.Buffer
	err := e.transform(ctx, e.programFor(in), &text, in)
	return fileResult{text: text.Bytes(), err: err}
}

func (e editor) toDiff(ctx context.Context, inputs []source.File) error {
	b := e.batch(inputs)
	return e.guard.Write(e.reportTarget(), func(w io.Writer) error {
		t, err := b.inParallel(ctx, w, e.edited)
		if err != nil {
			return err
		}
		return b.summarize(t)
	})
}

// unifiedDiff returns what patch -p0 applies to the named file.
func unifiedDiff(name string, before, after []byte) []byte {
	name = filepath.ToSlash(name)
	if strings.ContainsFunc(name, func(r rune) bool { return unicode.IsControl(r) || r == ' ' || r == '"' }) {
		name = strconv.Quote(name)
	}
	text := diff.Diff(name, before, name, after)
	return bytes.TrimPrefix(text, fmt.Appendf(nil, "diff %s %s\n", name, name))
}

// inPlace replaces each input that changes. All land at the end, so that one which another includes is read as it was.
func (e editor) inPlace(ctx context.Context, inputs []source.File) error {
	if err := checkReplaceable(inputs); err != nil {
		return err
	}
	return e.batch(inputs).writeFiles(ctx, e.replace)
}

// replace has an input replaced by its edit, unless that changes nothing.
func (e editor) replace(ctx context.Context, files *output.Batch, in source.File) error {
	result := e.edited(ctx, in)
	if result.err != nil || len(result.text) == 0 {
		return result.err
	}
	target := output.Target{Path: in.Path, Rewrites: in.Path, IsEdit: true}
	return files.Write(target, func(w io.Writer) error {
		_, err := w.Write(result.text)
		return err
	})
}

func checkReplaceable(inputs []source.File) error {
	for _, in := range inputs {
		switch {
		case in.IsStdin():
			return usagef("--in-place cannot replace standard input; --preserve writes the result to standard output")
		case in.IsMember():
			return usagef("--in-place cannot replace %s, which is in an archive; unpack that first", in.Name())
		case isSpecial(in.Path):
			return usagef("--in-place cannot replace %s, which is not a regular file", in.Name())
		}
	}
	return nil
}

func isSpecial(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}
