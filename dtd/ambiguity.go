package dtd

import (
	"fmt"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/term"
)

const codeAmbiguous diag.Code = "ambiguous-model"

// Ambiguity returns a warning if the content model of one of d's elements is not 1-unambiguous (XML 1.0, appendix E),
// and otherwise nil. The warning shows the two positions that clash and the children that lead to them.
func (d *DTD) Ambiguity(e *Element) *diag.Diagnostic {
	const shown = 8
	if !e.Declared || e.Tag.Content != term.ElementContent {
		return nil
	}
	clash := e.Automaton().Ambiguity()
	if clash == nil {
		return nil
	}
	var children []string
	for _, symbol := range clash.Prefix {
		children = append(children, "<"+d.BySymbol(symbol).Tag.Name+">")
	}
	if len(children) > shown {
		children = append([]string{"..."}, children[len(children)-shown:]...)
	}
	where := "as the first child"
	if len(children) > 0 {
		where = "after " + strings.Join(children, " ")
	}
	name := d.BySymbol(clash.First.Symbol).Tag.Name
	return &diag.Diagnostic{
		Class:    diag.Warning,
		Code:     codeAmbiguous,
		Position: e.Position,
		Excerpt:  e.Excerpt,
		Message:  fmt.Sprintf("the content model of <%s> is ambiguous: %s, <%s> can match in two places", e.Tag.Name, where, name),
		Hints:    []string{"xmltir still checks it exactly, but other validators may refuse it or leave it unchecked"},
		Notes: []diag.Note{
			e.Leaves[clash.First.Mark].Note("it could be this " + name),
			e.Leaves[clash.Second.Mark].Note("or this one"),
		},
	}
}
