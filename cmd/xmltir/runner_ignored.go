package main

// This file warns of the flags that a program leaves without a use. Some of that is known only when it has run.

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys"
)

// givesNothing reports whether main is an action whose result is (), which is not written.
func givesNothing(program *eval.Program) bool {
	return slices.ContainsFunc(program.Checked().Definitions(), func(d typesys.Definition) bool {
		return d.Name == "main" && strings.HasSuffix(d.Type, "IO ()")
	})
}

// givesElements reports whether there can be an element anywhere in main's result.
func givesElements(program *eval.Program) bool {
	isElement := func(t *types.Type) bool { return types.ElementOf(t) != nil }
	return types.Find(program.Checked().Runtime().Type, isElement) != nil
}

// A tagWatcher passes on what is written, and notes whether that may have held a tag.
type tagWatcher struct {
	w      io.Writer
	sawTag bool
}

func (t *tagWatcher) Write(p []byte) (int, error) {
	t.sawTag = t.sawTag || bytes.IndexByte(p, '<') >= 0
	return t.w.Write(p)
}

// watchingIndent calls run, and warns of --indent if an action whose result is text has written no document either.
func (r *runner) watchingIndent(program *eval.Program, w io.Writer, run func(*eval.Program, io.Writer) error) error {
	if !r.indent || !program.HasEffects() || program.Format() != eval.Text || r.outDir != "" {
		return run(program, w)
	}
	watcher := &tagWatcher{w: w}
	err := run(program, watcher)
	if err == nil && !watcher.sawTag {
		r.ignore("here: the program wrote no document", "indent")
	}
	return err
}
