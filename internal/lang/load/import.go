package load

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

func isModule(decl *syntax.Import) bool { return strings.HasSuffix(decl.Path, ".tir") }

// dtdsFirst orders imports so that a DTD which a library also imports is shown under this module's name for it.
func dtdsFirst(imports []*syntax.Import) []*syntax.Import {
	var dtds, modules []*syntax.Import
	for _, decl := range imports {
		if isModule(decl) {
			modules = append(modules, decl)
		} else {
			dtds = append(dtds, decl)
		}
	}
	return append(dtds, modules...)
}

// importFile returns what an import names, or nil if it has reported that this cannot be had.
func (l *Loader) importFile(ctx context.Context, decl *syntax.Import) *Import {
	if l.Document.Resolver == nil {
		l.Report(decl.Diagnostic(diag.NoVerdict, CodeImport, fmt.Sprintf("%q cannot be read, because no resolver was given", decl.Path)))
		return nil
	}
	request := dtd.Request{SystemID: decl.Path, Base: decl.File.Name(), Document: l.Name}
	if strings.Contains(decl.Path, "//") && !strings.Contains(decl.Path, "://") {
		request.PublicID = decl.Path
	}
	resource, err := l.Document.Resolver.Resolve(ctx, request)
	if err != nil {
		l.fail(err, decl.Span)
		return nil
	}
	defer resource.Body.Close()

	if known := l.imported(resource.Name); known != nil {
		if known.DTD != nil || known.Module != nil {
			return known
		}
		d := decl.Diagnostic(diag.Invalid, CodeImport, fmt.Sprintf("%q imports the module that imports it", decl.Path))
		d.Hints = []string{"move what both need into a third module"}
		l.Report(d)
		return nil
	}
	result := &Import{Name: resource.Name}
	l.imports[resource.Name] = result
	if isModule(decl) {
		result.Module = l.module(ctx, resource.Name, resource.Body, decl.As.Name, decl.Span)
	} else {
		result.DTD = l.compile(ctx, decl, request, resource)
	}
	switch {
	case result.Module != nil:
		l.Imported(result.Module)
	case result.DTD == nil:
		delete(l.imports, resource.Name)
		return nil
	}
	return result
}

// imported returns the import of a file that has been met before, or nil. One that was reached by leaving the current
// folder and coming back, or by an absolute path, has another name but must not give a second set of types.
func (l *Loader) imported(name string) *Import {
	if known := l.imports[name]; known != nil {
		return known
	}
	wanted, err := filepath.Abs(name)
	if err != nil {
		return nil
	}
	for other, known := range l.imports {
		path, err := filepath.Abs(other)
		if err == nil && path == wanted {
			return known
		}
	}
	return nil
}

// compile gives types to an imported DTD, and works out the DOCTYPE that documents of those types are written with.
func (l *Loader) compile(ctx context.Context, decl *syntax.Import, request dtd.Request, resource dtd.Resource) *types.DTD {
	options := l.Document
	options.Name = resource.Name
	schema, err := compileSchema(ctx, resource, options)
	if lacksDTD(schema, err) {
		schema, err = infer(ctx, request, options)
	}
	if err != nil {
		l.fail(err, decl.Span)
		return nil
	}
	source := dtdSource{schema: schema, qualifier: decl.As.Name, home: l.newHome(), doctype: schema.Doctype(), base: resource.Name}
	if source.doctype.Name != "" || schema.Inferred() { // the import is of a document, which has its own DOCTYPE or none
		return l.Cache.typesOf(source)
	}
	source.doctype.SystemID = decl.Path
	source.base = request.Base
	if request.PublicID != "" {
		source.doctype.ExternalID = dtd.ExternalID{PublicID: decl.Path, SystemID: filepath.Base(resource.Name)}
	}
	return l.Cache.typesOf(source)
}
