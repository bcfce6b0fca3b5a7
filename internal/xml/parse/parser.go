// Package parse reads XML documents, checks them against their DTD, and gives their content as batches of events.
//
// There are two tiers. The plain path reads one token at a time, knows every rule and words every error. The fast path
// runs over the buffer for as long as it meets only things like those that the plain path has found valid, and hands any
// other token over untouched. It never rejects, and tests turn it off to compare.
//
//   - The plain path's syntax: prolog.go, content.go, tag.go, namespace.go.
//   - Its validity checks: model.go, attribute.go, ids.go; and after an error, recovery.go.
//   - Putting the DTD together: load.go, and own.go or inferred.go when the caller has fixed the types.
//   - The fast path: fast.go and skim_amd64.go, which read what learn.go has put in the memo.
//   - XInclude: include.go, and the files that it names.
//   - Records in parallel: ahead.go, plan.go, chunk.go; and survey.go, which finds them for validate.go.
//   - Mending a document that does not fit: repair.go, and the files that it names.
//
// A well-formedness error is fatal, and unwinds with [scan.Abort]. A validity error is recorded, and reading goes on.
package parse

import (
	"context"
	"io"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/spell"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/internal/xml/scan"
)

// Options say how to parse. Package document describes them.
type Options struct {
	Files        dtdreader.Files // Optional also means that only well-formedness is checked
	Config       scan.Config
	Cache        *dtdreader.Cache
	Spares       *Spares            // for Validate; may be nil
	Fixed        *dtd.DTD           // gives the types, whatever the document's own DTD says; see own.go
	FixedIsFile  bool               // Fixed is all that its source declares, with no internal subset over it
	FixedModules *dtdreader.Modules // those that Fixed was read from
	Inferred     bool               // Fixed was inferred from documents; see inferred.go
	DTD          string             // the file that replaces the external subset
	Root         string
	Multi        bool
	XInclude     bool
	EntityNames  bool
	MaxErrors    int // negative for no limit
	Warn         func(*diag.Diagnostic)
	LenientDTD   bool // a flaw of the DTD whose meaning is plain is only a warning
	MayRecover   bool // the caller has Recover to offer, so an error that it would mend says so
	Recover      bool // mend the document; this needs Events and Repaired
	Repaired     func(*diag.Diagnostic)
	Events       bool // give events
	Verbatim     bool // also for comments, processing instructions and white space in element content
	Plain        bool // keep off the fast path
}

// A Doctype is a document type declaration.
type Doctype struct {
	Name string
	dtd.ExternalID
	Subset string
}

// A phase is where in its input a parser is.
type phase uint8

const (
	beforeRoot phase = iota
	inRoot
	afterRoot
	betweenDocuments
	finished
)

// A Parser reads one input, which is one document or several.
type Parser struct {
	Batch
	rules
	s       *scan.Scanner
	options Options
	phase   phase

	stack   []frame // the open elements
	floors  []int   // for each open entity, how many elements were open at its start
	inCData bool
	memo    *memo
	ids     idTable
	scopes  scopes

	emitting bool            // events are wanted, and the document is valid so far
	scratch  []byte          // the Data of the plain path's batches
	given    []givenAttr     // of the start tag that the plain path is reading
	seen     map[string]bool // the names in given, when they are many
	problems diag.List
	errors   int // how many have been reported, retracted ones included

	repairer   *repairer       // of the current document; nil without Options.Recover
	records    map[string]bool // the only elements that the caller wants, or nil
	inDocument bool            // the prolog has been read, so an error is not the DTD's
	needsIDs   bool            // the current document is to be written as XML

	includer    *includer // nil without Options.XInclude
	entityNames entityNames

	ahead       *lookahead   // records that other goroutines have read
	speculative *speculation // set if the parser is itself one of those
	visit       func(*kind)  // is told of each start tag
	observer    Observer     // is told of all else; see observe.go
}

// rules are what the prolog settles for the rest of a document.
type rules struct {
	DTD     *dtd.DTD           // nil if there is none
	Modules *dtdreader.Modules // those that DTD was read from
	Doctype Doctype
	Own     Own // zero unless there is a fixed DTD

	doctypePlace dtd.Place
	namesFile    bool // the DOCTYPE has an external identifier
	validating   bool
	syntaxOnly   bool // no element of any document is checked, and no event is wanted
	standalone   bool
	// selfContained means that an entity must be declared for the document to be well-formed, and not just to be valid.
	selfContained bool
}

// New returns a parser that has read nothing.
func New(ctx context.Context, r io.Reader, options Options) *Parser {
	if options.Multi && options.Cache == nil {
		options.Cache = new(dtdreader.Cache)
	}
	left := options.Spares.take()
	p := &Parser{options: options, emitting: options.Events, memo: left.memo}
	p.s = scan.NewIn(ctx, left.buffer, options.Files.Document, r, options.Config)
	p.s.BeforeDrop = p.placeOpenTags
	if options.XInclude {
		p.includer = &includer{documents: map[string]*includedDocument{}}
		p.options.Plain = true
	}
	if options.Recover {
		p.s.ReplaceBadCharacters(options.Repaired)
	}
	return p
}

// Prolog reads up to the root element of the next document. The batch then holds the prolog's events.
func (p *Parser) Prolog() {
	p.startBatch()
	p.guard(p.prolog)
	p.Data = p.scratch
}

// Next reads the next batch of events. At the end of the document, or after a fatal error, it reports false.
// Once the document is known to be invalid there are no more events, but it reads on to find other errors.
func (p *Parser) Next() bool {
	p.startBatch()
	if p.repairer != nil && (p.emitting || len(p.problems) > 0) {
		p.guard(p.repairer.read)
	} else {
		p.guard(p.read)
	}
	return len(p.Events) > 0
}

// More reports whether another document follows the one that has ended.
func (p *Parser) More() bool { return p.phase == betweenDocuments }

// Err returns the errors so far, as a diag.List.
func (p *Parser) Err() error { return p.problems.Err() }

// Root returns the name that the options give the root element, or "".
func (p *Parser) Root() string { return p.options.Root }

// Record returns the element of the current document's DTD that has the given name, or an error if none is declared.
func (p *Parser) Record(name string) (*dtd.Element, error) {
	if e := p.DTD.Element(name); e != nil && e.Declared {
		return e, nil
	}
	d := diag.New(diag.NoVerdict, codeUndeclaredElement, "the DTD declares no element <%s>", spell.Short(name))
	d.Position.File = p.options.Files.Document
	return nil, diag.List{d.Suggest(name, p.declaredNames(), "<%s>")}
}

// Close stops reading, and closes the entities that are open.
func (p *Parser) Close() {
	p.phase = finished
	p.Events = p.Events[:0]
	p.s.Close()
}

// read goes on until there are events or the document ends.
func (p *Parser) read() {
	for p.phase != betweenDocuments && p.phase != finished {
		if p.phase == inRoot && p.mayUseFastPath() {
			p.fastPath()
			if len(p.Events) > 0 {
				p.Data = p.s.Buf
				return
			}
		}
		p.s.Passed()
		switch {
		case p.phase == afterRoot:
			p.epilog()
		case p.observer != nil:
			p.observeToken()
		default:
			p.token()
		}
		p.Data = p.scratch
		if len(p.Events) > 0 {
			return
		}
		p.scratch = p.scratch[:0]
	}
}
