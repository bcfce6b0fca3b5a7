package document

import (
	"cmp"
	"context"
	"io"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/jsonmap"
	"github.com/xmltir/xmltir/internal/parse"
)

// A Schema is a compiled DTD. Goroutines may share it.
//
// A document that is read under a schema needs no DOCTYPE, and its external subset is not read. Its internal subset
// may add entities and notations, and may repeat the schema's other declarations, but cannot change or add to them.
type Schema struct {
	dtd     *dtd.DTD
	root    string
	doctype Doctype
	shapes  jsonmap.Cache
}

// Compile reads a DTD. The input is the DTD itself, or a document, of which only the prolog is read.
func Compile(ctx context.Context, r io.Reader, options Options) (*Schema, error) {
	p := parse.New(ctx, r, options.parser(nil))
	p.Declarations()
	if err := p.Err(); err != nil {
		return nil, err
	}
	return &Schema{dtd: p.DTD, root: cmp.Or(options.Root, p.Doctype.Name), doctype: Doctype(p.Doctype)}, nil
}

// DTD returns the schema's declarations.
func (s *Schema) DTD() *dtd.DTD { return s.dtd }

// Root returns the root element that was named when the schema was compiled, by [Options] or else by a DOCTYPE, or "".
// It does not restrict the documents that are read under the schema.
func (s *Schema) Root() string { return s.root }

// Doctype returns the DOCTYPE of the document that the schema was compiled from. It is zero if that was a DTD.
func (s *Schema) Doctype() Doctype { return s.doctype }
