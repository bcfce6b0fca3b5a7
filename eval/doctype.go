package eval

// A result is valid under the DTD that the program imports. So its DOCTYPE names that DTD, and the input's DOCTYPE
// is kept only if it is known to declare the same.

import (
	"context"
	"path/filepath"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/internal/xml/uri"
	"github.com/xmltir/xmltir/term"
)

// asDocument returns an element of d as a document that is to be written to the named file, or "" for the result.
// The input may be nil.
func (m *machine) asDocument(ctx context.Context, d *types.DTD, root *term.Node, input *source, name string) *document.Document {
	root = m.bindPrefixes(d.Schema.DTD(), root)
	entities := m.namedEntities(d.Schema.DTD(), root)
	if input != nil && input.namesImport(d) && declaresAll(input.Schema.DTD(), d.Schema.DTD(), entities) {
		doctype := input.Doctype
		doctype.SystemID = uri.Corrected(doctype.SystemID, input.name, input.OwnDTD().Source().Name)
		return &document.Document{Schema: input.Schema, Root: root, Doctype: doctype.Relocate(m.mover(input.name, name))}
	}
	doctype := m.importDoctype(ctx, d).Relocate(m.mover(d.Base, name))
	doctype.SystemID = uri.Normalize(doctype.SystemID) // an import is a path, which may have spaces
	doctype.Subset = m.declareEntities(entities, d.Schema.DTD(), name) + doctype.Subset
	return &document.Document{Schema: d.Schema, Root: root, Doctype: doctype}
}

// mover returns the function that adjusts a system identifier of the file from for the file to.
func (p *Program) mover(from, to string) func(systemID string) string {
	return func(systemID string) string {
		if p.options.Relocate == nil {
			return systemID
		}
		return p.options.Relocate(systemID, from, to)
	}
}

// namesImport reports whether the input was read under d, and has a DOCTYPE that stands for d.
func (s *source) namesImport(d *types.DTD) bool {
	imported := d.Schema.DTD()
	if s.under != d.Schema || s.Doctype.SystemID == "" || uri.FileName(s.Doctype.SystemID) != filepath.Base(imported.Source().Name) {
		return false
	}
	// The name alone proves nothing: versions of a DTD share it, and an internal subset can change the declarations.
	own := s.OwnDTD()
	return own != nil && dtdreader.Alike(s.Schema.DTD(), own)
}
