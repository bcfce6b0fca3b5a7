package check

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// local returns the binding of a variable that a pattern or a let introduces.
func (c *checker) local(name *syntax.Name, sch *scheme) (*binding, *ir.Var) {
	v := &ir.Var{Name: name.Name}
	b := &binding{name: name.Name, at: name.Span, scheme: sch, term: v}
	c.quote.bind(b, name)
	c.info.binder(name.Span, b)
	return b, v
}

// bring puts bindings in scope over a part of the source, and returns the function that takes them out again.
func (c *checker) bring(bindings []*binding, over syntax.Span) func() {
	c.info.scope(over, bindings)
	locals := c.locals
	for _, b := range bindings {
		locals[b.name] = append(locals[b.name], b)
	}
	return func() {
		for _, b := range bindings {
			locals[b.name] = locals[b.name][:len(locals[b.name])-1]
		}
	}
}

// let implements rule ILET.
func (c *checker) let(t *syntax.Let, g goal) ir.Term {
	result := &ir.Let{Recursive: t.Recursive}
	var bindings []*binding
	for _, decl := range t.Bindings {
		name, _ := decl.Pattern.(*syntax.Name)
		if !syntax.IsVariable(decl.Pattern) {
			if !t.Recursive && decl.Scheme == nil {
				return c.letPattern(t, g)
			}
			c.errorf(decl.Pattern.Where(), codePattern, "`letrec`, and a binding with a signature, take a plain name")
			c.expect(t.Span, unknown(), g)
			return nil
		}
		if slices.ContainsFunc(bindings, func(b *binding) bool { return b.name == name.Name }) {
			c.errorf(name.Span, codeDuplicate, "`%s` is defined twice", name.Name)
		}
		c.spend(len(bindings))
		b, v := c.local(name, nil)
		b.decl = decl
		if decl.Scheme != nil {
			b.scheme = c.signature(decl.Scheme)
			c.bindsWithOneType(b)
		}
		bindings = append(bindings, b)
		result.Vars = append(result.Vars, v)
	}
	if c.carriesDefinitions(t) {
		for _, b := range bindings {
			b.carried = t.Bindings
		}
	}
	if t.Recursive {
		defer c.bring(bindings, t.Span)()
		result.Values = c.bindAll(bindings)
	} else {
		c.defining = append(c.defining, bindings[0])
		result.Values = c.bindAll(bindings)
		c.defining = c.defining[:len(c.defining)-1]
		defer c.bring(bindings, t.Body.Where())()
	}
	if len(bindings) == 1 {
		result.Values[0] = c.noteOverloaded(bindings[0], result.Values[0])
	}
	result.Body = c.check(t.Body, g)
	for _, b := range bindings {
		if b.overloaded != nil {
			c.overloaded = append(c.overloaded, b.overloaded)
		}
		if !b.used {
			c.unused(b)
		}
	}
	return result
}

// bindAll gives each binding its scheme, and returns their values.
func (c *checker) bindAll(bindings []*binding) []ir.Term {
	if b := bindings[0]; len(bindings) == 1 && b.scheme == nil {
		return c.inferGroup(bindings)
	}
	values := map[*binding]ir.Term{}
	for _, group := range dependencyOrder(slices.DeleteFunc(slices.Clone(bindings), func(b *binding) bool { return b.scheme != nil })) {
		for i, value := range c.inferGroup(group) {
			values[group[i]] = value
		}
	}
	var all []ir.Term
	for _, b := range bindings {
		if b.decl.Scheme != nil {
			values[b] = c.checkBinding(b)
		}
		all = append(all, values[b])
	}
	return all
}

func (c *checker) checkBinding(b *binding) ir.Term {
	at := b.decl.Scheme.Span
	return c.checkScheme(b.scheme, b.name, at, func(t *types.Type) ir.Term {
		return c.check(b.decl.Value, goal{t: t, role: "the definition", isDefinition: true, name: b.name, at: at})
	})
}

// inferGroup infers definitions that use each other. Among themselves they have one type each, and share constraints.
func (c *checker) inferGroup(group []*binding) []ir.Term {
	c.enter()
	ts := make([]*types.Type, len(group))
	values := make([]ir.Term, len(group))
	for i, b := range group {
		ts[i] = c.fresh()
		b.scheme = mono(ts[i])
		b.recursion = new([]*ir.Hole)
	}
	for i, b := range group {
		values[i] = c.check(b.decl.Value, goal{t: ts[i]})
	}
	schemes, params := c.generalise(ts...)
	witnesses := make([]ir.Term, len(params))
	for i, param := range params {
		witnesses[i] = param
	}
	for i, b := range group {
		self := ir.Call(b.term, witnesses...)
		if len(group) == 1 && len(params) > 0 && len(*b.recursion) > 0 && !isFunction(b) {
			self, values[i] = tieKnot(b.name, values[i])
		}
		for _, use := range *b.recursion {
			use.Term = self
		}
		b.scheme = schemes[i]
		b.recursion = nil
		values[i] = ir.Abstract(params, values[i], b.at)
	}
	return values
}

// unused warns of a binding that nothing uses. Its constraints on outer types must still be satisfiable, which a
// use would have ensured, so they are raised again without the need for witnesses (section 2.9).
func (c *checker) unused(b *binding) {
	if !strings.HasPrefix(b.name, "_") {
		c.warnf(b.at, codeUnused, "`%s` is never used", b.name).hint("remove it, or start its name with _")
	}
	_, constraints := b.scheme.open(func(v *types.Type) *types.Type { return types.NewVar(c.scope.level, v.IsRow) })
	outer := func(k *constraint) bool {
		return anyVar(k.args, func(v *types.Type) bool { return !slices.Contains(b.scheme.vars, v) })
	}
	if slices.ContainsFunc(b.scheme.constraints, outer) {
		for _, k := range constraints {
			k.lenient = true
			k.origin = origin{at: k.at}
			c.want(k)
		}
	}
}

// letPattern binds a pattern lazily. Its variables are generalised only over types that no constraint mentions,
// because one match serves all their uses.
func (c *checker) letPattern(t *syntax.Let, g goal) ir.Term {
	decl := t.Bindings[0]
	s := c.enter()
	value, valueType := c.infer(decl.Value)
	p := c.newPatterns(decl.Pattern.Where())
	pattern := p.row(decl.Span, []syntax.Term{decl.Pattern}, []*types.Type{valueType})[0]
	p.finish()
	for _, k := range s.pending {
		if !k.solved && !k.class.info().optional {
			eachVar(k.args, func(v *types.Type) { v.Level = min(v.Level, s.level-1) })
		}
	}
	c.settle()
	bindings := p.take()
	all, parts := &ir.Var{Name: "parts"}, &ir.Tuple{}
	result := &ir.Let{}
	for i, b := range bindings {
		types.Vars(b.scheme.body, func(v *types.Type) {
			if s.generalises(v) && !slices.Contains(b.scheme.vars, v) {
				b.scheme.vars = append(slices.Clip(b.scheme.vars), v)
			}
		})
		v, _ := b.term.(*ir.Var)
		parts.Items = append(parts.Items, v)
		result.Vars = append(result.Vars, v)
		result.Values = append(result.Values, prim("_member", b.at, ir.Index(i), all))
	}
	defer c.bring(bindings, t.Body.Where())()
	result.Body = c.check(t.Body, g)
	return &ir.Let{Vars: []*ir.Var{all}, Values: []ir.Term{matchOne(decl.Pattern.Where(), value, pattern, parts)}, Body: result}
}
