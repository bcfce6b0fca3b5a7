package glushkov

import (
	"errors"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"sync"
	"testing"

	"github.com/xmltir/xmltir/term"
)

// names returns the symbols from 1 to n, and what wrap makes of the leaf of each.
func names(n int, wrap func(*Expr) *Expr) ([]Symbol, []*Expr) {
	symbols, members := make([]Symbol, n), make([]*Expr, n)
	for i := range n {
		symbols[i] = Symbol(i + 1)
		members[i] = wrap(Leaf(symbols[i]))
	}
	return symbols, members
}

func plain(e *Expr) *Expr { return e }

func builds(a *Automaton, symbols []Symbol) bool {
	_, ok := a.Build(symbols, slices.Repeat([]term.Value{term.Int(0)}, len(symbols)))
	return ok
}

func TestWideChoicesHaveOneState(t *testing.T) {
	symbols, leaves := names(5000, plain)
	_, starred := names(5000, Star)
	_, optional := names(5000, Opt)
	for _, e := range []*Expr{Star(Choice(leaves...)), Star(Choice(starred...)), Star(Seq(optional...))} {
		a := Compile(e)
		if table := a.Table(); table == nil || table.States() != int(Start)+1 {
			t.Fatal("the table does not have just one state")
		}
		if ok, _, err := Include(a, Compile(Star(Choice(slices.Concat(leaves, []*Expr{Leaf(Text)})...)))); !ok || err != nil {
			t.Errorf("Include gives %v, %v", ok, err)
		}
		if a.Ambiguity() != nil || !a.Match(symbols) || !builds(a, symbols) {
			t.Error("the model is misjudged")
		}
	}
}

func TestLongSequencesCostLinearWork(t *testing.T) {
	const n = 20000
	for _, wrap := range []func(*Expr) *Expr{plain, Opt, Star} {
		symbols, members := names(n, wrap)
		a := Compile(Seq(members...))
		states := newSubsets(a.matcher())
		at := int32(0)
		for _, s := range symbols {
			at = states.step(at, s)
		}
		if !states.frontiers[at].accepts || states.work > 4*n {
			t.Errorf("%d symbols took %d steps", n, states.work)
		}
		if !a.Match(symbols) || a.Match([]Symbol{2, 1}) || !builds(a, symbols) {
			t.Error("the model is misjudged")
		}
		// The work budget is far below n squared, so an answer shows that the search was not quadratic.
		longer := Compile(Seq(Seq(members...), Opt(Leaf(n+1))))
		if ok, _, err := Include(a, longer); !ok || err != nil {
			t.Errorf("Include gives %v, %v", ok, err)
		}
		if _, witness, err := Include(longer, a); err != nil || witness[len(witness)-1] != n+1 {
			t.Errorf("the reverse gives %v", err)
		}
	}
}

func TestRepeatedOptionalNamesAreCheckedOnce(t *testing.T) {
	_, members := names(50000, Opt)
	if clash := Compile(Seq(Seq(members...), Leaf(Text), Seq(members...))).Ambiguity(); clash != nil {
		t.Errorf("found %v", clash)
	}
}

// exponential returns ((1|2)*, 1, (1|2), ...), whose deterministic automaton has 2^n states.
func exponential(n int) *Expr {
	either := Choice(Leaf(1), Leaf(2))
	return Seq(Star(either), Leaf(1), Seq(slices.Repeat([]*Expr{either}, n)...))
}

func TestExponentialModel(t *testing.T) {
	a := Compile(exponential(30))
	if a.Table() != nil || a.Ambiguity() == nil || a.Graph(10) != nil {
		t.Fatal("the model is taken for a small one")
	}
	var wg sync.WaitGroup
	for seed := range uint64(8) {
		wg.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			symbols := make([]Symbol, 5000)
			for i := range symbols {
				symbols[i] = Symbol(1 + random.IntN(2))
			}
			if want := symbols[len(symbols)-31] == 1; a.Match(symbols) != want || builds(a, symbols) != want {
				t.Errorf("seed %d: the verdict is not %v", seed, want)
			}
		})
	}
	wg.Wait()
}

func TestIncludeGivesUp(t *testing.T) {
	huge := Leaf(1)
	for range 100 {
		huge = Seq(huge, huge)
	}
	if huge.Nullable() || len(huge.Symbols()) != 1 {
		t.Error("shared members are misjudged")
	}
	_, leaves := names(40, plain)
	for _, sub := range []*Expr{huge, All(leaves...)} {
		if _, _, err := Include(Compile(sub), Compile(Star(Choice(leaves...)))); !errors.Is(err, ErrTooComplex) {
			t.Errorf("got %v", err)
		}
	}
}

func TestLargeGroup(t *testing.T) {
	symbols, leaves := names(300, plain)
	slices.Reverse(symbols)
	a := Compile(All(leaves...))
	if a.Ambiguity() != nil || !a.Match(symbols) || !builds(a, symbols) || a.Match(symbols[1:]) || builds(a, append(symbols, 7)) {
		t.Error("the group is misjudged")
	}
}

func TestDeepNesting(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const depth = 30000
	for name, nest := range map[string]func(inner, leaf *Expr) *Expr{
		"stars":          func(inner, _ *Expr) *Expr { return Star(inner) },
		"left":           func(inner, leaf *Expr) *Expr { return Seq(inner, Opt(leaf)) },
		"right":          func(inner, leaf *Expr) *Expr { return Seq(Opt(leaf), inner) },
		"starred choice": func(inner, leaf *Expr) *Expr { return Plus(Choice(leaf, inner)) },
	} {
		e := Leaf(1)
		for i := range depth {
			e = nest(e, Leaf(Symbol(i+2)))
		}
		a := Compile(e)
		if a.Ambiguity() != nil || !a.Match([]Symbol{1}) || !builds(a, []Symbol{1}) || a.Match([]Symbol{Text}) {
			t.Errorf("%s: the model is misjudged", name)
		}
		if ok, witness, err := Include(a, Compile(Leaf(Text))); ok || len(witness) > 1 || err != nil {
			t.Errorf("%s: Include gives %v, %v, %v", name, ok, witness, err)
		}
	}
}

func BenchmarkStep(b *testing.B) {
	symbols, leaves := names(500, plain)
	a := Compile(Star(Choice(leaves...)))
	b.Run("table", func(b *testing.B) {
		table, state := a.Table(), Start
		for i := 0; b.Loop(); i++ {
			state = table.Step(state, symbols[i%len(symbols)])
		}
	})
	b.Run("walk", func(b *testing.B) {
		walk := a.Walk()
		for i := 0; b.Loop(); i++ {
			walk.Step(symbols[i%len(symbols)])
		}
	})
}
