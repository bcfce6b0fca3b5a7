// Package query makes a program of an expression and a document: one that imports the document's own DTD as D, and whose
// main is the expression as a function of the root, or of a record.
package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/replay"
	"github.com/xmltir/xmltir/typesys"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Name is the name of the expression in messages.
const Name = "<query>"

// A Query is an expression, with the programs that have been made of it. It is safe for many goroutines.
type Query struct {
	expression string
	records    []string

	mu       sync.Mutex
	programs map[kind]*eval.Program
}

// A kind is the documents that share a program: those with one DTD, named in one way, and one root.
type kind struct {
	dtd, folder, root string
	doctype           document.Doctype
}

// New parses an expression. If records are named, it is a function of `it`, one of those elements, and not of `doc`.
func New(expression string, records []string) (*Query, error) {
	file, err := syntax.NewFile(Name, []byte(expression))
	if err != nil {
		return nil, err
	}
	if _, err := syntax.ParseTerm(file); err != nil {
		if strings.HasPrefix(strings.TrimSpace(expression), "/") {
			diag.From(err)[0].AddHint("a path starts from `doc`, which is the root element, as in doc//title")
		}
		return nil, err
	}
	return &Query{expression: file.Text(), records: records, programs: map[kind]*eval.Program{}}, nil
}

// A Prepared is a document, with the program for it.
type Prepared struct {
	Program *eval.Program
	Input   io.Reader // the document, from its start
}

// Prepare reads the prolog of a document, and checks the expression against its DTD. Declared is asked to vouch for the
// name of each record.
func (q *Query) Prepare(ctx context.Context, r io.Reader, options document.Options, declared func(*dtd.DTD, string) error) (Prepared, error) {
	input := replay.New(r)
	// Warnings and repairs come again when the document is read.
	options.Warn = func(*diag.Diagnostic) {}
	options.Repaired = nil
	decoder, err := document.NewDecoder(ctx, input.Again(), options)
	if err != nil {
		return Prepared{}, err
	}
	defer decoder.Close()
	root, err := q.rootName(decoder, options.Root)
	if err != nil {
		return Prepared{}, err
	}
	schema := decoder.Schema()
	k := kind{dtd: schema.DTD().Source().Name, folder: filepath.Dir(options.Name), root: root, doctype: decoder.Doctype()}

	q.mu.Lock()
	program := q.programs[k]
	q.mu.Unlock()
	if program != nil {
		return Prepared{program, input.Last()}, nil
	}
	for _, name := range q.records {
		if err := declared(schema.DTD(), name); err != nil {
			return Prepared{}, err
		}
	}
	options.Resolver = importer{others: options.Resolver, document: dtd.Resource{Name: options.Name, Body: io.NopCloser(input.Again())}}
	program, err = eval.Compile(ctx, strings.NewReader(q.source(k.root)), typesys.Options{Name: Name, Document: options})
	if err != nil {
		return Prepared{}, q.Placed(err)
	}
	if k.doctype.Subset == "" { // few documents share an internal subset, and a batch must not keep a program for each
		q.mu.Lock()
		q.programs[k] = program
		q.mu.Unlock()
	}
	return Prepared{program, input.Last()}, nil
}

// rootName returns the name of a document's root, which is a declared element, or "" if only records matter.
// Given is the name that the root must have, if any.
func (q *Query) rootName(d *document.Decoder, given string) (string, error) {
	if q.records != nil {
		return "", nil
	}
	if e := d.Schema().DTD().Element(cmp.Or(given, d.Doctype().Name)); e != nil && e.Declared {
		return e.Tag.Name, nil
	}
	if d.Next() != document.StartEvent {
		return "", d.Err()
	}
	return d.Element().Tag.Name, nil
}

// source returns the program. The expression starts its second line, in brackets, so it needs no indentation.
func (q *Query) source(root string) string {
	parameter := "doc"
	names := []string{root}
	if q.records != nil {
		parameter = "it"
		names = q.records
	}
	var cases []string
	for _, name := range names {
		cases = append(cases, syntax.FormatName(types.DefaultQualifier, name))
	}
	const format = "main = \\(%s : (%s)) . (\n%s\n)\nimport \"document\" as %s\n"
	return fmt.Sprintf(format, parameter, strings.Join(cases, " | "), q.expression, types.DefaultQualifier)
}

// An importer gives the document for the program's one import, and leaves all other files to another resolver.
type importer struct {
	others   dtd.Resolver
	document dtd.Resource
}

// Resolve implements [dtd.Resolver].
func (i importer) Resolve(ctx context.Context, request dtd.Request) (dtd.Resource, error) {
	if request.Base == Name {
		return i.document, nil
	}
	return i.others.Resolve(ctx, request)
}

// Placed returns an error of a query's program with its positions in the expression.
// Any other error is returned as it is.
func (q *Query) Placed(err error) error {
	list, ok := errors.AsType[diag.List](err)
	if !ok {
		return err
	}
	var placed diag.List
	for _, d := range list {
		d = d.Clone()
		if d.Position.File == Name {
			q.adviseName(d)
		}
		q.place(&d.Position, &d.Excerpt)
		for i := range d.Notes {
			q.place(&d.Notes[i].Position, &d.Notes[i].Excerpt)
		}
		placed = append(placed, d)
	}
	return placed
}

// place moves a position from the program to the expression. What lies around the expression stands for all of it.
func (q *Query) place(position *diag.Position, excerpt *diag.Excerpt) {
	if position.File != Name {
		return
	}
	position.Line--
	if position.Line < 1 || position.Line > 1+strings.Count(q.expression, "\n") {
		*position = diag.Position{File: Name}
		*excerpt = diag.Excerpt{}
	}
}

// adviseName explains a use of the one of `doc` and `it` that this query lacks.
func (q *Query) adviseName(d *diag.Diagnostic) {
	const unknownName diag.Code = "unknown-name"
	if d.Code != unknownName {
		return
	}
	switch name := underlined(d.Excerpt); {
	case q.records != nil && name == "doc":
		d.Hints = []string{"records are read one at a time, and each is `it`"}
	case q.records == nil && name == "it":
		d.Hints = []string{"the root element is `doc`; there is an `it` only when records are read one at a time"}
	}
}

// underlined returns the part of an excerpt that its diagnostic is about.
func underlined(excerpt diag.Excerpt) string {
	characters := []rune(excerpt.Text)
	from := min(excerpt.Offset, len(characters))
	to := min(from+excerpt.Length, len(characters))
	return string(characters[from:to])
}
