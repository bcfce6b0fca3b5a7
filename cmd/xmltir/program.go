package main

import (
	"context"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/typesys"
)

// programFiles returns the programs that paths stand for.
func (a *app) programFiles(paths []string) ([]source.File, error) {
	finder, err := source.NewFinder([]string{"*.tir"})
	if err != nil {
		return nil, err
	}
	files, skipped := finder.Find(paths, &a.archives)
	for _, s := range skipped {
		a.noteSkipped(source.Skipped{Folder: s.Folder, Folders: s.Folders}) // documents and archives are no programs
	}
	return files, nil
}

// loadProgram compiles the program at a path, and prints its warnings.
func (a *app) loadProgram(ctx context.Context, path string) (*eval.Program, error) {
	program, err := a.compileProgram(ctx, source.Named(path))
	if err != nil {
		return nil, err
	}
	a.report(program.Checked().Warnings()...)
	return program, nil
}

func (a *app) compileProgram(ctx context.Context, in source.File) (*eval.Program, error) {
	text, err := a.open(in)
	if err != nil {
		return nil, err
	}
	defer text.Close()
	return eval.Compile(ctx, text, a.programOptions(in.Name()))
}

// programOptions returns what the shared flags say about the named program and its imports.
func (a *app) programOptions(name string) typesys.Options {
	imports := a.options(name)
	imports.Resolver = a.importResolver()
	imports.Root = ""
	imports.Cache = nil
	imports.EntityNames = a.reading.entityNames // for the defaults of attributes
	imports.Warn = func(d *diag.Diagnostic) {
		if dtdreader.IsHarmless(d) { // other warnings of a DTD are for lint, and say nothing about the program
			a.warnOnce(d)
		}
	}
	return typesys.Options{Name: name, Document: imports}
}
