package document

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"sync"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/term"
)

// Each yields the records of a document in constant memory: the outermost elements of the given name, at any depth.
// The whole document is validated, and its errors, if any, are yielded last.
//
// With [Options].Multi, a document whose DTD does not declare the name is passed over, and it is an error only if all are.
// Under a schema, so is one whose DOCTYPE names a root that the schema lacks; only its syntax is checked.
func Each(ctx context.Context, r io.Reader, name string, options Options) iter.Seq2[*term.Node, error] {
	return (*Schema)(nil).Each(ctx, r, name, options)
}

// Each is like the function [Each], under the schema.
func (s *Schema) Each(ctx context.Context, r io.Reader, name string, options Options) iter.Seq2[*term.Node, error] {
	return func(yield func(*term.Node, error) bool) {
		err := s.eachWithRecords(ctx, r, []string{name}, 1, options, func(d *Decoder, elements []*dtd.Element) error {
			for d.seek(elements) {
				record, err := d.Node()
				if err != nil {
					return err
				}
				if !yield(record, nil) {
					return errClosed
				}
			}
			return nil
		})
		if err != nil && !errors.Is(err, errClosed) {
			yield(nil, err)
		}
	}
}

// Map calls f on each record, as [Each] finds them, and writes what f appends to dst to w, in document order.
//
// With more than one job, the input is parsed in parallel and speculatively. Then f runs on several goroutines,
// perhaps twice for a record or on text that only looks like one, so it must have no other effect than its result.
// The output and the errors are the same for any number of jobs. With XInclude there is only ever one.
func Map(ctx context.Context, r io.Reader, name string, jobs int, w io.Writer, f func(dst []byte, record *term.Node) ([]byte, error), options Options) error {
	return (*Schema)(nil).Map(ctx, r, name, jobs, w, f, options)
}

// Map is like the function [Map], under the schema.
func (s *Schema) Map(ctx context.Context, r io.Reader, name string, jobs int, w io.Writer, f func(dst []byte, record *term.Node) ([]byte, error), options Options) error {
	return s.MapAny(ctx, r, []string{name}, jobs, w, f, options)
}

// MapAny is like [Schema.Map] for the outermost elements that have any of the names.
func (s *Schema) MapAny(ctx context.Context, r io.Reader, names []string, jobs int, w io.Writer, f func(dst []byte, record *term.Node) ([]byte, error), options Options) error {
	alone := func(dst []byte, record *term.Node, _ *Schema) ([]byte, error) { return f(dst, record) }
	return s.MapWithSchema(ctx, r, names, jobs, w, alone, options)
}

// MapWithSchema is like [Schema.MapAny], and also gives f the [Document.Schema] of the document that holds the record.
// That has the entities and notations which the record's attributes name.
func (s *Schema) MapWithSchema(ctx context.Context, r io.Reader, names []string, jobs int, w io.Writer, f func(dst []byte, record *term.Node, schema *Schema) ([]byte, error), options Options) error {
	work := func(dst []byte, d *Decoder) ([]byte, error) {
		record, err := d.Node()
		if err != nil {
			return dst, err
		}
		return f(dst, record, d.Schema())
	}
	return s.eachWithRecords(ctx, r, names, jobs, options, func(d *Decoder, elements []*dtd.Element) error {
		return d.mapElements(elements, jobs, w, func() func([]byte, *Decoder) ([]byte, error) { return work })
	})
}

// eachDocument calls read at the start of each document of the input.
func (s *Schema) eachDocument(ctx context.Context, r io.Reader, jobs int, options Options, read func(*Decoder) error) error {
	d, err := s.NewDecoder(ctx, r, options)
	if err != nil {
		return err
	}
	return d.EachDocument(jobs, func() error { return read(d) })
}

// EachDocument calls read at the start of the current document and, with [Options].Multi, of each that follows.
// It stops at the first error, and closes the decoder.
//
// With more than one job, read runs on another goroutine, and its calls of [Decoder.Map] and the like share that many,
// which read on into later documents. So for documents with the same DOCTYPE those calls must do the same work, and
// the worker that one was given may be called during a later one.
func (d *Decoder) EachDocument(jobs int, read func() error) error {
	defer d.Close()
	var err error
	d.parser.AcrossDocuments(jobs, func() {
		err = read()
		for err == nil && d.NextDocument() {
			err = read()
		}
	})
	return cmp.Or(err, d.Err())
}

// Map is like the function [Map] for the current document, of which no element may have been read yet, but works from
// events. It calls worker once for each goroutine, one call at a time. The function that this returns is handed a decoder just after
// a record's [StartEvent], and must read up to its [EndEvent], or else to [Done] and then return the decoder's error.
// With Multi there is only one job, except within [Decoder.EachDocument].
func (d *Decoder) Map(name string, jobs int, w io.Writer, worker func() func(dst []byte, d *Decoder) ([]byte, error)) error {
	return d.MapAny([]string{name}, jobs, w, worker)
}

// MapAny is like [Decoder.Map] for the outermost elements that have any of the names.
func (d *Decoder) MapAny(names []string, jobs int, w io.Writer, worker func() func(dst []byte, d *Decoder) ([]byte, error)) error {
	elements, err := d.records(names)
	if err != nil {
		return err
	}
	d.OnlyRecords(names...)
	return d.mapElements(elements, jobs, w, worker)
}

// records returns the elements of the given names, all of which the current document's DTD must declare.
func (d *Decoder) records(names []string) ([]*dtd.Element, error) {
	var elements []*dtd.Element
	for _, name := range names {
		element, err := d.parser.Record(name)
		if err != nil {
			return nil, err
		}
		elements = append(elements, element)
	}
	return elements, nil
}

func (d *Decoder) mapElements(elements []*dtd.Element, jobs int, w io.Writer, worker func() func([]byte, *Decoder) ([]byte, error)) error {
	var err, writeErr error
	write := func(output []byte) error {
		if len(output) > 0 {
			_, writeErr = w.Write(output)
		}
		return writeErr
	}
	var making sync.Mutex
	makeWork := func() func([]byte, *Decoder) ([]byte, error) {
		making.Lock()
		defer making.Unlock()
		return worker()
	}
	work := makeWork()
	choice, schema := d.tree.choice, d.schema // the goroutines must not read d
	newWork := func(p *parse.Parser) parse.Work {
		own := &Decoder{parser: p, schema: schema, tree: builder{choice: choice}}
		ownWork := makeWork()
		return func(dst []byte) ([]byte, error) {
			if own.nextBatch() != StartEvent {
				return dst, errNotAtStart
			}
			return ownWork(dst, own)
		}
	}
	records := parse.Records{NewWork: newWork, Write: write}
	for _, element := range elements {
		records.Names = append(records.Names, element.Tag.Name)
	}
	d.parser.ReadAhead(records, jobs, func() {
		var output []byte
		for err == nil && d.seek(elements) {
			output, err = work(output[:0], d)
			if err == nil && d.Err() == nil {
				err = write(output)
			}
		}
	})
	if err != nil {
		d.Close()
	}
	return cmp.Or(err, writeErr, d.Err())
}

// seek reads up to the next start of one of the elements, and reports false if the document ends first.
func (d *Decoder) seek(elements []*dtd.Element) bool {
	for {
		switch event := d.Next(); {
		case event == Done:
			return false
		case event == StartEvent && slices.Contains(elements, d.event.Element):
			return true
		}
	}
}
