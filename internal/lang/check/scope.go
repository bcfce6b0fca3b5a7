package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A scope gathers the constraints of one definition. Variables made in it have its level, and a variable's level
// falls when an outer type comes to mention it; so those still at its level when it ends are its own to generalise.
type scope struct {
	parent    *scope
	level     int
	suspended *scope // for the scope of a splice in static code, the one in force around the splice
	pending   []*constraint
	params    []*ir.Var // the witnesses that its definition takes, once they are known

	givens  []*constraint        // of a signature, each with its parameter as witness
	refined map[*types.Type]bool // rigid variables that the equations among the givens tell more about
	handsOn bool                 // it is that of a signature within another definition, which may settle what this one cannot
	dynamic bool                 // inside {? ?}, where what is undecided is left for run time
}

func (s *scope) refines(v *types.Type) bool { return v != nil && v.Rigid && s.refined[v] }

func (s *scope) owns(v *types.Type) bool { return v.Level >= s.level }

func (c *checker) enter() *scope {
	c.scope = &scope{parent: c.scope, level: c.scope.level + 1, refined: c.scope.refined, dynamic: c.scope.dynamic}
	return c.scope
}

// settle ends the current scope. It returns the constraints on the scope's own variables that neither solving nor
// defaulting can remove, having tested that they can be satisfied; the others pass to the enclosing scope.
// The definition's users can settle the variables in exposed, so those take no default.
func (c *checker) settle(exposed ...*types.Type) []*constraint {
	s := c.scope
	c.simplify(s)
	wasGuessing := c.guessing
	c.guessing = true
	for len(s.pending) > 0 && !s.dynamic && c.applyDefaults(s, exposed) {
		c.simplify(s)
	}
	c.guessing = wasGuessing
	c.scope = s.parent
	for _, k := range s.pending {
		k.solved = true
	}
	return s.pending
}

// simplify does all that needs no guess. After any step that gets somewhere it starts again with the cheapest.
func (c *checker) simplify(s *scope) {
	for {
		c.drain()
		c.rewriter.closeRewrites()
		c.float(s)
		if len(s.pending) == 0 {
			return
		}
		progress := c.commitInjections(s) || c.merge(s) || c.shortenChains(s) || c.improve(s)
		if !progress {
			return
		}
	}
}

// float hands on the constraints that are not about the scope's own variables (gen, section 5.1).
// What outer types determine belongs outside too: in let n = count (s//rom), n has one type if s has.
func (c *checker) float(s *scope) {
	for again := true; again; {
		again = false
		s.pending = slices.DeleteFunc(s.pending, func(k *constraint) bool {
			if k.solved {
				return true
			}
			c.spend(1)
			inputs, outputs := k.split()
			if anyVar(inputs, s.owns) || anyVar(outputs, func(v *types.Type) bool { return v.Rigid && s.owns(v) }) {
				return false
			}
			eachVar(outputs, func(v *types.Type) {
				again = again || s.owns(v)
				v.Level = min(v.Level, s.level-1)
			})
			k.scope = s.parent
			s.parent.pending = append(s.parent.pending, k)
			return true
		})
	}
}

// finishTop settles the constraints that waited outside every definition: for the results of rules, or for a type
// that a signature leaves blank.
func (c *checker) finishTop() {
	s := c.enter()
	for _, k := range c.top.pending {
		if !k.solved {
			eachVar(k.args, func(v *types.Type) { v.Level = s.level })
			k.scope = s
			s.pending = append(s.pending, k)
		}
	}
	c.top.pending = nil
	c.discharge("the rewrite", syntax.Span{}, 0) // any error at all may be why they waited
}
