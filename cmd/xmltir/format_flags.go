package main

// This file has the flags that apply to only some values of --to.

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/internal/spell"
)

func (a *app) addFormatFlags(command *cobra.Command, flat *bool) {
	flags := command.Flags()
	flags.BoolVar(flat, "flat", false, "key every child and make mixed content plain text; this JSON does not convert back")
	flags.BoolVar(&a.rawCells, "raw-cells", false, "in CSV, put no ' before text that a spreadsheet would take for a formula")
}

// doctypeFlag adds --doctype.
func doctypeFlag(command *cobra.Command, doctype *string) {
	choiceFlag(command, doctype, "doctype", "whether a document that is written gets a DOCTYPE", "auto", "none")
}

// checkFormatFlags refuses what a format cannot do, and warns of the flags that it has no use for.
// OutDir is the folder that takes the results, if one does.
func (a *app) checkFormatFlags(f *format, flat bool, outDir string) error {
	if flat && !f.takesFlat {
		return usagef("--flat goes only with --to %s", spell.Or(flatFormats()))
	}
	if f != csvFormat {
		a.ignore("without --to csv", "raw-cells")
	}
	if f != parquetFormat && filepath.Ext(a.output) == parquetFormat.extension {
		a.warnf("%s will not be Parquet without --to parquet", a.output)
	}
	if f.table == nil {
		return nil
	}
	a.ignore("on a table", "indent")
	if f.table.isBinary && outDir == "" && a.outputIsTerminal() {
		return usagef("--to %s is not written to a terminal; name a file with -o", f.name)
	}
	return nil
}

// flatFormats returns the names of the formats to which --flat applies.
func flatFormats() []string {
	var names []string
	for _, f := range convertFormats {
		if f.takesFlat {
			names = append(names, f.name)
		}
	}
	return names
}
