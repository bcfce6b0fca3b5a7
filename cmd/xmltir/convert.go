package main

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/internal/cli/memory"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
)

type convertCommand struct {
	*app
	to           formatChoice
	from, outDir string
	doctype      string
	each         []string
	flat, indent bool
	jobs         uint

	destination string      // the path of the result that is being written; "" for standard output
	schemaFile  string      // what --dtd names, when that is the schema of JSON
	census      *nameCensus // shared by the copies that --out-dir makes of the command
}

func newConvertCommand(a *app) *cobra.Command {
	c := &convertCommand{app: a, census: &nameCensus{}}
	command := &cobra.Command{
		Use:   "convert PATH...",
		Short: "Convert a valid document to JSON, a table, a term or XML",
		Long: `Validate a document (or - for standard input) and write it in another form.
With --each or --multi, several files or a folder are one stream. With --out-dir, each has its own result.

The shape of the JSON depends on the DTD alone, and converts back with --from json.
That needs --dtd, which may name a DTD or a document that has one.`,
		Example: `  xmltir convert --indent list.xml
  xmltir convert --each PubmedArticle pubmed.xml.gz -o articles.jsonl
  xmltir convert --each PubmedArticle --to parquet pubmed.xml.gz -o articles.parquet
  xmltir convert --each programme --to csv --recover guide.xml -o guide.csv
  xmltir convert --each PubmedArticle --each DeleteCitation updatefiles/
  xmltir convert articles/ --out-dir json/
  xmltir convert --from json --to xml --dtd list.dtd list.json`,
		Args: arguments(1, noLimit),
		RunE: func(command *cobra.Command, args []string) error { return c.run(command.Context(), args) },
	}
	formatFlag(command, &c.to, "what to write", convertFormats)
	choiceFlag(command, &c.from, "from", "what to read", "xml", "json")
	doctypeFlag(command, &c.doctype)
	jobsFlag(command, &c.jobs)
	a.addFormatFlags(command, &c.flat)
	a.addReadingFlags(command)
	flags := command.Flags()
	flags.StringArrayVar(&c.each, "each", nil, "stream the elements of this `NAME`, one to a line, in constant memory (repeatable)")
	flags.StringVar(&c.outDir, "out-dir", "", "write each file's result under `DIR`")
	flags.BoolVar(&c.indent, "indent", false, "indent the result")
	return command
}

func (c *convertCommand) run(ctx context.Context, paths []string) error {
	if err := c.checkUsage(paths); err != nil {
		return err
	}
	slices.Sort(c.each)
	c.each = slices.Compact(c.each) // a name that is given twice is still one kind of record
	if c.from == "json" && len(c.reading.include) == 0 {
		c.reading.include = []string{"*.json", "*.jsonl"}
	}
	inputs, err := c.inputs(paths)
	if err != nil {
		return err
	}
	if !c.takesMany() && (len(inputs) > 1 || source.IsFolder(paths[0])) {
		return usagef("convert takes several files, or a folder, only with --each, --multi or --out-dir")
	}
	c.warnOfIgnored(len(inputs))
	if c.wantsRecords() || c.from == "xml" {
		c.memory.Tune(memory.Streaming)
	} else {
		c.memory.Tune(memory.WholeTrees)
	}
	convert, err := c.converter(ctx)
	if err != nil {
		return err
	}
	if c.outDir != "" {
		return c.toFolder(ctx, convert, inputs)
	}
	c.destination = c.output
	produce := func(w io.Writer) error {
		if err := convert(ctx, c, w, inputs); err != nil {
			return err
		}
		return c.census.check(c.each)
	}
	return c.guard.Write(c.target(inputs), c.framed(c.to.format(), produce))
}

// takesMany reports whether the flags say what is to become of several files.
func (c *convertCommand) takesMany() bool {
	return c.wantsRecords() || c.reading.multi || c.outDir != ""
}

// A converter converts inputs to one result.
type converter func(ctx context.Context, c *convertCommand, w io.Writer, inputs []source.File) error

// converter returns the one that --from and --to call for.
func (c *convertCommand) converter(ctx context.Context) (converter, error) {
	if c.from == "xml" {
		return c.to.format().fromXML, nil
	}
	from, err := c.jsonOrigin(ctx)
	return func(ctx context.Context, c *convertCommand, w io.Writer, inputs []source.File) error {
		return c.fromJSON(ctx, w, from, inputs)
	}, err
}

// toFolder gives each input a result of its own.
func (c *convertCommand) toFolder(ctx context.Context, convert converter, inputs []source.File) error {
	b := batch{app: c.app, inputs: inputs, jobs: c.jobs, outDir: c.outDir, verb: "converted"}
	err := b.toFolder(ctx, c.resultName, func(ctx context.Context, w io.Writer, in source.File, path string) error {
		one := *c
		one.destination = path
		if len(inputs) > 1 {
			one.jobs = 1 // the cores go to the files, and not to the records of each
		}
		produce := func(w io.Writer) error { return convert(ctx, &one, w, []source.File{in}) }
		return namingInput(c.framed(c.to.format(), produce)(w), in.Name())
	})
	if err != nil {
		return err
	}
	return c.census.check(c.each)
}

// resultName returns where under --out-dir an input's result goes.
func (c *convertCommand) resultName(in source.File) string {
	name := c.to.format().resultName(in)
	if c.from == "json" && c.to.format().isXML {
		return strings.TrimSuffix(name, filepath.Ext(name)) + ".xml"
	}
	return name
}

func (c *convertCommand) checkUsage(paths []string) error {
	to := c.to.format()
	switch {
	case slices.Contains(c.each, ""):
		return usagef("--each takes the name of an element")
	case c.outDir != "" && c.output != "":
		return usagef("-o and --out-dir cannot both be given")
	}
	if to.checkFlags != nil {
		if err := to.checkFlags(c); err != nil {
			return err
		}
	}
	switch {
	case c.from == "json" && c.reading.infer:
		return usagef("--infer goes only with XML, and not with --from json")
	case c.from == "json" && c.dtd == "":
		return usagef("--from json needs --dtd, with a DTD or a document that has one")
	case c.from == "json" && c.dtd == source.Stdin && slices.Contains(paths, source.Stdin):
		return usagef("the JSON and its DTD cannot both be standard input")
	}
	return c.checkFormatFlags(to, c.flat, c.outDir)
}

func (c *convertCommand) warnOfIgnored(inputs int) {
	if c.to.format() != xmlFormat {
		c.ignore("without --to xml", "doctype")
	} else if c.wantsRecords() && (c.from == "xml" || c.root == "") {
		c.ignore("where no document is written", "doctype")
	}
	if extension := filepath.Ext(c.output); !c.given("to") && (extension == ".csv" || extension == ".xml") {
		c.warnf("%s will be JSON without --to %s", c.output, strings.TrimPrefix(extension, "."))
	}
	if c.from == "json" {
		c.ignore("with --from json", "recover", "namespaces", "xinclude", "entity-names")
		if c.wantsRecords() {
			c.ignore("with --from json --each, which reads any number of values", "multi")
		}
	}
	switch {
	case c.outDir != "" && inputs > 1:
	case c.from == "json":
		c.oneCore(c.jobs, "with --from json")
	case !c.wantsRecords():
		c.oneCore(c.jobs, "without --each")
	case c.reading.xinclude:
		c.oneCore(c.jobs, "with --xinclude")
	}
}

// target returns where the result goes. Whole documents in XML may replace the one that they were made from, which for
// JSON is a document that was named for its DTD.
func (c *convertCommand) target(inputs []source.File) output.Target {
	if !c.to.format().isXML {
		return c.reportTarget()
	}
	target := c.result()
	switch {
	case c.from == "xml" && !c.wantsRecords() && len(inputs) == 1 && !inputs[0].IsMember():
		target.Rewrites = inputs[0].DiskPath()
	case c.from == "json" && (!c.wantsRecords() || c.root != "") && source.Sniff(c.schemaFile) == source.Document:
		target.Rewrites = c.schemaFile
	}
	return target
}
