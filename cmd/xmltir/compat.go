package main

import (
	"context"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/schema/compat"
	"github.com/xmltir/xmltir/internal/xml/uri"
)

const codeNoWitness diag.Code = "no-witness"

type compatCommand struct {
	*app
	format, witness string
	old, revised    string // the arguments
}

func newCompatCommand(a *app) *cobra.Command {
	c := &compatCommand{app: a}
	command := &cobra.Command{
		Use:   "compat OLD NEW",
		Short: "Decide whether every document of one DTD is valid under another",
		Long: `Decide whether every document that is valid under the DTD OLD is valid under NEW,
and list each change that breaks one.

A document stands for its DTD and its root. Where no root is known, any element may be the root.`,
		Example: `  xmltir compat --root PubmedArticleSet pubmed_240101.dtd pubmed_250101.dtd
  xmltir compat --root html --witness broken.xml xhtml1-transitional.dtd xhtml1-strict.dtd`,
		Args: arguments(2, 2),
		RunE: func(command *cobra.Command, args []string) error {
			c.old, c.revised = args[0], args[1]
			return c.run(command.Context())
		},
	}
	reportFormatFlag(command, &c.format)
	command.Flags().StringVar(&c.witness, "witness", "", "write to `FILE` a smallest document that is valid under OLD and not under NEW")
	return command
}

func (c *compatCommand) run(ctx context.Context) error {
	if c.old == source.Stdin && c.revised == source.Stdin {
		return usagef("standard input can be read only once")
	}
	old, err := c.compile(ctx, c.old, nil)
	if err != nil {
		return err
	}
	revised, err := c.compile(ctx, c.revised, nil)
	if err != nil {
		return err
	}
	empty := slices.Concat(noElements(old.DTD(), c.old, diag.NoVerdict), noElements(revised.DTD(), c.revised, diag.NoVerdict))
	if len(empty) > 0 {
		return empty
	}
	root, err := declared(old.DTD(), old.Root(), c.old)
	if err != nil {
		return err
	}
	options := c.options(old.DTD().Source().Name)
	options.DTD = ""
	report, err := compat.Compare(ctx, old, revised, root, options)
	if err != nil {
		return err
	}
	if err := c.guard.Together(func(batch *output.Batch) error { return c.write(batch, report, old) }); err != nil {
		return err
	}
	if c.witness != "" && outcome(report) == diag.Invalid && report.Witness == nil {
		return c.tooLarge()
	}
	return reported(outcome(report))
}

// write writes the report, and the witness with a DOCTYPE for the old DTD.
func (c *compatCommand) write(batch *output.Batch, report *compat.Report, old *document.Schema) error {
	witness := output.Target{Path: c.witness}
	if err := c.guard.Check(witness); err != nil { // before any of the report is printed
		return err
	}
	if err := batch.Write(c.reportTarget(), c.print(report, old.Root())); err != nil {
		return err
	}
	if c.witness == "" || outcome(report) != diag.Invalid || report.Witness == nil {
		return nil
	}
	return batch.Write(witness, whole(report.Witness.Document(c.systemID(old.DTD().Source()), old.Doctype().Subset)))
}

// print returns the function that produces the report.
func (c *compatCommand) print(report *compat.Report, root string) func(io.Writer) error {
	if c.format == "json" {
		return func(w io.Writer) error { return writeJSON(w, c.asJSON(report, root)) }
	}
	if c.format == "github" {
		return whole(annotations(report.Diagnostics()))
	}
	named := *c
	named.old = diag.Printable(c.old)
	named.revised = diag.Printable(c.revised)
	return whole(named.asText(report, root))
}

func outcome(report *compat.Report) diag.Class {
	switch {
	case report.Count(compat.Breaking) > 0:
		return diag.Invalid
	case report.Count(compat.Undecided) > 0:
		return diag.NoVerdict
	}
	return diag.Warning
}

func (c *compatCommand) tooLarge() error {
	return &diag.Diagnostic{
		Class: diag.NoVerdict, Code: codeNoWitness, Position: diag.Position{File: c.witness},
		Message: "the smallest document that shows a change has over a million elements, and is not written",
	}
}

// systemID returns how the witness can refer to a DTD. A relative path stays relative, so that the two can move together.
func (c *compatCommand) systemID(file dtd.Source) string {
	path := file.Name
	if path == "" || path == source.StdinName {
		return ""
	}
	if filepath.IsAbs(path) {
		return uri.FromPath(path).String()
	}
	return output.Reference(path, c.witness)
}
