// Package diag holds the one message type that every stage of xmltir reports with, and prints it.
package diag

import (
	"errors"
	"fmt"
	"strings"
)

// A Position is a place in a file. Lines and columns count from 1, and columns count characters.
// A Line of 0 stands for the file as a whole.
type Position struct {
	File         string
	Line, Column int
}

// String returns "file:line:column", leaving out the parts that are not known.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.File == "":
		return fmt.Sprintf("%d:%d", p.Line, p.Column)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// An Excerpt is the source line of a position, or a part of that line when it is long.
type Excerpt struct {
	Text   string // without its line end; empty when the source is not at hand
	Offset int    // how many characters of Text come before the position
	Length int    // how many characters to underline; at least one is
}

// A Class says what a diagnostic means for the verdict. A later class outweighs an earlier one.
type Class uint8

const (
	// Warning leaves the input acceptable.
	Warning Class = iota
	// Invalid is input that can be read but breaks a rule: an invalid document, an ill-typed program, a failed run.
	Invalid
	// Malformed is input that is not well-formed XML or JSON, or not in the language's syntax.
	Malformed
	// NoVerdict is a failure to judge the input: an unreadable file, a DTD not found, a read refused, a limit reached.
	NoVerdict
)

// Severity returns "warning" or "error".
func (c Class) Severity() string {
	if c == Warning {
		return "warning"
	}
	return "error"
}

// A Code names a kind of diagnostic, such as "unexpected-element". Codes are stable; messages are not.
type Code string

// A Note points at a second place that explains a diagnostic, such as the declaration that was broken.
type Note struct {
	Position Position
	Excerpt  Excerpt
	Message  string
}

// A Diagnostic is one located error or warning.
type Diagnostic struct {
	Class    Class
	Code     Code
	Position Position
	Excerpt  Excerpt
	Message  string   // one line, in lower case and with no full stop
	Hints    []string // what to do about it, or further facts
	Notes    []Note
	Cause    error // the failure behind it, such as an I/O error or a context's error; often nil
}

// Error returns the position and message on one line.
func (d *Diagnostic) Error() string {
	if at := d.Position.String(); at != "" {
		return at + ": " + d.Message
	}
	return d.Message
}

// Unwrap returns the cause.
func (d *Diagnostic) Unwrap() error { return d.Cause }

// A List is diagnostics in the order they are to be read. As an error it holds at least one that is not a warning,
// and [errors.As] opens it both as a List and as its first such *Diagnostic.
type List []*Diagnostic

// Class returns the weightiest class in the list, and Warning for an empty one.
func (l List) Class() Class {
	worst := Warning
	for _, d := range l {
		worst = max(worst, d.Class)
	}
	return worst
}

// Err returns the list as an error, or nil if it holds only warnings.
func (l List) Err() error {
	if l.Class() == Warning {
		return nil
	}
	return l
}

// Error returns a line for each diagnostic that is not a warning.
func (l List) Error() string {
	var lines []string
	for _, err := range l.Unwrap() {
		lines = append(lines, err.Error())
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns the diagnostics that are not warnings.
func (l List) Unwrap() []error {
	var errs []error
	for _, d := range l {
		if d.Class != Warning {
			errs = append(errs, d)
		}
	}
	return errs
}

// CodeIO is the code of a failure to read or write, and of any error that is not a diagnostic.
const CodeIO Code = "io"

// From returns the diagnostics that err holds. Any other error becomes one diagnostic of class NoVerdict,
// and nil becomes an empty list.
func From(err error) List {
	if err == nil {
		return nil
	}
	if list, ok := errors.AsType[List](err); ok {
		return list
	}
	if d, ok := errors.AsType[*Diagnostic](err); ok {
		return List{d}
	}
	return List{{Class: NoVerdict, Code: CodeIO, Message: err.Error(), Cause: err}}
}
