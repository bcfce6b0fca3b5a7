package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/cli/fetch"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/xml/uri"
)

func newFetchCommand(a *app) *cobra.Command {
	var (
		folder string
		limits = fetch.Limits{Bytes: 64 << 20}
	)
	command := &cobra.Command{
		Use:   "fetch URL|FILE",
		Short: "Copy a remote DTD and its modules to a local catalog",
		Long: `Copy a remote DTD and its modules to a local catalog, so that the other commands work offline.
This is the only command that uses the network.

Give the URL of a DTD, or a local document or DTD that refers to remote ones. The copies go to your
cache folder, where every command looks, or to --out-dir, which you then name with --catalog.`,
		Example: `  xmltir fetch article.xml
  xmltir fetch --out-dir dtds https://dtd.nlm.nih.gov/ncbi/pubmed/out/pubmed_250101.dtd
  xmltir validate --catalog dtds/catalog.xml pubmed.xml`,
		Args: arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			// An interrupt stops the downloads, but not the short step that stores them.
			ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			return a.fetch(ctx, args[0], folder, limits)
		},
	}
	flags := command.Flags()
	flags.StringVar(&folder, "out-dir", "", "store the copies in `DIR` (default: xmltir/dtd in your cache folder)")
	flags.DurationVar(&limits.Time, "timeout", 5*time.Minute, "give up after this long in all")
	flags.Var(size[int64]{&limits.Bytes}, "max-size", "give up past this `SIZE` in all")
	flags.IntVar(&limits.Files, "max-files", 1000, "give up after `N` files")
	return command
}

func (a *app) fetch(ctx context.Context, argument, folder string, limits fetch.Limits) error {
	if limits.Time <= 0 || limits.Bytes <= 0 || limits.Files <= 0 {
		return usagef("--timeout, --max-size and --max-files must be positive")
	}
	chosen := folder != ""
	if !chosen {
		var err error
		folder, err = fetch.DefaultFolder()
		if err != nil {
			return usagef("there is no cache folder (%v); name a folder with --out-dir", err)
		}
	}
	copies, err := a.download(ctx, argument, limits)
	if err != nil {
		return namingLimitFlag(err)
	}
	if copies.Len() == 0 {
		a.sayf("%s needs nothing from the network\n", argument)
		return nil
	}
	if err := copies.Store(folder); err != nil {
		if refusal, ok := errors.AsType[*diag.Diagnostic](err); ok {
			return refusal
		}
		return source.FileError("store the copies", folder, err)
	}
	a.sayf("stored %s in %s\n", plural(copies.Len(), "file"), folder)
	if chosen {
		a.sayf("use them with --catalog %s\n", fetch.CatalogIn(folder))
	}
	return nil
}

// namingLimitFlag completes the advice to raise a limit.
func namingLimitFlag(err error) error {
	list := diag.From(err)
	for _, d := range list {
		switch {
		case errors.Is(d, fetch.ErrTooManyFiles):
			d.Message += " with --max-files"
		case errors.Is(d, fetch.ErrTooLarge):
			d.Message += " with --max-size"
		case d.Code == fetch.CodeFailed && errors.Is(d, context.DeadlineExceeded):
			d.Message += " with --timeout"
		}
	}
	return list
}

func (a *app) download(ctx context.Context, argument string, limits fetch.Limits) (*fetch.Copies, error) {
	in := source.Named(argument)
	options := a.options(in.Name())
	options.Warn = nil
	announce := func(line string) { a.sayf("%s\n", line) }
	if uri.Scheme(argument) != "" {
		return fetch.URL(ctx, argument, options, limits, announce)
	}
	file, err := a.open(in)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return fetch.For(ctx, file, options, limits, announce)
}
