// Package document validates XML against a DTD and turns it into typed values, and back.
//
// [Validate] gives a verdict, [Decode] a tree of [term.Node], [Each] and [Map] the records of a large file one at a time,
// and a [Decoder] a stream of events. As functions they follow the document's own DOCTYPE. As methods of a [Schema],
// a DTD compiled once, they hold every document to that DTD.
//
// Input may be in UTF-8, UTF-16 or a declared legacy encoding, and may be compressed with gzip. No other file is read
// unless [Options] has a resolver; package dtd/locate has two. An error in the input is a [diag.List], which
// [errors.As] also opens as its first *[diag.Diagnostic].
package document

import (
	"cmp"
	"context"
	"io"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/term"
)

// A Document is a valid document as a typed value.
type Document struct {
	// Schema is the document's DTD. If the document was read under a schema, this has the same elements and tags as that,
	// and also the entities and notations of the document's own DTD.
	Schema  *Schema
	Root    *term.Node
	Doctype Doctype

	origin *origin // nil unless the document was read under a schema
}

// An origin is the DOCTYPE that a document had when it was read under a schema, and the DTD of that.
type origin struct {
	doctype Doctype
	parse.Own
}

// OwnDTD returns the DTD that the DOCTYPE led to when the document was read under a schema. It is nil if the document
// was not read so, or if that DTD was not found, was replaced by [Options].DTD, or is not valid.
func (d *Document) OwnDTD() *dtd.DTD {
	if d.origin == nil || !d.origin.Exact || d.origin.Faults != nil {
		return nil
	}
	return d.origin.DTD
}

// Validate returns nil if the input is a valid document.
func Validate(ctx context.Context, r io.Reader, options Options) error {
	return (*Schema)(nil).Validate(ctx, r, options)
}

// Validate returns nil if the input is a valid document under the schema.
func (s *Schema) Validate(ctx context.Context, r io.Reader, options Options) error {
	o := options.parser(cmp.Or(s, options.Schema))
	o.Files.Optional = options.WellFormed
	o.LenientDTD = false
	if options.Cache != nil {
		o.Spares = &options.Cache.spares
	}
	p := parse.New(ctx, r, o)
	p.Validate(options.Jobs)
	return p.Err()
}

// Decode validates one document and returns it as a tree.
func Decode(ctx context.Context, r io.Reader, options Options) (*Document, error) {
	return (*Schema)(nil).Decode(ctx, r, options)
}

// Decode validates one document under the schema and returns it as a tree, whose tags are the schema's.
func (s *Schema) Decode(ctx context.Context, r io.Reader, options Options) (*Document, error) {
	options.Multi = false
	d, err := s.NewDecoder(ctx, r, options)
	if err != nil {
		return nil, err
	}
	return d.Document()
}
