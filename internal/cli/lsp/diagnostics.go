package lsp

import (
	"context"
	"os"
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/prelude"
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/typesys/syntax"
)

const methodPublish = "textDocument/publishDiagnostics"

// refresh checks the buffers that are out of date and publishes what it finds, until it is interrupted.
func (s *server) refresh(ctx context.Context) {
	for _, b := range s.buffers {
		s.logFailure(ctx, guarded(func() error {
			s.recheck(ctx, b)
			return nil
		}))
		if ctx.Err() != nil {
			return
		}
	}
}

func (s *server) recheck(ctx context.Context, b *buffer) {
	b.reads.renew()
	if b.checked == b.state() {
		return
	}
	found := b.language.check(ctx)
	if ctx.Err() != nil {
		return
	}
	b.checked = b.state()
	b.diagnostics = found
	s.publish(ctx, b)
	if !isDTDModule(b) {
		s.publishModules(ctx)
	}
}

// publishModules is for when the findings of a buffer have changed, since some may lie in a module of its DTD.
func (s *server) publishModules(ctx context.Context) {
	for _, b := range s.buffers {
		if isDTDModule(b) {
			s.publish(ctx, b)
		}
	}
}

func (s *server) publish(ctx context.Context, b *buffer) {
	files := s.newLocator()
	shown := []diagnostic{}
	for _, d := range slices.Concat(b.diagnostics, s.foundByReaders(b)) {
		if s.options.Reword != nil {
			d = s.options.Reword(d)
		}
		shown = append(shown, files.convert(d, b))
	}
	s.notify(ctx, methodPublish, publishDiagnosticsParams{URI: b.uri, Version: &b.version, Diagnostics: shown})
}

// foundByReaders returns what the other buffers have found in a module of a DTD, which cannot be judged by itself.
func (s *server) foundByReaders(module *buffer) diag.List {
	if !isDTDModule(module) {
		return nil
	}
	var found diag.List
	seen := map[string]bool{}
	for _, reader := range s.buffers {
		for _, d := range reader.diagnostics {
			if s.byName(d.Position.File) == module && !seen[d.Error()] {
				seen[d.Error()] = true
				found = append(found, d)
			}
		}
	}
	return found
}

// ownOrErrors leaves out the warnings about other files, which are shown when those are open.
func ownOrErrors(list diag.List, b *buffer) diag.List {
	return slices.DeleteFunc(slices.Clone(list), func(d *diag.Diagnostic) bool {
		return d.Class == diag.Warning && d.Position.File != b.name
	})
}

// A locator turns positions in any file into locations. It reads each file once.
type locator struct {
	workspace *workspace
	files     map[string]locatedFile
}

// A locatedFile has no text if the name is not that of a file, as the prelude's is not.
type locatedFile struct {
	uri  string
	text *text
}

func (w *workspace) newLocator() *locator {
	return &locator{workspace: w, files: map[string]locatedFile{}}
}

func (l *locator) locate(at diag.Position, characters int) (found location, isFile bool) {
	file, known := l.files[at.File]
	if !known {
		file = l.read(at.File)
		l.files[at.File] = file
	}
	if file.text == nil {
		return location{}, false
	}
	return location{URI: file.uri, Range: file.text.marked(at, characters)}, true
}

func (l *locator) read(name string) locatedFile {
	if name == "" || name == prelude.Name {
		return locatedFile{}
	}
	if b := l.workspace.byName(name); b != nil {
		return locatedFile{b.uri, b.text()}
	}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return locatedFile{}
	}
	data, err := os.ReadFile(name)
	if err != nil {
		return locatedFile{}
	}
	// This decodes UTF-16, and drops a byte-order mark as an editor does. A legacy encoding is taken for a byte to a character.
	if decoded, err := syntax.NewFile(name, data); err == nil {
		return locatedFile{fileURI(name), newText(decoded.Text())}
	}
	return locatedFile{fileURI(name), newText(string(data))}
}

// convert returns a diagnostic as a buffer shows it. One that lies in another file stands at the top, and leads there.
func (l *locator) convert(d *diag.Diagnostic, b *buffer) diagnostic {
	result := diagnostic{Severity: severityOf(d), Code: string(d.Code), Source: "xmltir", Message: d.Message}
	at, isFile := l.locate(d.Position, max(d.Excerpt.Length, 1))
	if isFile && at.URI == b.uri {
		result.Range = at.Range
	} else {
		result.Range = b.text().between(0, len(b.text().line(0)))
		result.Message = d.Error()
		if isFile {
			result.Related = append(result.Related, relatedInformation{at, d.Message})
		}
	}
	for _, hint := range d.Hints {
		result.Message += "\nhint: " + hint
	}
	for _, note := range d.Notes {
		if at, isFile := l.locate(note.Position, max(note.Excerpt.Length, 1)); isFile {
			result.Related = append(result.Related, relatedInformation{at, note.Message})
		} else {
			result.Message += "\nnote: " + note.Message
		}
	}
	return result
}

func severityOf(d *diag.Diagnostic) severity {
	switch {
	case d.Code == parse.CodeNoDTD: // an editor hands over every XML file, and most are not meant to have a DTD
		return severityInformation
	case d.Class == diag.Warning:
		return severityWarning
	}
	return severityError
}
