package check

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/budget"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/load"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/lang/unify"
	"github.com/xmltir/xmltir/internal/schema/compat"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A checker holds the state of one program's inference.
type checker struct {
	reporter
	agenda
	place

	loader   *load.Loader
	budget   budget.Budget
	unifier  *unify.Unifier
	rewriter *rewriter
	info     *Info // nil unless an editor asks
	running  bool  // the program has been checked, and what is checked now is code that it has built

	prelude, main *module
	modules       map[*syntax.File]*module
	unchecked     []*binding             // copies, and prelude definitions that are used, whose bodies wait to be checked
	polymorphic   map[*types.Def]*scheme // the bodies of the newtypes that hold a scheme

	implied   implications
	keep      keeper
	arguments argumentNames

	overloaded []*overloadedValue // those whose lets have ended, in that order

	// What has been worked out about DTDs.
	pairs map[[2]*types.DTD]*compat.Pair
	atlas *atlas
	paid  map[*descent]bool // those that the budget has been charged for
}

func newChecker(ctx context.Context, options Options) *checker {
	c := &checker{
		reporter:    newReporter(),
		agenda:      agenda{top: &scope{}, waiting: map[*types.Type][]*constraint{}},
		budget:      budget.Budget{Context: ctx},
		modules:     map[*syntax.File]*module{},
		polymorphic: map[*types.Def]*scheme{},
		implied:     newImplications(),
		keep:        newKeeper(),
		pairs:       map[[2]*types.DTD]*compat.Pair{},
		atlas:       newAtlas(),
		paid:        map[*descent]bool{},
	}
	c.scope = c.top
	c.unifier = unify.New(&c.budget, rowFacts{c})
	c.rewriter = &rewriter{checker: c, lateBinder: newLateBinder()}
	c.loader = &load.Loader{
		Name:     options.Name,
		Document: options.Document,
		Report:   func(d *diag.Diagnostic) { c.add(d) },
		Imported: func(m *load.Module) { c.checkModule(c.declare(m)) },
	}
	return c
}

// checkProgram does all the work of checking, and fills in what the evaluator needs.
func (c *checker) checkProgram(source io.Reader, runtime *ir.Program) {
	c.declarePrelude()
	loaded := c.loader.Program(c.budget.Context, source)
	if loaded != nil {
		c.checkMain(loaded, runtime)
	}
}

// checkMain checks the program's own file, whose imports have been checked.
func (c *checker) checkMain(loaded *load.Module, runtime *ir.Program) {
	c.main = c.declare(loaded)
	c.checkModule(c.main)
	c.entry(runtime)
	c.checkPostponed()
	c.checkImplied()
	c.computeOnce()
}

func (c *checker) declarePrelude() {
	c.prelude = c.declare(c.loader.Prelude(c.budget.Context))
	builtinConstructors(c.prelude)
}

// guarded does some checking, and returns its diagnostics. No panic leaves it.
func (c *checker) guarded(work func()) (diags diag.List) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case budget.Interrupted:
			c.diags = append(c.diags, diag.From(r.Err)...)
		default:
			c.diags = append(c.diags, ir.InternalError(r))
		}
		diags = c.flush()
	}()
	work()
	return nil
}

// abort drops the work in hand, after an error that leaves it half done.
func (c *checker) abort() {
	c.unifier.Undo(unify.Mark{})
	c.queue = nil
	c.draining = false
	c.rewriter.closing = false
}

func (c *checker) topPlace() place { return place{scope: c.top, locals: map[string][]*binding{}} }

// A place is where in a term the checker stands.
type place struct {
	scope     *scope
	locals    map[string][]*binding
	typeVars  map[string]*types.Type // of the enclosing signatures
	ofCode    []*types.Type          // in a splice, those of them that the code around it declares
	enclosing *types.Type            // the XML literal around the term
	defining  []*binding             // those whose plain lets enclose the term
	texts     []*texts               // of the alternatives that enclose the term
	filter    *filterItem            // of the innermost filter around the term
	quote     *quotation             // the innermost, if the term is code
	fellows   []*types.Element       // in a rule for several elements, those
	hold      *hold                  // the innermost, if the term is static code that is being run
	guessing  bool                   // defaults are being applied, so what is solved now rests on one
}

// within does the work of one definition under its budget, and reports whether it had no error.
func (c *checker) within(name string, at syntax.Span, work func()) (ok bool) {
	c.budget.Poll()
	saved, before := c.place, c.errors
	c.place = c.topPlace()
	c.budget.Renew(at.To - at.From)
	defer func() {
		c.place = saved
		c.muted = false
		r := recover()
		if r == nil {
			return
		}
		err, _ := r.(error)
		if !errors.Is(err, budget.ErrSpent) && !errors.Is(err, types.ErrTooLarge) {
			panic(r)
		}
		c.abort()
		d := at.Diagnostic(diag.NoVerdict, codeBudget, fmt.Sprintf("checking `%s` takes more than its budget", name))
		d.Hints = []string{"its types are very large, or its rows can be matched in very many ways; split it, or annotate its parts"}
		c.add(d)
	}()
	work()
	return c.errors == before
}

func (c *checker) spend(steps int) { c.budget.Spend(steps) }

func (c *checker) resolve(t *types.Type) *types.Type { return c.budget.Resolve(t) }

func (c *checker) fresh() *types.Type    { return types.NewVar(c.scope.level, false) }
func (c *checker) freshRow() *types.Type { return types.NewVar(c.scope.level, true) }

func unknown() *types.Type { return types.New(types.Unknown) }
