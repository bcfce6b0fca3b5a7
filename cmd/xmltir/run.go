package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/spell"
)

type runCommand struct {
	*app
	to, outDir   string
	args         []string
	each, indent bool
	jobs         uint
	steps        int64
}

func newRunCommand(a *app) *cobra.Command {
	r := &runCommand{app: a}
	command := &cobra.Command{
		Use:   "run PROGRAM [FILE...]",
		Short: "Check a program, then run it",
		Long: `Check a program, then run its main.

If main is a function of an element, each FILE (or folder, or - for standard input) is validated against the
imported DTD and transformed. If main is an action, the FILEs are the files that it may open.`,
		Example: `  xmltir run page.tir article.xml -o page.html
  xmltir run page.tir articles/ --out-dir pages/
  xmltir run --each --to json summary.tir pubmed.xml.gz
  xmltir run report.tir list.xml --arg title=Games --arg publishers=publishers.xml`,
		Args: arguments(1, -1),
		RunE: func(command *cobra.Command, args []string) error { return r.run(command.Context(), args[0], args[1:]) },
	}
	choiceFlag(command, &r.to, "to", "how to write the result", "auto", "xml", "json", "term", "text")
	jobsFlag(command, &r.jobs)
	flags := command.Flags()
	flags.BoolVar(&r.each, "each", false, "apply main to each element of its argument's type, in constant memory")
	flags.BoolVar(&r.indent, "indent", false, "indent the result")
	flags.StringVar(&r.outDir, "out-dir", "", "write each FILE's result, or the files that the program creates, under `DIR`")
	flags.StringArrayVar(&r.args, "arg", nil, "give the program an argument, `NAME=VALUE` (repeatable)")
	flags.Int64Var(&r.steps, "max-steps", 0, "end a run after `N` steps (default no limit)")
	return command
}

func (r *runCommand) run(ctx context.Context, path string, files []string) error {
	options := eval.RunOptions{
		Format: eval.Format(strings.TrimPrefix(r.to, "auto")), Indent: r.indent, Steps: r.steps, Jobs: workers(r.jobs),
		Document: r.options(""), Args: map[string]string{}, Files: files, Stderr: r.stderr,
	}
	for _, arg := range r.args {
		name, value, ok := strings.Cut(arg, "=")
		if !ok || name == "" {
			return usagef("--arg takes NAME=VALUE, but has %q", arg)
		}
		options.Args[name] = value
	}
	options.Relocate = func(id, from, to string) string {
		if to == "" {
			return relocated(id, from, r.output)
		}
		return relocated(id, from, filepath.Join(r.outDir, to))
	}
	options.Open = r.opener(slices.AppendSeq(slices.Clone(files), maps.Values(options.Args)))
	if path != "-" && !slices.Contains(files, "-") {
		options.Stdin = r.stdin
	}
	if r.each {
		streaming.tune()
	} else {
		wholeTrees.tune()
	}
	program, err := r.program(ctx, path)
	if err != nil {
		return err
	}
	r.warnOfUnasked(program, options.Args)
	switch {
	case len(files) == 0 || program.HasEffects() && !program.TakesDocument():
		if r.outDir != "" && !program.HasEffects() || r.each {
			return usagef("--each and --out-dir need a FILE, and a main that takes an element")
		}
		return r.creating(options, func(options eval.RunOptions) error {
			return r.write(func(w io.Writer) error { return program.With(options).Run(ctx, w, nil, "") })
		})
	case r.outDir != "" && r.output != "" && !program.HasEffects():
		return usagef("-o and --out-dir cannot both be given")
	}
	inputs := r.inputs(files)
	if program.HasEffects() { // they happen in order
		return r.creating(options, func(options eval.RunOptions) error { return r.oneByOne(ctx, program.With(options), inputs) })
	}
	if len(inputs) == 1 && r.outDir == "" || r.each && r.outDir == "" {
		return r.oneByOne(ctx, program.With(options), inputs)
	}
	if len(inputs) > 1 {
		options.Jobs = 1
	}
	return r.batch(ctx, program, options, inputs)
}

// warnOfUnasked warns of each --arg that the program never asks for.
func (r *runCommand) warnOfUnasked(program *eval.Program, args map[string]string) {
	asked, all := program.Checked().Arguments()
	for _, name := range slices.Sorted(maps.Keys(args)) {
		if all && !slices.Contains(asked, name) {
			d := &diag.Diagnostic{Class: diag.Warning, Code: codeUsage, Message: "the program has no argument " + name}
			if asked != nil {
				d.Hints = []string{"it has " + spell.And(asked)}
			}
			r.report(d)
		}
	}
}

func (r *runCommand) transform(ctx context.Context, program *eval.Program, w io.Writer, in input) error {
	file, err := r.open(in)
	if err != nil {
		return err
	}
	defer file.Close()
	if r.each {
		err = program.Each(ctx, w, file, in.name())
	} else {
		err = program.Run(ctx, w, file, in.name())
	}
	if list, ok := errors.AsType[diag.List](err); ok && !slices.ContainsFunc(list, func(d *diag.Diagnostic) bool { return d.Position.File == in.name() }) {
		last := *list[len(list)-1]
		if last.Position.File == "" {
			last.Position.File = in.name()
		} else {
			last.Notes = append(slices.Clip(last.Notes), diag.Note{Position: diag.Position{File: in.name()}, Message: "this was the input"})
		}
		return append(slices.Clip(list[:len(list)-1]), &last)
	}
	return err
}

// oneByOne streams the results to the output, and stops at the first failure.
func (r *runCommand) oneByOne(ctx context.Context, program *eval.Program, inputs []input) error {
	return r.write(func(w io.Writer) error {
		for _, in := range inputs {
			if err := r.transform(ctx, program, w, in); err != nil {
				return err
			}
		}
		return nil
	})
}

// batch transforms files in parallel. One that fails has no result, and does not stop the others.
func (r *runCommand) batch(ctx context.Context, program *eval.Program, options eval.RunOptions, inputs []input) error {
	program = program.With(options)
	type result struct {
		text []byte
		err  error
	}
	if err := r.checkTargets(program.Format(), inputs); err != nil {
		return err
	}
	byFolder := map[string]*eval.Program{} // each writes DOCTYPEs that lead from its folder under --out-dir
	for _, in := range inputs {
		if folder := filepath.Dir(in.relative); r.outDir != "" && byFolder[folder] == nil {
			options.Relocate = func(id, from, _ string) string { return relocated(id, from, filepath.Join(r.outDir, in.relative)) }
			byFolder[folder] = program.With(options)
		}
	}
	work := func(ctx context.Context, in input) result {
		if program := byFolder[filepath.Dir(in.relative)]; program != nil {
			return result{err: r.writeUnder(target(program.Format(), in), func(w io.Writer) error { return r.transform(ctx, program, w, in) })}
		}
		var text bytes.Buffer
		err := r.transform(ctx, program, &text, in)
		return result{text.Bytes(), err}
	}
	return r.write(func(w io.Writer) error {
		failed, worst := 0, diag.Warning
		err := inOrder(ctx, inputs, workers(r.jobs), work, func(_ input, res result) error {
			if res.err == nil {
				_, err := w.Write(res.text)
				return err
			}
			list := diag.From(res.err)
			if list[0].Code == eval.CodeCannotRun { // and so it would be for every file
				return res.err
			}
			r.report(list...)
			failed, worst = failed+1, max(worst, list.Class())
			return nil
		})
		if err == nil && len(inputs) > 1 && (failed > 0 || r.outDir != "") {
			r.sayf("%s: %d transformed, %d failed\n", plural(len(inputs), "file"), len(inputs)-failed, failed)
		}
		if err == nil && failed > 0 {
			return reported(worst)
		}
		return err
	})
}

// target returns where under --out-dir an input's result goes: XML keeps the input's name, less any .gz.
func target(format eval.Format, in input) string {
	name := strings.TrimSuffix(in.relative, ".gz")
	if in.path == "-" {
		name = "stdin.xml"
	}
	if extension := map[eval.Format]string{eval.JSON: ".json", eval.Term: ".tir", eval.Text: ".txt"}[format]; extension != "" {
		name = strings.TrimSuffix(name, filepath.Ext(name)) + extension
	}
	return name
}

// checkTargets refuses a batch in which a result would replace another, or its own input.
func (r *runCommand) checkTargets(format eval.Format, inputs []input) error {
	sources := map[string]string{}
	for _, in := range inputs {
		if r.outDir == "" || in.err != nil {
			continue
		}
		path := filepath.Join(r.outDir, target(format, in))
		if other, taken := sources[path]; taken {
			return usagef("%s and %s would both be written to %s", other, in.name(), path)
		}
		sources[path] = in.name()
		if sameFile(path, in.path) {
			return usagef("the result would replace its own input, %s; name another --out-dir", in.path)
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

func (r *runCommand) writeUnder(name string, produce func(io.Writer) error) error {
	path := filepath.Join(r.outDir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return fileError("write", path, err)
	}
	return r.writeFile(path, produce)
}
