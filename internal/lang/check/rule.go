package check

import (
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// The rules of a rewrite are inferred before any element is reached; see rewrite.go.

type writtenRule struct {
	pattern, body syntax.Term
	elements      []*types.Element // if it is for several
}

// rule infers one rule. A pattern that states a sum of elements makes a rule for each.
func (w *rewriter) rule(rw *rewrite, arm *syntax.Arm, last bool) {
	written := w.regroup(arm.Patterns)
	if len(written) != 1 {
		w.errorf(arm.Span, codeRule, "a rule has one pattern, such as \\(e : %s.name)", rw.decl.From.Name)
		return
	}
	pattern := written[0]
	if isWildcard(pattern) || syntax.IsVariable(pattern) {
		if !last {
			w.errorf(pattern.Where(), codeRule, "a rule for every other element must come last")
		}
		w.defaultRule(rw, pattern, arm.Body)
		return
	}
	subjects := []*types.Type{w.newPatterns(arm.Span).stated(pattern)}
	if annotation, ok := pattern.(*syntax.Annotation); ok {
		pattern = annotation.Term
		subjects = leafCases(w.annotation(annotation.Type))
	}
	rule := &writtenRule{pattern: pattern, body: arm.Body}
	if len(subjects) > 1 {
		rule.elements = elementsOf(types.Sum(subjects...))
	}
	for _, t := range subjects {
		switch {
		case t == nil:
			w.errorf(pattern.Where(), codeRule, "a rule's pattern must say which element it is for, as in \\(e : %s.name)", rw.decl.From.Name)
		case t.Head == types.Unknown:
		case rw.from.Symbol(t) < 0 || t.Head == types.Enum:
			w.errorf(written[0].Where(), codeRule, "`%s` rewrites the elements and text of `%s`, but this rule is for `%s`", rw.table.Name, rw.decl.From.Name, t)
		case rw.results[rw.from.Symbol(t)] != nil || rw.replaced[rw.from.Symbol(t)] != nil:
			w.errorf(written[0].Where(), codeRepeated, "`%s` has two rules for `%s`", rw.table.Name, t).
				hint("an element's type picks its rule; choose by attributes or content inside the one rule, with `if` or a match")
		case t.Head != types.String && rw.isReplaced(rw.from.Symbol(t)):
			rw.replaced[rw.from.Symbol(t)] = rule
		default:
			w.inferRule(rw, t, rule)
		}
	}
}

// leafCases returns the cases of a ground sum, with those of any sum among them in its place, or else the type itself.
// So a rule can take a sum that has a name together with further elements.
func leafCases(t *types.Type) []*types.Type {
	if t.Head != types.One || !t.Ground() {
		return []*types.Type{t}
	}
	var cases []*types.Type
	for _, member := range t.Args[0].Args {
		cases = append(cases, leafCases(member)...)
	}
	return cases
}

func (w *rewriter) inferRule(rw *rewrite, subject *types.Type, rule *writtenRule) {
	w.fellows = rule.elements
	leave := w.info.enterRule(rule, subject)
	defer leave()
	w.settleRule(rw, subject, rule.body.Where(), func(result *types.Type) ir.Term { return w.ruleFunction(rw, rule, subject, result) })
}

// ruleFunction infers a rule as a function of the rewrite's parameters and of its subject.
func (w *rewriter) ruleFunction(rw *rewrite, rule *writtenRule, subject, result *types.Type) ir.Term {
	return w.underParameters(rw, rule.body.Where(), func() ir.Term {
		return w.abstraction(rule.pattern, rule.body, subject, goal{t: result, loose: true})
	})
}

// settleRule makes the function that infer returns the rule for an element or for text.
func (w *rewriter) settleRule(rw *rewrite, subject *types.Type, at syntax.Span, infer func(body *types.Type) ir.Term) {
	s := rw.from.Symbol(subject)
	before := w.errors
	if rw.results[s] == nil {
		rw.results[s] = types.NewVar(0, false)
	}
	w.enter()
	body := w.fresh()
	rule := &ir.Rule{Fun: &ir.Global{Name: rw.table.Name + " on " + subject.String(), Value: infer(body), At: at}}
	w.want(&constraint{class: classSettles, args: []*types.Type{body, rw.results[s]}, origin: origin{at: at}, detail: detail{rewrite: rw, rule: rule}})
	w.discharge(rw.table.Name, at, before)
	rw.setRule(s, rule)
	if w.errors > before {
		w.equate(rw.results[s], unknown(), w.top, origin{})
	}
}

// defaultRule infers the last rule as a polymorphic function, which is instantiated for each element that reaches it.
func (w *rewriter) defaultRule(rw *rewrite, pattern, body syntax.Term) {
	before := w.errors
	w.enter()
	element, result := w.fresh(), w.fresh()
	fun := w.ruleFunction(rw, &writtenRule{pattern: pattern, body: body}, element, result)
	schemes, params := w.generalise(types.Func(element, result))
	global := &ir.Global{Name: rw.table.Name + " by default", Value: ir.Abstract(params, fun, pattern.Where()), At: body.Where()}
	rw.fallback = (&binding{at: body.Where(), scheme: schemes[0], term: global})
	if w.errors > before {
		rw.fallback.scheme = mono(unknown())
	}
}
