package main

// This file is what the command says on standard error, and the exit code that goes with it.

import (
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/term"

	"github.com/xmltir/xmltir/diag"
)

func exitCode(class diag.Class) int {
	switch class {
	case diag.Warning:
		return 0
	case diag.Invalid, diag.Malformed:
		return 1
	default:
		return 2
	}
}

// reported is the error of a command that has printed its diagnostics itself. It is the weightiest of their classes.
type reported diag.Class

func (reported) Error() string { return "the errors have been reported" }

// report prints diagnostics to standard error.
func (a *app) report(list ...*diag.Diagnostic) {
	if len(list) > 0 {
		_, _ = io.WriteString(a.stderr, a.allAdapted(list).Render(a.style)) // there is no one left to tell of a failure
	}
}

func (a *app) allAdapted(list diag.List) diag.List {
	var adapted diag.List
	for _, d := range list {
		adapted = append(adapted, a.adapted(d))
	}
	return adapted
}

// sayf prints to standard error. The strings among its arguments may be names of files, so it makes them printable.
func (a *app) sayf(format string, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = diag.Printable(text)
		}
	}
	_, _ = fmt.Fprintf(a.stderr, format, args...)
}

func isTerminal(w io.Writer) bool {
	return isAnyTerminal(w) && os.Getenv("TERM") != "dumb"
}

// isAnyTerminal reports whether w is a terminal, even one that knows no escape sequences.
func isAnyTerminal(w io.Writer) bool {
	if y, ok := w.(yielder); ok {
		w = y.Writer
	}
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func styleFor(w io.Writer) diag.Style {
	return diag.Style{Color: isTerminal(w) && os.Getenv("NO_COLOR") == ""}
}

// plural returns "1 file" or "2 files".
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// pointsInto reports whether any of the diagnostics is placed in the named file.
func pointsInto(list diag.List, name string) bool {
	return slices.ContainsFunc(list, func(d *diag.Diagnostic) bool { return d.Position.File == name })
}

// amendLast returns a list in which the last diagnostic is changed. It works on copies, since the fault of a cached DTD
// is shared by all the documents that use it.
func amendLast(list diag.List, change func(*diag.Diagnostic)) diag.List {
	last := *list[len(list)-1]
	last.Notes = slices.Clone(last.Notes)
	last.Hints = slices.Clone(last.Hints)
	change(&last)
	amended := slices.Clone(list)
	amended[len(amended)-1] = &last
	return amended
}
