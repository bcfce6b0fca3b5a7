package eval

import (
	"context"
	"io"
	"sync"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys"
)

// RunOptions say what a program is handed, and how its result is written. The zero value hands it nothing.
type RunOptions struct {
	Format Format
	Indent bool
	// Flat writes the elements within JSON as [document.JSONOptions.Flat] does.
	Flat bool
	// Fragment writes XML with no prolog, and lets its references lead outside it.
	Fragment bool
	// NoDoctype leaves the DOCTYPE out of each XML document and HTML page.
	NoDoctype bool
	// Preserve makes [Program.Run] write the input's own bytes wherever the program has changed nothing, in the input's
	// encoding, less any gzip. Main must make one document of another, and is written as XML with no option above.
	Preserve bool
	// Steps is the budget of one run, or of one record of [Program.Each]. A step is about one call. 0 is no limit.
	Steps int64
	// Jobs is how many records Each works on at once. 0 is one for each processor.
	Jobs int
	// Document says how input is read. Its Name, Root, Keep and KeepAttr are not used, nor is its DTD for an argument.
	Document document.Options

	// Args are the values of `arg`. One that is used as an element names a file, which Open is asked for once.
	Args map[string]string
	// Files are what `files` gives.
	Files []string
	// Open and Create serve `openFile` and `createFile`. A run closes what it has opened.
	Open   func(name string) (io.ReadCloser, error)
	Create func(name string) (io.WriteCloser, error)
	// Relocate chooses the system identifier of a DOCTYPE that is written, and those of the entities in its internal
	// subset, which otherwise stay as they are. It is given the identifier, the name of the file that has it, and the
	// name given to Create, or "" for the result.
	Relocate func(systemID, from, to string) string
	// Stdin and Stderr are the program's streams of those names. Its stdout is where its result goes.
	Stdin  io.Reader
	Stderr io.Writer
}

// A Program is a compiled program with the options for running it. It is safe for many goroutines.
type Program struct {
	*shared
	options   RunOptions
	machines  sync.Pool // a machine keeps the values of the definitions that it has computed
	documents sync.Map  // of the arguments that are documents

	warnedOfRecord, warnedOfBuilt sync.Once // that such an element has no place
}

// shared is the part of a program that its options do not affect.
type shared struct {
	source  *typesys.Program
	checked *ir.Program
	linker  *linker
	imports dtd.Resolver // which found the imports

	mu        sync.Mutex
	natives   map[*types.Type]*native
	addresses map[*types.DTD]string // the system identifiers of imports by public identifier
}

// Compile checks a program and makes it ready to run. Its error is a diag.List.
func Compile(ctx context.Context, source io.Reader, options typesys.Options) (*Program, error) {
	checked, err := typesys.Check(ctx, source, options)
	if err != nil {
		return nil, err
	}
	s := &shared{
		source:    checked,
		checked:   checked.Runtime(),
		linker:    newLinker(checked.Runtime().Prelude),
		imports:   options.Document.Resolver,
		natives:   map[*types.Type]*native{},
		addresses: map[*types.DTD]string{},
	}
	return &Program{shared: s}, nil
}

// With returns the same program with other options.
func (p *Program) With(options RunOptions) *Program {
	return &Program{shared: p.shared, options: options}
}

// Options returns those that [Program.With] was given.
func (p *Program) Options() RunOptions { return p.options }

// Checked returns what the checker found: the program's warnings and types.
func (p *Program) Checked() *typesys.Program { return p.source }

// TakesDocument reports whether main is a function of a document.
func (p *Program) TakesDocument() bool { return p.checked.Input != nil }

// HasEffects reports whether main's result is an action.
func (p *Program) HasEffects() bool { return p.checked.Main != nil && p.checked.Type.Head == types.IO }

// Input returns the schema of the documents that main takes, and nil if it takes none or a newtype of the program.
func (p *Program) Input() *document.Schema {
	if p.checked.Input == nil || types.Roots(p.checked.Input) == nil {
		return nil
	}
	return types.Roots(p.checked.Input)[0].DTD.Schema
}
