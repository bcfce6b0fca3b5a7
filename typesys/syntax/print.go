package syntax

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/xmltir/xmltir/term"
)

// Format returns a term as source text on one line, which parses back to the same term.
func Format(t Term) string {
	var p printer
	p.term(t, levelOpen)
	return p.String()
}

// FormatName returns a name as source text, in quotes if its qualifier needs that.
func FormatName(qualifier, name string) string {
	if qualifier == "" {
		return name
	}
	return qualifier + "." + formatXMLName(name)
}

func formatXMLName(name string) string {
	if bare, _ := lexXMLName(name); bare != name {
		return strconv.Quote(name)
	}
	return name
}

// FormatLabel returns a label's name as source text, in quotes if it is not one word.
func FormatLabel(name string) string {
	if isWordStart(firstRune(name)) && prefixLength(name, isWordPart) == len(name) {
		return name
	}
	return strconv.Quote(name)
}

// FormatLiteral returns a number, character or string as source text.
func FormatLiteral(v term.Value) string {
	switch v := v.(type) {
	case term.Char:
		return strconv.QuoteRuneToGraphic(rune(v))
	case term.String:
		return strconv.QuoteToGraphic(string(v))
	case term.Int:
		if v == math.MinInt64 { // its negation is no Int
			return "-9223372036854775807 - 1"
		}
	case term.Real:
		format := byte('f')
		if size := math.Abs(float64(v)); size != 0 && (size < 1e-6 || size >= 1e21) {
			format = 'e'
		}
		text := strconv.FormatFloat(float64(v), format, -1, 64)
		if !strings.ContainsAny(text, ".e") {
			text += ".0"
		}
		return text
	}
	return fmt.Sprint(v)
}

type printer struct{ strings.Builder }

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.WriteString(part)
	}
}

// level returns how tightly a term binds as it is printed.
func level(t Term) int {
	switch t := t.(type) {
	case *Function:
		if len(t.Arms) == 1 {
			return levelOpen
		}
	case *Let, *Bind, *If, *For, *Try, *Negate:
		return levelOpen
	case *Literal:
		if strings.HasPrefix(FormatLiteral(t.Value), "-") {
			return levelOpen
		}
	case *With:
		return levelPipe
	case *Binary:
		level, _ := precedence(t.Op.Name)
		return level
	case *Apply:
		return levelApply
	}
	return levelAtom
}

// term prints t, in parentheses if it binds more loosely than least.
func (p *printer) term(t Term, least int) {
	if level(t) < least {
		p.write("(")
		defer p.write(")")
	}
	switch t := t.(type) {
	case *Name:
		if level, _ := precedence(t.Name); level > 0 && t.Qualifier == "" {
			p.write("(", t.Name, ")")
		} else {
			p.write(FormatName(t.Qualifier, t.Name))
		}
	case *Literal:
		p.write(FormatLiteral(t.Value))
	case *Apply:
		p.term(t.Fun, levelAtom)
		p.write(" ")
		p.list(t.Args, " ", levelAtom)
	case *Binary:
		level, right := precedence(t.Op.Name)
		leftLevel, rightLevel := level+1, level+1
		if right {
			rightLevel = level
		} else if level != levelCompare {
			leftLevel = level
		}
		p.term(t.Left, leftLevel)
		p.write(" ", t.Op.Name, " ")
		p.term(t.Right, rightLevel)
	case *Negate:
		p.write("-")
		p.term(t.Operand, levelApply)
	case *Group:
		marks := [...][3]string{Tuple: {"(", ", ", ")"}, Product: {"(", " & ", ")"}, List: {"[", ", ", "]"}}[t.Form]
		p.write(marks[0])
		if t.Form == Product {
			p.list(t.Items, marks[1], levelExtend)
		} else {
			p.list(t.Items, marks[1], levelOpen)
		}
		p.write(marks[2])
	case *Label:
		p.write("(", FormatLabel(t.Name), ": ")
		p.term(t.Value, levelOr)
		p.write(")")
	case *Annotation:
		p.write("(")
		p.term(t.Term, levelOpen)
		p.write(map[bool]string{false: " : ", true: " :> "}[t.Convert], formatType(t.Type), ")")
	case *Quote:
		marks := map[bool][2]string{false: {"{{ ", " }}"}, true: {"{? ", " ?}"}}[t.Dynamic]
		p.write(marks[0])
		p.term(t.Body, levelOpen)
		p.write(marks[1])
	case *Splice:
		p.write("~")
		p.head(t.Code)
	case *Select, *Path, *With:
		p.step(t)
	case *Element:
		p.element(t)
	case Embedded:
		p.write(t.Source())
	default:
		p.open(t)
	}
}

func (p *printer) list(terms []Term, separator string, least int) {
	for i, t := range terms {
		if i > 0 {
			p.write(separator)
		}
		p.term(t, least)
	}
}

// head prints a term that a mark will touch, in parentheses if the mark could be read as a part of it.
func (p *printer) head(t Term) {
	switch t.(type) {
	case *Group, *Label, *Annotation, *Quote:
	default:
		if !IsVariable(t) {
			p.write("(")
			defer p.write(")")
		}
	}
	p.term(t, levelOpen)
}

func (p *printer) step(t Term) {
	switch t := t.(type) {
	case *Select:
		p.head(t.Record)
		p.write(".", FormatLabel(t.Name))
	case *Path:
		if from, ok := t.From.(*Path); ok {
			p.step(from)
		} else {
			p.head(t.From)
		}
		names := make([]string, len(t.Names))
		for i, name := range t.Names {
			names[i] = formatXMLName(name.Name)
		}
		switch p.write(string(t.Axis)); len(names) {
		case 0:
			p.write("*")
		case 1:
			p.write(names[0])
		default:
			p.write("(", strings.Join(names, "|"), ")")
		}
	case *With:
		p.term(t.Element, levelPipe)
		p.write(" with @", formatXMLName(t.Name.Name), " = ")
		p.term(t.Value, levelOr)
	}
}

// open prints the terms that start with a keyword or a backslash.
func (p *printer) open(t Term) {
	after := func(words string, t Term) {
		p.write(words)
		p.term(t, levelOpen)
	}
	switch t := t.(type) {
	case *Function:
		if len(t.Arms) > 1 {
			p.write("{ ")
			defer p.write(" }")
		}
		for i, arm := range t.Arms {
			p.write(strings.Repeat("; ", min(i, 1)), `\`)
			p.list(arm.Patterns, " ", levelAtom)
			after(" . ", arm.Body)
		}
	case *Let:
		p.write(map[bool]string{false: "let ", true: "letrec "}[t.Recursive])
		for i, b := range t.Bindings {
			p.write(strings.Repeat("; ", min(i, 1)))
			p.term(b.Pattern, levelAtom)
			if b.Scheme != nil {
				p.write(" : ", formatScheme(b.Scheme))
			}
			after(" = ", b.Value)
		}
		after(" in ", t.Body)
	case *Bind:
		p.write("let ")
		p.term(t.Pattern, levelAtom)
		after(" <- ", t.Action)
		after(" in ", t.Body)
	case *If:
		after("if ", t.Cond)
		after(" then ", t.Then)
		after(" else ", t.Else)
	case *For:
		after("for ", t.Pattern)
		after(" in ", t.Source)
		after(" . ", t.Body)
	case *Try:
		after("try ", t.Body)
		after(" catch ", t.Handler)
	}
}

func (p *printer) element(e *Element) {
	p.write("<", e.Tag.Name)
	for _, arg := range e.TypeArgs {
		p.write(" (", formatType(arg), ")")
	}
	if e.Spread != nil {
		p.write(" ")
		p.items([]Term{&Escape{Term: e.Spread}})
	}
	for _, a := range e.Attributes {
		quote := map[bool]string{true: `"`}[a.Quoted]
		p.write(" ", a.Name.Name, "=", quote)
		p.items(a.Parts)
		p.write(quote)
	}
	if len(e.Items) == 0 {
		p.write("/>")
		return
	}
	p.write(">")
	p.items(e.Items)
	p.write("</", e.Tag.Name, ">")
}

func (p *printer) items(items []Term) {
	for _, item := range items {
		switch item := item.(type) {
		case *Text:
			p.write(strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\n", "&#10;", "\t", "&#9;", "\r", "&#13;").Replace(item.Text))
		case *Entity:
			p.write("&", item.Name, ";")
		case *Escape:
			p.write("<<")
			p.term(item.Term, levelOpen)
			p.write(">>")
		default:
			p.term(item, levelAtom)
		}
	}
}

func formatScheme(s *Scheme) string {
	var b strings.Builder
	for i, v := range s.Vars {
		b.WriteString(map[bool]string{true: "forall "}[i == 0])
		switch {
		case v.Bound != nil:
			b.WriteString("(" + v.Name + " <: " + formatPart(v.Bound) + ") ")
		case v.Kind != "":
			b.WriteString("(" + v.Name + " : " + v.Kind + ") ")
		default:
			b.WriteString(v.Name + " ")
		}
		b.WriteString(map[bool]string{true: ". "}[i == len(s.Vars)-1])
	}
	if len(s.Constraints) > 0 {
		b.WriteString(joinTypes(s.Constraints, ", ", formatType) + " => ")
	}
	return b.String() + formatType(s.Body)
}

func formatType(t *Type) string {
	switch t.Form {
	case TypeInfix:
		if right := t.Args[1]; right.Form == TypeInfix && right.Name == t.Name && (t.Name == "->" || t.Name == "#") {
			return formatPart(t.Args[0]) + " " + t.Name + " " + formatType(right)
		}
		return joinTypes(t.Args, " "+t.Name+" ", formatPart)
	case TypeGroup:
		return "(" + joinTypes(t.Args, strings.Replace(" "+t.Name+" ", " ,", ",", 1), formatPart) + ")"
	case TypeRepeat:
		return formatPart(t.Args[0]) + t.Name
	case TypeLabel:
		return "(" + FormatLabel(t.Name) + ": " + formatPart(t.Args[0]) + ")"
	case TypeString:
		return FormatLiteral(term.String(t.Name))
	case TypeCode:
		if len(t.Args) == 0 {
			return "{?}"
		}
		return "{{ " + formatType(t.Args[0]) + " }}"
	default:
	}
	return strings.TrimSpace(FormatName(t.Qualifier, t.Name) + " " + joinTypes(t.Args, " ", formatPart))
}

// formatPart prints a type so that it can stand inside any other.
func formatPart(t *Type) string {
	if t.Form == TypeInfix || t.Form == TypeName && len(t.Args) > 0 {
		return "(" + formatType(t) + ")"
	}
	return formatType(t)
}

func joinTypes(types []*Type, separator string, format func(*Type) string) string {
	parts := make([]string, len(types))
	for i, t := range types {
		parts[i] = format(t)
	}
	return strings.Join(parts, separator)
}
