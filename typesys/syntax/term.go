package syntax

import (
	"strings"

	"github.com/xmltir/xmltir/term"
)

// The levels at which terms bind, loosest first.
const (
	levelOpen = iota // functions, let, if, for and try, which reach as far right as they can
	levelPipe
	levelProduct
	levelExtend
	levelOr
	levelAnd
	levelCompare
	levelJoin
	levelSum
	levelTimes
	levelPick
	levelApply
	levelAtom
)

// precedence returns an operator's level, or 0 if it is none, and whether it groups to the right.
func precedence(op string) (level int, right bool) {
	switch op {
	case "|>":
		return levelPipe, false
	case "&&":
		return levelExtend, true
	case "or":
		return levelOr, true
	case "and":
		return levelAnd, true
	case "==", "/=", "!=", "<", "<=", ">", ">=":
		return levelCompare, false
	case "::", "++":
		return levelJoin, true
	case "+", "-":
		return levelSum, false
	case "*", "/", "%":
		return levelTimes, false
	case "#", "!!":
		return levelPick, false
	}
	return 0, false
}

func (p *parser) term() Term { return p.binary(levelOpen) }

// binary reads operands joined by operators of at least the given level.
func (p *parser) binary(least int) Term {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.deeper()
	from := p.tok.from
	left := p.operand()
	for compared := false; ; p.deeper() {
		level, right := 0, false
		if p.tok.kind == tokSymbol || p.tok.kind == tokKeyword {
			level, right = precedence(p.tok.text)
		}
		switch {
		case p.is("&") && least <= levelProduct:
			items := []Term{left}
			for p.accept("&") {
				items = append(items, p.binary(levelExtend))
			}
			left = &Group{p.since(from), Product, items}
		case p.atWith() && least <= levelPipe:
			p.next()
			name := p.stepName(p.tok.to)
			p.expect("=", "and the attribute's new value")
			value := p.binary(levelOr)
			left = &With{p.since(from), left, name, value}
		case p.is("`") && least <= levelPick:
			p.next()
			fun := p.name("the name of a function")
			p.expect("`", "after the function's name")
			arg := p.binary(levelApply)
			left = &Apply{p.since(from), fun, []Term{left, arg}}
		case level > 0 && level >= least:
			if level == levelCompare && compared {
				p.fail(p.here(), "comparisons do not chain; join them with `and`")
			}
			compared = level == levelCompare
			op := &Name{Span: p.here(), Name: p.tok.text}
			p.next()
			if !right {
				level++
			}
			operand := p.binary(level)
			left = &Binary{p.since(from), op, left, operand}
		default:
			return left
		}
	}
}

func (p *parser) atWith() bool {
	if !p.isWord("with") {
		return false
	}
	next := lex(p.src, p.tok.to)
	return next.spaced && next.kind == tokSymbol && next.text == "@"
}

func (p *parser) operand() Term {
	from := p.tok.from
	switch {
	case p.is(`\`):
		arm := p.arm()
		return &Function{arm.Span, []*Arm{arm}}
	case p.is("let") || p.is("letrec"):
		recursive := p.is("letrec")
		p.next()
		return p.let(from, recursive)
	case p.accept("if"):
		t := &If{Cond: p.term()}
		p.expect("then", "after the condition")
		t.Then = p.term()
		p.expect("else", "and a second branch (for no content, `else ()`)")
		t.Else = p.term()
		t.Span = p.since(from)
		return t
	case p.accept("for"):
		t := &For{Pattern: p.term()}
		p.expect("in", "and a sequence")
		t.Source = p.term()
		if p.is(",") {
			p.fail(p.here(), "a `for` takes one sequence; for two, write `for x in xs . for y in ys . t`")
		}
		p.expect(".", "before the body of the `for`")
		t.Body = p.term()
		t.Span = p.since(from)
		return t
	case p.accept("try"):
		t := &Try{Body: p.term()}
		p.expect("catch", "and what to do instead")
		t.Handler = p.term()
		t.Span = p.since(from)
		return t
	case p.tok.kind == tokLabel:
		name := p.tok.text
		p.next()
		value := p.binary(levelOr)
		return &Label{p.since(from), name, value}
	case p.accept("-"):
		operand := p.binary(levelPick)
		return negated(p.since(from), operand)
	}
	fun := p.postfix()
	var args []Term
	for p.atAtom() {
		args = append(args, p.postfix())
	}
	if p.tok.kind == tokLabel || p.is(`\`) { // a last argument that needs no parentheses, as in Inj x: 1
		args = append(args, p.binary(levelAtom))
	}
	if args == nil {
		return fun
	}
	return &Apply{p.since(from), fun, args}
}

func negated(at Span, t Term) Term {
	if literal, ok := t.(*Literal); ok {
		switch v := literal.Value.(type) {
		case term.Int:
			return &Literal{at, -v}
		case term.Real:
			return &Literal{at, -v}
		}
	}
	return &Negate{at, t}
}

// let reads bindings and a body; the caller has consumed the keyword. Plain bindings nest, one in the next.
func (p *parser) let(from int, recursive bool) Term {
	var bindings []*Binding
	for {
		b := p.bindingHead()
		effect := !recursive && b.Scheme == nil && b.Value == nil && p.accept("<-")
		if effect {
			b.Value = p.term()
		} else {
			p.bindingValue(b)
		}
		bindings = append(bindings, b)
		more := p.accept(";") && !p.is("in")
		if more && recursive {
			continue
		}
		var body Term
		if more {
			p.deeper()
			body = p.let(p.tok.from, false)
		} else {
			p.expect("in", "after the bindings, or `;` between them")
			body = p.term()
		}
		if effect {
			return &Bind{p.since(from), b.Pattern, b.Value, body}
		}
		return &Let{p.since(from), recursive, bindings, body}
	}
}

func (p *parser) arm() *Arm {
	arm, from := &Arm{}, p.tok.from
	p.expect(`\`, "and a pattern")
	p.pattern = true
	for arm.Patterns == nil || p.atAtom() || p.atElement() {
		arm.Patterns = append(arm.Patterns, p.atom())
	}
	p.pattern = false
	p.expect(".", "after the patterns")
	arm.Body = p.term()
	arm.Span = p.since(from)
	return arm
}

func (p *parser) arms() []*Arm {
	var arms []*Arm
	p.bracketed("}", func() {
		for !p.is("}") {
			arms = append(arms, p.arm())
			if !p.accept(";") {
				break
			}
		}
	})
	return arms
}

// atAtom reports whether the token starts an argument.
func (p *parser) atAtom() bool {
	switch p.tok.kind {
	case tokName:
		return !p.atWith()
	case tokLiteral:
		return true
	case tokSymbol:
		return p.is("(") || p.is("[") || p.is("{") || p.is("{{") || p.is("{?") || p.is("~") || p.tok.spaced && p.atElement()
	default:
	}
	return false
}

func (p *parser) atElement() bool { return p.is("<") && isWordStart(firstRune(p.src[p.tok.to:])) }

// postfix reads an atom with the path steps and selections that touch it.
func (p *parser) postfix() Term {
	defer func(depth int) { p.depth = depth }(p.depth)
	from := p.tok.from
	t := p.atom()
	for ; !p.tok.spaced && p.tok.kind == tokSymbol; p.deeper() {
		rest := p.src[p.tok.from:]
		switch {
		case p.is(".") && !p.pattern && (isWordPart(firstRune(rest[1:])) || strings.HasPrefix(rest, `."`)):
			name, size := lexXMLName(rest[1:])
			if rest[1] != '"' {
				size = prefixLength(rest[1:], isWordPart)
				name = rest[1 : 1+size]
			}
			if size == 0 {
				p.fail(p.here(), "expected a label after this, which cannot be empty")
			}
			p.resume(p.tok.to + size)
			t = &Select{p.since(from), t, name}
		case p.is("@") || strings.HasPrefix(rest, "/@"):
			name := p.stepName(p.tok.from + strings.IndexByte(rest, '@') + 1)
			t = &Path{p.since(from), t, AttrAxis, []*Name{name}}
		case p.is("/") && startsStep(strings.TrimPrefix(rest[1:], "/")):
			axis := Child
			if rest[1] == '/' {
				axis = Descendant
			}
			names := p.stepNames(p.tok.from + len(axis))
			t = &Path{p.since(from), t, axis, names}
			if p.is("[") && !p.tok.spaced {
				p.fail(p.here(), "paths have no predicates; use `filter`, `first` or `nth`")
			}
		case strings.HasPrefix(rest, "//@"):
			p.fail(p.here(), "an attribute belongs to an element; name it, as in e//item@id")
		case strings.HasPrefix(rest, "/.."):
			p.fail(Span{p.file, p.tok.to, p.tok.to + len("..")}, "paths go only down; pass the parent as an argument")
		default:
			return t
		}
	}
	return t
}

// startsStep tells a path from a division: a name, * or (name | follows the slash.
func startsStep(s string) bool {
	if inner, ok := strings.CutPrefix(s, "("); ok {
		inner = strings.TrimLeft(inner, " ")
		_, size := lexXMLName(inner)
		return size > 0 && strings.HasPrefix(strings.TrimLeft(inner[size:], " \n"), "|")
	}
	_, size := lexXMLName(s)
	return size > 0 || strings.HasPrefix(s, "*")
}

func (p *parser) stepName(offset int) *Name {
	name, size := lexXMLName(p.src[offset:])
	if size == 0 {
		p.fail(Span{p.file, offset, offset}, "expected a name here, with no space before it")
	}
	p.resume(offset + size)
	return &Name{Span: Span{p.file, offset, offset + size}, Name: name}
}

func (p *parser) stepNames(offset int) []*Name {
	switch p.src[offset] {
	case '*':
		p.resume(offset + 1)
		return nil
	case '(':
		var names []*Name
		p.resume(offset)
		p.bracketed(")", func() {
			names = append(names, p.stepName(p.tok.from))
			for p.accept("|") {
				names = append(names, p.stepName(p.tok.from))
			}
		})
		return names
	}
	return []*Name{p.stepName(offset)}
}

func (p *parser) atom() Term {
	from := p.tok.from
	switch {
	case p.tok.kind == tokName:
		return p.name("")
	case p.tok.kind == tokLiteral:
		t := &Literal{p.here(), p.tok.value}
		p.next()
		return t
	case p.is("("):
		return p.parenthesised()
	case p.is("["):
		items := p.items("]")
		return &Group{p.since(from), List, items}
	case p.is("{"):
		arms := p.arms()
		if arms == nil {
			p.fail(p.since(from), "a function needs at least one alternative")
		}
		return &Function{p.since(from), arms}
	case p.is("{{") || p.is("{?"):
		t, closer := &Quote{Dynamic: p.is("{?")}, "}}"
		if t.Dynamic {
			closer = "?}"
		}
		p.bracketed(closer, func() { t.Body = p.term() })
		t.Span = p.since(from)
		return t
	case p.accept("~"):
		p.deeper()
		code := p.atom()
		p.depth--
		return &Splice{p.since(from), code}
	case p.atElement():
		t, end := p.element(from)
		p.resume(end)
		return t
	}
	p.unexpected("a term")
	return nil
}

func (p *parser) items(closer string) []Term {
	var items []Term
	p.bracketed(closer, func() {
		for !p.is(closer) {
			items = append(items, p.annotated())
			if !p.accept(",") {
				break
			}
		}
	})
	return items
}

func (p *parser) parenthesised() Term {
	from := p.tok.from
	if op := lex(p.src, p.tok.to); op.kind == tokSymbol || op.kind == tokKeyword {
		level, _ := precedence(op.text)
		if closer := lex(p.src, op.to); level > 0 && closer.kind == tokSymbol && closer.text == ")" {
			p.resume(closer.to)
			return &Name{Span: p.since(from), Name: op.text}
		}
	}
	items := p.items(")")
	if len(items) == 1 {
		return items[0]
	}
	return &Group{p.since(from), Tuple, items}
}

// annotated reads a term and, as brackets allow, its annotation or conversion.
func (p *parser) annotated() Term {
	from := p.tok.from
	t := p.term()
	if convert := p.is(":>"); p.accept(":") || p.accept(":>") {
		as := p.typ()
		return &Annotation{p.since(from), t, convert, as}
	}
	return t
}
