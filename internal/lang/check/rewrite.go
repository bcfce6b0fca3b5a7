package check

import (
	"slices"
	"sync/atomic"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/budget"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A rewrite f has the scheme forall a r . rewritten "f" a r => a -> r. Solving that constraint reaches each element
// in a, and r is a with each element replaced by its result. An element is checked when it is first reached: its rule
// gives its result, or the default rule is instantiated for it, or it is carried over, which reaches its children.
// A result is a variable of the outermost scope until it is known, so rules, and the functions that they call, can
// use the rewrite freely.

type rewrite struct {
	decl     *syntax.Rewrite // of a layer, with the DTDs of what it extends
	from, to *types.DTD
	parameters
	table    *ir.Rewrite
	fallback *binding // the default rule

	// See layer.go.
	base              *binding   // what it extends, as that was declared
	overriders        []*binding // the layers that extend it under its own name
	top, above, below *rewrite   // the other levels of its stack; top may be itself
	replaced          map[glushkov.Symbol]*writtenRule
	isCopy            bool

	ready   bool          // its rules have been inferred
	blocked []*constraint // until then
	results []*types.Type // by symbol; nil until an element is reached or has a rule
	parents []*types.Element

	carriages map[modelPair]*carriage

	// What it makes of the types that it has been applied to. These hold only results that are known.
	views map[repetition]*ir.View
	forms *types.Normaliser
}

// A rewriter checks the rewrites of a program. It keeps to three invariants:
//
//   - An element is checked once for each rewrite: it joins the queue when its result is first made.
//   - No element is reached before the rewrite is ready, so by then an element with a rule has a result.
//   - When closeRewrites returns, the queue is empty, and no result waits only on itself; see widen.go.
type rewriter struct {
	*checker
	lateBinder
	all        []*rewrite
	uninferred []*rewrite // those whose rules wait to be inferred
	unready    []*rewrite // those whose rules have been, and that wait for the others of their module
	started    bool       // the module's rewrites are ready, so any further one need not wait
	canWait    bool       // unless its parameters are unsettled, and the module has definitions left that may settle them
	opening    bool       // the module is open, so a result may stay unknown

	reached []reached // the queue of elements to check
	closing bool      // closeRewrites is at work, further up the stack
}

type reached struct {
	rewrite *rewrite
	element *types.Element
}

func (w *rewriter) declareRewrite(m *module, decl *syntax.Rewrite) *binding {
	if !syntax.IsVariable(decl.Name) {
		w.errorf(decl.Name.Span, codeName, "the name of a rewrite starts with a small letter")
	}
	name := syntax.FormatName(m.Qualifier, decl.Name.Name)
	params, extends := m.Head(decl)
	var rw *rewrite
	if extends == nil {
		if from, to := w.ends(m, decl); from != nil {
			rw = w.newRewrite(name, decl, from, to)
		}
	} else if base := w.extend(m, extends); base != nil && w.takesAsMany(params, base) {
		layer := *decl
		layer.From = base.rewrite.decl.From
		layer.To = base.rewrite.decl.To
		rw = w.newRewrite(name, &layer, base.rewrite.from, base.rewrite.to)
		rw.base = base
	}
	if rw == nil {
		return &binding{name: decl.Name.Name, at: decl.Name.Span, scheme: mono(unknown()), term: &ir.Prim{Name: "id"}}
	}
	w.within(name, decl.Span, func() { w.declareParameters(rw, params) })
	return rw.binding()
}

// ends returns the DTDs that a rewrite is from and to. Both are nil after an error.
func (w *rewriter) ends(m *module, decl *syntax.Rewrite) (from, to *types.DTD) {
	var ends []*types.DTD
	for _, name := range []*syntax.Name{decl.From, decl.To} {
		w.info.imported(name.Span, m, name.Name)
		if w.excused(name.Span, name.Name, "") {
			return nil, nil
		}
		end := m.imports[name.Name]
		if end == nil || end.dtd == nil || name.Qualifier != "" {
			w.errorf(name.Span, codeName, "no DTD is imported as `%s`", syntax.FormatName(name.Qualifier, name.Name))
			return nil, nil
		}
		ends = append(ends, end.dtd)
	}
	return ends[0], ends[1]
}

func (w *rewriter) newRewrite(name string, decl *syntax.Rewrite, from, to *types.DTD) *rewrite {
	rw := &rewrite{
		decl: decl, from: from, to: to,
		table:     newTable(name, decl.Name.Span, from),
		replaced:  map[glushkov.Symbol]*writtenRule{},
		results:   make([]*types.Type, len(from.Elements)),
		parents:   make([]*types.Element, len(from.Elements)),
		carriages: map[modelPair]*carriage{},
	}
	rw.top = rw
	w.forgetViews(rw)
	w.all = append(w.all, rw)
	return rw
}

// binding returns what a rewrite's name stands for. Its witness does all the work.
func (rw *rewrite) binding() *binding {
	name := rw.decl.Name
	return &binding{name: name.Name, at: name.Span, rewrite: rw, scheme: rw.scheme(rw.table.Name, rw.types), term: &ir.Prim{Name: "id"}}
}

// scheme returns forall a r . rewritten "name" a r => params -> a -> r.
func (rw *rewrite) scheme(name string, params []*types.Type) *scheme {
	vars := []*types.Type{types.NewVar(1, false), types.NewVar(1, false)}
	k := &constraint{class: classRewritten, name: name, args: slices.Clone(vars), detail: detail{rewrite: rw}}
	return &scheme{vars: vars, constraints: []*constraint{k}, body: types.Func(slices.Concat(params, vars)...), complete: true}
}

func newTable(name string, at syntax.Span, from *types.DTD) *ir.Rewrite {
	return &ir.Rewrite{Name: name, At: at, From: from, Rules: make([]atomic.Pointer[ir.Rule], len(from.Elements))}
}

// checkRewrites infers the rules of a module's rewrites and then, if their parameters have types, all that waited.
func (w *rewriter) checkRewrites(m *module) {
	w.canWait = true
	for _, b := range m.order {
		if b.rewrite != nil {
			w.uninferred = append(w.uninferred, b.rewrite)
		}
	}
	w.startIfSettled()
}

// startIfSettled starts the module's rewrites, unless the type of a parameter is still to be settled.
func (w *rewriter) startIfSettled() {
	w.inferRules()
	if len(w.unsettled()) == 0 {
		w.start()
	}
}

// finishRewrites starts the rewrites that still wait when all of a module's definitions have been checked.
func (w *rewriter) finishRewrites(m *module) {
	for len(w.unchecked)+len(w.uninferred) > 0 {
		w.checkPostponed()
		w.startIfSettled()
	}
	w.canWait = false
	if len(w.unready) > 0 {
		w.within(w.unready[0].table.Name, w.unready[0].decl.Span, func() { w.settleParameters(m) })
		w.opening = m.open
		w.start()
		w.opening = false
		w.checkPostponed()
	}
}

// inferRules infers the rules of the rewrites that wait for it, and of those that their rules have copied.
func (w *rewriter) inferRules() {
	for len(w.uninferred) > 0 {
		top := w.uninferred[0]
		w.uninferred = w.uninferred[1:]
		w.within(top.decl.Name.Name, top.decl.Span, func() { w.stack(top) })
		for rw := top; rw != nil; rw = rw.below {
			w.unready = append(w.unready, rw)
			for i, arm := range rw.decl.Rules {
				if w.info.passesOver(arm.Span) {
					continue
				}
				w.within(top.decl.Name.Name, arm.Span, func() { w.rule(rw, arm, i == len(rw.decl.Rules)-1) })
			}
		}
	}
}

// release makes ready the rewrites whose rules have been inferred.
func (w *rewriter) release() {
	for _, rw := range w.unready {
		rw.ready = true
		for _, k := range rw.blocked {
			w.enqueue(k)
		}
		rw.blocked = nil
	}
	w.unready = nil
}

// start checks all that waited for the rules of a module.
func (w *rewriter) start() {
	w.started = true
	if len(w.unready) == 0 {
		return
	}
	defer func(outer bool) { w.canWait = outer }(w.canWait)
	w.canWait = false
	first := w.unready[0]
	w.release()
	w.within(first.table.Name, first.decl.Span, func() {
		w.budget.Steps *= 10 // a rewrite may reach every element of a large DTD
		w.drain()
		w.closeRewrites()
		if w.opening { // what is left is for the copies to settle
			for _, k := range w.top.pending {
				k.solved = true
			}
		}
		w.finishTop()
	})
}

// result returns what an element or text becomes, which is a variable until that is known.
func (w *rewriter) result(rw *rewrite, leaf *types.Type, parent *types.Element) *types.Type {
	if leaf.Head == types.Misc {
		return leaf
	}
	s := rw.from.Symbol(leaf)
	for rw.below != nil && !rw.hasRule(s) {
		rw = rw.below
	}
	e := types.ElementOf(leaf)
	switch {
	case rw.results[s] != nil:
	case e == nil:
		return leaf
	case !e.Decl.Declared:
		rw.results[s] = types.Never()
	default:
		rw.results[s] = types.NewVar(0, false)
		if rw.below == nil { // the levels share their parents, and only the lowest carries an element over
			rw.parents[s] = parent
		}
		w.reached = append(w.reached, reached{rw, e})
	}
	return w.resolve(rw.results[s])
}

// resultsKnown reaches the leaves of t, and reports whether all their results are known. If not, k waits.
func (w *rewriter) resultsKnown(k *constraint, leaves []*types.Type) bool {
	if !k.rewrite.ready {
		k.rewrite.blocked = append(k.rewrite.blocked, k)
		return false
	}
	w.spend(len(leaves) / 8)
	for _, leaf := range leaves {
		if result := w.result(k.rewrite, leaf, k.element); result.Head == types.Var {
			k.waitsOn = result
		}
	}
	return k.waitsOn == nil
}

// closeRewrites checks the elements that have been reached, until every result is known.
func (w *rewriter) closeRewrites() {
	if w.closing || len(w.all) == 0 {
		return
	}
	saved := w.place
	w.place = w.topPlace()
	w.closing = true
	for w.advance() {
		w.drain()
	}
	w.drain()
	w.place = saved
	w.closing = false
}

// advance checks the next element that was reached. With none left, it widens the results that wait on themselves.
func (w *rewriter) advance() (progress bool) {
	if w.started && len(w.uninferred) > 0 {
		w.aside(w.uninferred[0].table.Name, w.uninferred[0].decl.Span, w.inferRules)
		if !w.canWait || len(w.unsettled()) == 0 {
			w.release()
		}
		return true
	}
	if len(w.reached) == 0 {
		return !w.opening && w.widen()
	}
	next := w.reached[0]
	w.reached = w.reached[1:]
	w.budget.Steps += budget.Base / 100
	w.budget.Poll()
	w.reach(next.rewrite, next.element)
	return true
}

// checkpoint returns a function that forgets the elements reached after this call. Code that is checked at run time
// may fail, and what failed must fail again if other code reaches it.
func (w *rewriter) checkpoint() (restore func()) {
	var results [][]*types.Type
	for _, rw := range w.all {
		results = append(results, slices.Clone(rw.results))
	}
	copies := len(w.copied)
	return func() {
		w.forgetCopies(copies)
		w.uninferred = nil
		w.unready = nil
		w.all = w.all[:len(results)]
		for i, rw := range w.all {
			rw.results = results[i]
			clear(rw.carriages)
			w.forgetViews(rw)
		}
		w.reached = nil
		w.closing = false
	}
}

// reach checks an element whose rule has not been inferred: by a rule that a layer replaces, by the default rule, or
// else by carrying it over.
func (w *rewriter) reach(rw *rewrite, e *types.Element) {
	if rule := rw.replaced[rw.from.Symbol(e.Type)]; rule != nil {
		w.aside(rw.table.Name, rule.body.Where(), func() { w.inferRule(rw, e.Type, rule) })
		return
	}
	if rw.fallback == nil {
		w.carry(rw, e)
		return
	}
	at := rw.fallback.at
	w.settleRule(rw, e.Type, at, func(body *types.Type) ir.Term {
		about := "the default rule of `" + rw.table.Name + "` is applied to `" + e.Type.String() + "`, which may need a rule of its own"
		from := origin{at: at, about: about, fallenTo: e}
		fun, t := w.instantiate(rw.fallback.scheme, rw.fallback.term, from)
		w.expect(at, t, goal{t: types.Func(e.Type, body), role: "the default rule"})
		return fun
	})
}
