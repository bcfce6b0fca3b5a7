// Package load reads a program and all that it imports: modules, which it parses, and DTDs, which it compiles.
// It knows nothing of names or inference, and keeps to three invariants:
//
//   - Nothing is opened but through the resolver, and a file is read once, however many modules import it.
//   - A module is handed on after all that it imports, so imports cannot form a cycle.
//   - Each module and DTD has a home of its own, numbered in the order of reading. The order of types depends on that.
package load

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/internal/lang/cst"
	"github.com/xmltir/xmltir/internal/lang/prelude"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// The codes of the loader's diagnostics.
const (
	CodeImport    diag.Code = "bad-import"
	CodeDuplicate diag.Code = "defined-twice"
)

// maxSource bounds a module. Terms of whole documents are the largest programs.
const maxSource = 256 << 20

// A Module is a file of the language, with what it imports.
type Module struct {
	File      *syntax.File
	Syntax    *syntax.Module
	Imports   map[string]*Import
	Qualifier string // that its types are shown with; empty for the program and the prelude
	Home      int    // see [types.Def]
	Staged    bool   // it may build static code, itself or through what it imports

	// Bad are the declarations that did not parse, and that Syntax lacks. Only a tolerant loader leaves any.
	Bad []cst.BadDeclaration

	// Defs are the types that it declares. The checker lists them here, so that they follow a change of Qualifier.
	Defs []*types.Def

	heads map[int]cst.RewriteHead
}

// Head returns the parameters of one of the module's rewrites, and the name of the rewrite that it extends, if any.
func (m *Module) Head(decl *syntax.Rewrite) (params []syntax.Term, extends *syntax.Name) {
	head := m.heads[decl.Span.From]
	for _, param := range head.Params {
		written, _ := param.(syntax.Term)
		params = append(params, written)
	}
	extends, _ = head.Extends.(*syntax.Name)
	return params, extends
}

// An Import is a DTD or a module. It is neither while it is being read, or if a tolerant loader cannot have it.
type Import struct {
	Name   string // the resolver's, for the file
	DTD    *types.DTD
	Module *Module
}

// A Loader reads one program. Set its exported fields before the first call.
type Loader struct {
	Name     string           // of the program's file
	Document document.Options // how DTDs are read; its Resolver opens modules too
	Tolerant bool             // go on past a declaration that does not parse, and an import that cannot be had
	Cache    *Cache           // may be nil

	Report   func(*diag.Diagnostic) // is given each error
	Imported func(*Module)          // is given each imported module, once

	imports map[string]*Import // by the resolver's name for the file
	homes   int
}

// parsedPrelude is the same for every program, and nothing changes a tree. Parsing it takes longer than checking a
// small program does.
var parsedPrelude = sync.OnceValues(func() (parsedFile, error) {
	file, err := syntax.NewFile(prelude.Name, []byte(prelude.Source))
	if err != nil {
		return parsedFile{}, err
	}
	return parseFile(file), nil
})

// Prelude reads the prelude. It returns nil if it has reported an error.
func (l *Loader) Prelude(ctx context.Context) *Module {
	read, err := parsedPrelude()
	if err != nil {
		l.fail(err, syntax.Span{})
		return nil
	}
	m := l.withImports(ctx, read, "")
	if m != nil {
		m.Staged = false // it has {{ }} only in types
	}
	return m
}

// Program reads the program and its imports. It returns nil if a file cannot be had, since every later message would
// follow from that.
func (l *Loader) Program(ctx context.Context, source io.Reader) *Module {
	l.imports = map[string]*Import{l.Name: {Name: l.Name}}
	return l.module(ctx, l.Name, source, "", syntax.Span{})
}

// fail reports an error, at the given import if it has no place of its own.
func (l *Loader) fail(err error, at syntax.Span) {
	for _, d := range diag.From(err) {
		if d.Position.File == "" {
			where := at.Note("")
			d.Position = where.Position
			d.Excerpt = where.Excerpt
		}
		l.Report(d)
	}
}

func (l *Loader) newHome() int {
	l.homes++
	return l.homes
}

func (l *Loader) module(ctx context.Context, name string, source io.Reader, qualifier string, at syntax.Span) *Module {
	file, err := readFile(name, source)
	if err != nil {
		l.fail(err, at)
		return nil
	}
	return l.withImports(ctx, l.Cache.parse(file), qualifier)
}

// withImports makes a module of a file, and reads what it imports.
func (l *Loader) withImports(ctx context.Context, read parsedFile, qualifier string) *Module {
	parsed, tree := read.module, read.tree
	for _, d := range tree.Errors() {
		l.Report(d)
	}
	if len(tree.Bad) > 0 && !l.Tolerant {
		return nil
	}
	m := &Module{
		File:      read.file,
		Syntax:    parsed,
		Bad:       tree.Bad,
		heads:     tree.Heads,
		Imports:   map[string]*Import{},
		Qualifier: qualifier,
		Home:      l.newHome(),
		Staged:    strings.Contains(read.file.Text(), "{{"),
	}
	for _, decl := range dtdsFirst(parsed.Imports) {
		if m.Imports[decl.As.Name] != nil {
			l.Report(decl.As.Diagnostic(diag.Invalid, CodeDuplicate, fmt.Sprintf("two imports are named `%s`", decl.As.Name)))
		}
		from := l.importFile(ctx, decl)
		if from == nil && !l.Tolerant {
			return nil
		}
		if from == nil {
			from = &Import{}
		}
		m.Imports[decl.As.Name] = from
		if from.Module != nil {
			m.adopt(from.Module, decl.As.Name)
		}
	}
	for _, bad := range m.Bad {
		if name := bad.Name.Text; bad.Kind == cst.Import && name != "" && m.Imports[name] == nil {
			m.Imports[name] = &Import{}
		}
	}
	return m
}

func readFile(name string, r io.Reader) (*syntax.File, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxSource+1))
	if err == nil && len(data) > maxSource {
		err = fmt.Errorf("a program may be at most %d MiB", maxSource>>20)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return syntax.NewFile(name, data)
}

// adopt notes that m imports a module under a name. If m is the program itself, that is the name that the other's types
// are shown under, even if a library has imported it first.
func (m *Module) adopt(other *Module, name string) {
	m.Staged = m.Staged || other.Staged
	if m.Qualifier != "" {
		return
	}
	if known := m.Imports[other.Qualifier]; known != nil && known.Module == other {
		return
	}
	other.Qualifier = name
	for _, def := range other.Defs {
		def.Qualifier = name
	}
}
