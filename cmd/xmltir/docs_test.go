package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/xmltir/xmltir/internal/dev/testenv"
)

// The manual runs. Each page has a scratch folder with a copy of examples/, in which its fences are taken in order:
//
//	```xml file=NAME    writes that file
//	```console          runs each "$ " line, and compares what it prints; a line "..." matches any lines
//	```console norun    is for what needs the network, the corpus or a terminal
//	```go               must compile if it has a package clause, and otherwise be part of a Go file of the project
//
// A line may run xmltir, cat or echo, joined by |, with < and > for files; "echo $?" shows the last exit code.
// -update rewrites the output that does not match.

type fence struct {
	info []string // the words after the backquotes
	line int      // the index of its first line within
	body []string
}

func (f fence) text() string { return strings.Join(f.body, "\n") + "\n" }

func fences(lines []string) []fence {
	var all []fence
	for i := 0; i < len(lines); i++ {
		info := strings.TrimLeft(lines[i], "`")
		if marker := strings.TrimSuffix(lines[i], info); len(marker) >= len("```") {
			length := slices.Index(append(slices.Clip(lines[i+1:]), marker), marker)
			all = append(all, fence{strings.Fields(info), i + 1, lines[i+1 : i+1+length]})
			i += length + 1
		}
	}
	return all
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pages(t *testing.T) []string {
	t.Helper()
	top, _ := filepath.Glob(filepath.Join(testenv.Root(t), "README.md"))
	docs, _ := filepath.Glob(filepath.Join(testenv.Root(t), "docs", "*.md"))
	return append(top, docs...)
}

func TestDocs(t *testing.T) {
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			runPage(t, page)
		})
	}
}

func runPage(t *testing.T, page string) {
	s := &session{T: t, folder: t.TempDir()}
	if err := os.CopyFS(filepath.Join(s.folder, "examples"), os.DirFS(filepath.Join(testenv.Root(t), "examples"))); !errors.Is(err, fs.ErrNotExist) {
		must(t, err)
	}
	lines := strings.Split(read(t, page), "\n")
	var updated []string
	done := 0
	for _, f := range fences(lines) {
		for _, word := range f.info {
			if name, ok := strings.CutPrefix(word, "file="); ok {
				s.create(name, f.text())
			}
		}
		switch {
		case slices.Equal(f.info, []string{"console"}):
			updated = slices.Concat(updated, lines[done:f.line], s.console(f))
			done = f.line + len(f.body)
		case len(f.info) > 0 && f.info[0] == "go" && !slices.Contains(f.info, "norun"):
			checkGo(t, f)
		}
	}
	if updated = append(updated, lines[done:]...); updating() && !slices.Equal(updated, lines) {
		must(t, os.WriteFile(page, []byte(strings.Join(updated, "\n")), 0o666))
	}
}

// A session is a very small shell.
type session struct {
	*testing.T
	folder string
	code   int // of the last command
}

func (s *session) create(name, text string) {
	path := filepath.Join(s.folder, name)
	must(s.T, os.MkdirAll(filepath.Dir(path), 0o777))
	must(s.T, os.WriteFile(path, []byte(text), 0o666))
}

// console runs a fence, and returns it with the output that is right.
func (s *session) console(f fence) []string {
	var result []string
	for i := 0; i < len(f.body); {
		line, ok := strings.CutPrefix(f.body[i], "$ ")
		if !ok {
			s.Fatalf("line %d: a console fence starts with a command", f.line+i+1)
		}
		end := i + 1
		for end < len(f.body) && !strings.HasPrefix(f.body[end], "$ ") {
			end++
		}
		want := f.body[i+1 : end]
		if output := s.run(line); !matches(want, output) {
			if !updating() {
				s.Errorf("line %d: $ %s\ngot:\n%s\nwant:\n%s", f.line+i+1, line, strings.Join(output, "\n"), strings.Join(want, "\n"))
			}
			want = output
		}
		result = append(append(result, f.body[i]), want...)
		i = end
	}
	return result
}

func matches(want, got []string) bool {
	switch {
	case len(want) == 0:
		return len(got) == 0
	case want[0] == "...":
		return matches(want[1:], got) || len(got) > 0 && matches(want, got[1:])
	}
	return len(got) > 0 && strings.TrimRight(want[0], " ") == strings.TrimRight(got[0], " ") && matches(want[1:], got[1:])
}

var (
	shellWord   = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	shellQuotes = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
)

// run runs a command line, and returns the lines that a terminal would show.
func (s *session) run(line string) []string {
	var (
		screen        bytes.Buffer
		args          []string
		stdin, output string
	)
	words := append(shellWord.FindAllString(strings.Replace(line, "go run ./cmd/xmltir", "xmltir", 1), -1), "#")
	for i := 0; ; i++ {
		switch word := words[i]; word {
		case "<":
			i++
			stdin = read(s.T, filepath.Join(s.folder, words[i]))
		case ">":
			i++
			output = words[i]
		case "|", "#":
			stdout := &screen
			if word == "|" || output != "" {
				stdout = new(bytes.Buffer)
			}
			s.command(args, stdin, stdout, &screen)
			if output != "" {
				s.create(output, stdout.String())
			}
			switch {
			case word == "|":
				args, stdin, output = nil, stdout.String(), ""
			case screen.Len() > 0:
				text := strings.ReplaceAll(screen.String(), "\r\n", "\n") // as CSV has
				return strings.Split(strings.TrimSuffix(text, "\n"), "\n")
			default:
				return nil
			}
		case "$?":
			args = append(args, strconv.Itoa(s.code))
		default:
			args = append(args, shellQuotes.ReplaceAllString(word, "$1$2"))
		}
	}
}

func (s *session) command(args []string, stdin string, stdout, stderr *bytes.Buffer) {
	s.code = 0
	switch args[0] {
	case "echo":
		fmt.Fprintln(stdout, strings.Join(args[1:], " "))
	case "cat":
		for _, name := range args[1:] {
			stdout.WriteString(read(s.T, filepath.Join(s.folder, name)))
		}
	case "xmltir":
		command := xmltir(s.T, s.folder, args[1:]...)
		command.Stdin, command.Stdout, command.Stderr = strings.NewReader(stdin), stdout, stderr
		_ = command.Run() // the exit code tells
		s.code = command.ProcessState.ExitCode()
	default:
		s.Fatalf("the manual's tests cannot run %s; mark the fence norun", args[0])
	}
}

// xmltir returns the command, to be run in a folder that is also its home.
func xmltir(t *testing.T, folder string, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), "xmltir", args...) // TestMain has put it on the path
	command.Dir, command.Env = folder, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	for name, value := range isolated(filepath.Join(folder, ".home")) {
		command.Env = append(command.Env, name+"="+value)
	}
	return command
}

func goFiles(t *testing.T) []string {
	t.Helper()
	var paths []string
	must(t, filepath.WalkDir(testenv.Root(t), func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

func checkGo(t *testing.T, f fence) {
	if _, err := parser.ParseFile(token.NewFileSet(), "", f.text(), parser.PackageClauseOnly); err == nil {
		path := filepath.Join(t.TempDir(), "main.go")
		must(t, os.WriteFile(path, []byte(f.text()), 0o666))
		if output, err := exec.CommandContext(t.Context(), "go", "vet", path).CombinedOutput(); err != nil {
			t.Errorf("line %d: %v\n%s", f.line, err, output)
		}
		return
	}
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	if !slices.ContainsFunc(goFiles(t), func(path string) bool { return strings.Contains(squeeze(read(t, path)), squeeze(f.text())) }) {
		t.Errorf("line %d: this Go is in no file of the project, such as an Example", f.line)
	}
}

func TestEveryCodeIsDocumented(t *testing.T) {
	var manual string
	for _, page := range pages(t) {
		if strings.HasSuffix(page, "errors.md") {
			manual += read(t, page)
		}
	}
	for _, path := range goFiles(t) {
		if strings.HasSuffix(path, "_test.go") || strings.Contains(path, "testdata") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		must(t, err)
		for node := range ast.Preorder(file) {
			if code := codeIn(node); code != "" && !strings.Contains(manual, "["+code+"]") {
				t.Errorf("%s: no page of errors has an example of [%s]", path, code)
			}
		}
	}
}

// codeIn returns the value of a constant of type diag.Code, and "" for any other node.
func codeIn(node ast.Node) string {
	spec, ok := node.(*ast.ValueSpec)
	if !ok || len(spec.Values) != 1 {
		return ""
	}
	name, _ := spec.Type.(*ast.Ident)
	if selector, ok := spec.Type.(*ast.SelectorExpr); ok {
		name = selector.Sel
	}
	if literal, ok := spec.Values[0].(*ast.BasicLit); ok && name != nil && name.Name == "Code" {
		return strings.Trim(literal.Value, `"`)
	}
	return ""
}

// A flag is documented in its command's section, or in a table of shared flags whose row names the command.
func TestEveryFlagIsDocumented(t *testing.T) {
	manual := read(t, filepath.Join(testenv.Root(t), "docs", "commands.md"))
	root := newRootCommand(&app{})
	shared := sharedFlagRows(manual)
	for _, command := range append(root.Commands(), root) {
		if command.Example == "" {
			t.Errorf("the help of %s has no example", command.Name())
		}
		title := command.Name()
		if command == root {
			title = "Shared flags"
		}
		section := sectionOf(manual, title)
		if section == "" {
			t.Errorf("commands.md has no section %s", title)
		}
		own := flagsIn(section)
		command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && !slices.Contains(own, flag.Name) && !slices.Contains(shared[flag.Name], command.Name()) {
				t.Errorf("commands.md does not have --%s of %s", flag.Name, command.Name())
			}
		})
	}
	for flag, documented := range shared {
		slices.Sort(documented)
		if actual := commandsWith(root, flag); !slices.Equal(documented, actual) {
			t.Errorf("commands.md gives --%s to %v, but it is a flag of %v", flag, documented, actual)
		}
	}
}

func sectionOf(page, title string) string {
	_, rest, _ := strings.Cut(page, "\n## "+title+"\n")
	section, _, _ := strings.Cut(rest, "\n## ")
	return section
}

var longFlag = regexp.MustCompile(`--([a-z][a-z-]*)`)

func flagsIn(text string) []string {
	var names []string
	for _, match := range longFlag.FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	return names
}

// sharedFlagRows returns the commands that the manual lists for each flag, in rows of the form | flags | commands | effect |.
func sharedFlagRows(manual string) map[string][]string {
	commands := map[string][]string{}
	for line := range strings.Lines(sectionOf(manual, "Flags of several commands")) {
		cells := strings.Split(line, " | ")
		if len(cells) != 3 {
			continue
		}
		for _, flag := range flagsIn(cells[0]) {
			commands[flag] = append(commands[flag], strings.Split(cells[1], ", ")...)
		}
	}
	return commands
}

var (
	codeSpan     = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	markdownLink = regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor  = regexp.MustCompile(`[^\w -]`)
)

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		for _, match := range markdownLink.FindAllStringSubmatch(codeSpan.ReplaceAllString(read(t, page), ""), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(match[1], filepath.Base(page)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor := match[2]; anchor != "" && !slices.Contains(anchors(read(t, target)), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
}

// anchors returns the names by which GitHub links to the headings of a page.
func anchors(page string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}
