package main

// This file keeps two promises about flags: none is ignored without a warning, and no hint names one that cannot help.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/xml/uri"
)

// unusedShared lists the shared flags that a command has no use for, however it is called. Each is still accepted,
// since scripts pass one set of flags to several commands.
var unusedShared = map[string][]string{
	"check": {"root", "allow"},
	"run":   {"root"},
	"repl":  {"root"},
	"infer": {"root"},
	"fetch": {"root", "output"},
	"fmt":   {"dtd", "root", "catalog", "dtd-path", "allow", "max-depth", "max-token", "max-expansion"},
}

// uses reports whether the command that is running has a flag and can make use of it.
func (a *app) uses(name string) bool {
	if a.command.Flags().Lookup(name) == nil {
		return false
	}
	isCobras := a.command.Name() == "help" || a.command.HasParent() && a.command.Parent().Name() == "completion"
	if isCobras {
		return a.command.InheritedFlags().Lookup(name) == nil
	}
	return !slices.Contains(unusedShared[a.command.Name()], name)
}

// hideUnusedInHelp keeps out of each command's help the shared flags that it has no use for.
func hideUnusedInHelp(root *cobra.Command) {
	printHelp := root.HelpFunc()
	root.SetHelpFunc(func(command *cobra.Command, args []string) {
		for _, name := range unusedShared[command.Name()] {
			root.PersistentFlags().Lookup(name).Hidden = true
		}
		printHelp(command, args)
	})
}

func (a *app) given(name string) bool { return a.command.Flags().Changed(name) }

func (a *app) warnf(format string, args ...any) {
	a.report(&diag.Diagnostic{Class: diag.Warning, Code: codeUsage, Message: fmt.Sprintf(format, args...)})
}

// ignore warns of each of the named flags that was given. When completes "--flag has no effect".
func (a *app) ignore(when string, names ...string) {
	for _, name := range names {
		if a.given(name) {
			a.warnf("--%s has no effect %s", name, when)
		}
	}
}

// checkFlags warns of the flags that are ignored whatever the command goes on to do.
func (a *app) checkFlags(args []string) {
	if a.command.DisableFlagParsing { // as when a shell asks for completions
		return
	}
	if a.command.Name() == "fetch" && uri.Scheme(a.command.Flags().Arg(0)) != "" {
		a.ignore("on a URL, for which no local file is read", "catalog", "dtd-path", "allow")
	}
	values := givenValues(a.command, args)
	a.command.Flags().Visit(func(flag *pflag.Flag) {
		given := values[flag.Name]
		_, repeats := flag.Value.(pflag.SliceValue)
		switch {
		case !a.uses(flag.Name):
			a.ignore("on "+a.command.CommandPath(), flag.Name)
		case repeats:
		case len(given) > 1:
			a.warnf("--%s is given %d times, and only the last counts: %q", flag.Name, len(given), given[len(given)-1])
		case flag.Value.String() == "":
			a.ignore("with an empty value", flag.Name)
		}
	})
}

// givenValues returns all the values that a command line gives each flag. The flag itself keeps only the last.
func givenValues(command *cobra.Command, args []string) map[string][]string {
	values := map[string][]string{}
	flags := pflag.NewFlagSet(command.Name(), pflag.ContinueOnError)
	flags.AddFlagSet(command.Flags())
	// The same line has been parsed once, without an error.
	_ = flags.ParseAll(args, func(flag *pflag.Flag, value string) error {
		values[flag.Name] = append(values[flag.Name], value)
		return nil
	})
	return values
}

// flagMention matches a flag in a message, with the word before it, which may name the command that has the flag.
var flagMention = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?:^|(\w*)[ (]+)--([a-z][a-z-]*)`) })

// adapted returns a diagnostic with advice on the flags that would mend it, but for those that the running command lacks.
func (a *app) adapted(d *diag.Diagnostic) *diag.Diagnostic {
	if a.command == nil || d.Code == codeUsage {
		return d
	}
	d = withFlagAdvice(a.withRunFlags(d))
	changed := *d
	changed.Hints = nil
	for _, hint := range d.Hints {
		clauses := slices.DeleteFunc(strings.Split(hint, "; "), a.namesMissingFlag)
		if len(clauses) > 0 {
			changed.Hints = append(changed.Hints, strings.Join(clauses, "; "))
		}
	}
	return &changed
}

// namesMissingFlag reports whether a clause names a flag of some other command, and does not say of which.
func (a *app) namesMissingFlag(clause string) bool {
	if !strings.Contains(clause, "--") {
		return false
	}
	for _, mention := range flagMention().FindAllStringSubmatch(clause, -1) {
		before, name := mention[1], mention[2]
		owners := commandsWith(a.command.Root(), name)
		if len(owners) > 0 && !a.uses(name) && !slices.Contains(owners, before) {
			return true
		}
	}
	return false
}
