package main

// This file explains a flag that cannot be parsed. Most are known from another command, so it says what this one has
// in their place.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/xmltir/xmltir/internal/spell"
)

// A commandFlag is the long name of a flag, as given to a command.
type commandFlag struct{ command, flag string }

// missingFlags says what to do in place of a flag that a command lacks on purpose.
var missingFlags = map[commandFlag]string{
	{"validate", "recover"}: "validate never mends; xmltir query --recover --diff doc FILE shows the repairs",
	{"validate", "infer"}:   "any document is valid under its inferred DTD; --well-formed checks only syntax",
	{"convert", "preserve"}: editWithQuery,
	{"convert", "in-place"}: editWithQuery,
	{"convert", "diff"}:     editWithQuery,
	{"run", "infer"}:        importSample,
	{"check", "infer"}:      importSample,
	{"types", "recover"}:    "write a DTD with xmltir infer --recover, and give that to types",
	{"infer", "jobs"}:       "infer reads its inputs one after another, so leave the flag out",
	{"fmt", "write"}:        "did you mean -w, or --in-place?",
}

const (
	editWithQuery = "convert writes its result afresh; xmltir query and xmltir run edit a file, and have this flag"
	importSample  = `a program's types come from its imports: import "sample.xml" as X infers them, or import what xmltir infer writes`
)

// formatFlags all choose the form of what a command writes: of a result, of a report, or of types.
var formatFlags = []string{"to", "format", "lang"}

// flagError is the error for a flag that the command lacks, or whose value it cannot read.
func flagError(command *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return valueError(invalid)
	}
	d := usageDiagnostic(err.Error())
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if hint := unknownFlagHint(command, unknown); hint != "" {
			d.AddHint("%s", hint)
		}
	}
	return d
}

// valueError says what a flag takes, where pflag would quote the error of package strconv.
func valueError(err *pflag.InvalidValueError) error {
	flag := err.GetFlag()
	switch {
	case !errors.Is(err, strconv.ErrSyntax):
		return err
	case flag.Value.Type() == "bool":
		return usagef("--%s takes no value here, but has %q", flag.Name, err.GetValue())
	}
	return usagef("--%s takes a whole number from 0 up, but has %q", flag.Name, err.GetValue())
}

// unknownFlagHint returns what to give in place of a flag, or "".
func unknownFlagHint(command *cobra.Command, unknown *pflag.NotExistError) string {
	name := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		if strings.HasPrefix(letters, "//") { // as in -//W3C//DTD SVG 1.1//EN
			return "put -- before a public identifier, so that it is not taken for a flag"
		}
		name = longName(command.Root(), name)
		if name == "" {
			return ""
		}
	}
	if hint, ok := missingFlags[commandFlag{command.Name(), name}]; ok {
		return hint
	}
	if own := ownFormatFlag(command); own != nil && slices.Contains(formatFlags, name) {
		return fmt.Sprintf("%s has --%s %s", command.Name(), own.Name, own.Value.Type())
	}
	if command.Flag(name) != nil { // it was given by the letter that another command has for it
		return "did you mean --" + name + "?"
	}
	if owners := commandsWith(command.Root(), name); owners != nil {
		return fmt.Sprintf("--%s is a flag of %s", name, spell.And(owners))
	}
	var names []string
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if closest := spell.Closest(name, names); closest != "" {
		return "did you mean --" + closest + "?"
	}
	return ""
}

// longName returns the name of the flag that some command has under a letter, or "".
func longName(root *cobra.Command, letter string) string {
	if len(letter) != 1 { // pflag panics on any other
		return ""
	}
	for _, command := range root.Commands() {
		if flag := command.Flags().ShorthandLookup(letter); flag != nil {
			return flag.Name
		}
	}
	return ""
}

// ownFormatFlag returns the one of formatFlags that a command has, or nil.
func ownFormatFlag(command *cobra.Command) *pflag.Flag {
	for _, name := range formatFlags {
		if flag := command.Flag(name); flag != nil {
			return flag
		}
	}
	return nil
}

// commandsWith returns the names of the commands that have a flag.
func commandsWith(root *cobra.Command, flag string) []string {
	var names []string
	for _, command := range root.Commands() {
		if command.Flag(flag) != nil {
			names = append(names, command.Name())
		}
	}
	return names
}
