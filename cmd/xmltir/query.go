package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/query"
	"github.com/xmltir/xmltir/internal/cli/source"
)

type queryCommand struct {
	runner
	records []string
	query   *query.Query

	mu     sync.Mutex
	opened map[string]openedInput // by name, the inputs that were opened before their turn
}

// An openedInput is an input whose prolog has been read, or the reason why that failed.
type openedInput struct {
	query.Prepared
	body io.Closer
	err  error
}

func newQueryCommand(a *app) *cobra.Command {
	q := &queryCommand{runner: runner{app: a}}
	command := &cobra.Command{
		Use:   "query EXPR PATH...",
		Short: "Evaluate an expression on documents",
		Long: `Evaluate an expression on each PATH: a file, a folder, or - for standard input.

In EXPR, doc is the root element. It is checked against the file's own DTD, whose types are D.NAME.
A sequence is printed one item to a line: a string or number bare, and an element as XML.`,
		Example: `  xmltir query 'doc/software[text ./year == "1996"]@name' list.xml
  xmltir query 'count (doc//ref)' articles/
  xmltir query --each PubmedArticle 'text (it//ArticleTitle)' pubmed.xml.gz
  xmltir query --each software --to csv '(name: it@name) & (year: text (it/year))' list.xml
  xmltir query --diff 'update (\s . s with @tls = "on") (doc/server) doc' servers.xml`,
		Args: arguments(2, noLimit),
		RunE: func(command *cobra.Command, args []string) error { return q.run(command.Context(), args[0], args[1:]) },
	}
	q.addFlags(command)
	a.addReadingFlags(command)
	command.Flags().StringArrayVar(&q.records, "each", nil, "evaluate EXPR on each element `NAME`, as it, in constant memory (repeatable)")
	return command
}

func (q *queryCommand) run(ctx context.Context, expression string, paths []string) (err error) {
	if filepath.Ext(expression) != "" && source.Sniff(expression) == source.Document { // a file may be called doc
		return usagef("%s is a document; the expression comes first", expression)
	}
	q.query, err = query.New(expression, slices.Compact(slices.Sorted(slices.Values(q.records))))
	if err != nil {
		return err
	}
	q.each = q.records != nil
	if q.each {
		q.ignore("with --each", "root")
	}
	q.through = q.transformUnderOwnDTD
	options, err := q.prepareRun(paths)
	if err != nil {
		return err
	}
	options.Document.SameDTD = options.Document.Multi // a file has one program, which is for its first document
	options.Document.Warn = func(d *diag.Diagnostic) { q.warnOnce(diag.From(q.query.Placed(diag.List{d}))[0]) }
	if options.Format == eval.Auto {
		options.Format = eval.Lines
	}
	inputs, err := q.inputs(paths)
	if err != nil {
		return err
	}
	program, err := q.firstProgram(ctx, inputs)
	if err != nil {
		return err
	}
	q.report(diag.From(q.query.Placed(program.Checked().Warnings()))...)
	if err := q.checkFlags(program, options); err != nil {
		return q.query.Placed(err)
	}
	return q.onInputs(ctx, program, options, inputs)
}

// firstProgram returns the program for the first input that has one, which settles how all results are written.
// If none has, as when a name in the expression is misspelt, the first error stands for them all.
func (q *queryCommand) firstProgram(ctx context.Context, inputs []source.File) (*eval.Program, error) {
	q.opened = map[string]openedInput{}
	for _, in := range inputs {
		input := q.openInput(ctx, in)
		q.opened[in.Name()] = input
		if input.err == nil {
			return input.Program, nil
		}
	}
	if len(inputs) == 0 {
		return nil, errors.New("there is no document to query")
	}
	return nil, q.opened[inputs[0].Name()].err
}

// openInput opens an input and finds its program, unless firstProgram has done so.
func (q *queryCommand) openInput(ctx context.Context, in source.File) openedInput {
	q.mu.Lock()
	input, isOpen := q.opened[in.Name()]
	delete(q.opened, in.Name())
	q.mu.Unlock()
	if isOpen {
		return input
	}
	body, err := q.open(in)
	if err != nil {
		return openedInput{err: err}
	}
	prepared, err := q.query.Prepare(ctx, body, q.readOptions(in.Name()), func(d *dtd.DTD, name string) error {
		_, err := declared(d, name, "the DTD of "+in.Name())
		return err
	})
	if err != nil {
		_ = body.Close() // it was only read, and there is an error to report already
		return openedInput{err: err}
	}
	return openedInput{Prepared: prepared, body: body}
}

// transformUnderOwnDTD is [runner.transform] with the input's own program, under the options of the given one.
func (q *queryCommand) transformUnderOwnDTD(ctx context.Context, like *eval.Program, w io.Writer, in source.File) error {
	input := q.openInput(ctx, in)
	if input.err != nil {
		return namingInput(input.err, in.Name())
	}
	defer input.body.Close()
	return q.query.Placed(q.apply(ctx, input.Program.With(like.Options()), w, input.Input, in))
}
