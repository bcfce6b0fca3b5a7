package check

import (
	"slices"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/validity"
)

// An XML literal is well typed when every sequence that its items can produce is in its content model.
// Rule IELEMENT of appendix A asks instead that each item's type be a part of the model; inclusion accepts more.

// `fits e a b ...` says that items of the types a, b, ... make content of the element e. They may be written out, so
// the decoder keeps all of them.
type fitsClass struct{ traits }

var classFits = &fitsClass{traits{name: "fits", kinds: "T*", vacuous: true}}

func (*fitsClass) solve(c *checker, k *constraint) {
	e := c.target(k)
	items := k.args[1:]
	if e == nil || !k.ready(items...) {
		return
	}
	a := dtdAlphabet(e)
	for i, item := range items {
		a.Read(item)
		if a.alien != nil {
			c.failAlien(k, i, a.alien, e)
			return
		}
		c.keep.whole(item)
	}
	if ok, witness := c.includeIn(e, a, a.sequence(items)); !ok {
		c.failContent(k, a, witness).note(declared(e))
	}
	k.solved = true
}

func (*fitsClass) guess(d *defaulter, k *constraint, now round) bool {
	return now == roundFollow && d.follow(k)
}

// `builds n a b ...` is fits for a newtype n that the program declares. Its value is its body, not a flat list of
// children. So the witness takes the items apart into leaves, and the actions of the body's automaton build the value
// from those (appendix A).
type buildsClass struct{ traits }

var classBuilds = &buildsClass{traits{name: "builds", kinds: "T*", witness: true, vacuous: true}}

func (*buildsClass) solve(c *checker, k *constraint) {
	if !k.ready(k.args...) {
		return
	}
	body := types.Unfold(k.args[0])
	items := k.args[1:]
	if body == nil || types.ElementOf(k.args[0]) != nil {
		c.fail(k, codeConstraint, "`builds` needs a newtype of the program, but has `%s`", k.args[0])
		return
	}
	if len(items) == 1 && types.Compare(items[0], body) == types.Equal {
		c.done(k, prim("_member", k.at, ir.Index(0)))
		return
	}
	// Strings stay apart if they fit so, as two splices do in (String, String); otherwise neighbours join.
	for _, how := range []reading{asContent, asMixed} {
		a := declaredAlphabet(body, how)
		joinText := how == asMixed
		source := a.sequence(items)
		ok, witness := c.include(source, a.model)
		if ok {
			regroup := &ir.Regroup{Name: body.String(), Source: source, Target: a.builder, JoinText: joinText}
			c.done(k, prim("_regroup", k.at, constant(regroup), &ir.Tuple{}))
			return
		}
		if joinText {
			c.failContent(k, a.alphabet, witness).hint("the body of `%s` is `%s`", k.args[0], body)
		}
	}
}

func (*buildsClass) guess(d *defaulter, k *constraint, now round) bool {
	return now == roundFollow && d.follow(k)
}

// follow implements rule EIFOL: a splice of unknown type is the one thing that can stand in its place, if there is
// just one. Otherwise the constraint waits, and each use of the enclosing function settles it.
func (d *defaulter) follow(k *constraint) bool {
	a := d.alphabetOf(k.args[0])
	if a == nil {
		return false
	}
	m := d.unifier.Mark()
	items := slices.Clone(k.args[1:])
	for i := range items {
		items[i] = d.resolve(items[i])
		if items[i].Ground() {
			continue
		}
		_, prefix := d.include(a.sequence(items[:i]), glushkov.Compile(glushkov.Choice()))
		next := validity.Follow(a.model, prefix)
		if !d.undetermined(items[i]) || len(next.Next()) != 1 {
			d.unifier.Undo(m)
			return false
		}
		only := next.Next()[0]
		repeats := slices.Contains(validity.Follow(a.model, append(prefix, only)).Next(), only)
		if only != glushkov.Text && (repeats || next.MayEnd()) || !d.unifier.Unify(items[i], a.typ(only)) {
			d.unifier.Undo(m)
			return false
		}
		items[i] = a.typ(only)
	}
	if ok, _ := d.include(a.sequence(items), a.model); !ok || d.unifier.Mark() == m {
		d.unifier.Undo(m)
		return false
	}
	d.commit(k.scope, k.origin)
	return true
}

// pointAt moves the place of a literal's error to one of its items.
func (k *constraint) pointAt(item int) {
	switch {
	case item >= len(k.items):
	case k.via != "":
		k.source = k.items[item]
	default:
		k.at = k.items[item]
	}
}

func (c *checker) failAlien(k *constraint, item int, leaf *types.Type, e *types.Element) {
	k.pointAt(item)
	if leaf.Head == types.Misc {
		c.fail(k, codeContent, "`%s` is EMPTY, so it cannot hold even a comment or an instruction", e.Type).note(declared(e))
		return
	}
	if other := types.ElementOf(leaf); other != nil {
		c.fail(k, codeContent, "`%s` cannot stand in `%s`, which is from another DTD", leaf, e.Type).
			hint("`text` gives its text, and a `rewrite` from %s to %s converts it", other.DTD.Qualifier, e.DTD.Qualifier)
		return
	}
	c.fail(k, codeContent, "a splice holds elements and text, but this holds `%s`", leaf).adviseContent(leaf)
}

func (c *checker) failContent(k *constraint, a *alphabet, witness []glushkov.Symbol) report {
	items := k.args[1:]
	message, at := a.why(k.args[0], witness)
	if at < len(witness) { // blame the first item by which the children can have come that far
		for i := range min(len(items), 200) {
			if validity.Follow(glushkov.Compile(a.sequence(items[:i+1])), witness[:at+1]).Taken > at {
				k.pointAt(i)
				break
			}
		}
	}
	r := c.fail(k, codeContent, "%s", message)
	if len(witness) > 1 {
		r.hint("its items can produce the children %s", a.list(witness))
	}
	lacking := needed(a.model, witness)
	mends := func(s glushkov.Symbol) bool { return slices.Contains(lacking, s) }
	for i, item := range items[:min(len(items), len(k.items), 200)] {
		if item.Head != types.List && item.Head != types.Option || !slices.ContainsFunc(a.Read(item).Symbols(), mends) {
			continue
		}
		// Blame an item if this sequence would not arise, were that never empty.
		filled := slices.Clone(items)
		filled[i] = item.Args[0]
		if item.Head == types.List {
			filled[i] = types.Plus(filled[i])
		}
		if !glushkov.Compile(a.sequence(filled)).Match(witness) {
			r.Notes = append(r.Notes, k.items[i].Note("this is `"+item.String()+"`, which may be empty"))
			return r.hint("build the element only if there is something in it: for some in nonEmpty xs . <tag><<some>></tag>")
		}
	}
	return r
}
