package document

import (
	"cmp"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/internal/xml/scan"
	"github.com/xmltir/xmltir/term"
)

// Options say how to read. The zero value reads one document that needs no other file.
type Options struct {
	// Name is the input's name, for positions and for finding the files that it refers to.
	Name string
	// Resolver opens external subsets and entities. Without one, nothing but the input is read.
	Resolver dtd.Resolver
	// DTD names a file, to be opened by the resolver, that replaces the external subset or supplies a missing DOCTYPE.
	DTD string
	// Schema stands in for each document's DTD: the package's functions then read as its methods do, and [Compile]
	// returns it.
	Schema *Schema
	// SameDTD refuses to decode a document under a schema if its own DTD declares other elements or attributes.
	SameDTD bool
	// Root is the name that the root element must have.
	Root string
	// Cache shares compiled DTDs between the documents of a batch.
	Cache *Cache

	// Namespaces also holds the input to Namespaces in XML 1.0. Names are still matched as they are written.
	Namespaces bool
	// WellFormed makes Validate check only syntax. No DTD is needed, and files that cannot be opened are passed over.
	WellFormed bool
	// Multi reads an input that is several documents, one after another and in one encoding.
	Multi bool
	// XInclude replaces each include element of XInclude 1.0 by what it names, which the resolver opens, before validating.
	// An included element gets xml:base and xml:lang where the DTD has a place for them. There is then only one job.
	XInclude bool
	// EntityNames reads a reference to an internal entity that is only text as the entity's name.
	EntityNames bool

	// Recover mends a document that does not fit its DTD, with the least loss, so that what is read is valid but for
	// references to missing IDs. It invents nothing, and leaves a valid document as it is. Validate ignores it.
	Recover bool
	// Repaired is called with the document's Name and each repair, in an order that does not depend on the number of jobs.
	// If it is nil, repairs go to Warn.
	Repaired func(document string, repair *diag.Diagnostic)
	// StrictDTD makes an error of a flaw in a DTD whose meaning is plain, such as a name twice in mixed content.
	// Otherwise that is a warning, except to Validate.
	StrictDTD bool

	// Jobs is how many goroutines Validate may use on a large input that is a run of records, which it finds itself.
	// Zero means one. The errors are the same for any number.
	Jobs int
	// MaxErrors is how many errors end reading. Zero means 100, and a negative number no limit.
	MaxErrors int
	Limits    Limits
	// Warn is called with each warning. Warnings go nowhere else.
	Warn func(*diag.Diagnostic)

	// Keep says which elements are built as nodes; it is asked once for each tag. One that it refuses is validated,
	// but neither it nor anything in it is built. The root, or a record, is always built. Nil keeps everything.
	Keep func(*term.Tag) bool
	// KeepAttr says which attributes of those nodes are built, by their slots; it is asked once for each. One that it
	// refuses is validated, but its node reads as if it had been left out. Nil keeps them all.
	KeepAttr func(tag *term.Tag, slot int) bool
	// ShareAttrs lets the nodes of a whole document that have the same attributes have one slice of them, which saves
	// memory. Nothing may then change an attribute in place.
	ShareAttrs bool
	// Verbatim makes a [Decoder] also give comments, processing instructions, the DOCTYPE and white space in element content.
	Verbatim bool
}

// Limits bound what hostile input can cost. A field that is not positive takes its default.
type Limits struct {
	// Depth bounds the nesting of elements, of entities, and of groups in a content model. The default is 10,000.
	Depth int
	// Token bounds the bytes in one tag, comment, processing instruction, declaration or internal subset.
	// Text and CDATA sections have no limit. The default is 64 MiB.
	Token int
	// Expansion bounds the text that entities expand to, as a multiple of the input read so far.
	// The first 8 MiB are always allowed. The default is 100.
	Expansion int
}

const defaultMaxErrors = 100

// A Cache holds compiled external subsets, so that a batch of documents reads each once. Documents get the same results
// with it as without, provided that the files do not change while it is in use. Its zero value is ready, and goroutines
// may share it. Use a cache with only one resolver.
type Cache struct {
	subsets dtdreader.Cache
	spares  parse.Spares
}

// parser returns the options for a parser, under a schema or, if that is nil, under the document's own DOCTYPE.
func (o Options) parser(s *Schema) parse.Options {
	limits := scan.DefaultLimits()
	options := parse.Options{
		Files: dtdreader.Files{Resolver: o.Resolver, Document: o.Name},
		Config: scan.Config{Namespaces: o.Namespaces, EntityNames: o.EntityNames, Limits: scan.Limits{
			Depth:     cmp.Or(max(o.Limits.Depth, 0), limits.Depth),
			Token:     cmp.Or(max(o.Limits.Token, 0), limits.Token),
			Expansion: cmp.Or(max(o.Limits.Expansion, 0), limits.Expansion),
		}},
		DTD:         o.DTD,
		Root:        o.Root,
		Multi:       o.Multi,
		XInclude:    o.XInclude,
		EntityNames: o.EntityNames,
		MaxErrors:   cmp.Or(o.MaxErrors, defaultMaxErrors),
		Warn:        o.Warn,
		LenientDTD:  !o.StrictDTD,
		Verbatim:    o.Verbatim,
	}
	if o.Cache != nil {
		options.Cache = &o.Cache.subsets
	}
	if s != nil {
		options.Fixed = s.dtd
		options.FixedIsFile = s.isFile
		options.FixedModules = s.modules
		options.Inferred = s.inferred
	}
	return options
}
