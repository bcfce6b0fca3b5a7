package main

import (
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/schema/lint"
)

func newLintCommand(a *app) *cobra.Command {
	var dot, format string
	command := &cobra.Command{
		Use:   "lint DTD",
		Short: "Find ambiguous, undeclared, unreachable and unsatisfiable elements",
		Long: `Find the elements of a DTD that are ambiguous, undeclared, unreachable or unsatisfiable.

A document stands for its DTD and its root. Where no root is known it is guessed,
and the elements that it cannot reach are only warnings.`,
		Example: `  xmltir lint --root article article.dtd
  xmltir lint --dot table xhtml1-strict.dtd | dot -Tsvg > table.svg`,
		Args: arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("dot") {
				a.ignore("with --dot", "root", "format")
				return a.draw(command.Context(), args[0], dot)
			}
			return a.lint(command.Context(), args[0], format)
		},
	}
	reportFormatFlag(command, &format)
	command.Flags().StringVar(&dot, "dot", "", "write the automaton of the element `NAME` for Graphviz")
	return command
}

func (a *app) lint(ctx context.Context, argument, format string) error {
	findings, err := a.findings(ctx, argument)
	if format != "text" {
		list := slices.Concat(findings, diag.From(err))
		err := a.guard.Write(a.reportTarget(), func(w io.Writer) error {
			return a.writeVerdict(w, format, source.Named(argument).Name(), list)
		})
		if err != nil {
			return err
		}
		return reported(list.Class())
	}
	if err != nil || a.output == "" {
		return append(findings, diag.From(err)...)
	}
	if err := a.writeReport(findings.Render(diag.Style{})); err != nil {
		return err
	}
	return reported(findings.Class())
}

// findings returns the faults of a DTD. With an error, they are the warnings that came before it.
func (a *app) findings(ctx context.Context, argument string) (diag.List, error) {
	var warnings diag.List
	schema, err := a.compile(ctx, argument, func(d *diag.Diagnostic) { warnings = append(warnings, d) })
	if err != nil {
		return warnings, err
	}
	root, err := declared(schema.DTD(), schema.Root(), argument)
	if err != nil {
		return nil, err
	}
	findings := append(lint.Check(schema.DTD(), root), noElements(schema.DTD(), argument, diag.Warning)...)
	offerRootFlag(findings)
	return lint.Merge(warnings, findings), nil
}

// offerRootFlag completes the hint about a root that was guessed, which is when unreachable elements are only warnings.
func offerRootFlag(findings diag.List) {
	for _, d := range findings {
		if d.Code == lint.CodeUnreachable && d.Class == diag.Warning {
			d.Hints[len(d.Hints)-1] += "; name another with --root"
			return
		}
	}
}

func (a *app) draw(ctx context.Context, argument, name string) error {
	if name == "" {
		return usagef("--dot takes the name of an element")
	}
	schema, err := a.compile(ctx, argument, nil)
	if err != nil {
		return err
	}
	element, err := declared(schema.DTD(), name, argument)
	if err != nil {
		return err
	}
	graph, err := lint.Dot(schema.DTD(), element)
	if err != nil {
		return err
	}
	return a.writeReport(graph)
}
