package check

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// patterns checks the patterns of one match (figure 5.2), and notes what they cover.
type patterns struct {
	*checker
	at       syntax.Span
	bindings []*binding // of the row being checked
	coverage *match
	args     []*types.Type // the types that the coverage refers to
	errors   int           // how many the checker had at the start
	opened   bool          // the alternatives have made their argument an open sum

	hasCatchAll bool // the last alternative matches anything
}

// A checked pattern is its translation, and what it covers. Both are nil for a wildcard.
type checked struct {
	pattern ir.Pattern
	cover   *cover
}

func (c *checker) newPatterns(at syntax.Span) *patterns {
	return &patterns{checker: c, at: at, coverage: &match{}, errors: c.errors}
}

// regroup gives each bare constructor among a function's patterns the arguments that follow it, as in \Some x . x.
func (c *checker) regroup(written []syntax.Term) []syntax.Term {
	var grouped []syntax.Term
	for len(written) > 0 {
		pattern, rest := written[0], written[1:]
		arity := c.bareArity(pattern, len(rest))
		grouped = append(grouped, application(pattern, rest[:arity]))
		written = rest[arity:]
	}
	return grouped
}

// bareArity returns how many of the patterns that follow are the arguments of this one.
func (c *checker) bareArity(pattern syntax.Term, following int) int {
	name, ok := pattern.(*syntax.Name)
	if !ok || syntax.IsVariable(name) || following == 0 {
		return 0
	}
	b := c.find(name)
	if b == nil && c.isLost(name.Span, name.Qualifier, name.Name) {
		c.muted = true // the patterns cannot be counted, so any message might be wrong
	}
	if b == nil || b.constructor == nil || b.arity() > following {
		return 0
	}
	return b.arity()
}

// row checks one alternative's patterns against the types of the arguments.
func (p *patterns) row(at syntax.Span, written []syntax.Term, params []*types.Type) []ir.Pattern {
	if len(written) != len(params) {
		p.errorf(at, codePattern, "this alternative has %s, but the first has %d", plural(len(written), "pattern"), len(params))
		params = slices.Repeat([]*types.Type{unknown()}, len(written))
	}
	if len(written) == 1 {
		if pattern := p.picked(written[0], params[0]); pattern != nil {
			return []ir.Pattern{pattern} // what it covers does not matter, with the catch-all after it
		}
	}
	translated, covers := unzip(p.all(written, params))
	p.coverage.rows = append(p.coverage.rows, covers)
	return translated
}

func unzip(all []checked) (patterns []ir.Pattern, covers []*cover) {
	for _, one := range all {
		patterns = append(patterns, one.pattern)
		covers = append(covers, one.cover)
	}
	return patterns, covers
}

func (p *patterns) all(written []syntax.Term, ts []*types.Type) []checked {
	all := make([]checked, len(written))
	for i, pattern := range written {
		all[i] = p.pattern(pattern, ts[i])
	}
	return all
}

// take returns the variables of the last row.
func (p *patterns) take() []*binding {
	bindings := p.bindings
	p.bindings = nil
	return bindings
}

// finish raises the constraint that the rows miss no case.
func (p *patterns) finish() {
	if p.coverage.refutable && p.errors == p.checker.errors {
		p.want(&constraint{class: classCovers, args: p.args, origin: origin{at: p.at}, detail: detail{match: p.coverage}})
	}
}

// note returns the number by which the coverage refers to a type.
func (p *patterns) note(t *types.Type) int {
	p.args = append(p.args, t)
	return len(p.args) - 1
}

func (p *patterns) is(at syntax.Span, actual, t *types.Type) {
	p.expectExactly(at, actual, goal{t: t, role: "the pattern"})
}

func (p *patterns) variable(name *syntax.Name, sch *scheme) checked {
	if slices.ContainsFunc(p.bindings, func(b *binding) bool { return b.name == name.Name }) {
		p.errorf(name.Span, codeDuplicate, "`%s` is bound twice in one pattern", name.Name)
	}
	p.spend(len(p.bindings))
	b, v := p.local(name, sch)
	p.bindsWithOneType(b)
	p.bindings = append(p.bindings, b)
	return checked{pattern: v}
}

func isWildcard(t syntax.Term) bool {
	name, ok := t.(*syntax.Name)
	return ok && name.Qualifier == "" && name.Name == "_"
}

// stated returns the type that a pattern plainly has, if that can be one case of a sum; or else nil.
func (p *patterns) stated(written syntax.Term) *types.Type {
	t := p.written(written)
	if t == nil || t.Head == types.One || t.Head == types.Var || t.Head == types.Unknown {
		return nil
	}
	return t
}

// written returns the type that a pattern has by its annotation, tag or constructor; or else nil.
func (p *patterns) written(written syntax.Term) *types.Type {
	var t *types.Type
	diags := len(p.diags)
	errors := p.checker.errors
	said := p.said
	p.said = map[string]bool{} // any mistake is reported when the pattern itself is checked
	switch written := written.(type) {
	case *syntax.Annotation:
		t = p.annotation(written.Type)
	case *syntax.Element:
		t = p.tagType(written, nil)
	case *syntax.Apply:
		if name, ok := written.Fun.(*syntax.Name); ok {
			if b := p.find(name); b != nil && b.constructor != nil && b.constructor.def != nil {
				t = p.freshInstance(b.constructor.def)
			}
		}
	}
	p.diags = p.diags[:diags]
	p.checker.errors = errors
	p.said = said
	return t
}

// expectSum makes an argument a sum if the alternatives state different types for it, as the rules of a rewrite do.
func (p *patterns) expectSum(f *syntax.Function, params []*types.Type) {
	if len(params) != 1 || len(f.Arms) < 2 || !types.Flexible(params[0].Follow()) {
		return
	}
	var first *types.Type
	for i, arm := range f.Arms {
		pattern := p.regroup(arm.Patterns)[0]
		sum := p.statedSum(pattern)
		t := cmp.Or(p.stated(pattern), sum)
		leavesCases := sum != nil && i < len(f.Arms)-1
		if leavesCases || t != nil && first != nil && !p.unifier.Could(t, first) {
			p.opened = p.equate(params[0], types.New(types.One, p.freshRow()), p.scope, origin{at: f.Span})
			return
		}
		if first == nil {
			first = t
		}
	}
}

// pattern checks a pattern against the type of what it matches, by the rules of figure 5.2.
func (p *patterns) pattern(written syntax.Term, t *types.Type) checked {
	p.spend(2)
	p.info.term(written.Where(), t)
	if t.Follow().Head == types.One {
		if member := p.stated(written); member != nil {
			return p.injection(written.Where(), written, member, t)
		}
	}
	switch written := written.(type) {
	case *syntax.Name:
		if isWildcard(written) {
			return checked{}
		}
		if syntax.IsVariable(written) {
			return p.variable(written, mono(t))
		}
		return p.constructed(written.Span, written, nil, t)
	case *syntax.Apply:
		if name, ok := written.Fun.(*syntax.Name); ok && !syntax.IsVariable(name) {
			return p.constructed(written.Span, name, written.Args, t)
		}
	case *syntax.Literal:
		p.literal(written, goal{t: t, role: "the pattern"})
		return p.constant(written.Value, t)
	case *syntax.Annotation:
		sum := p.statedSum(written)
		if sum != nil && p.hasCatchAll && types.Flexible(t.Follow()) {
			p.opened = p.equate(t, types.New(types.One, p.freshRow()), p.scope, origin{at: written.Span})
		}
		if sum != nil && p.picksSome(sum, p.resolve(t)) {
			return p.someCases(written, p.resolve(t))
		}
		if !written.Convert {
			as := p.annotation(written.Type)
			p.is(written.Span, as, t)
			return p.pattern(written.Term, as)
		}
	case *syntax.Label:
		inner := p.fresh()
		p.is(written.Span, types.NewLabel(written.Name, inner), t)
		return p.pattern(written.Value, inner)
	case *syntax.Group:
		return p.group(written, t)
	case *syntax.Binary:
		switch written.Op.Name {
		case "::":
			item := p.fresh()
			p.is(written.Span, types.New(types.List, item), t)
			return p.cons(p.pattern(written.Left, item), p.pattern(written.Right, types.New(types.List, item)))
		case "&&":
			return p.extension(written.Span, written.Left, t, func(rest *types.Type) checked { return p.pattern(written.Right, rest) })
		}
	case *syntax.Element:
		return p.xml(written, nil, t)
	}
	p.errorf(written.Where(), codePattern, "this is not a pattern").
		hint("patterns are variables, _, literals, constructors, tuples, lists, labels, `::`, `&&`, `Inj` and XML literals")
	p.salvage(written)
	return checked{}
}

// salvage binds the variables of a pattern that has an error, so that their uses cause no more.
func (p *patterns) salvage(written syntax.Term) syntax.Term {
	if name, ok := written.(*syntax.Name); ok && syntax.IsVariable(name) {
		b, _ := p.local(name, mono(unknown()))
		p.bindings = append(p.bindings, b)
	}
	return syntax.Rebuild(written, p.salvage)
}

func (p *patterns) constant(v term.Value, t *types.Type) checked {
	p.coverage.refutable = true
	return checked{constant(v), &cover{form: coverConstant, text: syntax.FormatLiteral(v), whole: p.note(t)}}
}

func (p *patterns) alternative(family *family, index int, pattern ir.Pattern, fields ...*cover) checked {
	p.coverage.refutable = true
	return checked{pattern, &cover{form: coverCase, family: family, index: index, parts: fields}}
}

func (p *patterns) cons(head, tail checked) checked {
	return p.alternative(listFamily, 1, &ir.IsCons{Head: head.pattern, Tail: tail.pattern}, head.cover, tail.cover)
}

func (p *patterns) empty() checked { return p.alternative(listFamily, 0, &ir.IsNil{}) }

func (p *patterns) some(value checked) checked {
	return p.alternative(optionFamily, term.SomeIndex, &ir.IsCase{Index: ir.Index(term.SomeIndex), Value: value.pattern}, value.cover)
}

func (p *patterns) none() checked {
	return p.alternative(optionFamily, term.NoneIndex, &ir.IsCase{Index: ir.Index(term.NoneIndex)})
}

// members joins the patterns of a closed product's members, given in the order of their indices.
func (p *patterns) members(parts []checked, ts []*types.Type) checked {
	translated, covers := unzip(parts)
	result := checked{pattern: &ir.IsTuple{Items: translated}}
	if slices.ContainsFunc(covers, func(c *cover) bool { return c != nil }) {
		result.cover = &cover{form: coverProduct, parts: covers}
		for _, t := range ts {
			result.cover.keys = append(result.cover.keys, p.note(t))
		}
	}
	return result
}

func (p *patterns) tuple(parts []checked, ts []*types.Type) checked {
	labels := make([]*types.Type, len(ts))
	for i := range ts {
		labels[i] = types.NewLabel(strconv.Itoa(i+1), types.Tuple())
	}
	return p.members(parts, labels)
}

func (p *patterns) group(written *syntax.Group, t *types.Type) checked {
	switch written.Form {
	case syntax.Tuple:
		items := make([]*types.Type, len(written.Items))
		for i := range items {
			items[i] = p.fresh()
		}
		p.is(written.Span, types.Tuple(items...), t)
		return p.tuple(p.all(written.Items, items), items)
	case syntax.List:
		item := p.fresh()
		p.is(written.Span, types.New(types.List, item), t)
		result := p.empty()
		for _, head := range slices.Backward(p.all(written.Items, slices.Repeat([]*types.Type{item}, len(written.Items)))) {
			result = p.cons(head, result)
		}
		return result
	default:
	}
	var rest func(items []syntax.Term, t *types.Type) checked
	rest = func(items []syntax.Term, t *types.Type) checked {
		if len(items) == 0 {
			p.is(written.Span, types.Tuple(), t)
			return checked{}
		}
		return p.extension(written.Span, items[0], t, func(t *types.Type) checked { return rest(items[1:], t) })
	}
	return rest(written.Items, t)
}

// extension implements rule IP5, for first && rest.
func (p *patterns) extension(at syntax.Span, first syntax.Term, t *types.Type, rest func(*types.Type) checked) checked {
	member := p.fresh()
	others := p.freshRow()
	head := p.pattern(first, member)
	k := &constraint{class: classIns, args: []*types.Type{member, others}, origin: origin{at: at}}
	index := p.want(k)
	p.is(at, types.New(types.All, types.NewRow([]*types.Type{member}, others)), t)
	tail := rest(types.New(types.All, others))
	if head.pattern == nil && tail.pattern == nil { // as in (_ & _), where it cannot matter which member is which
		k.lenient = true
		return checked{}
	}
	result := checked{&ir.Remove{Index: index, Member: head.pattern, Rest: tail.pattern}, tail.cover}
	if head.cover != nil {
		result.cover = &cover{form: coverProduct, parts: []*cover{head.cover}, keys: []int{p.note(member)}}
		if tail.cover != nil {
			result.cover.parts = append(result.cover.parts, tail.cover.parts...)
			result.cover.keys = append(result.cover.keys, tail.cover.keys...)
		}
	}
	return result
}

// injection implements rule IP4, for Inj inner.
func (p *patterns) injection(at syntax.Span, inner syntax.Term, member, t *types.Type) checked {
	value := p.pattern(inner, member)
	index, row := p.insertion(at, member, p.freshRow())
	p.is(at, types.New(types.One, row), t)
	return p.member(index, member, row, value)
}

func (p *patterns) member(index ir.Term, member, row *types.Type, value checked) checked {
	p.coverage.refutable = true
	covered := &cover{form: coverMember, whole: p.note(row), keys: []int{p.note(member)}, parts: []*cover{value.cover}}
	return checked{&ir.IsCase{Index: index, Value: value.pattern}, covered}
}
