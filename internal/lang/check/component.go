package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/lang/unify"
	"github.com/xmltir/xmltir/internal/schema/graph"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// One row equation may have many solutions, and another equation or an ins constraint may rule some out. So those that
// share variables are searched together: for whether they have a solution at all, for their only one, and for a default.

// A component is eq and ins constraints that share variables with each other, and with no others of their kind.
type component struct {
	equations, inserts []*constraint
}

func (g *component) all() []*constraint { return slices.Concat(g.equations, g.inserts) }

func (g *component) pairs() []unify.Equation {
	var pairs []unify.Equation
	for _, k := range g.equations {
		pairs = append(pairs, unify.Equation(k.args))
	}
	return pairs
}

func (g *component) insertions() []unify.Insertion {
	var all []unify.Insertion
	for _, k := range g.inserts {
		all = append(all, unify.Insertion{Member: k.args[0], Row: k.args[1]})
	}
	return all
}

// sharers returns the function that gives those of some constraints which share a variable with a given one. Only the
// variables that link accepts count. It is for a search: the users of each variable are given just once.
func sharers(constraints []*constraint, link func(v *types.Type) bool) func(*constraint) []*constraint {
	users := map[*types.Type][]*constraint{}
	for _, k := range constraints {
		eachVar(k.args, func(v *types.Type) {
			if link(v) {
				users[v] = append(users[v], k)
			}
		})
	}
	return func(k *constraint) (found []*constraint) {
		eachVar(k.args, func(v *types.Type) {
			found = append(found, users[v]...)
			delete(users, v)
		})
		return found
	}
}

// components returns those that hold an equation.
func components(constraints []*constraint) []*component {
	var onRows []*constraint
	for _, k := range constraints {
		if k.class == classIns || k.class == classEq {
			onRows = append(onRows, k)
		}
	}
	neighbours := sharers(onRows, func(*types.Type) bool { return true })
	var all []*component
	seen := map[*constraint]bool{}
	for _, first := range constraints {
		if first.class != classEq || seen[first] {
			continue
		}
		g := componentOf(graph.Search([]*constraint{first}, neighbours).Nodes)
		for _, k := range g.equations {
			seen[k] = true
		}
		all = append(all, g)
	}
	return all
}

// componentOf returns the eq and ins constraints among those given.
func componentOf(constraints []*constraint) *component {
	g := &component{}
	for _, k := range constraints {
		switch k.class {
		case classEq:
			g.equations = append(g.equations, k)
		case classIns:
			g.inserts = append(g.inserts, k)
		default:
		}
	}
	return g
}

// improve is the satisfiability test of section 2.9. Equations that turn out to have one solution take it.
func (c *checker) improve(s *scope) (progress bool) {
	for _, g := range components(s.pending) {
		m := c.unifier.Mark()
		solutions := 0
		c.unifier.Saturate(g.pairs(), g.insertions(), func() bool {
			solutions++
			return solutions == 2
		})
		c.unifier.Undo(m)
		switch {
		case solutions == 0:
			c.failEquations(g)
		case solutions == 1 && !slices.ContainsFunc(g.equations, func(k *constraint) bool { return anyVar(k.args, s.refines) }):
			c.choose(g)
		default:
			continue
		}
		progress = true
	}
	return progress
}

// choose binds the first solution of a component's equations.
func (c *checker) choose(g *component) {
	c.unifier.Saturate(g.pairs(), g.insertions(), func() bool { return true })
	for _, k := range g.equations {
		k.solved = true
	}
	c.commit(g.equations[0].scope, g.equations[0].origin)
}

func (c *checker) satisfiable(g *component, also ...unify.Equation) bool {
	m := c.unifier.Mark()
	defer c.unifier.Undo(m)
	return c.unifier.Saturate(append(also, g.pairs()...), g.insertions(), func() bool { return true })
}

// commonIndices returns the witnesses of a component's ins constraints, if it has solutions and they all agree.
func (c *checker) commonIndices(g *component) (indices []int, ok bool) {
	m := c.unifier.Mark()
	defer c.unifier.Undo(m)
	differ := c.unifier.Saturate(g.pairs(), g.insertions(), func() bool {
		var these []int
		for _, k := range g.inserts {
			in, _ := c.reduce(k.args[0], k.args[1])
			if k.lenient {
				in = reduced{}
			}
			if !in.closed() {
				return true
			}
			these = append(these, in.offset)
		}
		differ := ok && !slices.Equal(these, indices)
		indices, ok = these, true
		return differ
	})
	return indices, ok && !differ
}

func (c *checker) failEquations(g *component) {
	p := brief()
	r := c.fail(g.equations[0], codeConstraint, "no types can satisfy the constraints that this raises")
	for i, k := range g.all() {
		k.solved = true
		if i < 6 {
			r.hint("it needs `%s`", k.format(p))
		}
	}
}

func (d *defaulter) closeTails(k *constraint) (progress bool) {
	if k.class == classTypeOf { // the row may be one of dynamic code around the quotation, and be settled when that is run
		return false
	}
	eachVar(k.args, func(v *types.Type) {
		if d.closeTail(k, v) {
			progress = true
		}
	})
	return progress
}

// closeTail makes a row tail that nothing determines Empty, unless the equations that hold it forbid that.
func (d *defaulter) closeTail(k *constraint, v *types.Type) bool {
	if !v.IsRow || !d.free(v) {
		return false
	}
	empty := types.NewRow(nil, nil)
	holds := func(other *constraint) bool {
		return other.class == classEq && !other.solved && anyVar(other.args, func(w *types.Type) bool { return w == v })
	}
	if slices.ContainsFunc(d.waiting[v], holds) {
		d.spend(len(d.own.pending))
		all := components(d.own.pending)
		i := slices.IndexFunc(all, func(g *component) bool { return slices.ContainsFunc(g.equations, holds) })
		if i < 0 || !d.satisfiable(all[i], unify.Equation{v, empty}) {
			return false
		}
	}
	return d.set(k, v, empty)
}

// project implements rule s17: equations that nothing else can see take any solution, if all give the same indices.
func (d *defaulter) project() (progress bool) {
	for _, g := range components(d.own.pending) {
		inside := map[*constraint]bool{}
		for _, k := range g.all() {
			inside[k] = true
		}
		seen := func(v *types.Type) bool {
			return !d.free(v) || slices.ContainsFunc(d.waiting[v], func(k *constraint) bool {
				return !k.solved && !inside[k] && !k.class.info().passive
			})
		}
		if slices.ContainsFunc(g.all(), func(k *constraint) bool { return anyVar(k.args, seen) }) {
			continue
		}
		if _, ok := d.commonIndices(g); ok {
			d.choose(g)
			progress = true
		}
	}
	return progress
}

// solveEquations solves the equations of a signature that have one solution, and tests the rest for satisfiability.
func (r *typeReader) solveEquations(sch *scheme, at syntax.Span) {
	g := &component{}
	m := r.unifier.Mark()
	var others []*constraint
	ok := true
	for _, k := range sch.constraints {
		if k.class == classEq {
			ok = ok && r.unifier.Unify(k.args[0], k.args[1])
			continue
		}
		others = append(others, k)
		if k.class == classIns {
			g.inserts = append(g.inserts, k)
		}
	}
	for _, pair := range r.unifier.TakePostponed(m) {
		g.equations = append(g.equations, &constraint{class: classEq, args: pair[:], origin: origin{at: at}})
	}
	if !ok || !r.satisfiable(g) {
		r.unifier.Undo(m)
		r.errorf(at, codeConstraint, "no types can satisfy the constraints of this signature")
		sch.constraints = nil
		sch.body = unknown()
		return
	}
	r.commit(r.scope, origin{at: at})
	sch.constraints = slices.Concat(others, g.equations)
}
