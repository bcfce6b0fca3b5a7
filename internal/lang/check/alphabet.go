package check

import (
	"errors"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/budget"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
)

// Types and content models are compared as regular expressions. An alphabet gives each leaf of a type its symbol in one
// model: that of a DTD's element, or a type read as a model.

// An alphabet reads types as expressions over the symbols of one model.
type alphabet struct {
	types.Reader
	model *glushkov.Automaton
	name  func(glushkov.Symbol) string
	typ   func(glushkov.Symbol) *types.Type
	alien *types.Type // the first leaf read that has no symbol
}

func dtdAlphabet(e *types.Element) *alphabet {
	a := &alphabet{model: e.Decl.Automaton()}
	if e.Decl.Tag.Content == term.TextContent { // any number of texts make one
		a.model = glushkov.Compile(glushkov.Star(e.Decl.Model))
	}
	a.typ = func(s glushkov.Symbol) *types.Type {
		if s == glushkov.Text {
			return types.New(types.String)
		}
		return e.DTD.Elements[s].Type
	}
	a.name = func(s glushkov.Symbol) string {
		if s == glushkov.Text {
			return "text"
		}
		return "`" + e.DTD.Elements[s].Name() + "`"
	}
	a.Leaf = func(t *types.Type) *glushkov.Expr {
		if t.Head == types.Misc && e.Decl.Tag.Content != term.EmptyContent { // content models do not see it
			return glushkov.Seq()
		}
		s := e.DTD.Symbol(t)
		if s < 0 && a.alien == nil {
			a.alien = t
		}
		if s < 0 || s != glushkov.Text && !e.DTD.Elements[s].Decl.Declared {
			return glushkov.Choice()
		}
		return symbol(int(s))
	}
	return a
}

// An ownAlphabet numbers leaves as they are met, and so serves any type.
type ownAlphabet struct {
	*alphabet
	leaves  []*types.Type // by symbol; the first is text
	builder *glushkov.Automaton
}

// A reading says how a type is read as a model.
type reading uint8

const (
	asSequence reading = iota // products other than tuples are leaves
	asContent                 // they are & groups
	asMixed                   // and any number of neighbouring strings, none included, make one String
)

// declaredAlphabet returns the alphabet whose model is the given ground type.
func declaredAlphabet(model *types.Type, how reading) *ownAlphabet {
	joinText := how == asMixed
	a := &ownAlphabet{alphabet: &alphabet{}, leaves: []*types.Type{types.New(types.String)}}
	a.typ = func(s glushkov.Symbol) *types.Type { return a.leaves[s] }
	a.name = func(s glushkov.Symbol) string {
		if a.leaves[s].Head == types.String {
			return "text"
		}
		return "`" + a.leaves[s].String() + "`"
	}
	leaf := func(t *types.Type) *glushkov.Expr {
		if joinText && t.Head == types.String {
			return symbol(int(glushkov.Text))
		}
		for s := 1; s < len(a.leaves); s++ { // the first is only for text that is joined
			if types.Compare(a.leaves[s], t) == types.Equal {
				return symbol(s)
			}
		}
		a.leaves = append(a.leaves, t)
		return symbol(len(a.leaves) - 1)
	}
	exact := types.Reader{Unordered: how != asSequence, Leaf: leaf}
	a.builder = glushkov.Compile(exact.Read(model))
	lax := types.Reader{Unordered: how != asSequence, Leaf: func(t *types.Type) *glushkov.Expr {
		if joinText && t.Head == types.String {
			return glushkov.Star(leaf(t))
		}
		return leaf(t)
	}}
	a.model = glushkov.Compile(lax.Read(model))
	a.Reader = types.Reader{Unordered: how != asSequence, Leaf: func(t *types.Type) *glushkov.Expr {
		if t.Head == types.Enum && !hasType(a.leaves, t) {
			t = types.New(types.String)
		}
		return leaf(t)
	}}
	return a
}

func (c *checker) alphabetOf(tag *types.Type) *alphabet {
	if e := types.ElementOf(tag); e != nil {
		return dtdAlphabet(e)
	}
	tag = c.resolve(tag)
	if tag.Ground() && types.Unfold(tag) != nil {
		return declaredAlphabet(types.Unfold(tag), asMixed).alphabet
	}
	return nil
}

func (a *alphabet) sequence(items []*types.Type) *glushkov.Expr {
	e := glushkov.Seq()
	for _, item := range items {
		e.Subs = append(e.Subs, a.Read(item))
	}
	return e
}

// includeCost is what a test of inclusion counts for. It has a bound of its own.
const includeCost = 50

// includeIn is include for the content model of an element, whose alphabet is a. It costs the same if the atlas has the
// answer, so that what an atlas holds cannot change a verdict.
func (c *checker) includeIn(e *types.Element, a *alphabet, children *glushkov.Expr) (ok bool, witness []glushkov.Symbol) {
	key, hasKey := c.atlas.fitKeyOf(e, children)
	if c.atlas.fitting[key] {
		c.spend(includeCost)
		return true, nil
	}
	ok, witness = c.include(children, a.model)
	if ok && hasKey {
		c.atlas.fitting[key] = true
	}
	return ok, witness
}

// include reports whether every sequence of e is in the model, and otherwise gives a shortest that is not.
func (c *checker) include(e *glushkov.Expr, model *glushkov.Automaton) (ok bool, witness []glushkov.Symbol) {
	c.spend(includeCost)
	ok, witness, err := glushkov.Include(glushkov.Compile(e), model)
	if errors.Is(err, glushkov.ErrTooComplex) {
		panic(budget.ErrSpent)
	}
	return ok, witness
}

// leavesOf returns the leaves of a type read as a content model, with & groups.
func leavesOf(t *types.Type) []*types.Type {
	var leaves []*types.Type
	r := types.Reader{Unordered: true, Leaf: func(leaf *types.Type) *glushkov.Expr {
		leaves = append(leaves, leaf)
		return symbol(0)
	}}
	r.Read(t)
	return leaves
}
