package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/cli/lsp"
	"github.com/xmltir/xmltir/internal/cli/memory"
)

func newLSPCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "lsp",
		Short: "Serve an editor with diagnostics, types and completion",
		Long: `Speak the Language Server Protocol on standard input and output, for programs, documents and DTDs.

An editor starts this command. DTDs are found as by the other commands, under the same read policy,
and never on the network.`,
		Example: `  xmltir lsp
  xmltir lsp --dtd-path dtds/`,
		Args: arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error { return a.serveEditor(command.Context()) },
	}
	command.Flags().Bool("stdio", true, "use standard input and output, as it does anyway; some editors pass this")
	return command
}

func (a *app) serveEditor(ctx context.Context) error {
	if a.output != "" {
		return usagef("the server writes to standard output, so it takes no -o")
	}
	a.memory.Tune(memory.Editing)
	a.dtdRead.Store(true) // whether --dtd is needed depends on what is opened
	err := lsp.Serve(ctx, a.stdin, a.stdout, lsp.Options{
		Files:    a.files,
		Document: document.Options{DTD: a.dtd, Root: a.root, Limits: a.limits},
		Reword:   withFlagAdvice,
		Version:  version(),
	})
	if errors.Is(err, lsp.ErrNoShutdown) {
		return reported(diag.Invalid) // the protocol asks for the exit code 1
	}
	return err
}
