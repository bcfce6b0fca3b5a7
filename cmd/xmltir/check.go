package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/cli/source"
)

type checkCommand struct {
	*app
	format              string
	showTypes, showCore bool
}

func newCheckCommand(a *app) *cobra.Command {
	c := &checkCommand{app: a}
	command := &cobra.Command{
		Use:   "check PROGRAM...",
		Short: "Type-check programs against their DTDs",
		Long: `Type-check programs against their DTDs, without running them. A folder stands for the *.tir files under it.

A program that passes writes only valid structure, whatever valid document it is given.`,
		Example: `  xmltir check page.tir
  xmltir check --types --dtd-path dtds/ page.tir
  xmltir check --format github programs/`,
		Args: arguments(1, noLimit),
		RunE: func(command *cobra.Command, args []string) error { return c.run(command.Context(), args) },
	}
	reportFormatFlag(command, &c.format)
	command.Flags().BoolVar(&c.showTypes, "types", false, "print the type of each definition")
	command.Flags().BoolVar(&c.showCore, "core", false, "print each definition as an index-passing term")
	return command
}

func (c *checkCommand) run(ctx context.Context, paths []string) error {
	if c.showTypes || c.showCore {
		return c.printDefinitions(ctx, paths)
	}
	programs, err := c.programFiles(paths)
	if err != nil {
		return err
	}
	worst := diag.Warning
	var report strings.Builder
	for _, in := range programs {
		list := c.faults(ctx, in)
		worst = max(worst, list.Class())
		if c.format == "text" {
			c.report(list...)
		} else if err := c.writeVerdict(&report, c.format, in.Name(), list); err != nil {
			return err
		}
	}
	if c.format == "text" {
		c.ignore("without --types, --core or --format", "output")
	} else if err := c.writeReport(report.String()); err != nil {
		return err
	}
	return reported(worst)
}

// faults returns the errors and warnings of a program.
func (c *checkCommand) faults(ctx context.Context, in source.File) diag.List {
	program, err := c.compileProgram(ctx, in)
	if err != nil {
		return diag.From(err)
	}
	return program.Checked().Warnings()
}

// printDefinitions serves --types and --core.
func (c *checkCommand) printDefinitions(ctx context.Context, paths []string) error {
	if len(paths) > 1 || source.IsFolder(paths[0]) || c.format != "text" {
		return usagef("--types and --core print the definitions of one program, and only as text")
	}
	program, err := c.loadProgram(ctx, paths[0])
	if err != nil {
		return err
	}
	var text strings.Builder
	for _, d := range program.Checked().Definitions() {
		if c.showTypes {
			fmt.Fprintf(&text, "%s : %s\n", d.Name, d.Type)
		}
		if c.showCore {
			fmt.Fprintln(&text, d.Core)
		}
	}
	return c.writeReport(text.String())
}
