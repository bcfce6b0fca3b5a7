package main

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/term"
)

// The values of --to, in the order in which help lists them. The first is the default.
// Each format has a file of its own, format_NAME.go.
var (
	convertFormats = []*format{jsonFormat, termFormat, xmlFormat, canonicalFormat, csvFormat, parquetFormat}
	runFormats     = []*format{autoFormat, xmlFormat, htmlFormat, jsonFormat, termFormat, textFormat, csvFormat, parquetFormat}
)

// A format is a form in which convert or run writes its result. It sets the fields of the commands that list it.
type format struct {
	name string
	// extension replaces that of the input in the name of a file under --out-dir. If it is empty, the input's stays.
	extension string
	// table is nil unless the format is one.
	table *tableFormat
	// takesFlat tells whether --flat applies.
	takesFlat bool

	// For convert:

	// fromXML converts all the inputs, and so can write what comes before the first and after the last.
	fromXML converter
	// newTreeWriter serves input that has been decoded to trees, as JSON is.
	newTreeWriter func(ctx context.Context, c *convertCommand, from origin, asRecords bool) treeWriter
	// checkFlags, if it is set, refuses the flags that do not go with the format.
	checkFlags func(c *convertCommand) error
	isXML      bool // whether a whole document stays one, and so may replace the input

	// For run:

	// result is the name under which the evaluator writes the format.
	result eval.Format
}

// A treeWriter writes one element, as a document or as a record of --each.
type treeWriter func(w io.Writer, tree *term.Node) error

// A formatChoice is the value of --to.
type formatChoice struct {
	name    string
	formats []*format
}

// formatFlag adds --to, which chooses among the formats.
func formatFlag(command *cobra.Command, to *formatChoice, usage string, formats []*format) {
	to.formats = formats
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	choiceFlag(command, &to.name, "to", usage, names...)
}

// format returns the one that was chosen. The flag has refused any name that is not in the list.
func (c formatChoice) format() *format {
	i := slices.IndexFunc(c.formats, func(f *format) bool { return f.name == c.name })
	return c.formats[i]
}

// resultName returns where under --out-dir an input's result goes.
func (f *format) resultName(in source.File) string {
	name := source.UnpackedName(in.Relative)
	if in.IsStdin() {
		name = "stdin.xml"
	}
	if f.extension == "" {
		return name
	}
	return strings.TrimSuffix(name, filepath.Ext(name)) + f.extension
}
