package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A let whose scheme has constraints becomes a function of their witnesses, so `let y = x + x` would be computed again
// at each use. Its type stays as general as it is. But when checking is over, if every use passes the same witnesses,
// and those are in scope at the let, the function is applied to them there, and the uses share the result.

// An overloadedValue is a local definition that is no function as written, but takes witnesses.
type overloadedValue struct {
	function *ir.Lambda // of the witnesses
	value    *ir.Hole   // what the let binds: at first, that function
	uses     []*ir.Hole // each at first a call of it
	scope    *scope     // around the let
}

func isFunction(b *binding) bool {
	_, ok := b.decl.Value.(*syntax.Function)
	return ok
}

// tieKnot returns a variable for a recursive value's uses of itself, and the value with that variable bound to it.
func tieKnot(name string, value ir.Term) (self, tied ir.Term) {
	v := &ir.Var{Name: name}
	return v, &ir.Let{Recursive: true, Vars: []*ir.Var{v}, Values: []ir.Term{value}, Body: v}
}

// noteOverloaded starts to note the uses of a let's binding, if it is such a value. It returns the term to bind.
func (c *checker) noteOverloaded(b *binding, value ir.Term) ir.Term {
	takesWitnesses := slices.ContainsFunc(b.scheme.constraints, func(k *constraint) bool { return k.class.info().witness })
	function, ok := value.(*ir.Lambda)
	if !ok || !takesWitnesses || b.decl.Scheme != nil || isFunction(b) {
		return value
	}
	b.overloaded = &overloadedValue{function: function, value: &ir.Hole{Term: function}, scope: c.scope}
	return b.overloaded.value
}

// noteUse returns the term for a use of the value, which may be nil.
func (o *overloadedValue) noteUse(call ir.Term) ir.Term {
	if o == nil {
		return call
	}
	use := &ir.Hole{Term: call}
	o.uses = append(o.uses, use)
	return use
}

// computeOnce applies each overloaded value to its witnesses where it can. The uses of one may pass the parameters of
// another whose let ended earlier, so that is the order.
func (c *checker) computeOnce() {
	passed := passedWitnesses{}
	for _, o := range c.overloaded {
		witnesses, ok := passed.byAll(o)
		if !ok {
			continue
		}
		for i, param := range o.function.Params {
			passed[param] = witnesses[i]
		}
		o.value.Term = &ir.Let{Vars: o.function.Params, Values: witnesses, Body: o.function.Body}
		for _, use := range o.uses {
			call, _ := use.Term.(*ir.Apply)
			use.Term = call.Fun
		}
	}
	c.overloaded = nil
}

// passedWitnesses are the witnesses that the parameters of values which are computed once have been given.
type passedWitnesses map[*ir.Var]ir.Term

// byAll returns the witnesses that every use of a value passes, if they are the same and are in scope at its let.
func (p passedWitnesses) byAll(o *overloadedValue) (witnesses []ir.Term, ok bool) {
	for _, use := range o.uses {
		call, _ := use.Term.(*ir.Apply)
		these := make([]ir.Term, len(call.Args))
		for i, arg := range call.Args {
			these[i] = p.resolve(arg)
			if !o.scope.sees(these[i]) {
				return nil, false
			}
		}
		if witnesses != nil && !slices.EqualFunc(witnesses, these, sameWitness) {
			return nil, false
		}
		witnesses = these
	}
	return witnesses, witnesses != nil
}

func (p passedWitnesses) resolve(witness ir.Term) ir.Term {
	witness = ir.Expose(witness)
	switch w := witness.(type) {
	case *ir.Var:
		if p[w] != nil {
			return p.resolve(p[w])
		}
	case *ir.Offset:
		return ir.Expose(&ir.Offset{Base: p.resolve(w.Base), By: w.By})
	}
	return witness
}

// sees reports whether a witness is a constant, or is made from a parameter of this scope or of one around it.
func (s *scope) sees(witness ir.Term) bool {
	switch w := witness.(type) {
	case *ir.Const:
		return true
	case *ir.Offset:
		return s.sees(w.Base)
	case *ir.Var:
		return s != nil && (slices.Contains(s.params, w) || s.parent.sees(w))
	}
	return false
}

// sameWitness reports whether two witnesses are known to be equal.
func sameWitness(a, b ir.Term) bool {
	switch a := a.(type) {
	case *ir.Const:
		other, ok := b.(*ir.Const)
		return ok && (a == other || sameConstant(a.Value, other.Value))
	case *ir.Offset:
		other, ok := b.(*ir.Offset)
		return ok && a.By == other.By && a.Base == other.Base
	}
	return a == b
}

func sameConstant(a, b term.Value) bool {
	switch a := a.(type) {
	case term.Int:
		return b == a
	case *ir.Type:
		other, ok := b.(*ir.Type)
		return ok && types.Compare(a.Type, other.Type) == types.Equal && (a.Sure == nil) == (other.Sure == nil)
	}
	return false
}
