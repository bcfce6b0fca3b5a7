package check

import (
	"maps"
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/lang/unify"
)

// A program's imports are checked before its own file is looked at, so the checker is then in the same state whatever
// that file says. A snapshot lets an editor go back to that state, and check only the file that is being edited.
//
// The file's check does change what the imports have left: it takes their rewrites to further elements, puts layers on
// them, and reads more of the prelude. Restoring must undo all of that, down to what is only remembered, since that
// decides what the budget is charged. So every map and slice that is changed in place has a line in a clone method here.
// TestRestoringUndoesAll compares all that the checker can reach, and names a field that lacks one.
//
// A variable that has been bound is not set free again. So there is no snapshot while an import has one left to bind.

// A snapshot is a checker as it was between two modules.
type snapshot struct {
	of       *checker
	checker  checker
	rewriter rewriter
	rewrites map[*rewrite]savedRewrite
	bindings map[*binding]binding // those at the top of a module
}

type savedRewrite struct {
	state rewrite
	rules []*ir.Rule
}

// snapshot returns the present state, or nil if the checker could not be taken back to it.
func (c *checker) snapshot() *snapshot {
	if !c.isAtRest() {
		return nil
	}
	s := &snapshot{
		of:       c,
		checker:  c.clone(),
		rewriter: c.rewriter.clone(),
		rewrites: map[*rewrite]savedRewrite{},
		bindings: map[*binding]binding{},
	}
	for _, rw := range c.rewriter.all {
		saved := savedRewrite{state: rw.clone()}
		for i := range rw.table.Rules {
			saved.rules = append(saved.rules, rw.table.Rules[i].Load())
		}
		s.rewrites[rw] = saved
	}
	for _, m := range c.modules {
		for _, b := range m.values {
			s.bindings[b] = *b
		}
	}
	return s
}

// restore takes the checker back, and returns it. It may be called again and again, even after an interruption.
func (s *snapshot) restore() *checker {
	c := s.of
	*c = s.checker.clone()
	*c.top = scope{}
	*c.rewriter = s.rewriter.clone()
	c.unifier = unify.New(&c.budget, rowFacts{c})
	for rw, saved := range s.rewrites {
		*rw = saved.state.clone()
		for i, rule := range saved.rules {
			rw.table.Rules[i].Store(rule)
		}
	}
	for b, saved := range s.bindings {
		*b = saved
	}
	return c
}

// isAtRest reports whether the modules so far have no error, and have left nothing for a later one to settle or to copy.
func (c *checker) isAtRest() bool {
	if c.errors > 0 || c.rewriter.bindsLate || len(c.top.pending) > 0 {
		return false
	}
	for _, m := range c.modules {
		for _, b := range m.values {
			if b.scheme != nil && !b.scheme.isClosed() {
				return false
			}
		}
	}
	return !slices.ContainsFunc(c.rewriter.all, (*rewrite).hasVariables)
}

// isClosed reports whether the scheme quantifies each of its variables.
func (s *scheme) isClosed() bool {
	isFree := func(v *types.Type) bool { return !slices.Contains(s.vars, v) }
	hasFree := func(k *constraint) bool { return anyVar(k.args, isFree) }
	return !anyVar([]*types.Type{s.body}, isFree) && !slices.ContainsFunc(s.constraints, hasFree)
}

func (rw *rewrite) hasVariables() bool {
	results := slices.DeleteFunc(slices.Clone(rw.results), func(t *types.Type) bool { return t == nil })
	return firstVar(results) != nil || firstVar(rw.types) != nil || rw.fallback != nil && !rw.fallback.scheme.isClosed()
}

// clone returns a copy of a checker that is at rest. It shares the slices that are only ever appended to.
func (c *checker) clone() checker {
	copied := *c
	copied.info = nil
	copied.diags = slices.Clone(c.diags)
	copied.said = maps.Clone(c.said)
	copied.rechecked = maps.Clone(c.rechecked)
	copied.defaults = maps.Clone(c.defaults)
	copied.waiting = map[*types.Type][]*constraint{} // at rest, none of them waits any longer
	copied.queue = nil
	copied.modules = maps.Clone(c.modules)
	copied.polymorphic = maps.Clone(c.polymorphic)
	copied.implied.constraints = maps.Clone(c.implied.constraints)
	copied.implied.instances = maps.Clone(c.implied.instances)
	copied.implied.quantified = maps.Clone(c.implied.quantified)
	copied.pairs = maps.Clone(c.pairs)
	copied.paid = maps.Clone(c.paid)

	// These serve only the translation, which an editor does not run.
	copied.overloaded = nil
	copied.keep = newKeeper()
	copied.keep.everything = true
	return copied
}

func (w *rewriter) clone() rewriter {
	copied := *w
	copied.lateBinder = newLateBinder() // at rest there is no edition
	return copied
}

func (rw *rewrite) clone() rewrite {
	copied := *rw
	copied.results = slices.Clone(rw.results)
	copied.parents = slices.Clone(rw.parents)
	copied.views = maps.Clone(rw.views)
	copied.forms = rw.forms.Clone()
	copied.carriages = make(map[modelPair]*carriage, len(rw.carriages))
	for models, proof := range rw.carriages {
		own := *proof
		copied.carriages[models] = &own
	}
	return copied
}
