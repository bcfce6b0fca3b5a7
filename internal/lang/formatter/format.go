// Package formatter lays out programs.
//
// As in gofmt, the author chooses where lines break, and all other white space follows from the concrete tree. The
// printer writes each leaf as it stands, and decides only what goes between two of them. By the tree's invariants that
// is white space with no meaning, since the text of an XML literal is in leaves. The result is then parsed again and
// compared, so that a fault in a rule is an error and never another program.
package formatter

import (
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/cst"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Source returns a program laid out, in UTF-8 with line feeds. Its error is a [diag.List], as for a syntax error.
func Source(name string, source []byte) (string, error) {
	file, err := syntax.NewFile(name, source)
	if err != nil {
		return "", err
	}
	_, tree := syntax.ParseTree(file)
	if errs := tree.Errors(); errs != nil {
		return "", errs
	}
	p := printer{source: file.Text()}
	p.declarations(tree.Nodes)
	result := p.out.String()
	if !p.parsesTo(tree.Nodes, result) {
		fault := ir.InternalError("the new layout would change the program")
		fault.Position = diag.Position{File: name}
		return "", diag.List{fault}
	}
	return result, nil
}

// parsesTo reports whether a text has the given tree, but for its layout.
func (p *printer) parsesTo(nodes []cst.Node, text string) bool {
	file, err := syntax.NewFile("", []byte(text))
	if err != nil {
		return false
	}
	_, tree := syntax.ParseTree(file)
	var same func(old, formatted part) bool
	same = func(old, formatted part) bool {
		if old.Kind != formatted.Kind {
			return false
		}
		if old.Children == nil {
			return old.leaf() == formatted.text
		}
		return slices.EqualFunc(newForm(old.Node, p.source).parts, newForm(formatted.Node, text).parts, same)
	}
	return slices.EqualFunc(partsOf(nodes, p.source), partsOf(tree.Nodes, text), same)
}
