package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/cli/source"
)

func (v *validateCommand) print(w io.Writer, in source.File, list diag.List) error {
	if v.format == "json" {
		return v.writeVerdict(w, v.format, in.Name(), list)
	}
	list = slices.DeleteFunc(list, v.repeats)
	// A fault in a DTD or an entity is placed there, which leaves open which document of a batch it spoils.
	if list.Class() != diag.Warning && !pointsInto(list, in.Name()) {
		list = amendLast(list, func(d *diag.Diagnostic) {
			d.Notes = append(d.Notes, diag.Note{Position: diag.Position{File: in.Name()}, Message: "met while reading this document"})
		})
	}
	var err error
	switch {
	case v.format == "github":
		err = v.writeVerdict(w, v.format, in.Name(), list)
	case v.output != "":
		_, err = io.WriteString(w, v.allAdapted(list).Render(diag.Style{}))
	default:
		v.report(list...)
	}
	return err
}

func (v *validateCommand) summary(files int, counts []int) string {
	words := statuses
	words[diag.NoVerdict] = "with no verdict"
	if v.wellFormed {
		words[diag.Warning] = "well-formed"
	}
	var parts []string
	for class, count := range counts {
		if count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", count, words[class]))
		}
	}
	return plural(files, "file") + ": " + strings.Join(parts, ", ")
}
