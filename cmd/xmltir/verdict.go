package main

// This file is --format: the reports on a file that are meant for a program to read.

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
)

// reportFormatFlag adds --format.
func reportFormatFlag(command *cobra.Command, format *string) {
	choiceFlag(command, format, "format", "how to report", "text", "json", "github")
}

// writeVerdict writes the diagnostics of the named file in a format other than text.
func (a *app) writeVerdict(w io.Writer, format, name string, list diag.List) error {
	list = a.allAdapted(list)
	if format == "json" {
		return writeJSON(w, verdict(name, list))
	}
	_, err := io.WriteString(w, annotations(list))
	return err
}

// statuses are the verdicts on a file, by the weightiest class of its diagnostics.
var statuses = [...]string{diag.Warning: "valid", diag.Invalid: "invalid", diag.Malformed: "malformed", diag.NoVerdict: "error"}

type jsonVerdict struct {
	File        string           `json:"file"`
	Status      string           `json:"status"`
	Diagnostics []jsonDiagnostic `json:"diagnostics"`
}

type jsonDiagnostic struct {
	Severity string    `json:"severity"`
	Code     diag.Code `json:"code"`
	jsonPosition
	Message string `json:"message"`
}

func verdict(name string, list diag.List) jsonVerdict {
	v := jsonVerdict{File: name, Status: statuses[list.Class()], Diagnostics: []jsonDiagnostic{}}
	for _, d := range list {
		at := jsonPosition(d.Position)
		at.File = cmp.Or(at.File, name)
		message := strings.Join(append([]string{d.Message}, d.Hints...), "; ")
		v.Diagnostics = append(v.Diagnostics, jsonDiagnostic{d.Class.Severity(), d.Code, at, message})
	}
	return v
}

var (
	annotationData     = strings.NewReplacer("%", "%25", "\n", "%0A")
	annotationProperty = strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
)

// annotations returns diagnostics as the workflow commands of GitHub Actions.
func annotations(list diag.List) string {
	var b strings.Builder
	for _, d := range list {
		fmt.Fprintf(&b, "::%s file=%s,", d.Class.Severity(), annotationProperty.Replace(diag.Printable(d.Position.File)))
		if d.Position.Line > 0 {
			fmt.Fprintf(&b, "line=%d,col=%d,", d.Position.Line, d.Position.Column)
		}
		lines := []string{d.Message}
		for _, hint := range d.Hints {
			lines = append(lines, strings.Split(hint, "\n")...)
		}
		for _, note := range d.Notes {
			lines = append(lines, note.Position.String()+": "+note.Message)
		}
		for i, line := range lines {
			lines[i] = diag.Printable(line)
		}
		fmt.Fprintf(&b, "title=%s::%s\n", d.Code, annotationData.Replace(strings.Join(lines, "\n")))
	}
	return b.String()
}
