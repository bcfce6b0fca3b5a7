//go:build !unix

// Package disk opens files for reading with few system calls.
package disk

import "os"

// Open is [os.Open] on this system.
func Open(path string) (*os.File, error) { return os.Open(path) }
