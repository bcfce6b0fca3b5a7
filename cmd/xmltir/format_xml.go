package main

import (
	"context"
	"io"
	"net/url"
	"path/filepath"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/xml/uri"
	"github.com/xmltir/xmltir/term"
)

var xmlFormat = &format{
	name:          "xml",
	fromXML:       convertToXML,
	newTreeWriter: newXMLWriter,
	isXML:         true,
	result:        eval.XML,
}

func convertToXML(ctx context.Context, c *convertCommand, w io.Writer, inputs []source.File) error {
	return c.eachDocument(ctx, inputs, func(d *document.Decoder, from origin) error {
		if c.wantsRecords() {
			return c.writeRecords(w, d, newXMLWriter(ctx, c, from, true))
		}
		return d.WriteXML(w, c.encodeOptions(from))
	})
}

func newXMLWriter(_ context.Context, c *convertCommand, from origin, asRecords bool) treeWriter {
	options := c.encodeOptions(from)
	options.Fragment = asRecords
	return func(w io.Writer, tree *term.Node) error { return from.schema.Encode(w, tree, options) }
}

func (c *convertCommand) encodeOptions(from origin) document.EncodeOptions {
	return document.EncodeOptions{Indent: c.indent, Doctype: c.relocatedDoctype(from), NoDoctype: c.doctype == "none"}
}

// doctypeInUse returns a DOCTYPE that names the DTD that was used, and the file from which its system identifier leads.
// That is the origin's own, unless it names no DTD or --dtd has replaced it. The file is "" for the working folder.
func (c *convertCommand) doctypeInUse(from origin) (doctype document.Doctype, base string) {
	doctype = from.doctype
	path := from.schema.DTD().Source().Name
	namesIt := doctype.SystemID != "" && c.dtd == ""
	if path == "" || namesIt {
		doctype.SystemID = uri.Corrected(doctype.SystemID, from.file, path)
		return doctype, from.file
	}
	doctype.PublicID = ""
	doctype.SystemID = (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath()
	return doctype, ""
}

// relocatedDoctype returns the DOCTYPE in use, with each relative path in it adjusted to lead from the output.
func (c *convertCommand) relocatedDoctype(from origin) document.Doctype {
	doctype, base := c.doctypeInUse(from)
	doctype.SystemID = c.movedID(doctype.SystemID, base, c.destination)
	// The paths in the internal subset start from the document, whichever DTD is named.
	moved := from.doctype.Relocate(func(id string) string { return c.movedID(id, from.file, c.destination) })
	doctype.Subset = moved.Subset
	return doctype
}
