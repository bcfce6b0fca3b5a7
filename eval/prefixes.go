package eval

// A DTD knows nothing of namespaces, so an element that is taken from under the declaration of its prefix is still
// valid. But a reader that does know them would refuse it.

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/xml/validity"
	"github.com/xmltir/xmltir/internal/xml/xmlwriter"
	"github.com/xmltir/xmltir/term"
)

// bindPrefixes returns the root of a result with a declaration of each prefix that lacks one, where the DTD lets the
// root have it and says what it is. It warns of the others, unless the DTD has no declaration of the prefix at all.
func (m *machine) bindPrefixes(d *dtd.DTD, root *term.Node) *term.Node {
	if !m.declaresPrefixes(d) { // looking through the result would be 7% of pruning vgmplay.xml
		return root
	}
	for _, prefix := range xmlwriter.UnboundPrefixes(root) {
		name := "xmlns:" + prefix
		declared, namespaces := namespacesOf(d, name)
		slot := slices.IndexFunc(root.Tag.Attrs, func(a term.AttrSlot) bool { return a.Name == name })
		switch {
		case slot >= 0 && len(namespaces) == 1:
			bound := *root
			bound.Attrs = append([]term.Attr{{Slot: slot, Value: namespaces[0]}}, root.Attrs...)
			root = &bound
		case declared && m.options.Document.Warn != nil:
			warning := m.checked.At.Diagnostic(diag.Warning, xmlwriter.CodeValue, "the result uses the prefix "+prefix+" outside any element that declares it")
			m.options.Document.Warn(warning.AddHint("it is valid, but a reader that knows namespaces needs %s", name))
		}
	}
	return root
}

// declaresPrefixes reports whether some element of a DTD may declare a prefix.
func (m *machine) declaresPrefixes(d *dtd.DTD) bool {
	declares, known := m.prefixed[d]
	if !known {
		isDeclaration := func(a *dtd.Attribute) bool { return strings.HasPrefix(a.Name, "xmlns:") }
		declares = slices.ContainsFunc(d.Elements(), func(e *dtd.Element) bool { return slices.ContainsFunc(e.Attributes, isDeclaration) })
		m.prefixed[d] = declares
	}
	return declares
}

// namespacesOf reports whether some element may have the named attribute, and returns its different defaults.
func namespacesOf(d *dtd.DTD, name string) (declared bool, defaults []string) {
	for _, e := range d.Elements() {
		for _, a := range e.Attributes {
			if a.Name != name {
				continue
			}
			declared = true
			if validity.HasDefault(a) && strings.TrimSpace(a.Default) != "" && !slices.Contains(defaults, a.Default) {
				defaults = append(defaults, a.Default)
			}
		}
	}
	return declared, defaults
}
