package main

// This file holds a command line to its form: how many arguments it has, and which words a flag takes.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/cli/memory"
	"github.com/xmltir/xmltir/internal/spell"
)

const codeUsage diag.Code = "usage"

// usagef returns the error for a command line that makes no sense.
func usagef(format string, args ...any) error { return usageDiagnostic(fmt.Sprintf(format, args...)) }

func usageDiagnostic(message string) *diag.Diagnostic {
	return &diag.Diagnostic{Class: diag.NoVerdict, Code: codeUsage, Message: message}
}

// commandLineError makes a usage error of one that cobra found while it parsed the command line.
func commandLineError(err error) error {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		return d
	}
	// Cobra spreads its suggestions over several lines.
	message := strings.Replace(err.Error(), "\n\nDid you mean this?", "; did you mean", 1)
	return usageDiagnostic(strings.Join(strings.Fields(message), " "))
}

// noLimit is the most arguments of a command that takes any number.
const noLimit = -1

// arguments accepts from least to most arguments.
func arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least {
			return tooFewArguments(command)
		}
		if most != noLimit && len(args) > most {
			return fmt.Errorf("too many arguments for xmltir %s", command.Use)
		}
		return nil
	}
}

func tooFewArguments(command *cobra.Command) error {
	d := usageDiagnostic("too few arguments for xmltir " + command.Use)
	records, _ := command.Flags().GetStringArray("each") // none, if the command has no such flag or it takes no name
	if len(records) > 0 {
		d.AddHint("--each takes the name of an element, and here that is %q", records[len(records)-1])
	}
	return d
}

// A size is the value of a flag that takes a number of bytes, with or without a unit.
type size[T int | int64] struct{ bytes *T }

func (s size[T]) String() string { return memory.Size(*s.bytes).String() }
func (s size[T]) Type() string   { return "SIZE" }

func (s size[T]) Set(text string) error {
	bytes, err := strconv.ParseInt(text, 0, 64) // every form that a flag for a number takes
	if err != nil {
		var withUnit memory.Size
		if err := withUnit.Set(text); err != nil {
			return err
		}
		bytes = int64(withUnit)
	}
	if int64(T(bytes)) != bytes {
		return strconv.ErrRange
	}
	*s.bytes = T(bytes)
	return nil
}

// A choice is the value of a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

// choiceFlag adds a flag that takes one of the words, and by default the first.
func choiceFlag(command *cobra.Command, value *string, name, usage string, words ...string) {
	*value = words[0]
	command.Flags().Var(choice{value, words}, name, usage)
	// This fails only for a flag that is unknown, or that already has a completion.
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice) String() string { return *c.value }
func (c choice) Type() string   { return strings.Join(c.words, "|") }

func (c choice) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return errors.New("it must be " + spell.Or(c.words))
	}
	*c.value = word
	return nil
}
