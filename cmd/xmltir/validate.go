package main

import (
	"bufio"
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/cli/memory"
	"github.com/xmltir/xmltir/internal/cli/source"
)

type validateCommand struct {
	*app
	format          string
	jobs, maxErrors uint
	wellFormed      bool
	jobsPerFile     int // 0 when the cores go to the files
}

func newValidateCommand(a *app) *cobra.Command {
	v := &validateCommand{app: a}
	command := &cobra.Command{
		Use:   "validate PATH...",
		Short: "Check documents against their DTDs",
		Long: `Check documents against their DTDs.

A PATH is a file, a folder or a zip or tar archive (the *.xml files in it, compressed or not, or those of
--include), or - for standard input. Each DTD is compiled once.
Files, or the records of one large file, are checked in parallel and reported in order.`,
		Example: `  xmltir validate article.xml
  xmltir validate --dtd-path dtds/ --format json articles/
  xmltir validate --include '*.dita' --include '*.ditamap' topics/
  xmltir validate --dtd mail.dtd - < message.xml`,
		Args: arguments(1, noLimit),
		RunE: func(command *cobra.Command, args []string) error { return v.run(command.Context(), args) },
	}
	choiceFlag(command, &v.format, "format", "how to report", "text", "json", "github")
	jobsFlag(command, &v.jobs)
	a.addReadingFlags(command, "infer", "recover")
	flags := command.Flags()
	flags.UintVar(&v.maxErrors, "max-errors", 100, "leave a file after `N` errors; 0 is no limit")
	flags.BoolVar(&v.wellFormed, "well-formed", false, "check only syntax, which needs no DTD")
	return command
}

func (v *validateCommand) run(ctx context.Context, args []string) error {
	if v.wellFormed {
		v.ignore("with --well-formed", "root", "max-errors") // the first fault of syntax ends a file
	}
	inputs, err := v.inputs(args)
	if err != nil {
		return err
	}
	if len(inputs) > 1 {
		v.memory.Tune(memory.Streaming)
	} else {
		v.memory.Tune(memory.OneValidation)
		v.jobsPerFile = v.jobsFor(inputs[0])
	}
	var (
		counts [len(statuses)]int
		worst  diag.Class
	)
	err = v.guard.Write(v.reportTarget(), func(w io.Writer) error {
		return inOrder(ctx, inputs, workers(v.jobs), v.check, func(in source.File, list diag.List) error {
			counts[list.Class()]++
			worst = max(worst, list.Class())
			err := v.print(w, in, list)
			if buffer, ok := w.(*bufio.Writer); ok && err == nil {
				return buffer.Flush() // whoever reads a long batch sees each verdict as it comes
			}
			return err
		})
	})
	if err != nil {
		return err
	}
	if len(inputs) > 1 && v.format != "json" {
		v.sayf("%s\n", v.summary(len(inputs), counts[:]))
	}
	return reported(worst)
}

// jobsFor returns how many goroutines are to validate the only input.
func (v *validateCommand) jobsFor(in source.File) int {
	switch {
	case v.reading.xinclude:
		v.oneCore(v.jobs, "with --xinclude")
		return 1
	case in.IsStdin():
		v.oneCore(v.jobs, "on standard input")
		return 1
	case in.Size() == 0: // a pipe, on which waiting for a whole chunk would hold back an error
		return 1
	}
	return workers(v.jobs)
}

func (v *validateCommand) check(ctx context.Context, in source.File) diag.List {
	file, err := v.open(in)
	if err != nil {
		return diag.From(err)
	}
	defer file.Close()
	var warnings diag.List
	options := v.readOptions(in.Name())
	options.Jobs = v.jobsPerFile
	options.WellFormed = v.wellFormed
	options.MaxErrors = cmp.Or(int(v.maxErrors), -1) // to the library, 0 is the default and -1 no limit
	options.Warn = func(d *diag.Diagnostic) { warnings = append(warnings, d) }
	err = document.Validate(ctx, file, options)
	return append(warnings, diag.From(err)...)
}
