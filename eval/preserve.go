package eval

// With RunOptions.Preserve, the result is written as an edit of the input's own bytes. This file decides under which
// DOCTYPE, and checks it; package preserve makes the edit.

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"io/fs"
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/dtdreader"
	"github.com/xmltir/xmltir/internal/xml/misc"
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/internal/xml/preserve"
	"github.com/xmltir/xmltir/internal/xml/xmlwriter"
	"github.com/xmltir/xmltir/term"
)

// preservable returns an error unless the program, with its options, makes one document of another.
func (p *Program) preservable() error {
	o := p.options
	switch {
	case p.Input() == nil:
		return p.usage("main takes no document of a DTD, so there is no file to preserve")
	case !isOneElement(p.checked.Type) || o.Format == Lines && p.Format() != XML:
		return p.usage("the result is `%s`, which is not a document to take the place of the input", p.checked.Type)
	case p.Format() != XML || o.Indent || o.Fragment || o.NoDoctype || o.Document.Multi:
		return p.usage("what is preserved is one XML document, with its own layout and prolog")
	}
	return nil
}

// runPreserving is Run with Preserve.
func (p *Program) runPreserving(ctx context.Context, w io.Writer, input io.Reader, name string) error {
	if err := p.preservable(); err != nil {
		return err
	}
	var edit preserve.Edit
	edit.Source, input = preserve.Read(input, 0)
	options := p.readOptions(name)
	options.Repaired = func(name string, repair *diag.Diagnostic) {
		edit.Repaired = true
		edit.FalseStandalone = edit.FalseStandalone || repair.Code == dtdreader.CodeStandalone
		switch o := p.options.Document; {
		case o.Repaired != nil:
			o.Repaired(name, repair)
		case o.Warn != nil:
			o.Warn(repair)
		}
	}
	argument, doc, err := p.decode(ctx, p.checked.Input, input, options)
	if err != nil {
		return p.explainRoot(err)
	}
	preserve.Identify(doc.Root)
	edit.Old = doc.Root
	edit.Warn = p.options.Document.Warn
	edit.Reading = secondReading(options, doc.Schema.DTD())
	return p.evaluate(ctx, bufio.NewWriter(io.Discard), argument, doc, func(m *machine, result value) error {
		edit.New = &m.flat(result)[0]
		d := dtdOf(m.resultType(), edit.New)
		if d.Schema == doc.under {
			return m.writeEdit(w, edit, doc)
		}
		return m.writeMigration(w, edit, doc, d)
	})
}

// secondReading returns the options for reading again what has been read under a DTD.
func secondReading(o document.Options, under *dtd.DTD) parse.Options {
	options := parse.Options{
		Files:       dtdreader.Files{Resolver: o.Resolver, Document: o.Name},
		Fixed:       under,
		DTD:         o.DTD,
		XInclude:    o.XInclude,
		EntityNames: o.EntityNames,
		MaxErrors:   1,
		LenientDTD:  true,
	}
	options.Config.EntityNames = o.EntityNames
	options.Config.Limits.Depth = o.Limits.Depth
	options.Config.Limits.Token = o.Limits.Token
	options.Config.Limits.Expansion = o.Limits.Expansion
	return options
}

// writeEdit writes a result of the input's own DTD. It keeps the input's DOCTYPE, so it must be valid under that too.
func (m *machine) writeEdit(w io.Writer, edit preserve.Edit, input *source) error {
	joined := input.Schema.DTD()
	edit.Reader = joined
	named := m.namedEntities(input.under.DTD(), edit.New) // an equal value may come from a document that means others
	for _, e := range named {
		m.checkNotation(input.under.DTD(), e, joined.Notation(e.Notation))
	}
	isKnownValid := !m.options.Document.Recover // which lets references to missing IDs pass
	if isKnownValid && preserve.Equal(edit.Old, edit.New) {
		return preserve.Write(m.ctx, w, edit)
	}
	missing := slices.DeleteFunc(named, func(e unparsedEntity) bool { return e.means(joined.Entity(e.Name)) })
	if len(missing) > 0 { // it takes a reading of the result to tell whether their declarations will do
		edit.Declarations = m.declareEntities(missing, joined, "")
		return m.writeReadBack(w, edit, input.under, m.readOptions(input.name))
	}
	fault := xmlwriter.Check(joined, edit.New, false)
	own := input.OwnDTD()
	if fault == nil && own != nil && !input.under.Inferred() && !dtdreader.Alike(joined, own) {
		edit.Reader = own
		_, fault = xmlwriter.Retag(own, edit.New)
	}
	if fault != nil {
		return fault.Error(edit.New)
	}
	if edit.Repaired || edit.Reading.XInclude || own == nil && input.Doctype.Subset != "" {
		return m.writeReadBack(w, edit, input.under, m.readOptions(input.name))
	}
	return preserve.Write(m.ctx, w, edit)
}

// writeMigration writes a result of another DTD than the input's.
func (m *machine) writeMigration(w io.Writer, edit preserve.Edit, input *source, d *types.DTD) error {
	result := m.asDocument(m.ctx, d, edit.New, nil, "")
	if err := result.Encode(io.Discard, document.EncodeOptions{}); err != nil {
		return err
	}
	edit.New = result.Root
	edit.Migration = &dtd.ExternalID{}
	if !d.Schema.Inferred() {
		edit.Reader = d.Schema.DTD()
		edit.Migration = &result.Doctype.ExternalID
		edit.Declarations = result.Doctype.Subset
	}
	options := m.readOptions(input.name)
	options.DTD = ""
	if options.Resolver != nil && edit.Declarations == "" {
		options.Cache = nil // which serves one resolver
		options.Resolver = hidingResolver{options.Resolver, edit.Migration.SystemID}
	}
	return m.writeReadBack(w, edit, d.Schema, options)
}

// A hidingResolver does not find one file. The new DOCTYPE leads from where the result goes, and not from the input.
type hidingResolver struct {
	dtd.Resolver
	systemID string
}

// Resolve implements [dtd.Resolver].
func (h hidingResolver) Resolve(ctx context.Context, request dtd.Request) (dtd.Resource, error) {
	if request.SystemID == h.systemID {
		return dtd.Resource{}, fs.ErrNotExist
	}
	return h.Resolver.Resolve(ctx, request)
}

// writeReadBack writes an edit only if it reads back as the new tree. That is for edits whose meaning depends on more than
// the trees show: repairs, inclusions, new declarations, and an internal subset whose DTD could not be read.
func (m *machine) writeReadBack(w io.Writer, edit preserve.Edit, under *document.Schema, options document.Options) error {
	var text bytes.Buffer
	if err := preserve.Write(m.ctx, &text, edit); err != nil {
		return err
	}
	options.Recover = false
	options.Warn = nil
	back, err := under.Decode(m.ctx, bytes.NewReader(text.Bytes()), options)
	if m.ctx.Err() != nil {
		return err
	}
	if err != nil || !isSameDocument(back.Root, edit.New) {
		d := diag.New(diag.Invalid, preserve.CodeCannotPreserve, "the result would not read back the same if it kept the file's own text")
		d.Position.File = options.Name
		if err != nil {
			d.AddHint("%s", diag.From(err)[0].Message)
		}
		return diag.List{d}
	}
	_, err = w.Write(text.Bytes())
	return err
}

func isSameDocument(read, written *term.Node) bool {
	return preserve.Equal(read, written) || preserve.Equal(read, misc.Stripped(written))
}
