package main

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/xmltir/xmltir/eval"
)

// This file says which files a running program can reach: those that its command line hands it.

// opener opens the files that are named, and those under an --allow folder.
func (a *app) opener(named []string) func(string) (io.ReadCloser, error) {
	return func(name string) (io.ReadCloser, error) {
		if slices.ContainsFunc(named, func(path string) bool {
			return path == name || filepath.Clean(path) == filepath.Clean(name) && sameFile(path, name)
		}) {
			return a.open(input{path: name})
		}
		for _, folder := range a.files.Allow {
			if inside, ok := within(folder, name); ok {
				file, err := os.OpenInRoot(folder, inside) // which follows no link out of the folder
				if err != nil {
					return nil, fileError("read", name, err)
				}
				return file, nil
			}
		}
		return nil, fileError("read", name, errors.New("the program was not handed this file; name it on the command line, or its folder with --allow"))
	}
}

func within(folder, path string) (string, bool) {
	folder, errFolder := filepath.Abs(folder)
	path, errPath := filepath.Abs(path)
	inside, err := filepath.Rel(folder, path)
	return inside, errors.Join(errFolder, errPath, err) == nil && filepath.IsLocal(inside)
}

type created struct{ bytes.Buffer }

func (*created) Close() error { return nil }

// creating lets a run create files under --out-dir. They are held back, and written only if it succeeds.
func (r *runCommand) creating(options eval.RunOptions, run func(eval.RunOptions) error) error {
	files := map[string]*created{}
	options.Create = func(name string) (io.WriteCloser, error) {
		if err := r.staysInside(name); err != nil {
			return nil, fileError("write", name, err)
		}
		files[filepath.Clean(name)] = &created{}
		return files[filepath.Clean(name)], nil
	}
	err := run(options)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err == nil {
			err = r.writeUnder(name, func(w io.Writer) error {
				_, err := files[name].WriteTo(w)
				return err
			})
		}
	}
	return err
}

// staysInside returns an error if a name leads out of --out-dir, by its own steps or by a link.
func (r *runCommand) staysInside(name string) error {
	if r.outDir == "" || !filepath.IsLocal(name) {
		return errors.New("a program creates files only under --out-dir, by relative names")
	}
	root, err := os.OpenRoot(r.outDir)
	if err == nil {
		defer root.Close()
		_, err = root.Stat(name)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
