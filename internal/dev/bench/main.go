// Command bench times xmltir and its peers in turn on the corpus, as whole processes pinned to one core, and prints a
// Markdown table of ratios and peak memory. It needs Linux. From the top of the checkout:
//
//	go run ./internal/dev/bench [flags] [ROW...]
//
// A ROW is the name of a row or the start of some, such as "validate". The exit code is 1 if a goal is missed.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A bench is one run of the command.
type bench struct {
	corpus, shared string // absolute paths
	scratch        string // a folder that is removed at the end
	xmltir, saxon  string
	rounds         int
	keystrokes     int
	cpu, verbose   bool
}

func main() {
	var b bench
	corpus := cmp.Or(os.Getenv("XMLTIR_CORPUS"), filepath.Join(os.TempDir(), "xmltir-corpus"))
	flag.StringVar(&b.corpus, "corpus", corpus, "the `folder` that shared/tools/corpus lays out")
	flag.StringVar(&b.shared, "shared", filepath.Join("..", "shared"), "the `folder` with programs/ and xslt/")
	flag.StringVar(&b.xmltir, "xmltir", "", "time this `binary` (default: build the checkout)")
	flag.StringVar(&b.saxon, "saxon", "/usr/share/java/Saxon-HE.jar", "the `jar` of Saxon-HE")
	flag.IntVar(&b.rounds, "rounds", 5, "run each command at least `n` times, and take the quickest")
	flag.IntVar(&b.keystrokes, "keystrokes", 1000, "make `n` edits in each row of the language server")
	flag.BoolVar(&b.cpu, "cpu", false, "on one core, count processor time and not the clock, as suits a busy machine")
	flag.BoolVar(&b.verbose, "v", false, "also print each command with its figures")
	list := flag.Bool("list", false, "print the names of the rows")
	flag.Parse()
	if *list {
		for _, r := range rows() {
			fmt.Println(r.name)
		}
		return
	}
	met, err := b.run(flag.Args())
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	if !met {
		os.Exit(1)
	}
}

// pick returns the rows whose names start with one of the prefixes, or all of them if there is none.
func pick(all []row, prefixes []string) ([]row, error) {
	if len(prefixes) == 0 {
		return all, nil
	}
	for _, prefix := range prefixes {
		if !slices.ContainsFunc(all, func(r row) bool { return strings.HasPrefix(r.name, prefix) }) {
			return nil, fmt.Errorf("no row's name starts with %q; -list prints them", prefix)
		}
	}
	var picked []row
	for _, r := range all {
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(r.name, prefix) }) {
			picked = append(picked, r)
		}
	}
	return picked, nil
}

// run prints the table, and reports whether every goal is met.
func (b *bench) run(prefixes []string) (met bool, err error) {
	picked, err := pick(rows(), prefixes)
	if err != nil {
		return false, err
	}
	b.scratch, err = os.MkdirTemp("", "xmltir-bench-")
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if err := b.prepare(picked); err != nil {
		return false, err
	}
	fmt.Println("| Row | xmltir | Peak memory | Against | Ratio | Goal |\n| --- | --- | --- | --- | --- | --- |")
	met = true
	for _, r := range picked {
		line, ok, err := b.runRow(r)
		if err != nil {
			return false, fmt.Errorf("%s: %w", r.name, err)
		}
		fmt.Println(line)
		met = met && ok
	}
	return met, nil
}

func (b *bench) runRow(r row) (line string, met bool, err error) {
	if r.session != nil {
		return r.session(b, r.name)
	}
	commands, err := r.commands(b)
	if err != nil {
		return "", false, err
	}
	results, err := b.race(commands)
	if err != nil {
		return "", false, err
	}
	line, met = r.judge(results[0], results[1:])
	return line, met, nil
}

// prepare makes the paths absolute, and builds xmltir unless a binary was named.
func (b *bench) prepare(picked []row) (err error) {
	needsCorpus := slices.ContainsFunc(picked, func(r row) bool { return !r.generated })
	if _, err := os.Stat(filepath.Join(b.corpus, ".complete")); err != nil && needsCorpus {
		return fmt.Errorf("there is no corpus in %s; run %s", b.corpus, filepath.Join(b.shared, "tools", "corpus"))
	}
	if b.xmltir == "" {
		b.xmltir, err = b.build("github.com/xmltir/xmltir/cmd/xmltir")
		if err != nil {
			return err
		}
	}
	for _, path := range []*string{&b.corpus, &b.shared, &b.xmltir, &b.saxon} {
		*path, err = filepath.Abs(*path)
		if err != nil {
			return err
		}
	}
	return nil
}

// build builds a main package as the README advises, and returns the path of the binary.
func (b *bench) build(pkg string) (string, error) {
	binary := filepath.Join(b.scratch, filepath.Base(pkg))
	compiler := exec.Command("go", "build", "-o", binary, pkg)
	compiler.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := compiler.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build %s: %w\n%s", pkg, err, output)
	}
	return binary, nil
}

// race runs commands in turn, round after round, so that a change in the machine's load falls on all alike.
// It returns the least time and the most memory of each.
func (b *bench) race(commands []command) ([]result, error) {
	const leastTime = 3 * time.Second // quick commands get more rounds
	best := make([]result, len(commands))
	countCPU := b.cpu && !slices.ContainsFunc(commands, func(c command) bool { return c.cores > 1 })
	start := time.Now()
	for round := 0; round < max(b.rounds, 1) || time.Since(start) < leastTime; round++ {
		for i, c := range commands {
			r, err := c.measure(b.corpus, countCPU)
			if err != nil {
				return nil, err
			}
			if round > 0 {
				r.time = min(r.time, best[i].time)
				r.memory = max(r.memory, best[i].memory)
			}
			best[i] = r
		}
	}
	if b.verbose {
		for i, c := range commands {
			fmt.Fprintf(os.Stderr, "  %s, %s: %.200s\n", milliseconds(best[i].time), megabytes(best[i].memory), strings.Join(c.args, " "))
		}
	}
	return best, nil
}
