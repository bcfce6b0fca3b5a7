package check

import (
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
)

// These let one function take T, T?, T* and T+. `sequence s a` says that s is a sequence of a, and its witness is the
// shape. `mapped s b t` says that t has the shape of s and items b. `filtered s t` says that t is s, but may be empty.
// chain.go keeps runs of them short.
type sequenceClass struct{ traits }

var (
	classSequence = &sequenceClass{traits{name: "sequence", kinds: "TT", inputs: 1, witness: true}}
	classMapped   = &sequenceClass{traits{name: "mapped", kinds: "TTT", inputs: 2}}
	classFiltered = &sequenceClass{traits{name: "filtered", kinds: "TT", inputs: 1}}
)

func (*sequenceClass) solve(c *checker, k *constraint) {
	s := k.args[0]
	if s.Head == types.Var {
		return
	}
	shape, item := c.shapeOf(s)
	if item == nil {
		r := c.fail(k, codeConstraint, "%s needs a sequence (`T?`, `T*` or `T+`), but this is `%s`", k.subject(), s)
		if _, tuple := types.Items(s); tuple {
			r.hint("an element's children are a sequence as `e/*`; a tuple becomes one by conversion, (t :> T*)")
		}
		return
	}
	c.equate(s, shaped(shape, item), k.scope, k.origin)
	switch k.class {
	case classSequence:
		if c.takesResult(k, item, k.args[1]) {
			c.done(k, ir.Index(int(shape)))
			return
		}
		p := brief()
		r := c.fail(k, codeMismatch, "%s is given a sequence of `%s`, but is used for one of `%s`", k.subject(), p.Type(item), p.Type(k.args[1]))
		if c.widening(k.at, item, k.args[1]) != nil {
			r.hint("an item passes for the wider sum where the function is applied to it, as in `for x in xs . f x`")
			return
		}
		c.explain(r, p, item, k.args[1])
	case classMapped:
		c.gives(k, shaped(shape, k.args[1]), nil)
	default:
		c.gives(k, shaped(orEmpty(shape), item), nil)
	}
}

func (*sequenceClass) guess(d *defaulter, k *constraint, now round) bool {
	return now == roundUsual && k.class == classSequence && d.usually(k, types.New(types.List, k.args[1]))
}

func (*sequenceClass) outline(s *sketch, k *constraint) *glushkov.Expr {
	if k.class == classMapped {
		return glushkov.Star(s.read(k.args[1]))
	}
	return glushkov.Star(s.read(k.args[0]))
}

// shapeOf returns how t is a sequence. Its item is nil if t is none, or if that is not yet known.
// One element or one string counts, since that is what a path gives for what occurs exactly once.
func (c *checker) shapeOf(t *types.Type) (shape ir.Shape, item *types.Type) {
	t = t.Follow()
	switch {
	case t.Head == types.List:
		return ir.Star, t.Args[0]
	case t.Head == types.Option:
		return ir.Optional, t.Args[0]
	case types.IsText(t) || t.Head == types.One || types.ElementOf(t) != nil:
		return ir.Single, t
	}
	if pair, _ := types.Items(t); len(pair) == 2 && c.unifier.Could(pair[1], types.New(types.List, pair[0])) {
		return ir.Plus, pair[0]
	}
	return 0, nil
}

// shaped returns the type of a sequence of the given shape.
func shaped(shape ir.Shape, item *types.Type) *types.Type {
	switch shape {
	case ir.Optional:
		return types.New(types.Option, item)
	case ir.Star:
		return types.New(types.List, item)
	case ir.Plus:
		return types.Plus(item)
	default:
		return item
	}
}

// orEmpty returns the shape that also allows no items.
func orEmpty(shape ir.Shape) ir.Shape {
	if shape.Repeats() {
		return ir.Star
	}
	return ir.Optional
}

// `joinable t` says that ++ can join two of t: strings or lists. Its witness says which.
type joinableClass struct{ traits }

var classJoinable = &joinableClass{traits{name: "joinable", kinds: "T", witness: true}}

func (*joinableClass) solve(c *checker, k *constraint) {
	switch t := k.args[0]; {
	case t.Head == types.List:
		c.done(k, ir.Index(int(ir.Star)))
	case t.Head == types.String:
		c.done(k, ir.Index(int(ir.Single)))
	case types.Flexible(t) && t.Text: // a string literal
		c.equate(t, types.New(types.String), k.scope, k.origin)
		c.done(k, ir.Index(int(ir.Single)))
	case t.Head != types.Var:
		r := c.fail(k, codeConstraint, "%s joins strings or lists, but this is `%s`", k.subject(), t)
		if _, item := c.shapeOf(t); item != nil {
			r.hint("`text` gives a string, and `list` a list")
		}
	}
}

func (*joinableClass) guess(d *defaulter, k *constraint, now round) bool {
	return now == roundUsual && d.usually(k, types.New(types.String))
}

// `sized t` says that t has a length. Its witness is the function that measures it.
type sizedClass struct{ traits }

var classSized = &sizedClass{traits{name: "sized", kinds: "T", witness: true}}

// solve lets length take text, for its characters, as well as a sequence.
func (*sizedClass) solve(c *checker, k *constraint) {
	switch t := k.args[0]; {
	case types.IsText(t):
		c.done(k, prim("_characters", k.at))
	case t.Head != types.Var:
		c.done(k, prim("count", k.at, c.derive(k, classSequence, "", t, types.NewVar(k.scope.level, false))))
	}
}

func (*sizedClass) guess(d *defaulter, k *constraint, now round) bool {
	return now == roundUsual && d.usually(k, types.New(types.String))
}
