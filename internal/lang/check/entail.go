package check

import (
	"maps"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A signature's constraints are givens: each has a parameter as its witness, and solves any constraint that follows
// from it. A constraint that is left at the end is the signature's fault if it is about one of its variables.

// checkScheme checks a definition against its signature. The signature's variables become rigid and its
// constraints given, and these must entail (section 4.4) whatever the definition needs.
func (c *checker) checkScheme(sch *scheme, name string, at syntax.Span, body func(*types.Type) ir.Term) ir.Term {
	outer, before := c.typeVars, c.errors
	c.typeVars = map[string]*types.Type{}
	maps.Copy(c.typeVars, outer)
	s := c.enter()
	t, givens := sch.open(func(v *types.Type) *types.Type {
		rigid := types.NewVar(s.level, v.IsRow)
		rigid.Name = v.Name
		rigid.Rigid = true
		c.typeVars[v.Name] = rigid
		c.implied.quantified[rigid] = v
		return rigid
	})
	var params []*ir.Var
	for _, k := range givens {
		k.witness = &ir.Hole{}
		if k.class.info().witness {
			param := &ir.Var{Name: "w"}
			params = append(params, param)
			k.witness.Term = param
		}
		k.class.assume(s, k)
	}
	s.givens = givens
	s.handsOn = s.parent != c.top
	s.params = params
	result := body(t)
	c.discharge(name, at, before)
	c.typeVars = outer
	return ir.Abstract(params, result, at)
}

// discharge ends a scope that can generalise nothing, and reports the constraints that it is left with.
// It stays quiet if there have been errors since the given count, which are the likelier cause.
func (c *checker) discharge(name string, at syntax.Span, errors int) {
	s := c.scope
	left := c.settle()
	if len(s.refined) > 0 {
		c.scope = s
		left = c.entailedByCases(left)
		c.scope = s.parent
	}
	if s.dynamic || c.errors > errors {
		return
	}
	var missing []*constraint
	for _, k := range left {
		switch {
		case !k.solved: // it has been handed on
		case k.class.info().implied:
			c.implied.imply(k)
		case k.class.info().hidden && !k.class.info().essential || k.lenient:
		case anyVar(k.args, func(v *types.Type) bool { return v.Rigid }):
			missing = append(missing, k)
		case s.handsOn && c.handOn(s, k, left):
		default:
			c.failAmbiguous(k, left)
			return
		}
	}
	if missing != nil {
		c.failSignature(name, at, missing)
	}
}

// handOn passes k, which the ended scope s has left, to the scope around it if a type out there may yet settle it. In
// \y . let z : Int | Bool = Inj y in z, the rest of the sum is known once y's type is. Those of the other constraints that
// share a variable of s with k go along. None may be about a signature's variable, so those of s have one type each.
func (c *checker) handOn(s *scope, k *constraint, left []*constraint) bool {
	c.spend(len(left))
	group := graph.Search([]*constraint{k}, sharers(left, s.owns)).Nodes
	var args []*types.Type
	for _, member := range group {
		args = append(args, member.args...)
	}
	isOuter := func(v *types.Type) bool { return !s.owns(v) }
	if !anyVar(args, isOuter) || anyVar(args, func(v *types.Type) bool { return v.Rigid }) {
		return false
	}
	eachVar(args, func(v *types.Type) { v.Level = min(v.Level, s.parent.level) })
	for _, member := range group {
		member.solved = false
		member.scope = s.parent
		s.parent.pending = append(s.parent.pending, member)
		c.enqueue(member)
	}
	return true
}

// assumed solves k from the givens of the signatures around it, if it can.
func (c *checker) assumed(k *constraint) {
	for s := k.scope; s != nil; s = s.parent {
		c.spend(1)
		if slices.ContainsFunc(s.givens, func(given *constraint) bool { return c.follows(k, given) }) {
			return
		}
	}
}

// assumptions returns the constraints of one class that the signatures around a scope give.
func (s *scope) assumptions(class class) []*constraint {
	var found []*constraint
	for ; s != nil; s = s.parent {
		for _, given := range s.givens {
			if given.class == class {
				found = append(found, given)
			}
		}
	}
	return found
}

// failAmbiguous reports the most telling of the constraints that are left, or else k.
func (c *checker) failAmbiguous(k *constraint, left []*constraint) {
	most := 0
	for _, other := range left {
		if blame := other.class.info().blame; blame > most {
			k, most = other, blame
		}
	}
	k.class.failAmbiguous(c, k)
}

func (c *checker) failSignature(name string, at syntax.Span, missing []*constraint) {
	p := brief()
	var all []string
	for _, k := range missing {
		if text := k.format(p); !slices.Contains(all, text) {
			all = append(all, text)
		}
	}
	k := missing[0]
	k.via = ""
	c.fail(k, codeSignature, "this needs `%s`, which the signature of `%s` does not give", all[0], name).
		hint("add `%s =>` to the signature, or leave the signature out", strings.Join(all, ", ")).
		note(at.Note("the signature is here"))
}
