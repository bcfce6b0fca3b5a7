package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/internal/spell"
)

// An element with no rule, in a rewrite with no default rule, is carried over. That needs the target to declare it, to
// take all its attribute values, and to allow every sequence that its children can become (the class carries).

// carry checks an element that has no rule: it becomes the target's element of the same name.
func (w *rewriter) carry(rw *rewrite, e *types.Element) {
	s := e.Decl.Tag.Index
	target := rw.to.Element(e.Name())
	if target == nil || !target.Decl.Declared {
		r := w.needsRule(rw, e, "`%s` has no element `%s`", rw.decl.To.Name, e.Name())
		if inside := w.alsoWithout(rw, e); inside != nil {
			r.hint("if that rule rewrites its content, these will need rules too: %s", strings.Join(inside, ", "))
		}
		w.equate(rw.results[s], unknown(), w.top, origin{})
		return
	}
	if problems := attributeProblems(e, target); problems != nil {
		r := w.needsRule(rw, e, "%s", problems[0]).note(declared(target))
		if len(problems) > 1 {
			r.Hints = slices.Insert(r.Hints, 0, "also, "+spell.And(problems[1:]))
		}
	}
	rw.setRule(glushkov.Symbol(s), ir.Carry(e.Decl.Tag, target.Decl.Tag))
	w.equate(rw.results[s], target.Type, w.top, origin{})
	w.carryChildren(rw.top, e)
}

// A carriage is the proof that the children of one content model, once rewritten, fit another. All ANY elements share a
// model that names every element, so a proof for each would be quadratic.
type carriage struct {
	alike  []*types.Element // those that rely on the first one's proof
	failed bool
}

type modelPair struct{ from, to *glushkov.Expr }

func (rw *rewrite) models(e *types.Element) modelPair {
	return modelPair{e.Decl.Model, rw.to.Element(e.Name()).Decl.Model}
}

// carryChildren asks for the proof that an element's children can be carried over with it.
func (w *rewriter) carryChildren(rw *rewrite, e *types.Element) {
	switch known := rw.carriages[rw.models(e)]; {
	case known == nil:
		rw.carriages[rw.models(e)] = &carriage{}
	case !known.failed:
		known.alike = append(known.alike, e)
		return
	}
	w.raise(w.top, &constraint{class: classCarries, origin: origin{at: rw.decl.Name.Span}, detail: detail{rewrite: rw, element: e}})
}

// failCarriage gives each element that relied on e's proof an error of its own.
func (w *rewriter) failCarriage(rw *rewrite, e *types.Element) {
	known := rw.carriages[rw.models(e)]
	alike := known.alike
	*known = carriage{failed: true}
	for _, other := range alike {
		w.carryChildren(rw, other)
	}
}

func (w *rewriter) needsRule(rw *rewrite, e *types.Element, format string, args ...any) report {
	r := w.errorf(rw.decl.Name.Span, codeNeedsRule, "`%s` needs a rule for `%s`: %s", rw.table.Name, e.Type, fmt.Sprintf(format, args...))
	path := e.Name()
	for parent := rw.parents[e.Decl.Tag.Index]; parent != nil; parent = rw.parents[parent.Decl.Tag.Index] {
		path = parent.Name() + "/" + path
	}
	if path != e.Name() {
		r.hint("it is reached as %s", path)
	}
	return r.hint("add \\(e : %s) . ... to the rules: `()` deletes the element, and `%s (content e)` unwraps it",
		e.Type, rw.decl.Name.Name)
}

// alsoWithout returns the elements below e, short of those with rules, that the target lacks too.
func (w *rewriter) alsoWithout(rw *rewrite, e *types.Element) []string {
	unreached := func(parent *types.Element) []*types.Element {
		children := slices.Clone(parent.Children())
		w.spend(len(children))
		return slices.DeleteFunc(children, func(child *types.Element) bool { return rw.results[child.Decl.Tag.Index] != nil })
	}
	var names []string
	for _, inner := range graph.Search([]*types.Element{e}, unreached).Nodes {
		if inner == e {
			continue
		}
		target := rw.to.Element(inner.Name())
		if target == nil || !target.Decl.Declared || attributeProblems(inner, target) != nil {
			names = append(names, inner.Name())
		}
	}
	return names
}

// attributeProblems says why some attribute values of an element would not be valid on another.
func attributeProblems(from, to *types.Element) []string {
	var problems []string
	for _, a := range from.Decl.Attributes {
		b := to.Attribute(a.Name)
		if b == nil {
			problems = append(problems, fmt.Sprintf("`%s` has no attribute `%s`", to.Type, a.Name))
			continue
		}
		given, allowed := types.AttributeValue(a), types.AttributeValue(b)
		if allowed.Head == types.Enum && !widens(given, allowed) {
			value := "any text"
			if stray, found := types.ValueOutside(given, allowed); found {
				value = `"` + stray + `"`
			}
			problems = append(problems, fmt.Sprintf("its `%s` can be %s, but that of `%s` is `%s`", a.Name, value, to.Type, allowed))
		}
	}
	for _, b := range to.Decl.Attributes {
		if a := from.Attribute(b.Name); b.Presence == dtd.Required && (a == nil || a.Presence == dtd.Implied) {
			problems = append(problems, fmt.Sprintf("`%s` requires the attribute `%s`, which it may lack", to.Type, b.Name))
		}
	}
	return problems
}
