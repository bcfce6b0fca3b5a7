package locate

// This file lets a path lead into an archive that [Files].Mount opens, as if that were a folder.

import (
	"io"
	"io/fs"
	"os"

	"github.com/xmltir/xmltir/internal/xml/disk"
	"github.com/xmltir/xmltir/internal/xml/member"
)

// mounted returns the archive that a path leads into and the name within it, or a nil file system if there is none.
func (f Files) mounted(path string) (fs.FS, string, error) {
	if f.Mount == nil {
		return nil, "", nil
	}
	archive, name, ok := member.Split(path)
	if !ok {
		return nil, "", nil
	}
	fsys, err := f.Mount(archive)
	return fsys, name, err
}

// stat is [os.Stat] for a path that may lead into an archive. It also returns the function that opens the file, given
// that path or the real one.
func (f Files) stat(path string) (info fs.FileInfo, open func(path string) (io.ReadCloser, error), err error) {
	info, err = os.Stat(path)
	if err == nil {
		return info, func(path string) (io.ReadCloser, error) { return disk.Open(path) }, nil
	}
	fsys, name, mountErr := f.mounted(path)
	if mountErr != nil {
		return nil, nil, mountErr
	}
	if fsys == nil {
		return nil, nil, err
	}
	info, err = fs.Stat(fsys, name)
	return info, func(string) (io.ReadCloser, error) { return fsys.Open(name) }, err
}
