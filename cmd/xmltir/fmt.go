package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/lang/formatter"
)

type fmtCommand struct {
	*app
	inPlace, list, diff bool
}

func newFmtCommand(a *app) *cobra.Command {
	c := &fmtCommand{app: a}
	command := &cobra.Command{
		Use:   "fmt PATH...",
		Short: "Give programs one layout",
		Long: `Give programs one layout, and print them. Comments and line breaks are kept, and so is all that a program writes.

A PATH is a file, a folder (the *.tir files under it), or - for standard input.`,
		Example: `  xmltir fmt page.tir
  xmltir fmt -w .
  xmltir fmt -l programs/
  xmltir fmt --diff programs/`,
		Args: arguments(1, noLimit),
		RunE: func(_ *cobra.Command, args []string) error { return c.run(args) },
	}
	command.Flags().BoolVarP(&c.inPlace, "in-place", "w", false, "replace each file that would change, in place of printing it")
	command.Flags().BoolVarP(&c.list, "list", "l", false, "print the name of each file that would change, in place of its text")
	command.Flags().BoolVar(&c.diff, "diff", false, "print a unified diff of each file that would change, in place of its text")
	return command
}

func (c *fmtCommand) run(paths []string) error {
	if c.diff && (c.inPlace || c.list) {
		return usagef("--diff prints only a diff, so it takes no -w or -l")
	}
	if c.inPlace && !c.list && c.output != "" {
		return usagef("-w writes to the files themselves, so it takes no -o")
	}
	programs, err := c.programs(paths)
	if err != nil {
		return err
	}
	var printed []byte
	worst := diag.Warning
	for _, in := range programs {
		text, err := c.format(in)
		printed = append(printed, text...)
		problems := diag.From(err)
		c.report(problems...)
		worst = max(worst, problems.Class())
	}
	if worst > diag.Warning && c.output != "" { // a failure leaves that file as it was
		return reported(worst)
	}
	if err := c.writeReport(string(printed)); err != nil {
		return err
	}
	return reported(worst)
}

// programs returns the files that paths stand for, and refuses one that -w could not replace.
func (c *fmtCommand) programs(paths []string) ([]source.File, error) {
	files, err := c.programFiles(paths)
	if err != nil {
		return nil, err
	}
	for _, in := range files {
		if c.inPlace && (in.IsStdin() || in.IsMember()) {
			return nil, usagef("-w cannot replace %s, which is not a file of its own", in.Name())
		}
	}
	return files, nil
}

// format does what the flags ask with one program, and returns what is to be printed for it.
func (c *fmtCommand) format(in source.File) (string, error) {
	file, err := c.open(in)
	if err != nil {
		return "", err
	}
	old, err := io.ReadAll(file)
	if err := errors.Join(err, file.Close()); err != nil {
		return "", source.FileError("read", in.Name(), err)
	}
	formatted, err := formatter.Source(in.Name(), old)
	switch {
	case err != nil:
		return "", err
	case c.diff:
		return string(unifiedDiff(in.Name(), old, []byte(formatted))), nil
	case !c.inPlace && !c.list:
		return formatted, nil
	case formatted == string(old):
		return "", nil
	}
	if c.inPlace {
		err = c.guard.Write(output.Target{Path: in.Path, Rewrites: in.Path, Program: true}, whole(formatted))
	}
	if err != nil || !c.list {
		return "", err
	}
	return fmt.Sprintln(in.Name()), nil
}
