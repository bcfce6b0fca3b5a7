package progen

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys"
)

// stepBudget is far more than a generated program needs. A mutant may loop.
const stepBudget = 2_000_000

// A fault is a broken promise. Shrinking keeps its kind.
type fault struct{ kind, detail string }

// A trial is one program on its way through the product.
type trial struct {
	*program
	rxp      string
	texts    map[string]string
	args     map[string]string
	files    fstest.MapFS // the texts, for the resolver
	reading  document.Options
	compiled *eval.Program
	refusal  error // of the checker
	wroteXML bool
}

func newTrial(p *program, rxp string) *trial {
	t := &trial{program: p, rxp: rxp, files: fstest.MapFS{}}
	t.texts, t.args = p.setting()
	for name, text := range t.texts {
		t.files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	t.reading = document.Options{Resolver: locate.FS(t.files)}
	return t
}

// judge checks the program and runs it in two ways. It returns the first fault, or nil.
func (t *trial) judge(ctx context.Context) *fault {
	t.compiled, t.refusal = eval.Compile(ctx, strings.NewReader(t.texts[mainFile]), typesys.Options{Name: mainFile, Document: t.reading})
	if t.refusal != nil {
		return internalError(t.refusal)
	}
	var root *term.Node
	if t.input != nil {
		if t.compiled.Input() == nil {
			return t.unlessMutant(&fault{"main takes no document", ""})
		}
		options := t.reading
		options.Name = inputFile
		doc, err := t.inputSchema().Decode(ctx, strings.NewReader(t.input.text), options)
		if err != nil && t.input.redefines {
			return internalError(err)
		}
		if err != nil {
			return t.unlessMutant(&fault{"a valid input is refused", err.Error()})
		}
		root = doc.Root
	}
	result, err := t.ready().Apply(ctx, root)
	if err != nil {
		return t.judgeFailure(err)
	}
	inferred := t.compiled.Checked().Runtime().Type
	if inferred.Head == types.IO {
		inferred = inferred.Args[0]
	}
	if f := t.judgeValue(inferred, func() value { return t.decode(inferred, result) }); f != nil {
		return f
	}
	return t.judgeOutput(ctx, inferred)
}

// inputSchema returns the DTD that the reference reads the input under, unless a mutant takes no element of that.
// It serves Apply, which is given a tree. Run has to make the choice itself.
func (t *trial) inputSchema() *document.Schema {
	for _, root := range types.Roots(t.compiled.Checked().Runtime().Input) {
		if t.schemaOf(root.Type) == t.input.root.element.schema {
			return root.DTD.Schema
		}
	}
	return t.compiled.Input()
}

func (t *trial) unlessMutant(f *fault) *fault {
	if t.isMutant {
		return nil
	}
	return f
}

type memoryFile struct{ bytes.Buffer }

func (*memoryFile) Close() error { return nil }

// ready returns the program with its arguments, and with files in memory that it can read back.
func (t *trial) ready() *eval.Program {
	written := map[string]*memoryFile{}
	return t.compiled.With(eval.RunOptions{
		Steps: stepBudget, Args: t.args, Document: t.reading,
		Create: func(name string) (io.WriteCloser, error) {
			written[name] = &memoryFile{}
			return written[name], nil
		},
		Open: func(name string) (io.ReadCloser, error) {
			if written[name] == nil {
				return t.files.Open(name)
			}
			return io.NopCloser(strings.NewReader(written[name].String())), nil
		},
	})
}

// firstError returns the first diagnostic of a failure that is not a warning.
func firstError(err error) *diag.Diagnostic {
	all := diag.From(err)
	return all[slices.IndexFunc(all, func(d *diag.Diagnostic) bool { return d.Class != diag.Warning })]
}

func internalError(err error) *fault {
	for _, d := range diag.From(err) {
		if d.Code == "internal-error" {
			return &fault{"an internal error", fmt.Sprint(d.Cause)}
		}
	}
	return nil
}

// judgeValue holds the value that decode gives to its inferred type, and both to the reference.
func (t *trial) judgeValue(inferred *types.Type, decode func() value) (f *fault) {
	defer func() {
		switch problem := recover().(type) {
		case nil:
		case illTyped:
			f = &fault{"the value does not have its type", string(problem)}
		default:
			panic(problem)
		}
	}()
	got := render(decode())
	if t.isMutant {
		return nil
	}
	wantType, want := t.want()
	if gotType := decodeType(inferred).String(); gotType != wantType.String() {
		return &fault{"a wrong type", fmt.Sprintf("got  %s\nwant %s", gotType, wantType)}
	}
	if got != render(want) {
		return &fault{"a wrong value", fmt.Sprintf("got  %s\nwant %s", got, render(want))}
	}
	return nil
}

// judgeOutput runs the program as the command does, which builds only the part of the input that it can look at.
func (t *trial) judgeOutput(ctx context.Context, inferred *types.Type) *fault {
	if t.input == nil {
		return nil
	}
	var out strings.Builder
	program := t.ready()
	if err := program.Run(ctx, &out, strings.NewReader(t.input.text), inputFile); err != nil {
		return t.judgeFailure(err)
	}
	switch {
	case inferred.Head == types.String:
		return t.judgeValue(inferred, func() value { return out.String() })
	case types.Roots(inferred) == nil:
		return nil
	}
	t.wroteXML = true
	doc, err := document.Decode(ctx, strings.NewReader(out.String()), t.reading)
	if err != nil {
		return &fault{"the output is not valid", fmt.Sprintf("%v\n%s", err, &out)}
	}
	if f := t.judgeValue(inferred, func() value { return t.decodeDocument(inferred, doc) }); f != nil {
		return &fault{"in the output, " + f.kind, f.detail + "\n" + out.String()}
	}
	if t.rxp == "" {
		return nil
	}
	if err := t.askRXP(ctx, out.String()); err != nil {
		return &fault{"RXP does not accept the output", fmt.Sprintf("%v\n%s", err, &out)}
	}
	return nil
}

// askRXP validates a document in a folder that has the DTD which it names.
func (t *trial) askRXP(ctx context.Context, output string) error {
	folder, err := os.MkdirTemp("", "progen")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }() // a folder that is left over changes no verdict
	files := fstest.MapFS{"output.xml": {Data: []byte(output)}}
	for name, file := range t.files {
		if strings.Contains(output, name) {
			files[name] = file
		}
	}
	if err := os.CopyFS(folder, files); err != nil {
		return err
	}
	said, err := exec.CommandContext(ctx, t.rxp, "-Vs", filepath.Join(folder, "output.xml")).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w: %s", err, said)
	}
	return nil
}
