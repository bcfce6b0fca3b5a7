package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/validity"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// `rewritten "f" a r` says that the rewrite f makes an r of an a. Its witness does so. A rule may look at anything, so
// the decoder keeps all of a. See rewrite.go.
type rewrittenClass struct{ traits }

var classRewritten = &rewrittenClass{traits{name: "rewritten", kinds: "TT", inputs: 1, named: true, witness: true, vacuous: true}}

func (*rewrittenClass) solve(c *checker, k *constraint) {
	rw, source := k.rewrite, k.args[0]
	if !k.ready(source) || c.hold.keeps(k) {
		return
	}
	if c.info.glances() {
		c.abandon(k)
		return
	}
	view := c.rewriter.applied(k)
	if view == nil {
		return
	}
	if hasUnknown(view.Type) {
		c.abandon(k)
		return
	}
	c.needCarried(k)
	switch needed := k.args[1]; {
	case !c.rewriter.isWider(needed, view.Type):
		c.gives(k, view.Type, rw.rewriting(k.at, view, nil))
	case types.Unambiguous(needed):
		c.done(k, rw.rewriting(k.at, viewOf(needed), nil))
	default:
		c.done(k, rw.rewriting(k.at, view, c.derive(k, classSubtype, "", view.Type, needed)))
	}
}

// A repetition is a type as [types.Repetition] takes it apart. Content models and steps share their items.
type repetition struct {
	item        *types.Type
	least, most int
}

// applied returns what k's rewrite makes of k's source. It returns nil if k has failed, or has to wait.
func (w *rewriter) applied(k *constraint) *ir.View {
	rw, source := k.rewrite, k.args[0]
	item, least, most := types.Repetition(source)
	key := repetition{item, least, most}
	if view := rw.views[key]; view != nil {
		return view
	}
	leaves := types.Leaves(source)
	if i := slices.IndexFunc(leaves, func(leaf *types.Type) bool { return leaf.Head != types.Misc && rw.from.Symbol(leaf) < 0 }); i >= 0 {
		w.fail(k, codeRule, "`%s` rewrites the elements and text of `%s`, but here it is given `%s`", k.name, rw.decl.From.Name, leaves[i])
		return nil
	}
	if !w.resultsKnown(k, leaves) {
		return nil
	}
	w.keep.whole(source)
	view := w.rewritten(rw, source)
	rw.views[key] = view
	return view
}

func (class *rewrittenClass) read(r *typeReader, k *constraint, _ []*syntax.Type) (string, bool) {
	name := rewriteName(k.name, k.at)
	b := r.find(name)
	if b == nil && r.excused(k.at, name.Qualifier, name.Name) {
		return "", false
	}
	if b == nil || b.rewrite == nil {
		r.errorf(k.at, codeName, "there is no rewrite named `%s`", k.name)
		return "", false
	}
	k.rewrite = b.rewrite
	k.name = b.rewrite.table.Name
	return class.kinds, true
}

// rewriteName returns the name that a `rewritten` constraint has in quotes.
func rewriteName(quoted string, at syntax.Span) *syntax.Name {
	if qualifier, name, qualified := strings.Cut(quoted, "."); qualified {
		return &syntax.Name{Span: at, Qualifier: qualifier, Name: name}
	}
	return &syntax.Name{Span: at, Name: quoted}
}

func (*rewrittenClass) outline(s *sketch, k *constraint) *glushkov.Expr {
	source := s.resolve(k.args[0])
	if !source.Ground() {
		return nil
	}
	r := types.Reader{Leaf: func(leaf *types.Type) *glushkov.Expr { return s.read(s.result(k.rewrite, leaf, nil)) }}
	return r.Read(source)
}

// isWider reports whether a signature asks for another type than a rewrite's result, and one that includes it.
func (w *rewriter) isWider(needed, result *types.Type) bool {
	if !needed.Ground() || w.unifier.Could(result, needed) || foreign(types.Leaves(needed)) != nil {
		return false
	}
	a := declaredAlphabet(needed, asSequence)
	ok, _ := w.include(a.Read(result), a.model)
	return ok
}

// rewritten returns the type of a rewritten value, as the view that gives the new nodes that type.
// A tuple stays a tuple of as many members, so that it can be taken apart again.
func (w *rewriter) rewritten(rw *rewrite, source *types.Type) *ir.View {
	members, isTuple := types.Spread(source)
	if !isTuple || len(members) == 0 {
		w.spend(source.Size() / 4)
		return reshaping(rw.forms.Normalise(source))
	}
	parts := make([]*ir.View, len(members))
	results := make([]*types.Type, len(members))
	for i, member := range members {
		parts[i] = w.rewritten(rw, member)
		results[i] = parts[i].Type
	}
	view := viewOf(types.Tuple(results...))
	if !types.Unambiguous(view.Type) {
		view.Apart = &ir.Reshape{Source: source, Parts: parts, Join: ir.JoinTuple}
	}
	return view
}

// forgetViews starts a rewrite's record of what it makes of types afresh.
func (w *rewriter) forgetViews(rw *rewrite) {
	rw.views = map[repetition]*ir.View{}
	rw.forms = &types.Normaliser{Leaf: func(leaf *types.Type) *types.Type {
		result := w.result(rw, leaf, nil)
		if result.Size() > types.ExactSize {
			return types.Coarse(result)
		}
		return result
	}}
}

// settles says that the type of a rule's body, once it is known and made normal, is the rule's result.
type settlesClass struct{ traits }

var classSettles = &settlesClass{traits{inputs: 1, hidden: true, vacuous: true}}

func (*settlesClass) solve(c *checker, k *constraint) {
	if !k.ready(k.args[0]) {
		return
	}
	if leaf := foreign(types.Leaves(k.args[0])); leaf != nil {
		c.fail(k, codeRule, "a rule gives elements and text, but this gives `%s`", leaf).adviseContent(leaf)
		return
	}
	k.solved = true
	if k.args[1].Head != types.Var { // it has been widened
		k.rule.Result = viewOf(k.args[1])
		return
	}
	forms := types.Normaliser{Leaf: func(leaf *types.Type) *types.Type {
		if leaf.Head == types.Enum {
			return types.New(types.String)
		}
		return leaf
	}}
	k.rule.Result = reshaping(forms.Normalise(k.args[0]))
	c.equate(k.args[1], k.rule.Result.Type, k.scope, k.origin)
}

// carries says that the children of an element with no rule, once rewritten, are content of the element that it becomes.
type carriesClass struct{ traits }

var classCarries = &carriesClass{traits{hidden: true}}

func (*carriesClass) solve(c *checker, k *constraint) {
	rw, e := k.rewrite, k.element
	leaves := []*types.Type{types.New(types.String)}
	if !allowsText(e) {
		leaves = nil
	}
	for _, child := range e.Children() {
		leaves = append(leaves, child.Type)
	}
	if !c.rewriter.resultsKnown(k, leaves) {
		return
	}
	k.solved = true
	target := rw.to.Element(e.Name())
	a := dtdAlphabet(target)
	var culprit *types.Type // the first child whose result is not of the target DTD
	becomes := types.Reader{Leaf: func(child *types.Type) *glushkov.Expr {
		result := c.rewriter.result(rw, child, e)
		if result.Head == types.Unknown { // it has its own error
			return glushkov.Choice()
		}
		expr := a.Read(result)
		if a.alien != nil && culprit == nil {
			culprit = child
		}
		return expr
	}}
	children := becomes.Read(e.Content())
	if culprit != nil {
		c.errorf(rw.table.Rules[rw.from.Symbol(culprit)].Load().Fun.At, codeRule, "this rule gives `%s`, which cannot stand in `%s`", a.alien, target.Type).
			hint("`%s` is carried over to `%s`, so its children must become elements of that DTD", e.Type, rw.decl.To.Name)
		return
	}
	ok, witness := c.includeIn(target, a, children)
	if ok {
		return
	}
	c.rewriter.failCarriage(rw, e)
	why, at := a.why(target.Type, witness)
	r := c.rewriter.needsRule(rw, e, "its children can become %s, and %s", a.list(witness), why)
	// Blame a rule that gives the child in the way, or that is for a child that was expected.
	expected := validity.Follow(a.model, witness).Next()
	for _, child := range leaves {
		rule := rw.table.Rules[rw.from.Symbol(child)].Load()
		result := c.rewriter.result(rw, child, e)
		if rule == nil || rule.Fun == nil || result.Head == types.Unknown {
			continue
		}
		gives := a.Read(result).Symbols()
		lost := child.Head == types.Named && slices.ContainsFunc(expected, func(s glushkov.Symbol) bool {
			return a.name(s) == "`"+child.Def.Name+"`" && (a.Read(result).Nullable() || !slices.Contains(gives, s))
		})
		if len(r.Notes) < 2 && (lost || at < len(witness) && slices.Contains(gives, witness[at])) {
			r.note(rule.Fun.At.Note(fmt.Sprintf("this rule turns `%s` into `%s`", child, result)))
		}
	}
	r.note(declared(target))
}
