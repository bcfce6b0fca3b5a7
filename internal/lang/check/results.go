package check

import (
	"fmt"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A constraint that works out a result may be given a wider one, if that is known before its inputs are: by a signature,
// or by a use. So in a polymorphic function `e@kind` can be a String, though every call makes it an enumeration. When code
// is run, the inputs are known at once. So static code also carries the results that may be wider than the inputs tell.

// resultKey names a constraint among those of one quotation.
func resultKey(at syntax.Span, class class, name string, nth int) string {
	return fmt.Sprintf("%d-%d %s %s %d", at.From, at.To, class.info().name, name, nth)
}

func (k *constraint) resultKey() string { return resultKey(k.at, k.class, k.name, k.nth) }

func (k *constraint) hasResult() bool { return k.class.info().inputs > 0 && !k.class.info().hidden }

// countLike returns how many of some constraints have the class and the name of k.
func countLike(k *constraint, others []*constraint) int {
	count := 0
	for _, other := range others {
		if other.class == k.class && other.name == k.name {
			count++
		}
	}
	return count
}

// raisedInCode notes a constraint in the quotation that is being inferred, and gives it any result that the code which is
// being run has carried for it.
func (c *checker) raisedInCode(k *constraint) {
	if !k.hasResult() {
		return
	}
	if c.quote != nil && c.quote.binders != nil {
		c.quote.binders.raised = append(c.quote.binders.raised, k)
	}
	if c.hold != nil && c.hold.piece.File == k.at.File && len(c.hold.piece.Results) > 0 {
		k.carried = c.hold.piece.Results[k.resultKey()]
	}
}

// needCarried makes the result that is needed of a constraint the one that was carried for it, if that is still open.
func (c *checker) needCarried(k *constraint) {
	last := len(k.args) - 1
	if k.carried == nil || !k.carried.Ground() || k.args[last].Ground() {
		return
	}
	if c.equate(k.args[last], k.carried, k.scope, k.origin) {
		k.args[last] = k.carried
		k.mayBeWider = true
	}
}

// takesResult makes the needed type that of a constraint's result, unless it is wider already. It reports whether it can.
func (c *checker) takesResult(k *constraint, result, needed *types.Type) bool {
	if !result.Ground() || k.carried != nil && widens(result, k.carried) {
		c.needCarried(k)
	}
	if widens(result, needed) {
		k.mayBeWider = true
		return true
	}
	return c.equate(result, needed, k.scope, k.origin)
}

// resultTypes returns the witnesses of the results that a quotation carries, by their keys.
func (c *checker) resultTypes(quote syntax.Span) map[string]ir.Term {
	all := map[string]ir.Term{}
	for _, k := range c.quote.binders.raised {
		result := types.Resolve(k.args[len(k.args)-1])
		isWithin := k.at.File == quote.File && quote.From <= k.at.From && k.at.To <= quote.To
		isWideRewrite := k.class == classRewritten && k.mayBeWider // one that is unsolved is in [ir.Typing].Waiting
		isWideText := k.class != classRewritten && (k.mayBeWider || !k.solved) && c.mayBeText(result)
		if isWithin && (isWideRewrite || isWideText) {
			all[k.resultKey()] = c.carriedWitness(quote, result)
		}
	}
	return all
}

// mayBeText reports whether a type in a quotation is one that an enumeration widens to, or can become one outside.
func (c *checker) mayBeText(t *types.Type) bool {
	switch t.Head {
	case types.Option, types.List:
		return c.mayBeText(t.Args[0])
	case types.Var:
		return t.Level <= c.scope.level
	default:
		return types.IsText(t)
	}
}
