package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"

	"github.com/xmltir/xmltir/internal/uri"
)

// write hands produce a buffered writer for the command's result: the file that -o names, or standard output.
func (a *app) write(produce func(io.Writer) error) error { return a.writeFile(a.output, produce) }

// writeText writes the whole result of a command.
func (a *app) writeText(path, text string) error {
	return a.writeFile(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// writeFile hands produce a buffered writer for a path, where "" and "-" are standard output. A regular file is replaced
// only once all of it is written, and keeps its mode; if produce fails, or the command is interrupted, it is left as it
// was. A link is followed, and a device or a pipe is written directly. Goroutines may write different files at once.
func (a *app) writeFile(path string, produce func(io.Writer) error) error {
	if path == "" || path == "-" || path == "/dev/stdout" {
		return buffered(a.stdout, "<stdout>", produce)
	}
	if path == "/dev/stderr" {
		return buffered(a.stderr, path, produce)
	}
	old, err := os.Stat(path)
	if err == nil {
		file, err := os.OpenFile(path, os.O_WRONLY, 0) // which also refuses what the user may not write
		if err != nil {
			return fileError("write", path, err)
		}
		if !old.Mode().IsRegular() {
			return fill(file, path, produce)
		}
		_ = file.Close() // nothing was written
	} else if !errors.Is(err, fs.ErrNotExist) {
		return fileError("write", path, err)
	}

	target := followLinks(path)
	file, err := a.temporaries.create(target, old)
	if err != nil {
		return fileError("write", path, err)
	}
	defer a.temporaries.remove(file.Name())
	if err := fill(file, path, produce); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), target); err != nil {
		return fileError("write", path, err)
	}
	return nil
}

// relocated returns the system identifier that leads, from the file at the path to, where id leads from the file at
// from. An identifier that is not the relative path of a file stays as it is, and so does any on a stream.
func relocated(id, from, to string) string {
	if to == "" || to == "-" || filepath.Dir(to) == "/dev" {
		return id
	}
	for _, path := range uri.Paths(id) {
		file, errFile := filepath.Abs(filepath.Join(filepath.Dir(from), path))
		folder, errFolder := filepath.Abs(filepath.Dir(to))
		relative, errRelative := filepath.Rel(folder, file)
		if info, err := os.Stat(file); errors.Join(errFile, errFolder, errRelative, err) == nil && !info.IsDir() && !filepath.IsAbs(path) {
			return uri.FromPath(relative).String()
		}
	}
	return id
}

// followLinks returns the path of the file that opening path would create or reach. Unlike filepath.EvalSymlinks it
// follows a link to a file that does not exist yet. The caller has made sure that the links do not loop.
func followLinks(path string) string {
	for {
		next, err := os.Readlink(path)
		if err != nil {
			return path
		}
		if !filepath.IsAbs(next) {
			folder, _ := filepath.Split(path) // not cleaned, since .. after a link is not lexical
			next = folder + next
		}
		path = next
	}
}

// fill writes a file and closes it.
func fill(file *os.File, name string, produce func(io.Writer) error) error {
	err := buffered(file, name, produce)
	if closing := file.Close(); err == nil && closing != nil {
		return fileError("write", name, closing)
	}
	return err
}

// buffered reports a failed write even if produce overlooks it. What was produced before an error is still written.
func buffered(w io.Writer, name string, produce func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 64<<10)
	err := produce(buffer)
	if failed := buffer.Flush(); failed != nil {
		return fileError("write", name, failed)
	}
	return err
}

// temporaries are the files that are being written. An interrupt removes them before it ends the process.
type temporaries struct {
	mutex sync.Mutex
	paths map[string]bool
}

// create returns a new file beside target, with the mode of old unless that is nil.
func (t *temporaries) create(target string, old fs.FileInfo) (*os.File, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.paths == nil {
		t.paths = map[string]bool{}
		t.watchSignals()
	}
	folder, _ := filepath.Split(target)
	path := folder + ".xmltir-" + strconv.FormatUint(rand.Uint64(), 36)
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	if old != nil {
		_ = file.Chmod(mode) // undoes the umask, on the file systems that have modes
	}
	t.paths[path] = true
	return file, nil
}

// remove removes a temporary file, unless it has been renamed.
func (t *temporaries) remove(path string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	_ = os.Remove(path)
	delete(t.paths, path)
}

func (t *temporaries) watchSignals() {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then a failed write, and the files are removed on the way out
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		t.mutex.Lock() // for good, so that no more are made
		for path := range t.paths {
			_ = os.Remove(path)
		}
		os.Exit(128 + int(cmp.Or(number, syscall.SIGINT)))
	}()
}
