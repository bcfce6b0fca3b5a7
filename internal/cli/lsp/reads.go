package lsp

// Compiling a large DTD takes longer than all else that a keystroke needs, so each buffer keeps its DTDs. It also keeps
// a stamp of every file that it has read. If one differs, what was compiled is dropped and the buffer is checked again.

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/lang/load"
	"github.com/xmltir/xmltir/internal/xml/scan"
)

// A stamp tells one content of a file from another. It is zero if there is no such file.
type stamp struct {
	revision       int   // of its buffer, if it is open
	size, modified int64 // otherwise
}

// reads is the resolver of one buffer. Only the worker uses it.
type reads struct {
	workspace *workspace
	owner     *buffer
	files     locate.Files
	shared    document.Options

	generation int // counts the changes in what has been read
	stamps     map[string]stamp
	missed     bool // whether a file was not to be had
	subsets    *document.Cache
	imports    map[string]*document.Schema
}

func newReads(w *workspace, owner *buffer, options Options) *reads {
	r := &reads{workspace: w, owner: owner, files: options.Files, shared: options.Document}
	if owner.isPath {
		// The policy gives a document its own folder only once it is on the disk.
		r.files.Allow = append(slices.Clone(r.files.Allow), filepath.Dir(owner.name))
	}
	r.forget()
	return r
}

func (r *reads) forget() {
	r.stamps = map[string]stamp{}
	r.subsets = &document.Cache{}
	r.imports = map[string]*document.Schema{}
}

// options returns how the buffer's text and all that it refers to are read.
func (r *reads) options() document.Options {
	options := r.shared
	options.Name = r.owner.name
	options.Resolver = r
	options.Cache = r.subsets
	return options
}

// renew starts a new generation if a file that was read has changed.
func (r *reads) renew() {
	for _, name := range slices.Collect(maps.Keys(r.stamps)) {
		if r.stamps[name] == r.stampOf(name) {
			continue
		}
		r.generation++
		if extensionOf(name) != ".tir" {
			r.forget()
			return
		}
		delete(r.stamps, name) // no DTD depends on a module
	}
}

func (r *reads) retryMisses() {
	if r.missed {
		r.missed = false
		r.generation++
	}
}

// retryNamesakes starts a new generation if a file may hide one of the same name that was read from another folder.
func (r *reads) retryNamesakes(name string) {
	for read := range r.stamps {
		if filepath.Base(read) == filepath.Base(name) && realName(read) != realName(name) {
			r.generation++
			r.forget()
			return
		}
	}
}

func (r *reads) stampOf(name string) stamp {
	if b := r.workspace.byName(name); b != nil {
		return stamp{revision: b.revision}
	}
	info, err := os.Stat(name)
	if err != nil {
		return stamp{}
	}
	return stamp{size: info.Size(), modified: info.ModTime().UnixNano()}
}

// has reports whether the file of another buffer is among those that were read.
func (r *reads) has(other *buffer) bool {
	for name := range r.stamps {
		if realName(name) == other.realName {
			return true
		}
	}
	return false
}

// Resolve implements [dtd.Resolver].
func (r *reads) Resolve(ctx context.Context, request dtd.Request) (dtd.Resource, error) {
	overlay := load.Overlay{Under: r.files, Text: r.unsavedText, MayBeNew: r.mayBeNew}
	resource, err := overlay.Resolve(ctx, request)
	if err != nil {
		r.missed = true
		return resource, err
	}
	if _, known := r.stamps[resource.Name]; !known { // the oldest stamp is the one that what is kept may depend on
		r.stamps[resource.Name] = r.stampOf(resource.Name)
	}
	return resource, nil
}

func (r *reads) unsavedText(name string) ([]byte, bool) {
	b := r.workspace.byName(name)
	if b == nil {
		return nil, false
	}
	return b.bytes(), true
}

// mayBeNew stands in for the read policy where there is no file for it to judge.
func (r *reads) mayBeNew(path string) bool {
	if r.files.Trusted {
		return true
	}
	if _, isDTD := r.workspace.byName(path).language.(*dtdFile); isDTD {
		return true
	}
	return slices.ContainsFunc(r.files.Allow, func(folder string) bool {
		inside, err := filepath.Rel(realName(folder), realName(filepath.Dir(path)))
		return err == nil && filepath.IsLocal(inside)
	})
}

// Compile implements [load.Compiler].
func (r *reads) Compile(ctx context.Context, resource dtd.Resource, options document.Options) (*document.Schema, error) {
	if schema := r.imports[resource.Name]; schema != nil {
		return schema, nil
	}
	schema, err := document.Compile(ctx, resource.Body, options)
	if err == nil {
		r.imports[resource.Name] = schema
	}
	return schema, err
}

// bytes returns the buffer as a file would hold it.
func (b *buffer) bytes() []byte { return asUTF8(b.text().content) }

// asUTF8 corrects the encoding that a text declares, since the editor has decoded it already.
func asUTF8(content string) []byte { return scan.Recode([]byte(content), "UTF-8") }
