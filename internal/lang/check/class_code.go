package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/types"
)

// `runnable c t` says that c is code, static or dynamic, that gives a t when it is run.
type runnableClass struct{ traits }

var classRunnable = &runnableClass{traits{name: "runnable", kinds: "TT", inputs: 1}}

func (*runnableClass) solve(c *checker, k *constraint) {
	switch t := k.args[0]; t.Head {
	case types.Var:
	case types.Code:
		c.gives(k, t.Args[0], nil)
	case types.Dynamic:
		k.solved = true
		if !k.lenient {
			c.derive(k, classKnown, "", k.args[1])
		}
	default:
		c.fail(k, codeConstraint, "%s needs code, but this is `%s`", k.subject(), t)
	}
}

func (*runnableClass) guess(d *defaulter, k *constraint, now round) bool {
	return now == roundUsual && d.usually(k, types.New(types.Dynamic))
}

// excuseUnusedResults marks each `runnable c t` of a signature whose t is a variable that stands nowhere else. Such code
// is only spliced, as in an inferred scheme of that form, so a use need not say what it gives.
func excuseUnusedResults(sch *scheme) {
	for _, k := range sch.constraints {
		if k.class != classRunnable {
			continue
		}
		elsewhere := []*types.Type{sch.body, k.args[0]}
		for _, other := range sch.constraints {
			if other != k {
				elsewhere = append(elsewhere, other.args...)
			}
		}
		result := k.args[1].Follow()
		used := anyVar(elsewhere, func(v *types.Type) bool { return v == result })
		k.lenient = slices.Contains(sch.vars, result) && !used
	}
}

// known says that something settles the type that dynamic code is run at, since the code will be checked against it.
type knownClass struct{ traits }

var classKnown = &knownClass{traits{hidden: true, essential: true, needsAnnotation: true, blame: 2}}

func (*knownClass) solve(_ *checker, k *constraint) { k.solved = !anyVar(k.args, types.Flexible) }

func (*knownClass) failAmbiguous(c *checker, k *constraint) { c.failUnknownResult(k) }

func (c *checker) failUnknownResult(k *constraint) {
	c.fail(k, codeAmbiguous, "nothing says what type this code should give").hint("annotate it, as in (run code : IO Int)")
}

// typeOf passes a type to a quotation; see ascribe.go. It never fails and settles nothing.
type typeOfClass struct{ traits }

var classTypeOf = &typeOfClass{traits{witness: true, hidden: true, passive: true, optional: true}}

func (*typeOfClass) solve(c *checker, k *constraint) {
	t := k.args[0]
	if t.Head == types.Var {
		return
	}
	witness, template := c.representation(k)
	if c.guessing {
		template.Sure = withoutDefaults(template.Type)
	}
	c.done(k, witness)
}

// withoutDefaults returns a type that rests on a default, with a variable for each String and each type of no values.
// The other parts of it come from the program's own terms. It returns nil if the type has neither.
func withoutDefaults(t *types.Type) *types.Type {
	never := types.Never()
	opened := types.Replace(t, func(part *types.Type) *types.Type {
		if part.Head == types.String || types.Compare(part, never) == types.Equal {
			return types.NewVar(0, false)
		}
		return nil
	})
	if opened == t {
		return nil
	}
	return opened
}
