package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// `picks s e` says that s is the element e, or a sum that has it as a case. It is the type of a function whose first
// alternative is for e and whose last is for anything. The witness is a function from s to an option of e.
type picksClass struct{ traits }

var classPicks = &picksClass{traits{name: "picks", kinds: "TT", witness: true}}

func (*picksClass) solve(c *checker, k *constraint) {
	if !k.ready(k.args[1]) || k.args[0].Head == types.Var {
		return
	}
	whole, member := k.args[0], k.args[1]
	rest := types.NewVar(k.scope.level, true)
	sum := types.New(types.One, types.NewRow([]*types.Type{member}, rest))
	switch {
	case c.equate(whole, member, k.scope, k.origin):
		c.done(k, lambda(k.at, func(e *ir.Var) ir.Term { return inject(term.SomeIndex, e) }))
	case c.equate(whole, sum, k.scope, k.origin):
		c.done(k, caseAsOption(k.at, c.derive(k, classIns, "", member, rest)))
	default:
		c.fail(k, codeMismatch, "%s has an alternative for `%s`, but is given `%s`, which is never that", k.subject(), member, whole)
	}
}

func (*picksClass) guess(d *defaulter, k *constraint, now round) bool {
	return now == roundAssumed && d.usually(k, k.args[1])
}

// caseAsOption returns the function that gives the case of a sum at an index, if the value is of that case.
func caseAsOption(at syntax.Span, index ir.Term) ir.Term {
	e := &ir.Var{Name: "e"}
	return matching(at, []ir.Arm{
		{Patterns: []ir.Pattern{&ir.IsCase{Index: index, Value: e}}, Body: inject(term.SomeIndex, e)},
		{Patterns: []ir.Pattern{nil}, Body: constant(term.None())},
	})
}

func matchesAnything(pattern syntax.Term) bool {
	return syntax.IsVariable(pattern) || isWildcard(pattern)
}

// noteCatchAll notes whether the last of several alternatives takes whatever the others leave.
func (p *patterns) noteCatchAll(f *syntax.Function) {
	last := f.Arms[len(f.Arms)-1].Patterns
	p.hasCatchAll = len(f.Arms) > 1 && !slices.ContainsFunc(last, func(t syntax.Term) bool { return !matchesAnything(t) })
}

// picked checks the only pattern of an alternative if it is (e : A.x), a catch-all follows, and the type t that it matches
// is not yet known. Were t taken to be A.x, the catch-all would never be reached. For any other pattern it returns nil.
func (p *patterns) picked(written syntax.Term, t *types.Type) ir.Pattern {
	annotation, ok := written.(*syntax.Annotation)
	if !ok || annotation.Convert || !matchesAnything(annotation.Term) || !p.hasCatchAll {
		return nil
	}
	isAssumed := t.Follow().Head == types.Var && len(p.scope.assumptions(classPicks)) > 0
	if !types.Flexible(t.Follow()) && !isAssumed {
		return nil
	}
	if stated := p.written(written); types.ElementOf(stated) == nil || !stated.Ground() {
		return nil
	}
	element := p.annotation(annotation.Type)
	pick := p.relate(annotation.Span, classPicks, "", t, element)
	inner := p.pattern(annotation.Term, element).pattern
	return &ir.Through{Fun: pick, Result: &ir.IsCase{Index: ir.Index(term.SomeIndex), Value: inner}}
}
