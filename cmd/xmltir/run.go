package main

import (
	"context"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/cli/source"
)

type runCommand struct{ runner }

func newRunCommand(a *app) *cobra.Command {
	r := &runCommand{runner{app: a}}
	command := &cobra.Command{
		Use:   "run PROGRAM [FILE...]",
		Short: "Check a program, then run it",
		Long: `Check a program, then run its main.

If main is a function of an element, each FILE (or folder, or - for standard input) is validated against the
imported DTD and transformed. If main is an action, the FILEs are the files that it may open.`,
		Example: `  xmltir run page.tir article.xml -o page.html
  xmltir run page.tir articles/ --out-dir pages/
  xmltir run --each --to json summary.tir pubmed.xml.gz
  xmltir run --each --to csv summary.tir pubmed.xml.gz -o summary.csv
  xmltir run --diff edit.tir config.xml
  xmltir run --in-place edit.tir configs/
  xmltir run report.tir list.xml --arg title=Games --arg publishers=publishers.xml`,
		Args: arguments(1, noLimit),
		RunE: func(command *cobra.Command, args []string) error {
			r.warnOfRecordName(args)
			return r.run(command.Context(), args[0], args[1:])
		},
	}
	r.addFlags(command)
	a.addReadingFlags(command, "infer")
	command.Flags().BoolVar(&r.each, "each", false, "apply main to each element of its argument's type, in constant memory; it takes no NAME")
	return command
}

func (r *runCommand) run(ctx context.Context, programPath string, paths []string) error {
	options, err := r.prepareRun(paths)
	if err != nil {
		return err
	}
	if programPath == source.Stdin {
		options.Stdin = nil
	}
	program, err := r.loadProgram(ctx, programPath)
	if err != nil && source.Sniff(programPath) == source.Document {
		return amendLast(diag.From(err), func(d *diag.Diagnostic) { d.AddHint("this is a document; the program comes first") })
	}
	if err != nil {
		return err
	}
	return r.execute(ctx, program, options)
}

// warnOfRecordName warns of an argument that seems to be meant for --each, which takes a name in convert and query.
func (r *runCommand) warnOfRecordName(args []string) {
	if !r.each {
		return
	}
	for _, arg := range args {
		isBareWord := arg != source.Stdin && !strings.ContainsAny(arg, `./\`)
		if _, err := os.Stat(arg); isBareWord && err != nil {
			r.warnf("%s is taken for a file: in run, --each takes no NAME, since the type of main's argument gives it", arg)
		}
	}
}
