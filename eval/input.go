package eval

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/advice"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/place"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/term"
)

// A source is a document that was read, with its name and the schema that it was read under.
type source struct {
	*document.Document
	name  string
	under *document.Schema
}

// schemaOf returns the schema that documents of a readable type are read under, and their root, which is "" for a sum.
func (p *Program) schemaOf(ctx context.Context, t *types.Type) (schema *document.Schema, root string, err error) {
	if e := types.ElementOf(t); e != nil {
		return e.DTD.Schema, e.Name(), nil
	}
	if roots := types.Roots(t); roots != nil {
		return roots[0].DTD.Schema, "", nil
	}
	n, err := p.native(ctx, t)
	if err != nil {
		return nil, "", err
	}
	return n.schema, xmlName(t), nil
}

// readOptions returns the options for reading all of a document.
func (p *Program) readOptions(name string) document.Options {
	options := p.options.Document
	options.Name = name
	options.Root = ""
	options.Keep = nil
	options.KeepAttr = nil
	return options
}

// inputOptions returns the options for main's argument, of which only what the program can look at is built.
func (p *Program) inputOptions(name string) document.Options {
	options := p.readOptions(name)
	options.ShareAttrs = true
	if types.Roots(p.checked.Input) != nil {
		options.Keep = p.checked.Keep
		options.KeepAttr = p.checked.KeepAttr
	}
	return options
}

// fromNode returns an element that was read under schemaOf as a value of the type. It may give places to the tree.
func (p *Program) fromNode(ctx context.Context, t *types.Type, node *term.Node, name string) (value, error) {
	if p.checked.Awareness > ir.Unaware {
		place.Assign(node)
	}
	if isElement(t) { // the decoder was given its name
		return node, nil
	}
	if t.Head == types.One {
		if i := caseOf(t, node.Tag); i >= 0 {
			return &term.Sum{Index: i, Value: node}, nil
		}
		message := fmt.Sprintf("the input is not a `%s` of the schema that the program imports", t)
		return nil, diag.List{{Class: diag.Invalid, Code: parse.CodeWrongRoot, Position: diag.Position{File: name}, Message: message}}
	}
	n, err := p.native(ctx, t)
	if err != nil {
		return nil, err
	}
	return n.shapes[0].decode(node, name, &ancestry{})
}

// caseOf returns the place of a tag in a type that has [types.Roots], or -1.
func caseOf(t *types.Type, tag *term.Tag) int {
	return slices.IndexFunc(types.Roots(t), func(e *types.Element) bool { return e.Decl.Tag == tag })
}

// records is [document.Schema.MapWithSchema] for the outermost elements of main's argument type.
func (p *Program) records(ctx context.Context, w io.Writer, r io.Reader, name string, f func([]byte, *term.Node, *document.Schema) ([]byte, error)) error {
	options := p.inputOptions(name)
	how, err := p.readingOf(ctx, p.checked.Input, r, options, true)
	if err != nil {
		return err
	}
	names := []string{how.root}
	if how.root == "" {
		names = nil
		for _, e := range types.Roots(p.checked.Input) {
			if e.DTD.Schema == how.schema {
				names = append(names, e.Name())
			}
		}
	}
	return how.schema.MapWithSchema(ctx, how.input, names, p.jobs(), w, f, options)
}

// eachInput validates main's argument, builds only what the program can look at, and hands that to run.
// With no reader there is no argument, and with Multi there is one for each document.
func (p *Program) eachInput(ctx context.Context, r io.Reader, name string, run func(value, *source) error) error {
	if r == nil {
		return run(nil, nil)
	}
	options := p.inputOptions(name)
	if !options.Multi {
		v, doc, err := p.decode(ctx, p.checked.Input, r, options)
		if err != nil {
			return p.explainRoot(err)
		}
		return run(v, doc)
	}
	how, err := p.readingOf(ctx, p.checked.Input, r, options, false)
	if err != nil {
		return err
	}
	options.Root = how.root
	d, err := how.schema.NewDecoder(ctx, how.input, options)
	if err != nil {
		return err
	}
	defer d.Close()
	for more := true; more; more = d.NextDocument() {
		doc, err := d.Document()
		if err != nil {
			return p.explainRoot(err)
		}
		v, err := p.fromNode(ctx, p.checked.Input, doc.Root, name)
		if err != nil {
			return p.explainRoot(err)
		}
		if err := run(v, &source{doc, name, how.schema}); err != nil {
			return err
		}
	}
	return d.Err()
}

// explainRoot adds what main takes to the error of an input that has another root.
func (p *Program) explainRoot(err error) error {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok && d.Code == parse.CodeWrongRoot {
		d.AddHint("main takes a `%s`", p.checked.Input)
		d.Cause = advice.ErrOtherRoot
	}
	return err
}

// decode validates a document as a value of type t.
func (p *Program) decode(ctx context.Context, t *types.Type, r io.Reader, options document.Options) (value, *source, error) {
	how, err := p.readingOf(ctx, t, r, options, false)
	if err != nil {
		return nil, nil, err
	}
	options.Root = how.root
	doc, err := how.schema.Decode(ctx, how.input, options)
	if err != nil {
		return nil, nil, err
	}
	v, err := p.fromNode(ctx, t, doc.Root, options.Name)
	return v, &source{doc, options.Name, how.schema}, err
}

// jobs returns how many records are worked on at once.
func (p *Program) jobs() int {
	switch {
	case p.HasEffects(): // they happen in order
		return 1
	case p.checked.Awareness == ir.Names: // records are counted
		return 1
	case p.options.Jobs > 0:
		return p.options.Jobs
	}
	return runtime.GOMAXPROCS(0)
}
