package lsp

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/schema/lint"
)

// A dtdFile is a DTD, or a module of one. A module means something only within the DTD that includes it, so it is
// known through the other buffers that have read it.
type dtdFile struct {
	*buffer
	isModule bool
	last     *dtd.DTD // from the last text that compiled, or nil
}

func isDTDModule(b *buffer) bool {
	file, isDTD := b.language.(*dtdFile)
	return isDTD && file.isModule
}

// compile returns the DTD of the current text, or nil, with what reading it had to say.
func (f *dtdFile) compile(ctx context.Context) (*dtd.DTD, diag.List) {
	var warnings diag.List
	options := f.reads.options()
	options.DTD = ""
	options.Warn = func(d *diag.Diagnostic) { warnings = append(warnings, d) }
	schema, err := document.Compile(ctx, bytes.NewReader(f.bytes()), options)
	if err != nil {
		return nil, append(warnings, diag.From(err)...)
	}
	f.last = schema.DTD()
	return f.last, warnings
}

func (f *dtdFile) check(ctx context.Context) diag.List {
	if f.isModule {
		return nil
	}
	d, warnings := f.compile(ctx)
	if d == nil {
		return warnings
	}
	root := d.Element(f.reads.shared.Root)
	if root != nil && !root.Declared {
		root = nil
	}
	return lint.Merge(warnings, lint.Check(d, root))
}

// declarations returns the DTD that the file is, or is a part of. It is nil if there is none that compiles.
func (f *dtdFile) declarations(ctx context.Context) *dtd.DTD {
	for _, other := range f.reads.workspace.buffers {
		if !f.isModule || isDTDModule(other) || !other.reads.has(f.buffer) {
			continue
		}
		other.reads.renew()
		switch whole := other.language.(type) {
		case *dtdFile:
			return whole.declarations(ctx)
		case *xmlDocument:
			return whole.declarations(ctx)
		}
	}
	if d, _ := f.compile(ctx); d != nil {
		return d
	}
	return f.last
}

func (f *dtdFile) explain(ctx context.Context, offset int) explanation {
	d := f.declarations(ctx)
	if d == nil {
		return explanation{}
	}
	return explainDeclared(d, f.text().content, offset)
}

// explainDeclared explains the name at an offset among declarations.
func explainDeclared(d *dtd.DTD, content string, offset int) explanation {
	from := nameStart(content, offset)
	to := nameEnd(content, offset)
	name := content[from:to]
	before := content[:from]
	begun := before[max(strings.LastIndex(before, "<!"), 0):] // the declaration so far
	head := strings.Fields(begun)
	var found explanation
	switch {
	case strings.HasSuffix(before, "%") || slices.Equal(head, []string{"<!ENTITY", "%"}):
		found = explainEntity(d.Parameter(name), "% ")
	case strings.HasSuffix(before, "&") || slices.Equal(head, []string{"<!ENTITY"}):
		found = explainEntity(d.Entity(name), "")
	case surroundingsAt(content, to).piece.kind == unparsed:
	case strings.HasPrefix(begun, "<!NOTATION") || namesFile(head):
	case len(head) >= 2 && head[0] == "<!ATTLIST":
		if !endsInValue(begun) {
			e := d.Element(head[1])
			found = explainAttribute(e, attributeOf(e, name))
		}
	default:
		found = explainElement(d, name)
	}
	return found.at(from, to)
}

// namesFile reports whether the words that begin a declaration are those of an external entity.
func namesFile(head []string) bool {
	isEntity := len(head) > 0 && head[0] == "<!ENTITY"
	return isEntity && (slices.Contains(head, "SYSTEM") || slices.Contains(head, "PUBLIC"))
}

// endsInValue reports whether the beginning of an ATTLIST ends within an enumeration or a default.
func endsInValue(begun string) bool {
	var closer rune
	for _, r := range begun {
		switch {
		case r == closer:
			closer = 0
		case closer != 0:
		case r == '(':
			closer = ')'
		case r == '"' || r == '\'':
			closer = r
		}
	}
	return closer != 0
}

func (f *dtdFile) complete(_ context.Context, cursor int) (int, []completionItem) { return cursor, nil }
