package lsp

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
)

// A language is what the server can do for one kind of file. Each buffer has its own, and offsets are in its text.
type language interface {
	check(ctx context.Context) diag.List
	explain(ctx context.Context, offset int) explanation
	// complete returns what may replace the text that starts at from and ends at the cursor.
	complete(ctx context.Context, cursor int) (from int, offers []completionItem)
}

// A buffer is a file that is open in the editor.
type buffer struct {
	uri      string
	name     string // for the checker and the validator: see fileName
	realName string
	isPath   bool
	language language
	reads    *reads

	version  int   // the editor's
	revision int   // the workspace's clock at the last edit
	raw      *text // as the editor has it
	normal   *text // nil until it is asked for

	checked     state // of which diagnostics are those below
	diagnostics diag.List
}

// A state identifies the text of a buffer together with that of all the files that it reads.
type state struct{ revision, generation int }

func (b *buffer) state() state { return state{b.revision, b.reads.generation} }

func (b *buffer) text() *text {
	if b.normal == nil {
		b.normal = b.raw.normalised()
	}
	return b.normal
}

// A workspace is the open buffers.
type workspace struct {
	buffers []*buffer // the one that was last edited comes first
	clock   int
}

func (w *workspace) byURI(id string) *buffer {
	name, _ := fileName(id)
	for _, b := range w.buffers {
		if b.name == name {
			return b
		}
	}
	return nil
}

// byName returns the buffer of the file that a resolver or a diagnostic names, or nil.
func (w *workspace) byName(name string) *buffer {
	resolved := realName(name)
	for _, b := range w.buffers {
		if b.name == name || b.realName == resolved {
			return b
		}
	}
	return nil
}

func (w *workspace) open(params documentParams, options Options) {
	item := params.TextDocument
	if old := w.byURI(item.URI); old != nil {
		w.close(old)
	}
	b := &buffer{uri: item.URI, raw: newText(item.Text)}
	b.name, b.isPath = fileName(item.URI)
	b.realName = realName(b.name)
	b.reads = newReads(w, b, options)
	switch extension := extensionOf(item.URI); {
	case extension == ".tir" || item.LanguageID == "tir":
		b.language = &program{buffer: b}
		b.reads.files.Trusted = true
	case extension == ".ent" || extension == ".mod":
		b.language = &dtdFile{buffer: b, isModule: true}
	case extension == ".dtd" || item.LanguageID == "dtd":
		b.language = &dtdFile{buffer: b}
	default:
		b.language = &xmlDocument{buffer: b}
	}
	w.touch(b, item.Version)
	w.filesMoved()
}

func extensionOf(name string) string { return strings.ToLower(filepath.Ext(name)) }

func (w *workspace) change(b *buffer, params documentParams) {
	for _, change := range params.ContentChanges {
		b.raw = b.raw.edited(change)
	}
	w.touch(b, params.TextDocument.Version)
}

// touch notes that a buffer has a new text.
func (w *workspace) touch(b *buffer, version int) {
	w.clock++
	b.revision = w.clock
	b.version = version
	b.normal = nil
	w.close(b)
	w.buffers = slices.Insert(w.buffers, 0, b)
}

func (w *workspace) close(b *buffer) {
	w.buffers = slices.DeleteFunc(w.buffers, func(other *buffer) bool { return other == b })
}

// filesMoved notes that files may have come to be: one that a buffer has looked for in vain, or one among the given
// that it would now find first.
func (w *workspace) filesMoved(uris ...string) {
	for _, b := range w.buffers {
		b.reads.retryMisses()
		for _, uri := range uris {
			name, _ := fileName(uri)
			b.reads.retryNamesakes(name)
		}
	}
}
