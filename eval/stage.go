package eval

// A code value is source: a syntax tree, with the types that it had where it was quoted. A quotation copies its template,
// fills in the splices, and renames what it binds, so that no splice can capture a name. Code is not trusted: it goes
// through the checker each time that it is run.

import (
	"fmt"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// maxCodeDepth bounds the nesting of code that a program builds, as the parser does that of source.
const maxCodeDepth = 25_000

// maxCodeSize bounds its terms, to about the memory of the longest string.
const maxCodeSize = maxString / 256

func (c *compiler) quote(t *ir.Quote) code {
	slots := make([]int, len(t.Fresh))
	for i, v := range t.Fresh {
		slots[i] = c.bind(v)
	}
	fills := make([]code, len(t.Fills))
	for i, fill := range t.Fills {
		fills[i] = c.now(fill.Code)
	}
	ascription := c.ascription(t.Typing, t.Template.Where())
	return func(m *machine) value {
		for i, v := range t.Fresh {
			m.stack[m.base+slots[i]] = &ir.Code{Term: m.freshName(v.Name)}
		}
		with := make(map[syntax.Term]syntax.Term, len(fills))
		for i, fill := range fills {
			part := t.Fills[i].Part
			filled := as[*ir.Code](m, fill(m)).Term
			if name, ok := filled.(*syntax.Name); ok && name.File == nil { // a fresh name takes the place of each use
				filled = &syntax.Name{Span: part.Where(), Name: name.Name}
			}
			m.tick()
			with[part] = filled
		}
		body := fillIn(t.Template, with)
		if ascription == nil {
			return &ir.Code{Term: body}
		}
		return &ir.Code{Term: ir.Ascribe(ascription(m), body)}
	}
}

// freshName returns a name like the given one that no other code of this run has.
func (m *machine) freshName(like string) *syntax.Name {
	m.names++
	base, _, _ := strings.Cut(syntax.Format(&syntax.Name{Name: like}), "'")
	if strings.HasPrefix(base, "(") {
		base = "operator"
	}
	return &syntax.Name{Name: fmt.Sprintf("%s'%d", base, m.names)}
}

// fillIn is [syntax.Replace] for operators too. One that the code itself binds becomes a call of its fresh name.
func fillIn(t syntax.Term, with map[syntax.Term]syntax.Term) syntax.Term {
	if filled, ok := with[t]; ok {
		return filled
	}
	copied := syntax.Rebuild(t, func(inner syntax.Term) syntax.Term { return fillIn(inner, with) })
	if b, ok := copied.(*syntax.Binary); ok && with[b.Op] != nil {
		return &syntax.Apply{Span: b.Span, Fun: with[b.Op], Args: []syntax.Term{b.Left, b.Right}}
	}
	return copied
}

// ascription compiles the types of a quotation. It returns nil for dynamic code, which has none.
func (c *compiler) ascription(typing *ir.Typing, at syntax.Span) func(m *machine) *ir.Ascription {
	if typing == nil {
		return nil
	}
	whole := c.now(typing.Type)
	vars := map[string]code{}
	for name, witness := range typing.Vars {
		vars[name] = c.now(witness)
	}
	var aliases, binderTypes []code
	for _, binder := range typing.Binders {
		aliases = append(aliases, c.now(binder.Alias))
		binderTypes = append(binderTypes, c.now(binder.Type))
	}
	return func(m *machine) *ir.Ascription {
		a := &ir.Ascription{
			Span: at, Type: m.typeOrAny(whole(m), false), Open: typing.Open, Inherited: typing.Inherited, Waiting: typing.Waiting,
			Vars: map[string]*types.Type{},
		}
		if len(aliases) > 0 {
			a.Binders = map[string]*types.Type{}
		}
		for i, alias := range aliases {
			fresh, _ := as[*ir.Code](m, alias(m)).Term.(*syntax.Name)
			a.Binders[fresh.Name] = m.typeOrAny(binderTypes[i](m), false)
		}
		for name, witness := range vars {
			if known, ok := witness(m).(*ir.Type); ok {
				a.Vars[name] = known.Type
			}
		}
		return a
	}
}

// typeOrAny returns the type that a witness stands for, or a new variable if nothing settled it.
func (m *machine) typeOrAny(witness value, isRow bool) *types.Type {
	if known, ok := m.force(witness).(*ir.Type); ok {
		return known.Type
	}
	return types.NewVar(0, isRow)
}

// codeTree returns code as a tree, with its size, and with the types that it carries if typed is set.
func (m *machine) codeTree(code value, typed bool) (syntax.Term, int) {
	return m.unshared(code, func(bool) bool { return typed })
}

// unshared is codeTree with a choice for each piece of static code: keepsTypes is asked about them in a fixed order,
// and told whether the piece is within forgotten code. Code that is spliced twice is shared until now, and the checker
// tells terms apart by their identity.
func (m *machine) unshared(code value, keepsTypes func(forgotten bool) bool) (syntax.Term, int) {
	size, depth := 0, 0
	var clone func(t syntax.Term, forgotten bool) syntax.Term
	clone = func(t syntax.Term, forgotten bool) syntax.Term {
		m.tick()
		ascription, body := ir.Ascribed(t)
		for { // {{ ~c }} is c, so ascriptions may stand directly within each other
			inner, innerBody := ir.Ascribed(body)
			if inner == nil {
				break
			}
			m.tick()
			ascription = mergeAscriptions(ascription, inner)
			body = innerBody
		}
		size++
		depth++
		if depth > maxCodeDepth || size > maxCodeSize {
			m.throw(nil, "the code is too large")
		}
		forgotten = forgotten || ascription != nil && ascription.Forgotten
		body = syntax.Rebuild(body, func(inner syntax.Term) syntax.Term { return clone(inner, forgotten) })
		depth--
		if ascription == nil || !keepsTypes(forgotten) {
			return body
		}
		return ir.Ascribe(ascription, body)
	}
	tree := clone(as[*ir.Code](m, code).Term, false)
	return tree, size
}

// mergeAscriptions makes one ascription of two that stand around the same body.
func mergeAscriptions(outer, inner *ir.Ascription) *ir.Ascription {
	merged := *inner
	merged.Forgotten = outer.Forgotten || inner.Forgotten
	if !inner.Type.Ground() {
		merged.Type = outer.Type
	}
	return &merged
}

// forget returns static code as dynamic code.
func forget(code *ir.Code) *ir.Code {
	ascription, body := ir.Ascribed(code.Term)
	if ascription == nil {
		return code
	}
	forgotten := *ascription
	forgotten.Forgotten = true
	return &ir.Code{Term: ir.Ascribe(&forgotten, body)}
}

// checkCode checks code against the type that it is run at.
func (c call) checkCode(code value, t *types.Type) *ir.Global {
	pieces := 0
	tree, size := c.unshared(code, func(forgotten bool) bool {
		if forgotten {
			pieces++
		}
		return true
	})
	checked, err := c.checked.CheckCode(c.ctx, tree, size, t)
	if err != nil && pieces > 0 {
		checked, err = c.checkForgotten(code, t, pieces)
	}
	c.check(err)
	return checked
}

// checkForgotten checks code whose forgotten pieces cannot all have the types that they carry. A type can decide a
// value, as that of `arg "n"` does, so a piece loses its type only if the code would not check with it.
func (c call) checkForgotten(code value, t *types.Type, pieces int) (*ir.Global, error) {
	typed := make([]bool, pieces)
	check := func() (*ir.Global, error) {
		asked := 0
		tree, size := c.unshared(code, func(forgotten bool) bool {
			if !forgotten {
				return true
			}
			asked++
			return typed[asked-1]
		})
		return c.checked.CheckCode(c.ctx, tree, size, t)
	}
	best, err := check()
	if err != nil {
		return nil, err
	}
	// restore gives some pieces their types back: all at once if it can, and otherwise half by half.
	var restore func(some []bool)
	restore = func(some []bool) {
		for i := range some {
			some[i] = true
		}
		if checked, err := check(); err == nil {
			best = checked
			return
		}
		clear(some)
		if half := len(some) / 2; half > 0 {
			restore(some[:half])
			restore(some[half:])
		}
	}
	restore(typed)
	return best, c.ctx.Err()
}

// settled returns a value of a liftable type with no thunk or fragment in it.
// Each element in it is replaced by what the function gives.
func (m *machine) settled(v value, element func(*term.Node) *term.Node) value {
	m.descend()
	defer m.ascend()
	switch x := m.force(v).(type) {
	case term.Product:
		members := make(term.Product, len(x))
		for i, member := range x {
			members[i] = m.settled(member, element)
		}
		return members
	case *term.Sum:
		return &term.Sum{Index: x.Index, Value: m.settled(x.Value, element)}
	case *term.Cons:
		var items []value
		for item := range m.items(x) {
			items = append(items, m.settled(item, element))
		}
		return term.List(items...)
	case *term.Node:
		return element(x)
	default:
		return x
	}
}
