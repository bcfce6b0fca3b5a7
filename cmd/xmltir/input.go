package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/diag"
)

const stdinName = "<stdin>"

// An input is a file to be read, or "-" for standard input.
type input struct {
	path     string
	relative string // its path within the folder that was named, or else its file name
	err      error  // why it cannot be read, if that is known already
}

// name returns what messages call the input.
func (in input) name() string {
	if in.path == "-" {
		return stdinName
	}
	return in.path
}

func (in input) isLarge() bool {
	info, err := os.Stat(in.path)
	return err == nil && info.Size() > 1<<20
}

// inputs expands arguments. A folder stands for the *.xml and *.xml.gz files under it, in order of name, leaving out
// the files and folders whose names start with a dot.
func (a *app) inputs(args []string) []input {
	var all []input
	for _, path := range args {
		if info, err := os.Stat(path); path != "-" && err == nil && info.IsDir() {
			all = append(all, inFolder(path)...)
		} else {
			all = append(all, input{path: path, relative: filepath.Base(path)})
		}
	}
	a.progress.expect(all)
	return all
}

func inFolder(folder string) []input {
	var found []input
	// With the separator, a link to a folder is followed. The function returns no error, so neither does the walk.
	_ = filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		relative, _ := filepath.Rel(folder, path)
		name := strings.ToLower(filepath.Base(relative))
		switch {
		case err != nil:
			found = append(found, input{path, relative, fileError("read", path, err)})
		case name != "." && name[0] == '.':
			if entry.IsDir() {
				return fs.SkipDir
			}
		case !entry.IsDir() && (strings.HasSuffix(name, ".xml") || strings.HasSuffix(name, ".xml.gz")):
			in := input{path: path, relative: relative}
			if !entry.Type().IsRegular() { // but it may be a link to one
				if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
					in.err = fileError("read", path, errors.New("it is not a regular file"))
				}
			}
			found = append(found, in)
		}
		return nil
	})
	if len(found) == 0 {
		return []input{{path: folder, err: fileError("read", folder, errors.New("the folder has no *.xml or *.xml.gz files"))}}
	}
	return found
}

// open opens an input. On a terminal, a long read shows a progress bar.
func (a *app) open(in input) (io.ReadCloser, error) {
	if in.err != nil {
		return nil, in.err
	}
	if in.path == "-" {
		return io.NopCloser(a.stdin), nil
	}
	file, err := os.Open(in.path)
	if err != nil {
		return nil, fileError("read", in.path, err)
	}
	return a.progress.watch(file), nil
}

// fileError words a failure to read or write a file.
func fileError(verb, path string, err error) *diag.Diagnostic {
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

// jobsFlag adds --jobs. Pass its value through workers.
func jobsFlag(command *cobra.Command, jobs *uint) {
	command.Flags().UintVarP(jobs, "jobs", "j", 0, "use `N` cores (default all)")
}

// workers returns how many goroutines --jobs asks for.
func workers(jobs uint) int {
	const most = 1024 // each holds files open
	if jobs == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return int(min(jobs, most))
}

// inOrder calls work for each input on several goroutines, and emit with each result in the order of the inputs.
// An error from emit cancels the rest. No work is running when it returns.
func inOrder[T any](ctx context.Context, inputs []input, jobs int, work func(context.Context, input) T, emit func(input, T) error) error {
	const lead = 64 // how many results of each worker may wait behind a slow input
	type task struct {
		input
		result chan T
	}
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// Large inputs go first, or a late one would leave the other cores idle: a tenth of the time for MAME's lists on two.
	large, small := make(chan task, lead*jobs), make(chan task, lead*jobs)
	for range min(jobs, len(inputs)) {
		running.Go(func() {
			for ctx.Err() == nil {
				var t task
				select {
				case t = <-large:
				default:
					select {
					case t = <-large:
					case t = <-small:
					case <-ctx.Done():
						return
					}
				}
				t.result <- work(ctx, t.input)
			}
		})
	}
	var waiting []task
	for len(inputs) > 0 || len(waiting) > 0 {
		for ; len(inputs) > 0 && len(waiting) < lead*jobs; inputs = inputs[1:] {
			waiting = append(waiting, task{inputs[0], make(chan T, 1)})
			if jobs > 1 && inputs[0].isLarge() {
				large <- waiting[len(waiting)-1]
			} else {
				small <- waiting[len(waiting)-1]
			}
		}
		select {
		case result := <-waiting[0].result:
			if err := emit(waiting[0].input, result); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
		waiting = waiting[1:]
	}
	return nil
}
