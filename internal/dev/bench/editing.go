package main

// An editing row types into a buffer of the language server. It has no peer: its goal is what a person notices.

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xmltir/xmltir/internal/dev/editor"
	"github.com/xmltir/xmltir/internal/xml/uri"
)

const (
	mostLatency     = 100 * time.Millisecond
	mostMemoryGrown = 1.25
)

// settled returns after how many of some keystrokes the heap is taken to have its working size.
func settled(keystrokes int) int { return keystrokes / 5 }

// An editing is a buffer in which a letter is typed and deleted, again and again, between two texts.
type editing struct {
	path          string
	before, after string
}

func (e editing) id() string { return uri.FromPath(e.path).String() }

func editingRows() []row {
	return []row{
		{name: "lsp-program", session: typing(inProgram("examples/docbook/book.tir")), generated: true},
		{name: "lsp-layers", session: typing(inProgram("examples/docbook/custom.tir")), generated: true},
		{name: "lsp-document", session: typing(inDocument), generated: true},
	}
}

// inProgram starts a step in a definition of its own, which does not parse until the step has a name.
// The file is named from the root of the checkout.
func inProgram(file string) func(*bench) (editing, error) {
	return func(*bench) (editing, error) {
		path, err := filepath.Abs(file)
		if err != nil {
			return editing{}, err
		}
		source, err := os.ReadFile(path)
		return editing{path: path, before: string(source) + "\ntyped (e : D.section) = e/", after: "\n"}, err
	}
}

// inDocument starts a tag at the end of a megabyte of DocBook, so that all of that is read each time.
func inDocument(b *bench) (editing, error) {
	const (
		prolog  = `<!DOCTYPE article PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "docbookx.dtd">` + "\n<article>\n"
		section = `<section id="s%d"><title>Café</title><para>Some <emphasis>text</emphasis> &mdash; <xref linkend="s0"/>.</para></section>` + "\n"
	)
	var text strings.Builder
	text.WriteString(prolog)
	for i := 0; text.Len() < megabyte; i++ {
		fmt.Fprintf(&text, section, i)
	}
	return editing{path: filepath.Join(b.scratch, "large.xml"), before: text.String() + "<", after: "\n</article>\n"}, nil
}

// A delay is the time from a keystroke until its completion has come, and until all its diagnostics have.
type delay struct{ completion, diagnostics time.Duration }

// slow returns the delays that 95% of the keystrokes stay within.
func slow(delays []delay) delay {
	var completions, diagnostics []time.Duration
	for _, d := range delays {
		completions = append(completions, d.completion)
		diagnostics = append(diagnostics, d.diagnostics)
	}
	slices.Sort(completions)
	slices.Sort(diagnostics)
	rank := len(delays) * 95 / 100
	return delay{completions[rank], diagnostics[rank]}
}

// typing returns a row's session.
func typing(prepare func(*bench) (editing, error)) func(*bench, string) (string, bool, error) {
	return func(b *bench, name string) (line string, met bool, err error) {
		e, err := prepare(b)
		if err != nil {
			return "", false, err
		}
		server, err := startServer(b.xmltir)
		if err != nil {
			return "", false, err
		}
		defer func() { err = errors.Join(err, server.Quit(), server.process.Wait()) }()
		delays, early, late, err := server.typeIn(e, b.keystrokes, b.cpu)
		if err != nil {
			return "", false, err
		}
		d := slow(delays)
		grown := float64(late) / float64(early)
		goal := fmt.Sprintf("%s, %gx the memory", milliseconds(mostLatency), mostMemoryGrown)
		met = d.diagnostics <= mostLatency && grown <= mostMemoryGrown
		if !met {
			goal += ": MISSED"
		}
		times := fmt.Sprintf("completion %s, diagnostics %s", milliseconds(d.completion), milliseconds(d.diagnostics))
		cells := []string{
			name, times, megabytes(late),
			fmt.Sprintf("itself after %d of %d (%s)", settled(b.keystrokes), b.keystrokes, megabytes(early)), fmt.Sprintf("%.2fx the memory", grown), goal,
		}
		return "| " + strings.Join(cells, " | ") + " |", met, nil
	}
}

type languageServer struct {
	*editor.Editor
	process *exec.Cmd
}

func startServer(xmltir string) (languageServer, error) {
	process := exec.Command(xmltir, "lsp")
	in, inErr := process.StdinPipe()
	out, outErr := process.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return languageServer{}, err
	}
	if err := process.Start(); err != nil {
		return languageServer{}, err
	}
	server := languageServer{editor.Connect(out, in), process}
	return server, server.Initialize()
}

// typeIn returns the delay of each keystroke, and the peak of memory once that has settled and at the end.
func (s languageServer) typeIn(e editing, keystrokes int, countCPU bool) (delays []delay, early, late int64, err error) {
	id := e.id()
	if err := s.Open(id, e.before+e.after); err != nil {
		return nil, 0, 0, err
	}
	if _, err := s.Diagnostics(id); err != nil {
		return nil, 0, 0, err
	}
	start := time.Now()
	clock := func() time.Duration { return time.Since(start) }
	if countCPU {
		clock = s.processorTime
	}
	place := editor.EndOf(e.before)
	replaced := editor.Range{Start: place, End: place}
	for i := range max(keystrokes, 1) {
		typed := []string{"s", ""}[i%2]
		cursor := editor.Position{Line: place.Line, Character: place.Character + len(typed)}
		d, failure := s.keystroke(e, replaced, typed, cursor, clock)
		if failure != nil {
			return nil, 0, 0, failure
		}
		delays = append(delays, d)
		replaced.End = cursor
		if i == settled(keystrokes) {
			early, err = s.peakMemory()
		}
	}
	late, lateErr := s.peakMemory()
	return delays, early, late, errors.Join(err, lateErr)
}

func (s languageServer) keystroke(e editing, replaced editor.Range, typed string, cursor editor.Position, clock func() time.Duration) (delay, error) {
	id := e.id()
	start := clock()
	if err := s.Edit(id, replaced, typed); err != nil {
		return delay{}, err
	}
	var items []editor.Item
	if err := s.Ask("completion", id, cursor, &items); err != nil {
		return delay{}, err
	}
	d := delay{completion: clock() - start}
	found, err := s.Diagnostics(id)
	d.diagnostics = clock() - start
	if err == nil && (len(items) == 0 || len(found) == 0) {
		err = fmt.Errorf("the server has not done the job: it gave %d offers, and the diagnostics %v", len(items), found)
	}
	return d, err
}

func (s languageServer) procFile(name string) string {
	return filepath.Join("/proc", strconv.Itoa(s.process.Process.Pid), name)
}

// processorTime adds up the time for which the server's threads have run.
func (s languageServer) processorTime() time.Duration {
	threads, _ := filepath.Glob(s.procFile("task/*/schedstat")) // the pattern is well formed
	var total time.Duration
	for _, thread := range threads {
		var nanoseconds int64
		figures, _ := os.ReadFile(thread) // a thread that has just ended counts for nothing
		if _, err := fmt.Sscan(string(figures), &nanoseconds); err == nil {
			total += time.Duration(nanoseconds)
		}
	}
	return total
}

func (s languageServer) peakMemory() (int64, error) {
	status, err := os.ReadFile(s.procFile("status"))
	if err != nil {
		return 0, err
	}
	_, figure, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int64
	_, err = fmt.Sscan(figure, &kibibytes)
	return kibibytes * 1024, err
}
