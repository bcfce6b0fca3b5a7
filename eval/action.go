package eval

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// An action is a value that says what to do. Only perform does it, and only main's result is performed.
type action struct {
	own
	do func(m *machine) value // for a primitive action; the others are first, and then rest

	first, rest value
	catches     bool // rest is given the message if first fails, and not the result if it succeeds
}

type reference struct {
	own
	value value
}

// A handle is an open stream. The standard streams are constants of the prelude, and go by name alone.
type handle struct {
	own
	name     string
	standard bool
	reader   *bufio.Reader
	writer   *bufio.Writer
}

const (
	stdin  = "standard input"
	stdout = "standard output"
	stderr = "standard error"
)

// A host is the streams that one run has been handed. A program can reach nothing else.
type host struct {
	standard map[string]*handle
	writers  []*bufio.Writer
	closers  []io.Closer
}

func newHost(options *RunOptions, out *bufio.Writer) *host {
	h := &host{standard: map[string]*handle{stdout: {name: stdout, writer: out}}, writers: []*bufio.Writer{out}}
	if options.Stdin != nil {
		h.standard[stdin] = &handle{name: stdin, reader: bufio.NewReader(options.Stdin)}
	}
	if options.Stderr != nil {
		h.standard[stderr] = &handle{name: stderr, writer: bufio.NewWriter(options.Stderr)}
	}
	return h
}

func (h *host) flush() error {
	var errs []error
	for _, w := range h.writers {
		errs = append(errs, w.Flush())
	}
	return errors.Join(errs...)
}

func (h *host) close() error {
	errs := []error{h.flush()}
	for _, c := range h.closers {
		errs = append(errs, c.Close())
	}
	return errors.Join(errs...)
}

func (m *machine) throw(at *syntax.Span, format string, args ...any) value {
	panic(&failure{List: diag.List{m.place(at).Diagnostic(diag.Invalid, codeThrown, fmt.Sprintf(format, args...))}, catchable: true})
}

func (c call) check(err error) {
	if err != nil {
		c.failWith(c.at, err)
	}
}

func (c call) handle(i int) *handle {
	h := as[*handle](c.machine, c.args[i])
	if h.standard && c.host.standard[h.name] != nil {
		return c.host.standard[h.name]
	}
	return h
}

// reader returns the stream of the handle in argument i, and its name. What has been written is sent first,
// since the other end of a pipe may be waiting for it.
func (c call) reader(i int) (*bufio.Reader, string) {
	h := c.handle(i)
	if h.reader == nil {
		c.throw(c.at, "%s is not open for reading", h.name)
	}
	c.check(c.host.flush())
	return h.reader, h.name
}

func (c call) write(i int, text string) value {
	h := c.handle(i)
	if h.writer == nil {
		c.throw(c.at, "%s is not open for writing", h.name)
	}
	_, err := h.writer.WriteString(text)
	if err == nil && h == c.host.standard[stderr] {
		err = h.writer.Flush()
	}
	if err != nil {
		panic(&failure{List: diag.From(err)}) // no handler can mend a full disk or a closed pipe
	}
	return term.Product{}
}

// line reads a line with its end, and returns "" at the end of the stream.
func (c call) line(r *bufio.Reader) string {
	var line []byte
	for {
		part, err := r.ReadSlice('\n')
		line = append(line, part...)
		if c.allocate(len(line)); !errors.Is(err, bufio.ErrBufferFull) {
			if !errors.Is(err, io.EOF) {
				c.check(err)
			}
			return string(line)
		}
	}
}

// perform does an action. It keeps what remains to be done in a list of its own, so a loop needs no room.
func (m *machine) perform(v value) value {
	var pending []*action
	var result value
	run := func() {
		for {
			m.tick()
			a := as[*action](m, v)
			if a.do == nil {
				pending, v = append(pending, a), a.first
				continue
			}
			for result, a = a.do(m), nil; len(pending) > 0 && a == nil; pending = pending[:len(pending)-1] {
				if top := pending[len(pending)-1]; !top.catches {
					a = top
				}
			}
			if a == nil {
				return
			}
			v = m.apply(a.rest, result)
		}
	}
	for {
		f := m.protect(run)
		if f == nil {
			return result
		}
		for len(pending) > 0 && !pending[len(pending)-1].catches {
			pending = pending[:len(pending)-1]
		}
		if len(pending) == 0 || !f.catchable {
			panic(f)
		}
		m.unwind(f)
		message := &action{do: func(*machine) value { return term.String(f.message()) }}
		v, pending = &action{first: message, rest: pending[len(pending)-1].rest}, pending[:len(pending)-1]
	}
}

// message is what a handler is told: a program's own words as they are, and any other error with its place.
func (f *failure) message() string {
	if len(f.List) == 1 && (f.List[0].Code == codeThrown || f.List[0].Code == codeFailed) {
		return f.List[0].Message
	}
	return f.Error()
}

// act adds a primitive whose result is an action, which runs do when it is performed.
func (t table) act(name string, arity int, do func(c call) value) {
	t[name] = &primitive{arity: arity, run: func(c call) value {
		at, args := c.place(c.at), append([]value(nil), c.args...)
		return &action{do: func(m *machine) value { return do(call{m, at, args}) }}
	}}
}

func (t table) actions() {
	t.add("_bind", "..", func(c call) value { return &action{first: c.args[0], rest: c.args[1]} })
	t.add("_try", "..", func(c call) value { return &action{first: c.args[0], rest: c.args[1], catches: true} })
	t.act("unit", 1, func(c call) value { return c.args[0] })
	t.act("throw", 1, func(c call) value { return c.throw(c.at, "%s", c.string(0)) })
	t.act("newRef", 1, func(c call) value { return &reference{value: c.args[0]} })
	t.act("readRef", 1, func(c call) value { return as[*reference](c.machine, c.args[0]).value })
	t.act("writeRef", 2, func(c call) value {
		as[*reference](c.machine, c.args[0]).value = c.head(c.args[1]) // at once, so that a counter is no chain of thunks
		return term.Product{}
	})
	for name, stream := range map[string]string{"stdin": stdin, "stdout": stdout, "stderr": stderr} {
		t.add(name, "", func(call) value { return &handle{name: stream, standard: true} })
	}
	t.act("files", 0, func(c call) value { return stringList(c.options.Files) })
	t.act("openFile", 1, func(c call) value {
		file := c.openFile(c.string(0))
		c.host.closers = append(c.host.closers, file)
		return &handle{name: c.string(0), reader: bufio.NewReader(file)}
	})
	t.act("createFile", 1, func(c call) value {
		if c.options.Create == nil {
			c.throw(c.at, "the program was handed no folder to create %q in (--out-dir)", c.string(0))
		}
		file, err := c.options.Create(c.string(0))
		c.check(err)
		h := &handle{name: c.string(0), writer: bufio.NewWriter(file)}
		c.host.closers, c.host.writers = append(c.host.closers, file), append(c.host.writers, h.writer)
		return h
	})
	t.act("hPutStr", 2, func(c call) value { return c.write(0, c.string(1)) })
	t.act("hIsEOF", 1, func(c call) value {
		r, _ := c.reader(0)
		_, err := r.Peek(1)
		return term.Bool(err != nil)
	})
	t.act("hGetLine", 1, func(c call) value {
		r, h := c.reader(0)
		line := c.line(r)
		if line == "" {
			c.throw(c.at, "%s has no more lines", h)
		}
		return term.String(chomp(line))
	})
	t.act("hGetContents", 1, func(c call) value {
		r, _ := c.reader(0)
		text, err := io.ReadAll(io.LimitReader(r, maxString+1))
		c.check(err)
		c.allocate(len(text))
		return term.String(text)
	})
	t.act("readDocument", 2, func(c call) value {
		r, h := c.reader(1)
		v, _, err := c.read(c.ctx, c.typ(0), r, h, false)
		c.check(err)
		return v
	})
	t.act("writeDocument", 3, func(c call) value {
		var text bytes.Buffer // so that a failure writes nothing
		created := ""
		if h := as[*handle](c.machine, c.force(c.args[1])); !h.standard {
			created = h.name
		}
		c.check(c.writeXML(&text, created, c.typ(0), c.args[2], nil, false))
		return c.write(1, text.String())
	})
	t.add("arg", "!!", func(c call) value { return c.argument(c.typ(0), c.string(1)) })
}

func (c call) openFile(name string) io.ReadCloser {
	if c.options.Open == nil || name == "" {
		c.throw(c.at, "the program was not handed the file %q", name)
	}
	file, err := c.options.Open(name)
	c.check(err)
	return file
}
