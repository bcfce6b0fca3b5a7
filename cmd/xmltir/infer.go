package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/cli/memory"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
)

func newInferCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "infer PATH...",
		Short: "Write a DTD that fits some documents",
		Long: `Write a DTD under which the documents are valid. They need only be well-formed.
A PATH is a file, a folder, an archive, or - for standard input.

With --dtd, that DTD is widened: only the declarations that the documents break are changed.`,
		Example: `  xmltir infer forms/ --include '*.ui' -o ui.dtd
  xmltir infer --dtd xmltv.dtd guide.xml -o wider.dtd`,
		Args: arguments(1, noLimit),
		RunE: func(command *cobra.Command, paths []string) error { return a.runInfer(command.Context(), paths) },
	}
	a.addReadingFlags(command, "infer")
	return command
}

func (a *app) runInfer(ctx context.Context, paths []string) error {
	a.memory.Tune(memory.Streaming)
	inputs, err := a.inputs(paths)
	if err != nil {
		return err
	}
	inference, err := a.infer(ctx, inputs, document.InferOptions{})
	if err != nil {
		return err
	}
	text := inference.Text(func(systemID, from string) string { return output.Relocate(systemID, from, a.output) })
	target := a.result()
	target.Report = !source.IsDTD(a.output) // a DTD may replace another, but not a document
	return a.guard.Write(target, whole(text))
}

// infer reads all the inputs, and widens the DTD of --dtd if there is one. It stops at the first that fails.
func (a *app) infer(ctx context.Context, inputs []source.File, options document.InferOptions) (*document.Inference, error) {
	if file := a.dtd; file != "" {
		a.dtd = ""
		old, err := a.compile(ctx, file, a.warnOnce)
		if err != nil {
			return nil, err
		}
		options.Widen = old
		if old.Doctype().Name == "" && file != source.Stdin { // it can also replace the documents' external subsets
			a.dtd = file
			a.dtdRead.Store(true)
		}
	}
	inference := document.NewInference(options)
	records, _ := a.command.Flags().GetStringArray("each") // none, if the command lacks the flag
	inference.OnlyRecords(records...)
	for _, in := range inputs {
		body, err := a.open(in)
		if err != nil {
			return nil, err
		}
		reading := a.readOptions(in.Name())
		if a.reading.infer {
			reading.Repaired = func(string, *diag.Diagnostic) {} // they come again at the second reading
		}
		err = inference.Add(ctx, body, reading)
		_ = body.Close() // it was only read
		if err != nil {
			return nil, err
		}
	}
	return inference, nil
}

// inferFirst serves --infer. It finds the schema of the inputs, and keeps those that could not be read again.
func (a *app) inferFirst(ctx context.Context, inputs []source.File) error {
	for _, in := range inputs {
		if err := a.reading.spool.Keep(in, a.stdin); err != nil {
			return err
		}
	}
	inference, err := a.infer(ctx, leastNameFirst(inputs), document.InferOptions{WidenOwn: true})
	if err != nil {
		return err
	}
	a.progress.expect(inputs) // for the second reading
	a.reading.inferred, err = inference.Schema(ctx)
	return err
}

// leastNameFirst moves one input to the front, so that whose DTD is widened does not depend on the order of the paths.
// The others keep their order, in which an archive is read fastest.
func leastNameFirst(inputs []source.File) []source.File {
	if len(inputs) == 0 {
		return nil
	}
	least := 0
	for i, in := range inputs {
		if in.Name() < inputs[least].Name() {
			least = i
		}
	}
	return slices.Concat(inputs[least:least+1], inputs[:least], inputs[least+1:])
}
