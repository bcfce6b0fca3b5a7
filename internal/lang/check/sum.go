package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Sums of elements need less ceremony than other sums. A value passes to a wider sum unasked, and a pattern picks out
// a narrower one. The first happens only between ground types that differ, where there would otherwise be an error, so
// it takes no principal type away.

// nodeCases returns the cases of a ground sum of elements and text, or the type itself if it is an element or String.
// For any other type it returns nil.
func nodeCases(t *types.Type) []*types.Type {
	cases := []*types.Type{t}
	if t.Head == types.One && t.Ground() {
		cases = t.Args[0].Args
	}
	isOther := func(t *types.Type) bool { return t.Head != types.String && types.ElementOf(t) == nil }
	if !slices.ContainsFunc(cases, func(t *types.Type) bool { return types.ElementOf(t) != nil }) || slices.ContainsFunc(cases, isOther) {
		return nil
	}
	return cases
}

// widening returns the function from one type to another that differs only in having a wider sum of elements, perhaps
// as the item of a sequence. It returns nil for any other pair.
func (c *checker) widening(at syntax.Span, actual, needed *types.Type) ir.Term {
	if !slices.Contains([]types.Head{types.One, types.List, types.Option, types.All}, needed.Follow().Head) {
		return nil
	}
	actual, needed = c.resolve(actual), c.resolve(needed)
	if !actual.Ground() || !needed.Ground() {
		return nil
	}
	narrow, least, most := types.Repetition(actual)
	from := ir.ShapeOf(least, most)
	wide, least, most := types.Repetition(needed)
	to := ir.ShapeOf(least, most)
	cases := nodeCases(narrow)
	lacks := func(t *types.Type) bool { return !hasType(wide.Args[0].Args, t) }
	if cases == nil || len(nodeCases(wide)) <= len(cases) || slices.ContainsFunc(cases, lacks) {
		return nil
	}
	c.spend(len(cases))
	moves := recasing{to: wide}
	for _, t := range cases {
		moves.add(t, caseOrSelf(narrow, t))
	}
	widen := moves.total(at)
	switch {
	case from == ir.Single && to == ir.Single:
		return widen
	case from == to:
		return prim("map", at, ir.Index(int(from)), widen)
	case from != ir.Single && to == ir.Star:
		return lambda(at, func(xs *ir.Var) ir.Term {
			return prim("map", at, ir.Index(int(to)), widen, prim("list", at, ir.Index(int(from)), xs))
		})
	}
	return nil
}

// caseOrSelf returns the index of a case in a ground sum, or nil if the type is that case itself.
func caseOrSelf(whole, member *types.Type) ir.Term {
	if whole.Head != types.One {
		return nil
	}
	return ir.Index(whole.Args[0].Index(member))
}

// A recasing moves some cases of one sum to their places in another.
type recasing struct {
	to   *types.Type
	arms []ir.Arm
}

// add moves the case that has the given index in the first sum. A nil index stands for a value that is no sum.
func (r *recasing) add(member *types.Type, index ir.Term) {
	v := &ir.Var{Name: "e"}
	var pattern ir.Pattern = v
	if index != nil {
		pattern = &ir.IsCase{Index: index, Value: v}
	}
	r.arms = append(r.arms, ir.Arm{Patterns: []ir.Pattern{pattern}, Body: inject(r.to.Args[0].Index(member), v)})
}

// total returns the function that moves a value, given that every case has been added.
func (r *recasing) total(at syntax.Span) ir.Term { return matching(at, r.arms) }

// partial returns the function that gives Some of a moved value, and None for a case that has not been added.
func (r *recasing) partial(at syntax.Span) ir.Term {
	var arms []ir.Arm
	for _, arm := range r.arms {
		arms = append(arms, ir.Arm{Patterns: arm.Patterns, Body: inject(term.SomeIndex, arm.Body)})
	}
	otherwise := ir.Arm{Patterns: []ir.Pattern{nil}, Body: constant(term.None())}
	return matching(at, append(arms, otherwise))
}

// matching returns the function that matches its argument against some arms.
func matching(at syntax.Span, arms []ir.Arm) ir.Term {
	return lambda(at, func(x *ir.Var) ir.Term { return &ir.Match{Subjects: []ir.Term{x}, Arms: arms, At: at} })
}

// meet is expect for a term that has been translated. It returns the term, widened if need be.
func (c *checker) meet(at syntax.Span, value ir.Term, actual *types.Type, g goal) ir.Term {
	widen := c.widening(at, actual, g.t)
	if widen == nil {
		c.expect(at, actual, g)
		return value
	}
	c.info.term(at, actual)
	return ir.Call(widen, value)
}

// statedSum returns the type of a pattern (e : A.x | A.y), and nil for any other pattern.
func (p *patterns) statedSum(written syntax.Term) *types.Type {
	annotation, ok := written.(*syntax.Annotation)
	if !ok || annotation.Convert || !syntax.IsVariable(annotation.Term) && !isWildcard(annotation.Term) {
		return nil
	}
	t := p.written(written)
	if t.Head != types.One || nodeCases(t) == nil {
		return nil
	}
	return t
}

// picksSome reports whether a pattern that states a sum is for some of the cases of t, and does not say what t is.
func (p *patterns) picksSome(sum, t *types.Type) bool {
	if cases := nodeCases(t); cases != nil {
		shared := slices.ContainsFunc(cases, func(member *types.Type) bool { return hasType(sum.Args[0].Args, member) })
		return shared && types.Compare(sum, t) != types.Equal
	}
	return t.Head == types.One && (p.opened && !t.Ground() || !p.unifier.Could(sum, t))
}

// someCases checks (e : A.x | A.y) against a type that has other cases, or fewer.
func (p *patterns) someCases(written *syntax.Annotation, t *types.Type) checked {
	sum := p.annotation(written.Type)
	moves := recasing{to: sum}
	covered := &cover{form: coverEither}
	for _, member := range sum.Args[0].Args {
		if known := nodeCases(t); known != nil && !hasType(known, member) {
			continue
		}
		if t.Head != types.One {
			moves.add(member, nil)
			covered = nil
			continue
		}
		index, row := p.insertion(written.Span, member, p.freshRow())
		p.is(written.Span, types.New(types.One, row), t)
		moves.add(member, index)
		covered.parts = append(covered.parts, p.member(index, member, row, checked{}).cover)
	}
	pick := moves.partial(written.Span)
	inner := p.pattern(written.Term, sum).pattern
	return checked{&ir.Through{Fun: pick, Result: &ir.IsCase{Index: ir.Index(term.SomeIndex), Value: inner}}, covered}
}

// eitherRows returns a match's rows with a row for each alternative of a first pattern that has several.
func eitherRows(rows [][]*cover) [][]*cover {
	var all [][]*cover
	for _, row := range rows {
		if len(row) == 0 || row[0] == nil || row[0].form != coverEither {
			all = append(all, row)
			continue
		}
		for _, alternative := range row[0].parts {
			all = append(all, slices.Concat([]*cover{alternative}, row[1:]))
		}
	}
	return all
}
