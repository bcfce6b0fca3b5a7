package document

import (
	"io"
	"path/filepath"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/xmlout"
	"github.com/xmltir/xmltir/term"
)

// EncodeOptions say how XML is written. The zero value writes a document with no added white space.
type EncodeOptions struct {
	// Indent puts each child on a line of its own, in element content only, and not under xml:space="preserve".
	Indent bool
	// Doctype gives the identifiers and internal subset of the DOCTYPE, whose name is always the root's.
	// If it has neither, they are those that the schema was compiled from.
	Doctype Doctype
	// Fragment writes the element alone, with no prolog. Its references may be to IDs and entities outside it.
	Fragment bool
}

// Encode writes a valid document in UTF-8. It first checks the whole tree, and writes nothing if that is not valid:
// structure, attribute values, unique IDs, the targets of references, and characters that XML forbids.
func (s *Schema) Encode(w io.Writer, root *term.Node, options EncodeOptions) error {
	if err := s.check(root, options.Fragment); err != nil {
		return err
	}
	prolog := ""
	if !options.Fragment {
		doctype := s.doctypeOr(options.Doctype)
		prolog = `<?xml version="1.0" encoding="UTF-8"?>` + "\n<!" + xmlout.Doctype(root.Tag.Name, doctype.ExternalID, doctype.Subset) + ">\n"
	}
	return xmlout.Write(w, prolog, root, options.Indent)
}

// Encode writes the document under its own schema and, unless the options give one, with its own DOCTYPE.
func (d *Document) Encode(w io.Writer, options EncodeOptions) error {
	if options.Doctype.empty() {
		options.Doctype = d.Doctype
	}
	return d.Schema.Encode(w, d.Root, options)
}

func (s *Schema) check(root *term.Node, fragment bool) error {
	if root == nil {
		root = &term.Node{}
	}
	if fault := xmlout.Check(s.dtd, root, fragment); fault != nil {
		return fault.Error(root)
	}
	return nil
}

func (d Doctype) empty() bool { return d.ExternalID == dtd.ExternalID{} && d.Subset == "" }

func (s *Schema) doctypeOr(given Doctype) Doctype {
	switch {
	case !given.empty():
		return given
	case !s.doctype.empty():
		return s.doctype
	}
	return Doctype{ExternalID: dtd.ExternalID{SystemID: filepath.ToSlash(s.dtd.Source().Name)}}
}

// Arrange puts an element's children in the order of its content model, as reading JSON does. Children whose order the
// model leaves open keep the order that they have. It changes nothing if the node is not an element of the schema.
func (s *Schema) Arrange(n *term.Node) {
	if n != nil && n.Tag != nil && n.Tag.Index > 0 && n.Tag.Index < s.dtd.Symbols() && s.dtd.BySymbol(glushkov.Symbol(n.Tag.Index)).Tag == n.Tag {
		s.shapes.Of(s.dtd, false).Of(n.Tag).Arrange(n.Children)
	}
}
