package eval

// The ways to run a program. They differ in where the input comes from and where the result goes, and all use evaluate.

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"strconv"
	"sync"

	"github.com/beevik/etree"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/place"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
)

const bufferSize = 64 << 10

// Run runs main and writes its result to w. If main is a function of a document, that is read from input and
// validated, and name is its name in messages; otherwise input must be nil.
// With [document.Options].Multi it runs on each document of the input in turn, and a result in text ends its line.
// After an error, w may have been given a part of the result.
func (p *Program) Run(ctx context.Context, w io.Writer, input io.Reader, name string) error {
	if err := p.runnable(input != nil); err != nil {
		return err
	}
	if p.options.Preserve {
		return p.runPreserving(ctx, w, input, name)
	}
	if err := p.writable(p.Format()); err != nil {
		return err
	}
	if !p.HasEffects() {
		w = struct{ io.Writer }{w} // which hides any buffer of its own, so that a short result is written whole or not at all
	}
	out := bufio.NewWriterSize(w, bufferSize)
	endsLine := input != nil && p.options.Document.Multi && p.Format() == Text // as the other formats do anyway
	return p.eachInput(ctx, input, name, func(v value, doc *source) error {
		err := p.evaluate(ctx, out, v, doc, func(m *machine, result value) error {
			return m.write(out, p.Format(), result, doc, endsLine)
		})
		if err != nil {
			return err
		}
		return out.Flush()
	})
}

// Each applies main to each outermost element of its argument's type in the input, in constant memory, and writes
// the results to w in document order, each ending its line.
func (p *Program) Each(ctx context.Context, w io.Writer, input io.Reader, name string) error {
	if err := p.runnable(true); err != nil {
		return err
	}
	if p.options.Preserve {
		return p.usage("records are not a whole document, so the input cannot be preserved")
	}
	format := p.Format()
	if err := p.writable(format); err != nil {
		return err
	}
	buffers := sync.Pool{New: func() any { return bufio.NewWriter(nil) }}
	out := bufio.NewWriterSize(w, bufferSize)
	records := 0
	recordTags := sync.OnceValue(func() map[*term.Tag]bool { return tagsFrom(types.Roots(p.checked.Input)) })
	err := p.records(ctx, out, input, name, func(dst []byte, record *term.Node, schema *document.Schema) ([]byte, error) {
		v, err := p.fromNode(ctx, p.checked.Input, record, name)
		if err != nil {
			return dst, err
		}
		if at := place.Of(record); at != nil {
			at.Document.RecordTags = recordTags()
		}
		if p.checked.Awareness == ir.Names { // so there is one job
			records++
			label(v, "r"+strconv.Itoa(records))
		}
		text := bytes.NewBuffer(dst)
		buffer, _ := buffers.Get().(*bufio.Writer)
		defer buffers.Put(buffer)
		buffer.Reset(text)
		var from *source
		if p.HasEffects() { // which may write the record as a document
			from = &source{Document: &document.Document{Schema: schema, Root: record}, name: name}
		}
		err = p.evaluate(ctx, buffer, v, from, func(m *machine, result value) error {
			return m.write(buffer, format, result, nil, true)
		})
		if err != nil {
			return dst, err
		}
		err = buffer.Flush()
		return text.Bytes(), err
	})
	return cmp.Or(err, out.Flush())
}

// Apply returns main's result for an element that was decoded under [Program.Input], or for nil if main takes no
// document. The result is fully evaluated; it may not hold functions or other things that are not data.
func (p *Program) Apply(ctx context.Context, input *term.Node) (term.Value, error) {
	if err := p.runnable(input != nil); err != nil {
		return nil, err
	}
	var v, result value
	if input != nil {
		if caseOf(p.checked.Input, input.Tag) < 0 {
			return nil, p.usage("main takes a `%s` of the schema that the program imports, which the input is not", p.checked.Input)
		}
		if p.checked.Awareness > ir.Unaware {
			input = place.Copy(input)
		}
		v, _ = p.fromNode(ctx, p.checked.Input, input, "") // it is of the type
	}
	if err := p.writable(JSON); err != nil {
		return nil, err
	}
	err := p.evaluate(ctx, bufio.NewWriter(io.Discard), v, nil, func(m *machine, lazy value) error {
		result = m.settled(lazy, m.asData)
		return nil
	})
	return result, err
}

// ApplyEtree validates a document, and returns the document that main makes of it.
func (p *Program) ApplyEtree(ctx context.Context, input *etree.Document) (*etree.Document, error) {
	if err := p.runnable(true); err != nil {
		return nil, err
	}
	if p.Input() == nil || !isOneElement(p.resultType()) {
		return nil, p.usage("main must take an element and give one, but it takes `%s` and gives `%s`", p.checked.Input, p.checked.Type)
	}
	options := p.inputOptions("")
	how, err := p.readingOfEtree(ctx, input, options)
	if err != nil {
		return nil, err
	}
	options.Root = how.root
	doc, err := how.schema.DecodeEtree(ctx, input, options)
	if err != nil {
		return nil, err
	}
	argument, err := p.fromNode(ctx, p.checked.Input, doc.Root, "")
	if err != nil {
		return nil, err
	}
	var result *etree.Document
	err = p.evaluate(ctx, bufio.NewWriter(io.Discard), argument, &source{Document: doc}, func(m *machine, v value) (err error) {
		root := &m.flat(v)[0]
		// A tree is in no folder, so nothing in its DOCTYPE but its entities is carried over.
		result, err = m.asDocument(ctx, dtdOf(p.resultType(), root), root, nil, "").Etree()
		return err
	})
	return result, err
}

// runnable returns an error unless there is a main, which takes a document if and only if one is given.
func (p *Program) runnable(given bool) error {
	switch c := p.checked; {
	case c.Main == nil:
		return p.usage("the program defines no `main`")
	case given && c.Input == nil && c.Type.Head == types.Fun && len(types.Leaves(c.Type.Args[0])) == 0:
		return p.usage("nothing says which element main takes; give it a signature, as in main : X.root -> Y.root")
	case given && c.Input == nil:
		return p.usage("main is `%s`, which is not a function of a document, so it takes no input", c.Type)
	case !given && c.Input != nil:
		return p.usage("main takes a `%s`, so it needs an input document", c.Input)
	}
	return nil
}

// idleMachine returns a machine for one run. What an earlier run has read must not change a document that this one writes.
func (p *Program) idleMachine(mayWriteDocument bool) *machine {
	m, _ := p.machines.Get().(*machine)
	if m == nil || mayWriteDocument && len(m.entityArguments) > 0 {
		return newMachine(p)
	}
	return m
}

// evaluate applies main to its input, if it takes one, performs the result if it is an action, and passes it on.
// The input's source is nil if the run writes no document.
func (p *Program) evaluate(ctx context.Context, out *bufio.Writer, input value, from *source, then func(m *machine, result value) error) (err error) {
	m := p.idleMachine(input == nil || from != nil)
	m.ctx = ctx
	m.inputLabel = labelOf(input)
	m.input = from
	m.setBudget(p.options.Steps)
	f := m.protect(func() {
		m.poll()
		if m.main == nil {
			m.main = m.linker.link(p.checked.Main)
		}
		result := m.global(m.main)
		if input != nil {
			result = m.apply(result, input)
		}
		if p.HasEffects() {
			m.host = newHost(&p.options, out)
			defer func() { err = errors.Join(err, m.host.close()) }()
			result = m.perform(result)
		}
		err = then(m, result)
	})
	if f != nil {
		return f.List // the machine is in the middle of its work, so it is not used again
	}
	m.forgetRun()
	if m.built == nil { // or else its definitions may hold names that the next run would give again
		p.machines.Put(m)
	}
	return err
}
