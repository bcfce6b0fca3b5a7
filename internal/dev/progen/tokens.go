package progen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The types do not say that a string is a name, that IDs are unique, or that references have targets. So attributes of
// tokenized types are optional, and programs give them only names. What a program then copies or drops may still
// make a result that cannot be written, and the reference says when.

var tokenizedAttributes = []attribute{
	{name: "id", typ: stringType, keyword: "ID"},
	{name: "to", typ: stringType, keyword: "IDREF"},
	{name: "ts", typ: listOf(stringType), keyword: "NMTOKENS"},
	{name: "en", typ: stringType, keyword: "ENTITY"},
}

// Both DTDs declare the first of these unparsed entities, and an input's internal subset declares the second.
const (
	commonEntity = "logo"
	inputEntity  = "photo"
)

func unparsedEntity(name string) string {
	return fmt.Sprintf(`<!ENTITY %s SYSTEM "%[1]s.gif" NDATA gif>`, name)
}

func (a attribute) isList() bool { return a.typ.kind == listKind }

func (g gen) nameTokens() []string {
	return pick(g, [][]string{{"x"}, {"1", "y"}, {"é", "x", "x"}})
}

// attributeTerm returns a term of type t that is a value for the attribute.
func (g gen) attributeTerm(a attribute, t *typ) *expr {
	var text string
	switch a.keyword {
	case "":
		return g.inSplice(g.shallow().term(t))
	case "NMTOKENS":
		tokens := a.parse(strings.Join(g.nameTokens(), " "))
		return g.constant(nil, tokens, render(tokens))
	case "ENTITY":
		text = commonEntity
	default:
		text = identifier(g.IntN(3))
	}
	return g.constant(nil, text, strconv.Quote(text))
}

func identifier(n int) string { return "i" + strconv.Itoa(n) }

// parse returns the value of the attribute's text.
func (a attribute) parse(text string) value {
	if !a.isList() {
		return text
	}
	var tokens items
	for token := range strings.FieldsSeq(text) {
		tokens = append(tokens, token)
	}
	return tokens
}

// attributeText returns the text that a value gives an attribute, and false for None.
func attributeText(v value) (string, bool) {
	var tokens []string
	for _, atom := range atomsOf(nil, v) {
		tokens = append(tokens, as[string](atom))
	}
	return strings.Join(tokens, " "), tokens != nil
}

// tokenized writes a valid value of a tokenized attribute, with spaces that a reader drops, and returns it without them.
func (w *inputWriter) tokenized(g gen, a attribute) string {
	var tokens []string
	switch a.keyword {
	case "ID":
		tokens = []string{identifier(w.ids)}
		w.ids++
	case "IDREF":
		tokens = []string{identifier(g.IntN(w.ids))}
	case "ENTITY":
		tokens = []string{commonEntity}
		if w.doctype != noDoctype && g.oneIn(2) {
			tokens = []string{inputEntity}
		}
	default:
		tokens = g.nameTokens()
	}
	space := pick(g, []string{"", " ", "\n "})
	w.WriteString(space + strings.Join(tokens, " "+space) + space)
	return strings.Join(tokens, " ")
}

func (s *schema) hasTokenized() bool {
	return slices.ContainsFunc(s.elements, func(e *element) bool {
		return slices.ContainsFunc(e.attributes, func(a attribute) bool { return a.keyword != "" })
	})
}

// breaksIDs reports whether a value is an element with an ID twice, or with a reference to none.
func breaksIDs(v value) bool {
	var ids, references []string
	var collect func(v value)
	collect = func(v value) {
		n, ok := v.(*node)
		if !ok {
			return
		}
		if id, has := n.attributes["id"]; has {
			ids = append(ids, id)
		}
		if to, has := n.attributes["to"]; has {
			references = append(references, to)
		}
		for _, child := range n.children {
			collect(child)
		}
	}
	collect(v)
	slices.Sort(ids)
	dangles := slices.ContainsFunc(references, func(to string) bool { return !slices.Contains(ids, to) })
	return dangles || len(slices.Compact(slices.Clone(ids))) < len(ids)
}
