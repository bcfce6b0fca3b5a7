package main

import (
	"context"
	"errors"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/memory"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/spell"
)

// A runner is the part of a command that runs a program on documents and writes the results. It does not know where the
// program comes from. The command calls addFlags when it is built; and when it runs, prepareRun, then
// execute with the program.
type runner struct {
	*app
	to      formatChoice
	outDir  string
	args    []string
	doctype string
	indent  bool
	flat    bool
	jobs    uint
	steps   int64
	edit    editFlags
	each    bool   // whether main is applied to each record; the command has the flag for this
	running string // the name of the input in hand, where inputs are taken one by one

	// through, if it is set, does the work of transform, for a command whose program depends on the input.
	through func(ctx context.Context, program *eval.Program, w io.Writer, in source.File) error
}

func (r *runner) addFlags(command *cobra.Command) {
	formatFlag(command, &r.to, "how to write the result", runFormats)
	doctypeFlag(command, &r.doctype)
	jobsFlag(command, &r.jobs)
	r.addFormatFlags(command, &r.flat)
	r.edit.add(command)
	flags := command.Flags()
	flags.BoolVar(&r.indent, "indent", false, "indent the result")
	flags.StringVar(&r.outDir, "out-dir", "", "write each FILE's result, or the files that the program creates, under `DIR`")
	flags.StringArrayVar(&r.args, "arg", nil, "give the program an argument, `NAME=VALUE` (repeatable)")
	flags.Int64Var(&r.steps, "max-steps", 0, "end a run after `N` steps (default no limit)")
}

// prepareRun tunes the use of memory, and returns what the command line hands a program that is run on the paths.
func (r *runner) prepareRun(paths []string) (eval.RunOptions, error) {
	if err := r.checkEditFlags(); err != nil {
		return eval.RunOptions{}, err
	}
	args, err := r.parseArgs()
	if err != nil {
		return eval.RunOptions{}, err
	}
	switch {
	case r.each:
		r.memory.Tune(memory.Streaming)
	case len(paths) == 1:
		r.memory.Tune(memory.OneTree(source.Named(paths[0]).Size()))
	default:
		r.memory.Tune(memory.WholeTrees)
	}
	for _, path := range paths { // which an action need not open
		r.guard.Protect(source.Named(path).DiskPath())
	}
	handed := slices.Concat(paths, slices.Collect(maps.Values(args)))
	options := eval.RunOptions{
		Format:    r.to.format().result,
		NoDoctype: r.doctype == "none",
		Indent:    r.indent,
		Flat:      r.flat,
		Preserve:  r.edit.flag() != "",
		Steps:     r.steps,
		Jobs:      workers(r.jobs),
		Document:  r.readOptions(""),
		Args:      args,
		Files:     paths,
		Open:      r.opener(handed),
		Relocate:  r.relocate,
		Stderr:    r.stderr,
	}
	if !slices.Contains(paths, source.Stdin) {
		options.Stdin = r.stdin
	}
	return options, nil
}

// parseArgs returns the values of --arg by name.
func (r *runner) parseArgs() (map[string]string, error) {
	args := map[string]string{}
	for _, arg := range r.args {
		name, value, ok := strings.Cut(arg, "=")
		if !ok || name == "" {
			return nil, usagef("--arg takes NAME=VALUE, but has %q", arg)
		}
		if _, taken := args[name]; taken {
			r.warnf("--arg %s is given again, and only the last counts: %q", name, value)
		}
		args[name] = value
	}
	return args, nil
}

// relocate is [eval.RunOptions.Relocate] for the result, and for the files that a program creates under --out-dir.
func (r *runner) relocate(id, from, created string) string {
	if created == "" {
		return r.movedID(id, from, r.output)
	}
	return r.movedID(id, from, filepath.Join(r.outDir, created))
}

// checkFlags refuses the flags that do not suit a program, and warns of those that it has no use for.
func (r *runner) checkFlags(program *eval.Program, options eval.RunOptions) error {
	if program.Checked().Runtime().Main == nil { // the run will say that it lacks one
		return nil
	}
	if err := r.checkTable(program); err != nil {
		return err
	}
	r.warnOfUnasked(program, options.Args)
	r.warnOfIgnored(program.With(options), options.Files)
	return nil
}

// execute runs a program on what options.Files stand for, or on nothing if it takes no document.
func (r *runner) execute(ctx context.Context, program *eval.Program, options eval.RunOptions) error {
	if err := r.checkFlags(program, options); err != nil {
		return err
	}
	opensItsOwnFiles := program.HasEffects() && !program.TakesDocument()
	if len(options.Files) == 0 || opensItsOwnFiles {
		return r.withoutInput(ctx, program, options)
	}
	inputs, err := r.inputs(options.Files)
	if err != nil {
		return err
	}
	return r.onInputs(ctx, program, options, inputs)
}

func (r *runner) withoutInput(ctx context.Context, program *eval.Program, options eval.RunOptions) error {
	if r.each || r.outDir != "" && !program.HasEffects() {
		return usagef("--each and --out-dir need a FILE, and a main that takes an element")
	}
	r.ignore("unless main takes a document", "include")
	unopened := slices.Clone(options.Files)
	open := options.Open
	options.Open = func(name string) (io.ReadCloser, error) {
		unopened = slices.DeleteFunc(unopened, func(path string) bool { return path == name })
		return open(name)
	}
	err := r.inSequence(program, options, func(program *eval.Program, w io.Writer) error {
		if err := r.declareColumns(program, w, ""); err != nil {
			return err
		}
		return program.Run(ctx, w, nil, "")
	})
	if err == nil {
		r.warnOfMissing(unopened)
	}
	return err
}

// onInputs chooses how the inputs are worked through, and where their results go.
func (r *runner) onInputs(ctx context.Context, program *eval.Program, options eval.RunOptions, inputs []source.File) error {
	if r.outDir != "" && r.output != "" && !program.HasEffects() {
		return usagef("-o and --out-dir cannot both be given")
	}
	if r.edit.comparesFiles() {
		return r.editFiles(ctx, program, options, inputs)
	}
	isOneStream := r.outDir == "" && (len(inputs) == 1 || r.each)
	if isOneStream || program.HasEffects() { // effects happen in order
		return r.inSequence(program, options, func(program *eval.Program, w io.Writer) error { return r.oneByOne(ctx, program, w, inputs) })
	}
	if len(inputs) > 1 {
		options.Jobs = 1 // the cores go to the files, and not to the records of each
	}
	if r.outDir != "" {
		return r.toFolder(ctx, program, options, inputs)
	}
	return r.toOutput(ctx, program.With(options), inputs)
}

// transform writes the result for one input.
func (r *runner) transform(ctx context.Context, program *eval.Program, w io.Writer, in source.File) error {
	if r.through != nil {
		return r.through(ctx, program, w, in)
	}
	body, err := r.open(in)
	if err != nil {
		return err
	}
	defer body.Close()
	return r.apply(ctx, program, w, body, in)
}

// apply is transform for an input that is open. Every way of running a program on a document ends here.
func (r *runner) apply(ctx context.Context, program *eval.Program, w io.Writer, body io.Reader, in source.File) (err error) {
	if err := r.declareColumns(program, w, in.Name()); err != nil {
		return err
	}
	switch {
	case r.each:
		err = program.Each(ctx, w, body, in.Name())
	case r.edit.flag() != "":
		err = r.applyEdit(ctx, program, w, body, in)
	default:
		err = program.Run(ctx, w, body, in.Name())
	}
	return namingInput(err, in.Name())
}

// namingInput makes sure that a failure says which input it was met on, though it may lie in the program.
func namingInput(err error, name string) error {
	list, ok := errors.AsType[diag.List](err)
	if !ok || pointsInto(list, name) {
		return err
	}
	return amendLast(list, func(d *diag.Diagnostic) {
		if d.Position.File == "" {
			d.Position.File = name
		} else {
			d.Notes = append(d.Notes, diag.Note{Position: diag.Position{File: name}, Message: "this was the input"})
		}
	})
}

// warnOfIgnored warns of the flags for which this program, or these files, leave no use.
func (r *runner) warnOfIgnored(program *eval.Program, files []string) {
	if program.Format() == eval.Text && !program.HasEffects() { // an action may write documents besides
		r.ignore("on text", "indent")
	}
	if format := program.Format(); !program.HasEffects() && (r.each || format != eval.XML && format != eval.HTML) {
		r.ignore("where no document is written", "doctype")
	}
	if r.given("to") && givesNothing(program) && program.Format() != eval.HTML {
		r.ignore("on an action that gives ()", "to")
	}
	if !givesElements(program) {
		r.ignore("on a result that holds no element", "flat")
	}
	if r.steps < 0 {
		r.ignore("when it is negative", "max-steps")
	}
	switch {
	case program.HasEffects():
		r.oneCore(r.jobs, "on an action, whose effects happen in order")
	case !isBatch(files) && !r.each:
		r.oneCore(r.jobs, "without --each or several files")
	case r.reading.xinclude && r.each && (r.outDir == "" || !isBatch(files)):
		r.oneCore(r.jobs, "with --xinclude")
	}
}

// warnOfUnasked warns of each --arg that the program never asks for.
func (r *runner) warnOfUnasked(program *eval.Program, args map[string]string) {
	asked, areAllKnown := program.Checked().Arguments()
	if !areAllKnown {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(args)) {
		if !slices.Contains(asked, name) {
			d := &diag.Diagnostic{Class: diag.Warning, Code: codeUsage, Message: "the program has no argument " + name}
			if asked != nil {
				d.Hints = []string{"it has " + spell.And(asked)}
			}
			r.report(d)
		}
	}
}
