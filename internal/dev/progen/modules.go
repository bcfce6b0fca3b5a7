package progen

import (
	"fmt"
	"strings"
)

// The program and its two modules each declare the same names, with meanings of their own, so that a name which
// loses its qualifier changes a type or a value.

var qualifiers = []string{"", "L.", "M."}

// declareModule makes the types of one module, and returns its source.
func (g gen) declareModule(index int) string {
	qualifier := qualifiers[index]
	body := pick(g, []*typ{intType, intType, stringType, listOf(intType), tupleOf(boolType, charType)})
	field := pick(g, []*typ{intType, stringType, optionOf(boolType)})
	newtype := &typ{kind: newtypeKind, name: qualifier + "T", parts: []*typ{body}}
	data := &typ{kind: dataKind, name: qualifier + "D", parts: []*typ{
		labelled(qualifier+"P", tupleOf()),
		labelled(qualifier+"Q", tupleOf(field)),
		labelled(qualifier+"R", tupleOf(newtype, intType)),
	}}
	g.dataTypes = append(g.dataTypes, newtype, data)
	return fmt.Sprintf(`newtype T = %s
data D = P | Q %s | R T Int
shift = \n . n + %d
shifted = \code . {{ shift ~code }}
wrap = \code . {{ (T ~code : T) }}
`, body, field, index+1)
}

// fromModule calls a module's function, or splices in code that names what the module declares.
func (g gen) fromModule(t *typ) *expr {
	index := g.IntN(len(qualifiers))
	shift := func(v value) value { return as[int](v) + index + 1 }
	switch {
	case t == intType && g.stage == 0:
		e := g.term(t)
		return g.unary(t, e, shift, qualifiers[index], "shift ", e)
	case t == intType:
		code := g.atStage(g.stage - 1).term(compound(codeKind, t))
		return g.unary(t, code, shift, "~(", qualifiers[index], "shifted ", code, ")")
	case t.kind == newtypeKind && g.stage > 0:
		code := g.atStage(g.stage - 1).openTerm(compound(codeKind, t.parts[0]))
		return g.same(t, code, "~(", strings.TrimSuffix(t.name, "T"), "wrap ", code, ")")
	}
	return nil
}
