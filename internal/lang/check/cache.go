package check

import (
	"bytes"
	"context"
	"io"
	"maps"
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/load"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A Cache lets an editor check one program again and again, and changes no result. It keeps the trees of files, the
// types of DTDs, the paths through them, and the checker as it was when it had checked the imported modules. Every file
// is still opened each time. A DTD counts as the same while the resolver, as a [load.Compiler], gives the same schema
// for it.
//
// The zero Cache is empty. It is for one goroutine, and an [Info] that it gives is good only until its next check.
type Cache struct {
	files load.Cache
	atlas *atlas

	afterImports *snapshot // nil if there is none
	imports      sources   // that it was taken after
}

// The sources of a program are its files, as a loader has read them.
type sources struct {
	program   *load.Module   // nil if it is not text
	imported  []*load.Module // in the order in which they are checked
	ownErrors diag.List      // those that the loader has found in the program's own file
}

// check checks a program, and fills in info.
func (cache *Cache) check(ctx context.Context, source io.Reader, options Options, info *Info) diag.List {
	if cache.atlas == nil || cache.atlas.isOvergrown(cache.files.DTDs()) {
		cache.atlas = newAtlas()
		cache.afterImports = nil
	}
	if cache.afterImports != nil {
		var seen bytes.Buffer
		if read, same := cache.hasImportsOf(ctx, io.TeeReader(source, &seen), options); same {
			c := cache.afterImports.restore()
			c.budget.Context = ctx
			c.tell(info)
			return c.guarded(func() { c.checkOwnFile(read) })
		}
		source = io.MultiReader(&seen, source)
	}

	c := cache.newChecker(ctx, options)
	c.tell(info)
	return c.guarded(func() {
		c.declarePrelude()
		read := c.readSources(source, c.loader.Imported)
		if !info.glances() {
			cache.keep(c, read)
		}
		c.checkOwnFile(read)
	})
}

func (cache *Cache) newChecker(ctx context.Context, options Options) *checker {
	c := newChecker(ctx, options)
	c.atlas = cache.atlas
	c.loader.Cache = &cache.files
	c.loader.Tolerant = true
	c.keep.everything = true // nothing will be run
	return c
}

// keep takes a snapshot of a checker that has checked the imports of a program, if that could save work.
func (cache *Cache) keep(c *checker, read sources) {
	cache.afterImports = nil
	cache.imports = read
	if read.program != nil && len(read.imported) > 0 {
		cache.afterImports = c.snapshot()
	}
}

// hasImportsOf reads a program without checking it, and reports whether its imports are those of the snapshot.
func (cache *Cache) hasImportsOf(ctx context.Context, source io.Reader, options Options) (read sources, same bool) {
	c := cache.newChecker(ctx, options)
	inImports := c.guarded(func() {
		c.loader.Prelude(ctx) // it takes the first home
		read = c.readSources(source, func(*load.Module) {})
	})
	return read, len(inImports) == 0 && read.program != nil && read.importsAs(cache.imports)
}

// importsAs reports whether two programs import the same modules, in the same order and under the same names.
func (s sources) importsAs(other sources) bool {
	sameDeclaration := func(a, b *syntax.Import) bool { return a.Path == b.Path && a.As.Name == b.As.Name }
	return slices.EqualFunc(s.program.Syntax.Imports, other.program.Syntax.Imports, sameDeclaration) &&
		slices.EqualFunc(s.imported, other.imported, sameModule)
}

// sameModule compares by pointer, since a [load.Cache] gives new trees and types for whatever has changed.
func sameModule(a, b *load.Module) bool {
	sameImport := func(a, b *load.Import) bool { return a.Name == b.Name && a.DTD == b.DTD }
	return a.File == b.File && a.Home == b.Home && a.Qualifier == b.Qualifier && maps.EqualFunc(a.Imports, b.Imports, sameImport)
}

// readSources reads a program, and calls imported for each module that it imports. It holds back the errors in the
// program's own file, since the checker says less once it has met one, and the check of an import must not depend on them.
func (c *checker) readSources(source io.Reader, imported func(*load.Module)) sources {
	var read sources
	c.loader.Report = func(d *diag.Diagnostic) {
		if d.Position.File == c.loader.Name {
			read.ownErrors = append(read.ownErrors, d)
		} else {
			c.add(d)
		}
	}
	c.loader.Imported = func(m *load.Module) {
		read.imported = append(read.imported, m)
		imported(m)
	}
	read.program = c.loader.Program(c.budget.Context, source)
	return read
}

// tell makes the checker fill in an Info.
func (c *checker) tell(info *Info) {
	c.info = info
	info.checker = c
}

// checkOwnFile does what is left of an editor's check once the imports have been checked.
func (c *checker) checkOwnFile(read sources) {
	for _, d := range read.ownErrors {
		c.add(d)
	}
	if read.program != nil {
		c.info.File = read.program.File
		c.checkMain(read.program, &ir.Program{})
	}
}
