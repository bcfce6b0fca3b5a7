package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// The witness of each class here is the type itself. Where the type has variables, the witness is put together at run
// time from theirs (rules RTTYPEFUN and its kin, figure 9.4).

// represent ends k with its type as the witness. What has the type can look at the whole value, so the decoder keeps it.
func (c *checker) represent(k *constraint) {
	c.keep.whole(k.args[0])
	witness, _ := c.representation(k)
	c.done(k, witness)
}

// representation is typeWitness for k's type, given a constraint of k's class on each of its variables.
func (c *checker) representation(k *constraint) (ir.Term, *ir.Type) {
	return typeWitness(k.at, k.args[0], func(v *types.Type) ir.Term { return c.derive(k, k.class, "", v) })
}

// typeWitness returns the witness of a type, given that of each of its variables. One that has none stays open.
// It also returns the template that the witness fills in.
func typeWitness(at syntax.Span, t *types.Type, witnessOf func(v *types.Type) ir.Term) (ir.Term, *ir.Type) {
	vars := distinctVars(t)
	template := &ir.Type{}
	parts := &ir.Tuple{}
	var standIns []*types.Type
	for _, v := range vars {
		standIn := types.NewVar(0, v.IsRow)
		standIns = append(standIns, standIn)
		if witness := witnessOf(v); witness != nil {
			template.Params = append(template.Params, standIn)
			parts.Items = append(parts.Items, witness)
		}
	}
	template.Type = types.Instantiate(t, vars, standIns)
	if parts.Items == nil {
		return constant(template), template
	}
	return prim("_instantiate", at, constant(template), parts), template
}

// `rttype t` lets dynamic code be checked against t. That code may look at anything, so the decoder keeps everything.
type rttypeClass struct{ traits }

var classRttype = &rttypeClass{traits{name: "rttype", kinds: "T", orRow: true, witness: true, vacuous: true}}

func (*rttypeClass) solve(c *checker, k *constraint) {
	if k.args[0].Head != types.Var {
		c.keep.everything = true
		c.represent(k)
	}
}

func (*rttypeClass) failAmbiguous(c *checker, k *constraint) { c.failUnknownResult(k) }

// `showable t` lets a t be printed. It holds of every type.
type showableClass struct{ traits }

var classShowable = &showableClass{traits{name: "showable", kinds: "T", orRow: true, witness: true, vacuous: true}}

func (*showableClass) solve(c *checker, k *constraint) {
	if k.args[0].Head != types.Var {
		c.represent(k)
	}
}

// `liftable t` says that a t is plain data, which can be copied into code.
type liftableClass struct{ traits }

var classLiftable = &liftableClass{traits{name: "liftable", kinds: "T", orRow: true, witness: true, vacuous: true}}

func (*liftableClass) solve(c *checker, k *constraint) {
	t := k.args[0]
	if t.Head == types.Var {
		return
	}
	if part := c.notData(t); part != nil {
		c.fail(k, codeStage, "a value of type `%s` cannot be lifted into code", part).
			hint("make it code from the start, {{ ... }}, and splice it; or define it at the top of the file")
		return
	}
	c.represent(k)
}

// `readable t` and `writable t` say that t is the type of a document.
type documentClass struct{ traits }

var (
	classReadable = &documentClass{traits{name: "readable", kinds: "T", orRow: true, witness: true, needsAnnotation: true}}
	classWritable = &documentClass{traits{name: "writable", kinds: "T", orRow: true, witness: true}}
)

func (*documentClass) solve(c *checker, k *constraint) {
	t := k.args[0]
	if !k.ready(t) {
		return
	}
	if problem := c.notDocument(t); problem != "" {
		c.fail(k, codeConstraint, "`%s` is not the type of a document: %s", t, problem)
		return
	}
	c.represent(k)
}

// notDocument says why values of a ground type cannot be read and written as XML, or returns "".
func (c *checker) notDocument(t *types.Type) string {
	if types.ElementOf(t) != nil {
		return ""
	}
	if t.Head != types.Named || t.Def.Body == nil {
		return "it is neither an element nor a newtype"
	}
	// Equal types need not be one pointer, so they are no nodes for package graph.
	seen := []*types.Type{t}
	for i := 0; i < len(seen); i++ {
		for _, leaf := range leavesOf(types.Unfold(seen[i])) {
			c.spend(len(seen) + leaf.Size())
			switch {
			case leaf.Head == types.String:
			case leaf.Head != types.Named || leaf.Def.Body == nil:
				return "it holds `" + leaf.String() + "`, which is neither text nor a newtype of the program"
			case !hasType(seen, leaf):
				seen = append(seen, leaf)
			}
		}
	}
	return ""
}

// `argument t` says that a program's argument can be read as a t.
type argumentClass struct{ traits }

var classArgument = &argumentClass{traits{name: "argument", kinds: "T", orRow: true, witness: true}}

func (*argumentClass) solve(c *checker, k *constraint) {
	t := k.args[0]
	if !k.ready(t) {
		return
	}
	if t.Head == types.Option {
		t = t.Args[0]
	}
	isPlain := slices.Contains([]types.Head{types.String, types.Enum, types.Int, types.Real, types.Bool}, t.Head)
	if !isPlain && c.notDocument(t) != "" && types.Roots(t) == nil {
		c.fail(k, codeConstraint, "an argument is text, a number, a Bool, a document or an option of one, but `%s` is needed", t)
		return
	}
	c.represent(k)
}

func (*argumentClass) guess(d *defaulter, k *constraint, now round) bool {
	return now == roundUsual && d.setEach(k, func() *types.Type { return types.New(types.String) }, k.args[0])
}
