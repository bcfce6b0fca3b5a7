package glushkov_test

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"

	g "github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/term"
)

// This file has a notation for tests, in which a letter is an element and T is text, and a matcher that shares no code
// or idea with the package: it takes partial derivatives.

func symbolOf(letter rune) g.Symbol {
	if letter == 'T' {
		return g.Text
	}
	return g.Symbol(letter - 'a' + 1)
}

func word(letters string) []g.Symbol {
	var symbols []g.Symbol
	for _, letter := range letters {
		symbols = append(symbols, symbolOf(letter))
	}
	return symbols
}

func spelling(symbols ...g.Symbol) string {
	var b strings.Builder
	for _, s := range symbols {
		b.WriteByte("Tabcdefghijklmnopqrstuvwxyz"[s])
	}
	return b.String()
}

// parse reads a model such as (a,(b|c)*). The mark of a leaf is its offset, and 0 is the choice of nothing.
func parse(source string) *g.Expr {
	at := 0
	var particle func() *g.Expr
	particle = func() *g.Expr {
		e := &g.Expr{Symbol: symbolOf(rune(source[at])), Mark: at}
		switch source[at] {
		case '0':
			e = g.Choice()
		case '(':
			e = g.Seq()
			for at++; source[at] != ')'; {
				if op, ok := map[byte]g.Op{',': g.OpSeq, '|': g.OpChoice, '&': g.OpAll}[source[at]]; ok {
					e.Op = op
					at++
				}
				e.Subs = append(e.Subs, particle())
			}
		}
		for at++; at < len(source) && strings.ContainsAny(source[at:at+1], "?*+"); at++ {
			e = map[byte]func(*g.Expr) *g.Expr{'?': g.Opt, '*': g.Star, '+': g.Plus}[source[at]](e)
		}
		return e
	}
	return particle()
}

// models returns every model over a and b with exactly the given number of leaves and operators.
func models(size int) []string {
	if size == 1 {
		return []string{"a", "b"}
	}
	var all []string
	for _, m := range models(size - 1) {
		all = append(all, m+"?", m+"*", m+"+")
	}
	for left := 1; left < size-1; left++ {
		for _, l := range models(left) {
			for _, r := range models(size - 1 - left) {
				all = append(all, "("+l+","+r+")", "("+l+"|"+r+")", "("+l+"&"+r+")")
			}
		}
	}
	return all
}

func randomModel(t *rapid.T, depth int, leaves ...string) string {
	model := rapid.SampledFrom(leaves).Draw(t, "leaf")
	if separator := rapid.SampledFrom([]string{"", ",", ",", "|", "|", "&"}).Draw(t, "group"); separator != "" && depth > 0 {
		members := make([]string, rapid.IntRange(1, 3).Draw(t, "members"))
		for i := range members {
			members[i] = randomModel(t, depth-1, leaves...)
		}
		model = "(" + strings.Join(members, separator) + ")"
	}
	return model + rapid.SampledFrom([]string{"", "", "?", "*", "+"}).Draw(t, "suffix")
}

// words returns every sequence of the letters up to a length, shortest first.
func words(letters string, length int) []string {
	all := []string{""}
	for i := 0; len(all[i]) < length; i++ {
		for _, letter := range letters {
			all = append(all, all[i]+string(letter))
		}
	}
	return all
}

func every(members []*g.Expr, f func(*g.Expr) bool) bool {
	return !slices.ContainsFunc(members, func(e *g.Expr) bool { return !f(e) })
}

// holds evaluates "matches the empty sequence" if leaves is false, and "matches some sequence" if it is true.
func holds(e *g.Expr, leaves bool) bool {
	sub := func(e *g.Expr) bool { return holds(e, leaves) }
	switch e.Op {
	case g.OpSymbol:
		return leaves
	case g.OpChoice:
		return slices.ContainsFunc(e.Subs, sub)
	default:
		return e.Op == g.OpOpt || e.Op == g.OpStar || every(e.Subs, sub)
	}
}

// derive calls yield with each leaf that can start e, and what must then follow it.
func derive(e *g.Expr, yield func(leaf *g.Expr, rest []*g.Expr)) {
	for i, sub := range e.Subs {
		derive(sub, func(leaf *g.Expr, rest []*g.Expr) {
			switch e.Op {
			case g.OpSeq:
				rest = slices.Concat(rest, e.Subs[i+1:])
			case g.OpAll:
				rest = slices.Concat(rest, []*g.Expr{g.All(slices.Concat(e.Subs[:i], e.Subs[i+1:])...)})
			case g.OpStar, g.OpPlus:
				rest = slices.Concat(rest, []*g.Expr{g.Star(sub)})
			default:
			}
			yield(leaf, rest)
		})
		if e.Op == g.OpSeq && !holds(sub, false) {
			break
		}
	}
	if e.Op == g.OpSymbol {
		yield(e, nil)
	}
}

// A residue is what may follow some prefix.
type residue []*g.Expr

func (r residue) accepts() bool { return holds(g.Choice(r...), false) }

// step returns the residue after a symbol, and the leaves that can match the symbol.
func (r residue) step(symbol g.Symbol) (residue, []*g.Expr) {
	var (
		next   residue
		leaves []*g.Expr
	)
	known := map[string]bool{}
	derive(g.Choice(r...), func(leaf *g.Expr, rest []*g.Expr) {
		e := g.Seq(rest...)
		if leaf.Symbol != symbol || !holds(e, true) {
			return
		}
		if !slices.Contains(leaves, leaf) {
			leaves = append(leaves, leaf)
		}
		if key := string(identity(nil, e)); !known[key] {
			known[key] = true
			next = append(next, e)
		}
	})
	return next, leaves
}

func identity(key []byte, e *g.Expr) []byte {
	key = append(key, byte(e.Op), byte(e.Mark), byte(e.Mark>>8), byte(len(e.Subs)))
	for _, sub := range e.Subs {
		key = identity(key, sub)
	}
	return key
}

func (r residue) after(symbols []g.Symbol) residue {
	for _, s := range symbols {
		r, _ = r.step(s)
	}
	return r
}

// residues returns the residue of e after each of the words, which must be closed under prefixes.
func residues(e *g.Expr, all []string) map[string]residue {
	table := map[string]residue{"": {e}}
	for _, w := range all[1:] {
		table[w] = table[w[:len(w)-1]].after(word(w[len(w)-1:]))
	}
	return table
}

// items returns a distinct value for each letter: the letter and its index.
func items(letters string) []term.Value {
	values := make([]term.Value, len(letters))
	for i, letter := range letters {
		values[i] = term.String(fmt.Sprintf("%c%d", letter, i))
	}
	return values
}

// show prints v as a view of e, and appends the items in it to found. It panics if v has another shape.
func show(e *g.Expr, v term.Value, found *[]term.Value) string {
	var parts []string
	switch e.Op {
	case g.OpSymbol:
		s := as[term.String](v)
		if s == "" && e.Symbol == g.Text {
			return `""`
		}
		if symbolOf(rune(s[0])) != e.Symbol {
			panic(fmt.Sprintf("%s is at a leaf for %s", s, spelling(e.Symbol)))
		}
		*found = append(*found, v)
		return string(s)
	case g.OpChoice:
		sum := as[*term.Sum](v)
		return fmt.Sprintf("#%d %s", sum.Index, show(e.Subs[sum.Index], sum.Value, found))
	case g.OpOpt:
		if as[*term.Sum](v).Index == term.NoneIndex {
			return "None"
		}
		return "Some " + show(e.Subs[0], as[*term.Sum](v).Value, found)
	case g.OpStar:
		for ; v != term.Value(term.Nil{}); v = as[*term.Cons](v).Tail {
			parts = append(parts, show(e.Subs[0], as[*term.Cons](v).Head, found))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case g.OpPlus:
		return show(g.Seq(e.Subs[0], g.Star(e.Subs[0])), v, found)
	default:
		if e.Op == g.OpSeq && len(e.Subs) == 1 {
			return show(e.Subs[0], v, found)
		}
		for i, member := range as[term.Product](v) {
			parts = append(parts, show(e.Subs[i], member, found))
		}
		if len(parts) != len(e.Subs) {
			panic("a member is missing")
		}
		return "(" + strings.Join(parts, ", ") + ")"
	}
}

func as[T term.Value](v term.Value) T {
	t, ok := v.(T)
	if !ok {
		panic(fmt.Sprintf("got %T, want %T", v, t))
	}
	return t
}
