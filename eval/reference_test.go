package eval_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// This file generates well-typed programs, and runs each both through the product and through a naive interpreter.
// That one is strict, keeps a product as a map from the names of types, and knows nothing of indices.

type typ struct {
	kind    string // Int, Bool, Char, List, a label, All or One
	members []*typ
}

func (t *typ) String() string {
	switch t.kind {
	case "Int", "Bool", "Char":
		return t.kind
	case "List":
		return t.members[0].String() + "*"
	case "All", "One":
		names := make([]string, len(t.members))
		for i, member := range t.members {
			names[i] = member.String() + " # "
		}
		return "(" + t.kind + " (" + strings.Join(slices.Sorted(slices.Values(names)), "") + "Empty))"
	}
	return "(" + t.kind + ": " + t.members[0].String() + ")"
}

// key is what tells a row's members apart.
func (t *typ) key() string {
	if len(t.kind) == 1 {
		return t.kind
	}
	return t.String()
}

type expr struct {
	op   string
	t    *typ // the member that is added, taken or tested
	n    int
	name string
	args []*expr
}

type (
	product map[string]any // any is a value of the reference interpreter
	sum     struct {
		key   string
		value any
	}
)

func interpret(e *expr, env map[string]any) any {
	arg := func(i int) any { return interpret(e.args[i], env) }
	bound := func(v any, body *expr) any {
		inner := maps.Clone(env)
		inner[e.name] = v
		return interpret(body, inner)
	}
	number := func(v any) int { n, _ := v.(int); return n }
	switch e.op {
	case "Int", "Char", "Bool":
		return e.n
	case "variable":
		return env[e.name]
	case "let", "apply":
		return bound(arg(0), e.args[1])
	case "if":
		return arg(2 - number(arg(0)))
	case "mix":
		return (number(arg(0))*31 + number(arg(1))) % 10007
	case "less":
		return map[bool]int{true: 1}[number(arg(0)) < number(arg(1))]
	case "list":
		return []any{arg(0), arg(1)}
	case "second":
		items, _ := arg(0).([]any)
		return items[1]
	case "Triv":
		return product{}
	case "extend", "drop", "pick":
		record, _ := arg(0).(product)
		if record = maps.Clone(record); e.op == "pick" {
			return record[e.t.key()]
		}
		if delete(record, e.t.key()); e.op == "extend" {
			record[e.t.key()] = arg(1)
		}
		return record
	case "inject":
		return sum{e.t.key(), arg(0)}
	case "test":
		if s, _ := arg(0).(sum); s.key == e.t.key() {
			return bound(s.value, e.args[1])
		}
		return arg(2)
	}
	return arg(0) // labels, and the marks of staging
}

// helpers are polymorphic in rows, so that indices are passed at run time, also from one to another.
const helpers = `
extend = \x r . x && r
extendVia = \x r . let again = \y . extend y in again x r
take = \(x && rest) . (x, rest)
inject = \x . Inj x
test = \found otherwise . { \(Inj x) . found x; \_ . otherwise }
`

// source writes a program. If staged is set, it is the body of a quotation.
func (e *expr) source(staged bool) string {
	var a []any
	for _, arg := range e.args {
		a = append(a, arg.source(staged))
	}
	name, t := e.name, e.t
	forms := map[string][]string{
		"Int": {fmt.Sprint(e.n)}, "Char": {fmt.Sprintf("%q", rune('a'+e.n))}, "Bool": {[]string{"False", "True"}[e.n%2]}, "variable": {name}, "Triv": {"Triv"},
		"let": {"let " + name + " = %s in const (%s) " + name}, "apply": {`(\` + name + " . %[2]s) %[1]s"}, "if": {"if %s then %s else %s"},
		"mix": {"(%s * 31 + %s) %% 10007"}, "less": {"%s < %s"}, "list": {"[%s, %s]"}, "second": {"%s !! 1"}, "label": {name + ": %s"},
		"unlabel": {`(\(` + name + ": v) . v) %s"}, "extend": {"%[2]s && %[1]s", "extend %[2]s %[1]s", "extendVia %[2]s %[1]s"},
		"splice": {"%s"}, "shadow": {`(\code . let x = 1; y = 2 in const code (x, y)) %s`}, "lift": {"%s"},
	}
	if t != nil {
		forms["pick"] = []string{fmt.Sprintf(`(\((v : %s) && _) . v) %%s`, t), fmt.Sprintf("(fst (take %%s) : %s)", t)}
		forms["drop"] = []string{fmt.Sprintf(`(\((_ : %s) && rest) . rest) %%s`, t), fmt.Sprintf("snd (take %%s : (%s, _))", t)}
		forms["inject"] = []string{"(Inj %s : " + name + ")", "(inject %s : " + name + ")"}
		forms["test"] = []string{fmt.Sprintf(`{ \(Inj (%s : %s)) . %%[2]s; \_ . %%[3]s } %%[1]s`, name, t), fmt.Sprintf(`test (\(%s : %s) . %%[2]s) %%[3]s %%[1]s`, name, t)}
	}
	if staged {
		forms["splice"] = []string{"~(let code = {{ %s }} in {{ ~code }})", "~(fst ({{ %s }}, ()))"}
		forms["shadow"] = []string{`~((\code . {{ let x = 1; y = 2 in const ~code (x, y) }}) {{ %s }})`}
		forms["lift"] = []string{"~(lift %s)", "~(let early = %s in {{ early }})"}
	}
	return "(" + fmt.Sprintf(forms[e.op][e.n%len(forms[e.op])], a...) + ")"
}

type generator struct {
	*rand.Rand
	scope map[string]*typ
}

func (g generator) typ(depth int) *typ {
	kind := []string{"Int", "Bool", "Char", "List", "a", "b", "All", "All", "One"}[g.IntN(3+6*min(max(depth, 0), 1))]
	switch kind {
	case "All", "One":
		return g.row(kind, depth, g.typ(depth-1))
	case "List", "a", "b":
		return &typ{kind, []*typ{g.typ(depth - 1)}}
	}
	return &typ{kind: kind}
}

// row returns a product or sum that has the given members, and perhaps more.
func (g generator) row(kind string, depth int, members ...*typ) *typ {
	for range g.IntN(4) {
		if t := g.typ(depth - 1); !slices.ContainsFunc(members, func(other *typ) bool { return other.key() == t.key() }) {
			members = slices.Insert(slices.Clone(members), g.IntN(len(members)+1), t)
		}
	}
	return &typ{kind, members}
}

func (g generator) with(name string, t *typ) generator {
	g.scope = maps.Clone(g.scope)
	g.scope[name] = t
	return g
}

func (g generator) expr(t *typ, depth int) *expr {
	e := &expr{n: g.IntN(12), name: []string{"x", "y"}[g.IntN(2)]}
	is := func(op string, args ...*expr) *expr {
		e.op, e.args = op, args
		return e
	}
	if known := g.scope[e.name]; known != nil && known.String() == t.String() && g.IntN(3) > 0 {
		return is("variable")
	}
	other := g.typ(2)
	switch choice := g.IntN(12); {
	case depth <= 0:
	case choice < 2:
		other = []*typ{t, other}[g.IntN(2)]
		return is([]string{"let", "apply"}[choice], g.expr(other, depth-1), g.with(e.name, other).expr(t, depth-1))
	case choice == 2:
		return is("if", g.expr(&typ{kind: "Bool"}, depth-1), g.expr(t, depth-1), g.expr(t, depth-1))
	case choice < 5:
		e.t = t
		return is("pick", g.expr(g.row("All", 2, t), depth-1))
	case choice < 7:
		e.t = other
		return is("test", g.expr(g.row("One", 2, other), depth-1), g.with(e.name, other).expr(t, depth-1), g.expr(t, depth-1))
	case choice == 7:
		e.name = "a"
		return is("unlabel", g.expr(&typ{"a", []*typ{t}}, depth-1))
	case choice == 8:
		return is([]string{"splice", "shadow"}[g.IntN(2)], g.expr(t, depth-1))
	case choice == 9:
		return is("second", g.expr(&typ{"List", []*typ{t}}, depth-1))
	case t.kind == "Int":
		return is("mix", g.expr(t, depth-1), g.expr(t, depth-1))
	case t.kind == "Bool":
		other = &typ{kind: []string{"Int", "Char"}[choice%2]}
		return is("less", g.expr(other, depth-1), g.expr(other, depth-1))
	case t.kind == "All" && !slices.ContainsFunc(t.members, func(member *typ) bool { return member.key() == other.key() }):
		e.t = other
		return is("drop", g.expr(&typ{"All", append(slices.Clip(t.members), other)}, depth-1))
	}
	switch t.kind {
	case "Int":
		return []*expr{is("Int"), {op: "lift", n: e.n, args: []*expr{e}}}[g.IntN(2)]
	case "Bool", "Char":
		e.n %= 2
		return is(t.kind)
	case "List":
		return is("list", g.expr(t.members[0], depth-1), g.expr(t.members[0], depth-1))
	case "One":
		e.t, e.name = t.members[g.IntN(len(t.members))], t.String()
		return is("inject", g.expr(e.t, depth-1))
	case "All":
		if len(t.members) == 0 {
			return is("Triv")
		}
		e.t = t.members[0]
		return is("extend", g.expr(&typ{"All", t.members[1:]}, depth-1), g.expr(e.t, depth-1))
	}
	e.name = t.kind
	return is("label", g.expr(t.members[0], depth-1))
}

func generatedPrograms(t *testing.T, count uint64, check func(e *expr, want string)) {
	t.Helper()
	results := map[any]bool{}
	for seed := range count {
		g, integer := generator{rand.New(rand.NewPCG(seed, 5)), map[string]*typ{}}, &typ{kind: "Int"}
		e := &expr{op: "mix", args: []*expr{g.expr(integer, 4), g.expr(integer, 4)}}
		want := interpret(e, map[string]any{})
		results[want] = true
		check(e, fmt.Sprintln(want))
	}
	if len(results) < int(count)/4 {
		t.Errorf("only %d programs of %d differ in result", len(results), count)
	}
}

func TestGeneratedProgramsAgreeWithTheReference(t *testing.T) {
	generatedPrograms(t, 600, func(e *expr, want string) {
		if source := "main = " + e.source(false) + helpers; output(t, source) != want {
			t.Fatalf("%s\ngives %s, want %s", source, output(t, source), want)
		}
	})
}

func TestStagingDoesNotChangeResults(t *testing.T) {
	generatedPrograms(t, 250, func(e *expr, _ string) {
		erased := output(t, "main = "+e.source(false)+helpers)
		for _, form := range []string{"run {{ %s }}", "(run {? ~{{ %s }} ?} : IO Int)", "let inner <- run {{ {{ %s }} }} in run inner"} {
			if source := "main = " + fmt.Sprintf(form, e.source(true)) + helpers; output(t, source) != erased {
				t.Fatalf("%s\ngives %s, but %s with its staging erased", source, output(t, source), erased)
			}
		}
	})
}
