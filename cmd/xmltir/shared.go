package main

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/catalog"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/cli/fetch"
	"github.com/xmltir/xmltir/internal/cli/memory"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/xml/uri"
)

// shared is the flags that every command takes, and what is made of them. For those of the commands that read
// documents, see [readingFlags].
type shared struct {
	dtd, root, output string
	catalogs          []string
	limits            document.Limits
	maxMemory         memory.Size
	files             locate.Files
	cache             document.Cache
	archives          source.Archives
	foundDTDs         foundDTDs
	warned            sync.Map    // of the text of each warning that has been shown
	dtdRead           atomic.Bool // whether anything has asked for the file of --dtd
}

func (s *shared) addSharedFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringVar(&s.dtd, "dtd", "", "use this DTD `FILE` in place of the external subset, or where there is no DOCTYPE")
	flags.StringVar(&s.root, "root", "", "the `NAME` of the root element")
	flags.StringArrayVar(&s.catalogs, "catalog", nil, "look up DTDs in this OASIS catalog `FILE` (repeatable)")
	flags.StringArrayVar(&s.files.Paths, "dtd-path", nil, "look for DTDs by their file name in `DIR` (repeatable)")
	flags.StringArrayVar(&s.files.Allow, "allow", nil, "let documents read any file under `DIR` (repeatable)")
	flags.StringVarP(&s.output, "output", "o", "", "write the result to `FILE`, which a failure leaves as it was")
	flags.IntVar(&s.limits.Depth, "max-depth", 0, "let elements, entities and groups nest `N` deep (default 10000)")
	flags.Var(size[int]{&s.limits.Token}, "max-token", "let one tag, comment or declaration have this `SIZE` (default 64 MiB)")
	flags.IntVar(&s.limits.Expansion, "max-expansion", 0, "let entities expand to `FACTOR` times the input (default 100)")
	flags.Var(&s.maxMemory, "max-memory", "give up past this `SIZE` of memory, such as 2G (default most of what the process may have)")
	root.SetFlagErrorFunc(flagError)
	hideUnusedInHelp(root)
}

// prepare checks the flags, once they are parsed, and sets up the search for files.
func (a *app) prepare() error {
	if min(a.limits.Depth, a.limits.Token, a.limits.Expansion) < 0 {
		return usagef("a limit cannot be negative")
	}
	for _, folder := range slices.Concat(a.files.Paths, a.files.Allow) {
		if !a.holdsFiles(folder) {
			return usagef("--dtd-path and --allow take a folder or an archive, and %s is not one", folder)
		}
	}
	files := slices.Concat(a.catalogs, catalog.SystemFiles())
	if folder, err := fetch.DefaultFolder(); err == nil {
		files = append(files, fetch.CatalogIn(folder))
	}
	for _, file := range files {
		a.guard.Protect(file)
	}
	a.files.Mount = a.archives.Mount
	a.files.Catalog = catalog.New(files...)
	for _, file := range a.catalogs {
		if err := a.files.Catalog.Check(file); err != nil {
			return err
		}
	}
	return nil
}

// options returns what the shared flags say about reading the named document, DTD or program. Each warning is printed once.
func (a *app) options(name string) document.Options {
	options := document.Options{Name: name, Resolver: batchResolver{notingResolver{a, a.files}}, DTD: a.dtd, Root: a.root, Limits: a.limits}
	if name != source.StdinName { // which may read less than the files of the working folder
		options.Cache = &a.cache
	}
	options.Warn = a.warnOnce
	options.StrictDTD = a.command.Name() == "lint"
	return options
}

func (a *app) warnOnce(d *diag.Diagnostic) {
	if !a.repeats(d) {
		a.report(d)
	}
}

// repeats reports whether d is a warning that has been met before, as one about a DTD is with each file of a batch.
func (s *shared) repeats(d *diag.Diagnostic) bool {
	if d.Class != diag.Warning {
		return false
	}
	_, met := s.warned.LoadOrStore(d.Error(), true)
	return met
}

// warnOfUnreadDTD warns if a command has ended without a use for --dtd, which depends on what its inputs turn out to be.
func (a *app) warnOfUnreadDTD() {
	isDownloaded := a.command.Name() == "fetch" && uri.IsWeb(a.dtd)
	if a.dtd != "" && a.uses("dtd") && !a.dtdRead.Load() && !isDownloaded {
		a.ignore("here: it replaces the DTD that a document names, and none was looked for", "dtd")
	}
}
