package main

// This file says which files a running program can reach: those that its command line hands it.

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/cli/output"
	"github.com/xmltir/xmltir/internal/cli/source"
)

// opener opens the files that are named, and those under an --allow folder.
func (a *app) opener(named []string) func(string) (io.ReadCloser, error) {
	return func(name string) (io.ReadCloser, error) {
		if slices.ContainsFunc(named, func(path string) bool { return isSamePath(path, name) }) {
			return a.open(source.Named(name))
		}
		for _, folder := range a.files.Allow {
			if inside, ok := within(folder, name); ok {
				file, err := os.OpenInRoot(folder, inside) // which follows no link out of the folder
				if err != nil {
					return nil, source.FileError("read", name, err)
				}
				a.guard.Protect(name)
				return source.Unpack(file), nil
			}
		}
		return nil, source.FileError("read", name, errors.New("the program was not handed this file; name it on the command line, or its folder with --allow"))
	}
}

// warnOfMissing warns of each of the paths, which a program was handed and has not opened, that leads to no file.
func (a *app) warnOfMissing(unopened []string) {
	for _, path := range unopened {
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && path != source.Stdin {
			a.warnf("%s does not exist, and the program did not open it", path)
		}
	}
}

// isSamePath reports whether two paths differ only in their spelling. Cleaning is not proof, since .. may follow a link.
func isSamePath(a, b string) bool {
	return a == b || filepath.Clean(a) == filepath.Clean(b) && output.SameFile(a, b)
}

// within returns a path as seen from a folder, and whether it lies in that folder.
func within(folder, path string) (string, bool) {
	folder, errFolder := filepath.Abs(folder)
	path, errPath := filepath.Abs(path)
	inside, err := filepath.Rel(folder, path)
	return inside, errors.Join(errFolder, errPath, err) == nil && filepath.IsLocal(inside)
}

// A created is a file of the program's that is held in memory.
type created struct {
	bytes.Buffer
	input string // the one that the program was running on, if any
}

func (*created) Close() error { return nil }

// A draft is what a file held when the program created it again.
type draft struct {
	name   string
	input  string
	digest [sha256.Size]byte
}

// creating lets a run create files under --out-dir. They are held back, and join the batch only if it succeeds.
func (r *runner) creating(batch *output.Batch, options eval.RunOptions, run func(eval.RunOptions) error) error {
	files := map[string]*created{}
	var earlier []draft
	options.Create = func(name string) (io.WriteCloser, error) {
		if err := r.staysInside(name); err != nil {
			return nil, source.FileError("write", name, err)
		}
		name = filepath.Clean(name)
		if old, ok := files[name]; ok {
			earlier = append(earlier, draft{name, old.input, sha256.Sum256(old.Bytes())})
		}
		files[name] = &created{input: r.running}
		return files[name], nil
	}
	if err := run(options); err != nil {
		return err
	}
	r.warnOfReplaced(earlier, files)
	if len(files) == 0 {
		r.ignore("here: the program created no file", "out-dir")
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		content := files[name].Bytes()
		target := r.under(name)
		if source.SniffText(bytes.NewReader(content)) == source.Document {
			target.Rewrites = onlyDocument(options.Files)
		}
		err := batch.Write(target, func(w io.Writer) error {
			_, err := w.Write(content)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// warnOfReplaced warns if content was lost, as when two inputs of a batch lead the program to one name.
// A file that each input writes alike, such as a style sheet, loses nothing.
func (r *runner) warnOfReplaced(earlier []draft, files map[string]*created) {
	lost := map[string]draft{}
	for _, d := range slices.Backward(earlier) {
		if d.digest != sha256.Sum256(files[d.name].Bytes()) {
			lost[d.name] = d
		}
	}
	names := slices.Sorted(maps.Keys(lost))
	if len(names) == 0 {
		return
	}
	which := filepath.Join(r.outDir, names[0])
	if len(names) > 1 {
		which += fmt.Sprintf(" and %d more", len(names)-1)
	}
	message := fmt.Sprintf("the program created %s again with other content, and only the last is kept", which)
	if first, last := lost[names[0]].input, files[names[0]].input; first != last {
		message += fmt.Sprintf(": that for %s, and not that for %s", last, first)
	}
	r.warnf("%s", message)
}

// staysInside returns an error if a name leads out of --out-dir, by its own steps or by a link.
func (r *runner) staysInside(name string) error {
	if r.outDir == "" || !filepath.IsLocal(name) {
		return errors.New("a program creates files only under --out-dir, by relative names")
	}
	return leadsOutside(r.outDir, name)
}

// leadsOutside returns an error if a name leads out of a folder, which need not exist yet.
func leadsOutside(folder, name string) error {
	root, err := os.OpenRoot(folder)
	if err == nil {
		defer root.Close()
		_, err = root.Stat(name)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
