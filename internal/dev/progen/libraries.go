package progen

import (
	"fmt"
	"slices"
	"strings"
)

// A module is the program, or a library of rewrites that it imports. A library imports the DTDs, the two modules of
// modules.go, and the libraries before it. Only elements, text and numbers pass between them.
type module struct {
	qualifier string // "" for the program
	file      string
	header    string           // its imports and types
	dataTypes []*typ           // the newtypes and data types that it can name
	helpers   map[string]*expr // its declarations, by name
	rewrites  []*rewrite       // its own, and those that it imports
	overrides layering         // its layers that have the names of what they extend
}

var libraryNames = []string{"Base", "Custom"}

// declaration returns one that stands in this module, whichever needs it.
func (m *module) declaration(parts ...any) *expr {
	d := piece(parts...)
	d.home = m
	return d
}

// newModule returns the generator for a module that has the imports and types of the given one, and the libraries.
func (g gen) newModule(qualifier string, common *module, libraries []*module) gen {
	g.module = &module{
		qualifier: qualifier, file: mainFile, header: common.header, dataTypes: slices.Clone(common.dataTypes),
		helpers: map[string]*expr{}, overrides: layering{},
	}
	if qualifier != "" {
		g.file = strings.ToLower(qualifier) + ".tir"
	}
	for _, library := range libraries {
		g.header += fmt.Sprintf("import %q as %s\n", library.file, library.qualifier)
		g.rewrites = slices.Clone(library.rewrites) // it has those of the libraries before it
	}
	g.header += g.declareModule(0)
	return g
}

// declareRewrites gives the module rewrites until it can name the given number, and then layers over any of them.
func (g gen) declareRewrites(least int) {
	for len(g.rewrites) < least || g.oneIn(4) {
		g.addRewrites()
	}
	if g.rewrites[0].home != g.module { // it has a library to customise
		g.addLayer(pick(g, g.rewrites))
	}
	for g.oneIn(2) {
		g.addLayer(pick(g, g.rewrites))
	}
}

// layersOverImports returns the need for those layers. They change what names mean even if nothing calls them.
func (m *module) layersOverImports() source {
	var all source
	for _, rw := range m.rewrites {
		if rw.home == m && slices.ContainsFunc(m.rewrites, func(base *rewrite) bool { return base.home != m && rw.isOver(base) }) {
			all = append(all, needs{rw.declaration})
		}
	}
	return all
}
