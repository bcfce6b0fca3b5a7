package check

import (
	"cmp"
	"slices"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Code is kept as source, as in chapter 9 of the thesis. The body of a quotation is inferred here only to find its
// type and its mistakes; its translation is dropped, and it is inferred again, whole and closed, when it is run.
// What this stage contributes to it (splices, lifted variables, fresh names for its binders) is noted in an ir.Quote.
//
// A constraint raised in {{ }} is an ordinary constraint of the enclosing definition, which shows that the code can be
// typed at every use. In {? ?} only outright contradictions count, and what is undecided is dropped.
//
// The source alone does not say what {{ [] }} or {{ arg "n" }} is, so static code also carries its type; see ascribe.go.

// A quotation is one level of code around the term being inferred.
type quotation struct {
	outer   *quotation
	stage   int
	dynamic bool
	scope   *scope    // in force just outside it, where the constraints of its splices go
	built   *ir.Quote // shared by all levels of one outermost quotation
	binders *binders  // likewise
}

func (q *quotation) depth() int {
	if q == nil {
		return 0
	}
	return q.stage
}

// bind notes a variable that code binds. It takes a new name each time that the code is built, so none is captured.
func (q *quotation) bind(b *binding, name *syntax.Name) {
	if q != nil {
		b.stage = q
		b.alias = &ir.Var{Name: name.Name}
		q.built.Fresh = append(q.built.Fresh, b.alias)
		q.fill(name, b.alias)
	}
}

func (q *quotation) fill(part syntax.Term, code ir.Term) {
	q.built.Fills = append(q.built.Fills, ir.Fill{Part: part, Code: code})
}

// quotation infers {{ t }} and {? t ?}.
func (c *checker) quotation(t *syntax.Quote) (ir.Term, *types.Type) {
	saved := c.place
	defer func() { c.place = saved }()
	q := &quotation{outer: c.quote, stage: c.quote.depth() + 1, dynamic: t.Dynamic, scope: c.scope, built: &ir.Quote{Template: t.Body}}
	if q.outer != nil {
		q.built = q.outer.built
		q.binders = q.outer.binders
	} else if !t.Dynamic {
		q.binders = &binders{}
	}
	c.quote = q
	c.enclosing = nil // code may be spliced anywhere, so its tags inherit nothing
	if !t.Dynamic {
		// Code that stands right in a splice can only end up there, so its constraints are those of the code around that.
		holder := cmp.Or(c.scope.suspended, c.scope)
		earlier := len(holder.pending)
		c.scope = holder
		_, body := c.infer(t.Body)
		c.scope = q.scope
		if q.outer == nil {
			q.built.Typing = c.typing(t, body)
			q.built.Typing.Waiting = waitingRewrites(holder.pending[earlier:])
		}
		return q.built, types.New(types.Code, body)
	}
	c.enter().dynamic = true
	holder := c.scope
	c.enter()
	c.infer(t.Body)
	c.settle()
	for _, k := range holder.pending {
		k.solved = true
	}
	return q.built, types.New(types.Dynamic)
}

// splice infers ~t, whose term belongs to the stage before.
func (c *checker) splice(t *syntax.Splice) (ir.Term, *types.Type) {
	q := c.quote
	if q == nil {
		c.errorf(t.Span, codeStage, "a splice must stand inside {{ }} or {? ?}").hint("`run` evaluates code")
		return nil, unknown()
	}
	saved := c.place
	c.quote = q.outer
	for _, v := range c.typeVars {
		if v.Level > q.scope.level {
			c.ofCode = append(slices.Clip(c.ofCode), v)
		}
	}
	// A splice's constraints belong outside the code. But it keeps the code's level, or a let in it would take the
	// types of the code's variables for its own.
	c.scope = &scope{parent: q.scope, level: c.scope.level, refined: q.scope.refined, dynamic: q.scope.dynamic}
	if !q.dynamic {
		c.scope.suspended = saved.scope
	}
	c.enclosing = nil
	body := types.NewVar(q.scope.level, false) // the piece is built once, so it has one type
	var code ir.Term
	if q.dynamic {
		var codeType *types.Type
		code, codeType = c.infer(t.Code)
		if known := codeType.Follow(); known.Head == types.Code {
			body = known.Args[0]
		} else {
			c.want(&constraint{class: classRunnable, args: []*types.Type{codeType, body}, origin: origin{at: t.Code.Where()}, lenient: true})
			body = types.NewVar(saved.scope.level, false)
		}
	} else {
		code = c.check(t.Code, goal{t: types.New(types.Code, body), role: "a splice in statically typed code"})
	}
	c.leaveSplice()
	c.place = saved
	if q.dynamic {
		// The code around it may yet want another type than a default has given to a static piece.
		code = prim("forget", t.Span, code)
	}
	if q.stage == 1 {
		q.fill(t, code)
	}
	return nil, body
}

// leaveSplice hands the constraints that still wait in a splice to the scope outside the code. No definition in the code
// may then be polymorphic in their variables.
func (c *checker) leaveSplice() {
	c.drain()
	outside := c.scope.parent
	for _, k := range c.scope.pending {
		if k.solved {
			continue
		}
		eachVar(k.args, func(v *types.Type) {
			if !v.Rigid {
				v.Level = min(v.Level, outside.level)
			}
		})
		k.scope = outside
		outside.pending = append(outside.pending, k)
	}
}

// acrossStages handles a variable that is used in code, or that code binds. A variable of an earlier stage is
// lifted. The definitions of modules are not variables: they are there at every stage.
func (c *checker) acrossStages(b *binding, name *syntax.Name) (ir.Term, *types.Type, bool) {
	if _, local := b.term.(*ir.Var); !local || b.stage == nil && c.quote == nil {
		return nil, nil, false
	}
	if b.stage.depth() > c.quote.depth() {
		c.errorf(name.Span, codeStage, "`%s` is bound at stage %d, so it has no value yet at stage %d", b.name, b.stage.depth(), c.quote.depth()).
			hint("its code is {{ %s }}", b.name)
		return nil, unknown(), true
	}
	if b.carried != nil { // it goes into the code as it came into this code
		c.quote.fill(name, constant(&ir.Code{Term: &syntax.Let{Span: name.Span, Recursive: true, Bindings: b.carried, Body: name}}))
		return nil, nil, false
	}
	if b.stage != nil {
		c.quote.fill(name, b.alias)
		if b.stage.built != c.quote.built {
			b.stage.binders.expose()
		}
	}
	if b.stage.depth() == c.quote.depth() {
		return nil, nil, false
	}
	q := c.quote
	for q.stage > b.stage.depth()+1 {
		q = q.outer
	}
	inner := c.scope
	c.scope = q.scope
	value, t := c.value(b, name.Span)
	about := "`" + b.name + "` belongs to an earlier stage, so its value is copied into the code"
	witness := c.want(&constraint{class: classLiftable, args: []*types.Type{t}, origin: origin{at: name.Span, about: about}})
	c.scope = inner
	if b.stage == nil {
		c.quote.fill(name, prim("lift", name.Span, witness, value))
	}
	return nil, t, true
}

// carriesDefinitions reports whether a let is the one in which written code brings the definitions that it uses.
// They were a module's, so they must be there at every stage.
func (c *checker) carriesDefinitions(t *syntax.Let) bool {
	if !t.Recursive || c.quote != nil || c.modules[t.File] != nil {
		return false
	}
	closed := true
	syntax.FreeNames(&syntax.Let{Recursive: true, Bindings: t.Bindings, Body: &syntax.Group{}}, func(name *syntax.Name) {
		if name.Qualifier == "" && len(c.locals[name.Name]) > 0 {
			closed = false
		}
	})
	return closed
}
