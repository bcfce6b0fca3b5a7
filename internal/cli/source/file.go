// Package source leads from a command's arguments to bytes. A [Finder] turns paths into files, a [File] opens itself,
// and [Sniff] tells from the first bytes what one holds. Only this package knows where a File's bytes are kept:
// on the disk or in one of the [Archives], and compressed or not.
package source

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/xml/disk"
)

const (
	// Stdin is the path that stands for standard input.
	Stdin = "-"
	// StdinName is what messages call standard input.
	StdinName = "<stdin>"
)

// A File is an input that was named, or found in a folder or an archive.
type File struct {
	Path     string // or [Stdin]
	Relative string // its path within the folder that was named, or else its file name
	Err      error  // why it cannot be read, if that is known already

	archive string // the path of the one that it is a member of, or ""
	entry   *entry // in that archive
}

// Named returns the file that a path names by itself.
func Named(path string) File { return File{Path: path, Relative: filepath.Base(path)} }

// IsStdin reports whether the file is standard input.
func (f File) IsStdin() bool { return f.Path == Stdin }

// IsMember reports whether the file is in an archive, and so cannot be replaced.
func (f File) IsMember() bool { return f.archive != "" }

// Name returns what messages call the file.
func (f File) Name() string {
	if f.IsStdin() {
		return StdinName
	}
	return f.Path
}

// DiskPath returns the path by which to tell whether an output would replace the file.
// Standard input has one too, since a shell may have redirected it from a file. A member has its archive's.
func (f File) DiskPath() string {
	if f.IsStdin() {
		return "/dev/stdin"
	}
	return cmp.Or(f.archive, f.Path)
}

// Size returns how many bytes [File.Open] will give, or 0 if that is not known beforehand, as for a pipe.
func (f File) Size() int64 {
	if f.IsStdin() {
		return 0
	}
	if f.entry != nil {
		return f.entry.size
	}
	info, err := os.Stat(f.Path)
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	return info.Size()
}

// Open returns the file's bytes, which for standard input are those of stdin.
// They are still compressed, if the file is; see [Unpack].
func (f File) Open(stdin io.Reader) (io.ReadCloser, error) {
	if f.Err != nil {
		return nil, f.Err
	}
	if f.IsStdin() {
		return io.NopCloser(stdin), nil
	}
	if f.entry != nil {
		return &openEntry{entry: f.entry}, nil
	}
	file, err := disk.Open(f.Path)
	if err != nil {
		return nil, FileError("read", f.Path, err)
	}
	return file, nil
}

// FileError words a failure to do something, such as "read" or "write", to a file.
func FileError(verb, path string, err error) *diag.Diagnostic {
	reason := err
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		reason = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		reason = linkError.Err
	}
	return &diag.Diagnostic{
		Class: diag.NoVerdict, Code: diag.CodeIO, Position: diag.Position{File: path},
		Message: fmt.Sprintf("cannot %s: %v", verb, reason), Cause: err,
	}
}
