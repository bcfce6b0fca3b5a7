package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A definition with no signature gets the most general scheme (rule ILET): its scope's own variables are quantified, and
// the constraints that still wait on them join the scheme, each witness as a parameter.

// generalise ends the current scope, and returns a scheme for each type and the parameters for their witnesses.
func (c *checker) generalise(ts ...*types.Type) ([]*scheme, []*ir.Var) {
	s := c.scope
	constraints := c.settle(ts...)
	visible := c.visibleVars(s, constraints, ts)
	constraints = slices.DeleteFunc(constraints, func(k *constraint) bool {
		info := k.class.info()
		unseen := info.hidden && !info.essential && !anyVar(k.args, visible.Has)
		if unseen && info.implied { // it may still be about the types of an outer scope
			c.implied.imply(k)
		}
		return unseen
	})
	var vars []*types.Type
	seen := map[*types.Type]bool{}
	collect := func(v *types.Type) {
		if s.generalises(v) && !seen[v] {
			seen[v] = true
			vars = append(vars, v)
		}
	}
	eachVar(ts, collect)
	var params []*ir.Var
	for _, k := range constraints {
		eachVar(k.args, collect)
		if k.class.info().witness {
			params = append(params, &ir.Var{Name: "w"})
			k.witness.Term = params[len(params)-1]
		}
	}
	s.params = params
	schemes := make([]*scheme, len(ts))
	for i, t := range ts {
		schemes[i] = &scheme{vars: vars, constraints: constraints, body: c.resolve(t)}
	}
	return schemes, params
}

// visibleVars returns the variables that a use of the definition can settle: those of its types and of outer
// scopes, and those that constraints tie to these.
func (c *checker) visibleVars(s *scope, constraints []*constraint, ts []*types.Type) *graph.Tree[*types.Type] {
	c.spend(len(constraints))
	roots := varsOf(ts)
	ties := map[*types.Type][]*types.Type{} // the types that become visible with a variable
	for _, k := range constraints {
		from, to := k.split()
		if k.class == classEq { // either side tells about the other
			to = from
		}
		if to == nil {
			continue
		}
		eachVar(from, func(v *types.Type) { ties[v] = append(ties[v], to...) })
		if anyVar(from, func(v *types.Type) bool { return v.Rigid || !s.owns(v) }) {
			roots = append(roots, varsOf(to)...)
		}
	}
	return graph.Search(roots, func(v *types.Type) []*types.Type { return varsOf(ties[v]) })
}

// warnAmbiguous warns of a scheme whose witnesses no use can determine (section 2.8).
func (c *checker) warnAmbiguous(name string, at syntax.Span, sch *scheme) {
	var apart []*types.Type // the variables of the body, but for two that only stand side by side in a row
	var walk func(t *types.Type)
	walk = func(t *types.Type) {
		bare := func(member *types.Type) bool { return member.Head == types.Var }
		switch {
		case t == nil || t.Ground():
		case t.Head == types.Var:
			apart = append(apart, t)
		default:
			args := t.Args
			if others := slices.DeleteFunc(slices.Clone(args), bare); t.Head == types.Row && len(others)+1 < len(args) {
				args = others
			}
			for _, arg := range args {
				walk(arg)
			}
			walk(t.Tail)
		}
	}
	walk(c.resolve(sch.body))
	visible := c.visibleVars(&scope{}, sch.constraints, apart)
	quantified := map[*types.Type]bool{}
	for _, v := range sch.vars {
		quantified[v] = true
	}
	for _, k := range sch.constraints {
		hidden := anyVar(k.args, func(v *types.Type) bool { return !visible.Has(v) && quantified[v] })
		info := k.class.info()
		needsUse := info.witness && !info.hidden && !info.settledByUse && !k.lenient
		if needsUse && hidden && !k.warned {
			c.warnf(at, codeAmbiguous, "the type of `%s` is ambiguous: no use of it can settle `%s`", name, k.format(brief())).
				hint("add an annotation that says which type is meant").note(k.at.Note("the constraint arises here"))
			for _, k := range sch.constraints {
				k.warned = true
			}
		}
	}
}

// generalises reports whether a definition is polymorphic in a variable. One of a signature never counts, though a
// splice can bring a constraint on it to a scope further out.
func (s *scope) generalises(v *types.Type) bool { return s.owns(v) && !v.Rigid }
