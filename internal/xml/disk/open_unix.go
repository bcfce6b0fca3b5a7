//go:build unix

// Package disk opens files for reading with few system calls.
package disk

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// Open is [os.Open], which spends five more system calls on each file to learn that it cannot be polled.
// They were 6% of validating MAME's lists. A read of a pipe that is opened here has no deadline, and outlasts a Close.
func Open(path string) (*os.File, error) {
	for {
		descriptor, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
		if err == nil {
			return os.NewFile(uintptr(descriptor), path), nil
		}
		if !errors.Is(err, syscall.EINTR) {
			return nil, &fs.PathError{Op: "open", Path: path, Err: err}
		}
	}
}
