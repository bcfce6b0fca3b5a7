package progen

import (
	"fmt"
	"slices"
	"strings"
)

// A module is the program, or a library of rewrites that it imports. A library imports the DTDs, the two modules of
// modules.go, and some of the libraries before it. Only elements, text and numbers pass between them.
type module struct {
	qualifier string // "" for the program
	file      string
	header    string           // its imports and types
	dataTypes []*typ           // the newtypes and data types that it can name
	helpers   map[string]*expr // its declarations, by name
	libraries []*module        // that it imports, which include all that those import
	rewrites  []*rewrite       // its own, and those that it imports
	overrides layering         // its layers that have the names of what they extend
}

var libraryNames = []string{"Base", "Custom", "Other"}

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
		helpers: map[string]*expr{}, libraries: slices.Clone(libraries), overrides: layering{},
	}
	if qualifier != "" {
		g.file = strings.ToLower(qualifier) + ".tir"
	}
	for _, library := range libraries {
		g.header += fmt.Sprintf("import %q as %s\n", library.file, library.qualifier)
		g.rewrites = append(g.rewrites, library.ownRewrites()...)
	}
	g.header += g.declareModule(0)
	return g
}

func (m *module) ownRewrites() []*rewrite {
	return slices.DeleteFunc(slices.Clone(m.rewrites), func(rw *rewrite) bool { return rw.home != m })
}

// declareLibraries returns up to three. The last may be a rival of the second, and not import it.
func (g gen) declareLibraries() []*module {
	count := pick(g, []int{0, 0, 0, 0, 0, 1, 2, 3})
	g.traces = count > 1 && g.oneIn(2)
	var libraries []*module
	for _, name := range libraryNames[:count] {
		imports := libraries
		if len(imports) == 2 && g.oneIn(2) {
			imports = imports[:1]
		}
		library := g.newModule(name, g.module, imports)
		library.declareRewrites(count)
		libraries = append(libraries, library.module)
	}
	return libraries
}

// declareRewrites gives the module rewrites until it can name the given number, and then layers over any of them.
func (g gen) declareRewrites(least int) {
	for len(g.rewrites) < least || g.oneIn(4) {
		g.addRewrites()
	}
	for _, library := range g.libraries {
		g.addLayer(pick(g, library.ownRewrites()))
	}
	for g.traces && len(g.libraries) > 0 && !g.oneIn(4) { // so that the layers of several modules meet over one rewrite
		g.addLayer(pick(g, g.rewrites[:2]))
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
