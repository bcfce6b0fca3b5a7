package progen

import (
	"math/rand/v2"
	"slices"
	"strconv"
)

// A world is what all the terms of one program share.
type world struct {
	*rand.Rand
	forms
	schemas     []*schema // the narrow one first
	importOrder []*schema
	files       map[string]string // the DTDs, and the modules of modules.go
	documents   map[string]*input // that `arg` reads, by the name of the argument
	names       int
	traces      bool // see traces.go
	isMutant    bool // then the program may be ill typed, and the reference does not know its value
}

// A gen makes terms for one place in a program. It is passed by value.
type gen struct {
	*world
	*module
	inRule    *rewrite // whose rules lead here, if any
	depth     int      // how many more forms may nest; below zero, data shrinks to its least
	stage     int      // how many quotations are open
	variables []*variable
}

type variable struct {
	name  string
	typ   *typ
	stage int
}

// A maker makes the term that a context surrounds.
type maker func(gen) *expr

// forms are the tables of the language's forms. A form returns nil where it does not apply, but a context always
// does. One that is listed twice is chosen twice as often.
type forms struct {
	producers []func(gen, *typ) *expr
	steps     []func(gen, *expr) *expr
	contexts  []func(gen, maker) *expr
}

func allForms() forms {
	return forms{
		producers: []func(gen, *typ) *expr{
			gen.arithmetic, gen.comparison, gen.joined, gen.digested, gen.folded, gen.withSignature, gen.withSignature,
			gen.converted, gen.extended, gen.narrowed, gen.fromModule, gen.lifted, gen.rewrittenTo, gen.widened,
			gen.passedToWider, gen.overSomeCases,
			gen.fromRoot, gen.fromArgument,
		},
		steps: []func(gen, *expr) *expr{
			gen.selected, gen.picked, gen.called, gen.mappedOver, gen.sequenceFunction, gen.shown, gen.digest,
			gen.byConstraint, gen.byConstraint, gen.child, gen.descendant, gen.attribute, gen.content, gen.withAttribute,
			gen.filteredStep, gen.placed, gen.placed, gen.placed, gen.updated,
			gen.matchedOnSomeCases,
			gen.sharedHelper, gen.respread, gen.rewrittenInto, gen.rewritten, gen.rewritten, gen.rewrittenText, gen.rewrittenLeaves, gen.matchedXML, gen.matchedXML,
		},
		contexts: []func(gen, maker) *expr{
			gen.let, gen.defined, gen.applied, gen.inferredHelper, gen.inferredHelper, gen.conditional, gen.matched, gen.matched,
			gen.wrapped, gen.throughProduct, gen.throughSum, gen.throughDefault, gen.letPattern, gen.spliced, gen.spliced,
		},
	}
}

func pick[T any](g gen, from []T) T { return from[g.IntN(len(from))] }

func (g gen) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g gen) deeper() gen {
	g.depth--
	return g
}

// shallow returns a generator of small terms.
func (g gen) shallow() gen {
	g.depth = min(g.depth-1, 0)
	return g
}

// atTop returns the generator for a declaration.
func (g gen) atTop() gen {
	return gen{world: g.world, module: g.module, inRule: g.inRule, depth: g.depth}
}

func (g gen) freshName(prefix string) string {
	g.names++
	return prefix + strconv.Itoa(g.names)
}

// fresh returns a variable that nothing will shadow.
func (g gen) fresh(t *typ) *variable { return &variable{g.freshName("v"), t, g.stage} }

// common returns a variable with a name that many have, so that they shadow each other and code may capture them.
func (g gen) common(t *typ) *variable { return &variable{pick(g, []string{"x", "y", "z"}), t, g.stage} }

func (g gen) with(variables ...*variable) gen {
	for _, v := range variables {
		g.variables = slices.DeleteFunc(slices.Clone(g.variables), func(old *variable) bool { return old.name == v.name })
		g.variables = append(g.variables, v)
	}
	return g
}

// usable returns the variables of this stage, and those of earlier ones that can be lifted.
func (g gen) usable() []*variable {
	return slices.DeleteFunc(slices.Clone(g.variables), func(v *variable) bool {
		return v.stage > g.stage || v.stage < g.stage && !v.typ.isData()
	})
}

func (g gen) use(v *variable) *expr {
	e := g.form(v.typ, func(en *env) value { return en.lookup(v) }, v.name)
	e.variable = v
	e.direct = true
	return e.bracketed()
}

// declared returns the need for a helper, whose declaration is made at its first use.
func (g gen) declared(name string, declare func() *expr) needs {
	if g.helpers[name] == nil {
		g.helpers[name] = declare()
	}
	return needs{g.helpers[name]}
}

// term returns a term of type t that determines its own type.
func (g gen) term(t *typ) *expr { return g.pinned(g.openTerm(t)) }

func termOf(t *typ) maker { return func(g gen) *expr { return g.term(t) } }

// openTerm returns a term for a place that determines its type.
func (g gen) openTerm(t *typ) *expr {
	if !g.oneIn(4) {
		if e := g.fromScope(t); e != nil {
			return e
		}
	}
	if g.depth <= 0 {
		return g.construct(t)
	}
	switch g.IntN(4) {
	case 0:
		return pick(g, g.contexts)(g.deeper(), termOf(t))
	case 1, 2:
		for range 3 {
			if e := pick(g, g.producers)(g.deeper(), t); e != nil {
				return e
			}
		}
	}
	return g.construct(t)
}

// fromScope looks for a variable of type t, or for one that a step or two lead from to t.
func (g gen) fromScope(t *typ) *expr {
	usable := g.usable()
	for _, i := range g.Perm(len(usable)) {
		e := g.use(usable[i])
		if e.typ.is(t) {
			return e
		}
		for steps := 0; steps < 2 && g.depth > 0; steps++ {
			e = g.shallow().step(e)
			if e.typ.is(t) {
				return e
			}
		}
	}
	return nil
}

// step applies a random step to e, if it finds one that fits.
func (g gen) step(e *expr) *expr {
	for range 8 {
		if next := pick(g, g.steps)(g, e); next != nil {
			return next
		}
	}
	return e
}

// anyTerm returns a term of whatever type comes of it.
func (g gen) anyTerm() *expr {
	usable := g.usable()
	switch choice := g.IntN(10); {
	case g.stage > 0 && g.depth > 0 && !g.underSignature() && g.oneIn(8):
		return pick(g, []maker{gen.settledBySplice, gen.settledBySplice, gen.typedBySignature})(g.deeper())
	case choice < 4 && g.depth > 0:
		return g.deeper().step(g.deeper().anyTerm())
	case choice < 6 && g.depth > 0:
		return pick(g, g.contexts)(g.deeper(), gen.anyTerm)
	case choice == 6 && g.depth > 0 && len(g.callable()) > 0:
		return g.deeper().anyRewritten()
	case len(usable) > 0 && g.oneIn(2):
		return g.deeper().step(g.use(pick(g, usable)))
	case g.depth > 0 && g.oneIn(12):
		return g.pinned(g.fromArgument(g.documentType()))
	case g.oneIn(6):
		return g.term(g.contentLeaf(pick(g, g.schemas)))
	case g.oneIn(4):
		return g.term(g.contentType(pick(g, g.schemas), 1+g.IntN(3)))
	}
	return g.term(g.anyType())
}
