package check

import (
	"slices"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
)

// A constraint is tried when it is raised, and again whenever a variable that it waits on is bound. Its solver
// either ends it, with done or fail, or returns and leaves it waiting. A solver never guesses; see defaults.go.

// An agenda is the constraints that have yet to be solved. Each is in the pending list of one scope, and is either in
// the queue or waiting. Between a mark of the unifier and its undo or commit, none may be raised or solved.
type agenda struct {
	top      *scope                        // around every definition
	waiting  map[*types.Type][]*constraint // by the variable that they wait on
	queue    []*constraint                 // to be tried
	draining bool                          // the queue is being worked through, further up the stack
}

// commit keeps the unifier's changes, wakes the constraints that waited for them, and raises the equations that it postponed.
func (c *checker) commit(s *scope, from origin) {
	changes, postponed := c.unifier.Commit()
	for _, was := range changes {
		if was.Var.Link != nil {
			for _, k := range c.waiting[was.Var] {
				c.enqueue(k)
			}
			delete(c.waiting, was.Var)
		}
	}
	for _, pair := range postponed {
		c.raise(s, &constraint{class: classEq, args: pair[:], origin: from})
	}
}

// equate makes two types equal, or changes nothing and reports false.
func (c *checker) equate(a, b *types.Type, s *scope, from origin) bool {
	m := c.unifier.Mark()
	if !c.unifier.Unify(a, b) {
		c.unifier.Undo(m)
		return false
	}
	c.commit(s, from)
	return true
}

// raise adds a constraint to a scope, and returns the term that will be its witness.
func (c *checker) raise(s *scope, k *constraint) ir.Term {
	k.scope = s
	k.witness = &ir.Hole{}
	s.pending = append(s.pending, k)
	c.raisedInCode(k)
	c.enqueue(k)
	return k.witness
}

// want raises a constraint for the term being inferred, and solves what can be solved.
func (c *checker) want(k *constraint) ir.Term {
	witness := c.raise(c.scope, k)
	c.drain()
	return witness
}

// derive raises a constraint that another one reduces to.
func (c *checker) derive(parent *constraint, class class, name string, args ...*types.Type) ir.Term {
	k := &constraint{class: class, name: name, args: args, origin: parent.origin, lenient: parent.lenient, warned: parent.warned}
	return c.raise(parent.scope, k)
}

func (a *agenda) enqueue(k *constraint) {
	if !k.solved && !k.queued {
		k.queued = true
		a.queue = append(a.queue, k)
	}
}

// drain tries the queued constraints, and those that they wake, until none is left.
func (c *checker) drain() {
	if c.draining {
		return
	}
	c.draining = true
	for len(c.queue) > 0 {
		k := c.queue[0]
		c.queue = c.queue[1:]
		k.queued = false
		if !k.solved {
			c.attempt(k)
		}
	}
	c.draining = false
}

// attempt tries a constraint: from the signatures around it, from a like one that waits, and then by its class.
func (c *checker) attempt(k *constraint) {
	c.spend(4)
	for i, arg := range k.args {
		k.args[i] = c.resolve(arg)
	}
	mayBeUnknown := c.errors > 0 || c.info.glances()
	if mayBeUnknown && slices.ContainsFunc(k.args, hasUnknown) {
		c.abandon(k)
		return
	}
	k.waitsOn = nil
	c.assumed(k)
	if !k.solved {
		c.mergeEarly(k)
	}
	if !k.solved {
		k.class.solve(c, k)
	}
	switch {
	case k.solved:
	case k.waitsOn != nil && k.waitsOn.Link != nil:
		c.enqueue(k)
	case k.waitsOn != nil:
		c.waiting[k.waitsOn] = append(c.waiting[k.waitsOn], k)
	default:
		eachVar(k.args, func(v *types.Type) {
			if list := c.waiting[v]; len(list) == 0 || list[len(list)-1] != k {
				c.waiting[v] = append(list, k)
			}
		})
	}
}

func hasUnknown(t *types.Type) bool {
	return t.Head == types.Unknown || slices.ContainsFunc(t.Args, hasUnknown)
}

func (c *checker) done(k *constraint, witness ir.Term) {
	k.solved = true
	k.witness.Term = witness
}

// abandon ends a constraint that an error has touched.
func (c *checker) abandon(k *constraint) {
	_, outputs := k.split()
	c.unifier.Poison(outputs...)
	c.commit(k.scope, k.origin)
	k.solved = true
}

// fail ends a constraint with an error at its origin.
func (c *checker) fail(k *constraint, code diag.Code, format string, args ...any) report {
	if c.joinsEarlierFailure(k, code) {
		c.abandon(k)
		return report{&draft{}}
	}
	r := c.errorf(k.at, code, format, args...)
	c.abandon(k)
	if k.about != "" {
		r.hint("%s", k.about)
	}
	switch {
	case k.via != "":
		r.note(k.source.Note("`" + k.via + "` needs that here"))
	case k.fallenTo != nil:
		r.note(k.source.Note("the rule needs that here"))
		c.noteFirstFailure(k, code, r)
	}
	return r
}

// gives ends a constraint that has worked out its result, the last of its arguments.
func (c *checker) gives(k *constraint, result *types.Type, witness ir.Term) {
	needed := k.args[len(k.args)-1]
	if c.takesResult(k, result, needed) {
		c.done(k, witness)
		return
	}
	p := brief()
	what := "this"
	if k.via != "" {
		what = "`" + k.via + "`"
	}
	needed = withStrings(needed) // failing makes its variables unknown, and the hints must still see text
	has, needs := p.Contrast(result, needed)
	c.explain(c.fail(k, codeMismatch, "%s gives `%s` here, but `%s` is needed", what, has, needs), p, result, needed)
}

// withStrings returns t with String for the type of each string literal that is not yet settled.
func withStrings(t *types.Type) *types.Type {
	return types.Substitute(t, func(v *types.Type) *types.Type {
		if v.Text && !v.Rigid {
			return types.New(types.String)
		}
		return nil
	})
}

// ready reports whether the given arguments of k are ground. If not, k waits for the first variable in them.
func (k *constraint) ready(args ...*types.Type) bool {
	for _, arg := range args {
		if !arg.Ground() {
			types.Vars(arg, func(v *types.Type) {
				if k.waitsOn == nil || k.waitsOn.Rigid {
					k.waitsOn = v
				}
			})
			return false
		}
	}
	return true
}
