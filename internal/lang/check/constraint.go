package check

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// An origin is why a constraint exists.
type origin struct {
	at     syntax.Span // the term that raised it
	via    string      // the function, if it came from that function's scheme
	source syntax.Span // where in that function it first arose
	goal   *goal       // for an equation, what was expected
	about  string      // a further fact, which an error gives as a hint

	nth      int            // among the constraints of its class and name in that function's scheme
	fallenTo *types.Element // if it came from a default rule, the element that has no other
}

// A constraint is a fact about types that must come to hold.
type constraint struct {
	class class
	name  string
	args  []*types.Type
	origin
	detail

	scope   *scope
	witness *ir.Hole
	waitsOn *types.Type // if a solver knows which variable it needs first
	through []*instance // if it is implied, the uses that it has been followed through
	solved  bool
	queued  bool
	lenient bool // it has only to be satisfiable, because nothing uses its witness
	warned  bool // its ambiguity has been reported

	// See results.go.
	carried    *types.Type // the result that it had in the quotation, if it is in code that is being run
	mayBeWider bool        // it was solved, but its result need not be the one that its inputs give
}

// A detail is what some classes need beside types. It survives instantiation.
type detail struct {
	items   []syntax.Span // of an XML literal
	match   *match
	rewrite *rewrite
	element *types.Element
	rule    *ir.Rule
}

// split returns the arguments that determine the others, and those others.
func (k *constraint) split() (inputs, outputs []*types.Type) {
	if n := k.class.info().inputs; n > 0 {
		return k.args[:n], k.args[n:]
	}
	return k.args, nil
}

func eachVar(ts []*types.Type, visit func(v *types.Type)) {
	for _, t := range ts {
		types.Vars(t, visit)
	}
}

// varsOf returns each occurrence of an unbound variable in some types.
func varsOf(ts []*types.Type) []*types.Type {
	var vars []*types.Type
	eachVar(ts, func(v *types.Type) { vars = append(vars, v) })
	return vars
}

// firstVar returns the first unbound variable in some types, or nil.
func firstVar(ts []*types.Type) *types.Type {
	var first *types.Type
	eachVar(ts, func(v *types.Type) { first = cmp.Or(first, v) })
	return first
}

func anyVar(ts []*types.Type, test func(v *types.Type) bool) bool {
	found := false
	eachVar(ts, func(v *types.Type) { found = found || test(v) })
	return found
}

// format returns the constraint as a signature would have it.
func (k *constraint) format(p *types.Printer) string {
	info := k.class.info()
	if info.infix {
		return p.Operand(k.args[0]) + " " + info.name + " " + p.Operand(k.args[1])
	}
	parts := []string{info.name}
	if info.named {
		parts = append(parts, syntax.FormatLiteral(term.String(k.name)))
	}
	for _, arg := range k.args {
		parts = append(parts, p.Atom(arg))
	}
	return strings.Join(parts, " ")
}

// substituted returns a new copy of the constraint, with some variables replaced.
func (k *constraint) substituted(with map[*types.Type]*types.Type) *constraint {
	copied := &constraint{class: k.class, name: k.name, origin: k.origin, detail: k.detail, lenient: k.lenient, warned: k.warned}
	for _, arg := range k.args {
		copied.args = append(copied.args, substitute(arg, with))
	}
	return copied
}

func substitute(t *types.Type, with map[*types.Type]*types.Type) *types.Type {
	return types.Substitute(t, func(v *types.Type) *types.Type { return with[v] })
}

// needing returns the origin of a constraint that a use, whose origin this is, takes over from a definition.
func (o origin) needing(k *constraint) origin {
	o.source = cmp.Or(k.source, k.at)
	return o
}

// subject names what a constraint is needed for.
func (k *constraint) subject() string {
	if k.via == "" {
		return "this"
	}
	return "`" + k.via + "`"
}

// distinctVars returns the unbound variables of t, each once.
func distinctVars(t *types.Type) []*types.Type {
	var vars []*types.Type
	types.Vars(t, func(v *types.Type) {
		if !slices.Contains(vars, v) {
			vars = append(vars, v)
		}
	})
	return vars
}

func hasType(ts []*types.Type, t *types.Type) bool {
	return slices.ContainsFunc(ts, func(other *types.Type) bool { return types.Compare(other, t) == types.Equal })
}
