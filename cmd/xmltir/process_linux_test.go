package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// terminal returns the two ends of a new pseudo-terminal.
func terminal(t *testing.T) (screen, device *os.File) {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip(err)
	}
	must(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	must(t, err)
	device, err = os.OpenFile("/dev/pts/"+strconv.Itoa(number), os.O_RDWR|unix.O_NOCTTY, 0)
	must(t, err)
	return screen, device
}

func TestColourAndProgressNeedATerminal(t *testing.T) {
	screen, device := terminal(t)
	defer screen.Close()
	defer device.Close()
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must(t, err)
	defer file.Close()
	for _, test := range []struct {
		stderr        *os.File
		term, noColor string
		colour, bar   bool
	}{
		{device, "xterm", "", true, true},
		{device, "xterm", "1", false, true},
		{device, "dumb", "", false, false},
		{file, "xterm", "", false, false},
	} {
		t.Setenv("TERM", test.term)
		t.Setenv("NO_COLOR", test.noColor)
		if a := newApp(nil, device, test.stderr); a.style.Color != test.colour || (a.progress != nil) != test.bar {
			t.Errorf("%+v: got colour %v and bar %v", test, a.style.Color, a.progress != nil)
		}
	}
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	t.Parallel()
	s := &session{T: t, folder: t.TempDir()}
	s.create("a.xml", "<a/>")
	reader, writer, err := os.Pipe()
	must(t, err)
	defer writer.Close()
	must(t, reader.Close())

	var stderr strings.Builder
	command := xmltir(t, s.folder, "validate", "--format", "json", "a.xml", "a.xml")
	command.Stdout, command.Stderr = writer, &stderr
	if err := command.Run(); err == nil || stderr.Len() > 0 {
		t.Errorf("got %v and %q", err, stderr.String())
	}

	// Messages that no one reads leave no temporary file behind.
	s.create("vague.xml", "<!DOCTYPE a [<!ELEMENT a (a?, a?)>]><a/>")
	command = xmltir(t, s.folder, "convert", "-o", "out.json", "vague.xml")
	command.Stderr = writer
	must(t, command.Run())
	wantFiles(t, s.folder, "a.xml", "out.json", "vague.xml")
}

func wantFiles(t *testing.T, folder string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if !slices.Equal(names, want) {
		t.Errorf("the folder has %q, and should have %q", names, want)
	}
}

func TestAnInterruptLeavesNoPartialFile(t *testing.T) {
	t.Parallel()
	s := &session{T: t, folder: t.TempDir()}
	s.create("out.json", "as it was")
	command := xmltir(t, s.folder, "validate", "--format", "json", "-o", "out.json", "-")
	stdin, err := command.StdinPipe()
	must(t, err)
	must(t, command.Start())
	// This is more than a pipe holds, so once it is written the command is at work, with its output open.
	_, err = io.WriteString(stdin, "<a>"+strings.Repeat("text ", 1<<20))
	must(t, err)
	must(t, command.Process.Signal(syscall.SIGTERM)) // handled as Ctrl-C is, which a job in the background ignores
	if err := command.Wait(); command.ProcessState.ExitCode() != 128+int(syscall.SIGTERM) {
		t.Errorf("got %v", err)
	}
	if wantFiles(t, s.folder, "out.json"); read(t, filepath.Join(s.folder, "out.json")) != "as it was" {
		t.Error("the old file has changed")
	}
}

func TestNoFormatPrintsTheControlCharactersOfAName(t *testing.T) {
	t.Parallel()
	s := &session{T: t, folder: t.TempDir()}
	const name = "a\x1b[31m\x7f\u009b\r"
	must(t, os.Mkdir(filepath.Join(s.folder, name), 0o777))
	s.create(name+"/"+name+".xml", `<!DOCTYPE a SYSTEM "../a.dtd"><a><b/></a>`)
	s.create(name+"/"+name+".dita", "<a/>")
	s.create(name+".dtd", "<!ELEMENT a ANY>")
	s.create("a.dtd", "<!ELEMENT a EMPTY>")
	for _, args := range [][]string{
		{"validate", name},
		{"validate", "--format", "json", name},
		{"validate", "--format", "github", name},
		{"validate", "--format", "github", "--root", "b", "--dtd", name + ".dtd", name},
		{"compat", name + ".dtd", "a.dtd"},
		{"compat", "--format", "json", name + ".dtd", "a.dtd"},
		{"fetch", name + ".dtd"},
	} {
		text, _ := xmltir(t, s.folder, args...).CombinedOutput() // most of these find a fault
		if !strings.Contains(string(text), "[31m") || strings.ContainsAny(string(text), "\x1b\x7f\u009b\r") {
			t.Errorf("%q: got %q", args, text)
		}
	}
}

// addressSpaceAtStart returns how many KiB the command has mapped once it is at work.
func addressSpaceAtStart(t *testing.T) int {
	command := xmltir(t, t.TempDir(), "validate", "--well-formed", "-")
	stdin, err := command.StdinPipe()
	must(t, err)
	must(t, command.Start())
	_, err = io.WriteString(stdin, "<a>"+strings.Repeat("text ", 1<<18)+"</a>") // more than a pipe holds
	must(t, err)
	pages, err := strconv.Atoi(strings.Fields(read(t, "/proc/"+strconv.Itoa(command.Process.Pid)+"/statm"))[0])
	must(t, err)
	must(t, stdin.Close())
	must(t, command.Wait())
	return pages * os.Getpagesize() / 1024
}

func TestALimitOnAddressSpaceEndsInAMessage(t *testing.T) {
	t.Parallel()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector maps memory of its own, and dies first under such a limit")
	}
	limit := addressSpaceAtStart(t) + 300<<10
	for name, main := range map[string]string{
		"endless list": `<L.list><<for n in iterate (\n . n + 1) 0 . <item><<show n>></item> >></L.list>`,
		"one block":    `(\wide . replace "x" wide wide) (padLeft 30000 'x' "")`,
	} {
		t.Run(name, func(t *testing.T) {
			s := &session{T: t, folder: t.TempDir()}
			s.create("list.dtd", "<!ELEMENT list (item*)><!ELEMENT item (#PCDATA)>")
			s.create("main.tir", "import \"list.dtd\" as L\nmain = "+main)
			command := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v "+strconv.Itoa(limit)+" && exec xmltir run main.tir -o out.xml")
			command.Dir = s.folder
			text, err := command.CombinedOutput()
			if command.ProcessState.ExitCode() != 2 || !strings.Contains(string(text), "[memory-limit]") || strings.Contains(string(text), "goroutine") {
				t.Errorf("got %v and %.500q", err, text)
			}
			wantFiles(t, s.folder, "list.dtd", "main.tir")
		})
	}
}
