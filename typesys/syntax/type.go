package syntax

import "github.com/xmltir/xmltir/term"

// Types bind, loosest first: ins, eq and <:, then #, then | and &, then ->, then application, then ?, * and +.

func (p *parser) typeDeclaration() *TypeDecl {
	d, from := &TypeDecl{Keyword: p.tok.text}, p.tok.from
	p.next()
	d.Opaque = d.Keyword == "newtype" && p.accept("opaque")
	d.Name = p.name("a name for the type")
	if d.Name.Qualifier == "" && !IsCapitalised(d.Name.Name) {
		p.fail(d.Name.Span, "the name of a type is capitalised")
	}
	d.Params = p.typeVars()
	p.expect("=", "and the type's definition")
	for p.accept(`\`) {
		d.Params = append(d.Params, p.typeVars()...)
		p.expect(".", "after the type's parameters")
	}
	if d.Keyword != "data" {
		d.Body = p.scheme()
	} else {
		p.accept("|")
		for more := true; more; more = p.accept("|") {
			if p.tok.kind != tokName || p.tok.qualifier != "" || !IsCapitalised(p.tok.text) {
				p.unexpected("a capitalised name for a constructor")
			}
			d.Cases = append(d.Cases, p.typeApplication())
		}
	}
	d.Span = p.since(from)
	return d
}

func (p *parser) typeVars() []*TypeVar {
	var vars []*TypeVar
	variable := func() *TypeVar {
		if p.tok.kind != tokName && p.tok.kind != tokLabel || p.tok.qualifier != "" || IsCapitalised(p.tok.text) {
			p.unexpected("a type variable, which starts with a small letter")
		}
		v := &TypeVar{Span: p.here(), Name: p.tok.text}
		vars = append(vars, v)
		p.next()
		return v
	}
	for ; p.tok.kind == tokName || p.is("("); p.accept(",") {
		if !p.is("(") {
			variable()
			continue
		}
		p.bracketed(")", func() {
			colon := p.tok.kind == tokLabel
			v := variable()
			if !colon && p.accept("<:") {
				v.Bound = p.typeRow()
				return
			}
			if !colon {
				p.expect(":", "and a kind")
			}
			if v.Kind = p.tok.text; !p.accept("Type") && !p.accept("Row") {
				p.unexpected("a kind, Type or Row")
			}
		})
	}
	return vars
}

func (p *parser) scheme() *Scheme {
	s, from := &Scheme{}, p.tok.from
	for p.accept("forall") {
		s.Vars = append(s.Vars, p.typeVars()...)
		p.expect(".", "after the type variables")
	}
	s.Body = p.typ()
	for p.is(",") || p.is("=>") {
		if s.Body.Form == TypeGroup && s.Body.Name == "," {
			s.Constraints = append(s.Constraints, s.Body.Args...)
		} else {
			s.Constraints = append(s.Constraints, s.Body)
		}
		last := p.is("=>")
		p.next()
		if s.Body = p.typ(); last {
			break
		}
		if !p.is(",") && !p.is("=>") {
			p.unexpected("`=>` after the constraints")
		}
	}
	s.Span = p.since(from)
	return s
}

func (p *parser) typ() *Type {
	left := p.typeRow()
	if op := p.tok.text; p.accept("ins") || p.accept("eq") || p.accept("<:") {
		return p.infix(left, op, p.typeRow())
	}
	return left
}

func (p *parser) infix(left *Type, op string, right *Type) *Type {
	return &Type{Span: p.since(left.From), Form: TypeInfix, Name: op, Args: []*Type{left, right}}
}

func (p *parser) typeRow() *Type {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.deeper()
	t := p.typeArrow()
	if op := p.tok.text; p.is("|") || p.is("&") {
		members := []*Type{t}
		for p.accept(op) {
			members = append(members, p.typeArrow())
		}
		t = &Type{Span: p.since(t.From), Form: TypeGroup, Name: op, Args: members}
	}
	if p.accept("#") {
		return p.infix(t, "#", p.typeRow())
	}
	return t
}

func (p *parser) typeArrow() *Type {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.deeper()
	if from, name := p.tok.from, p.tok.text; p.tok.kind == tokLabel {
		p.next()
		body := p.typeArrow()
		return &Type{Span: p.since(from), Form: TypeLabel, Name: name, Args: []*Type{body}}
	}
	t := p.typeApplication()
	if p.accept("->") {
		return p.infix(t, "->", p.typeArrow())
	}
	return t
}

func (p *parser) typeApplication() *Type {
	named := p.tok.kind == tokName
	t := p.typeRepeat()
	for named && t.Form == TypeName && p.atTypeAtom() {
		t.Args = append(t.Args, p.typeRepeat())
		t.To = p.last
	}
	return t
}

func (p *parser) atTypeAtom() bool {
	return p.tok.kind == tokName && !p.isWord("ins") && !p.isWord("eq") ||
		p.tok.kind == tokLiteral || p.is("(") || p.is("[") || p.is("{{") || p.is("{?}")
}

func (p *parser) typeRepeat() *Type {
	defer func(depth int) { p.depth = depth }(p.depth)
	from := p.tok.from
	t := p.typeAtom()
	for ; p.is("?") || p.is("*") || p.is("+") || p.is("++"); p.deeper() {
		mark := p.tok.text[:1]
		p.resume(p.tok.from + 1)
		t = &Type{Span: p.since(from), Form: TypeRepeat, Name: mark, Args: []*Type{t}}
	}
	return t
}

func (p *parser) typeAtom() *Type {
	t, from := &Type{}, p.tok.from
	value, isString := p.tok.value.(term.String)
	switch {
	case p.isWord("forall"):
		p.fail(p.here(), "`forall` may start only a signature or the body of a newtype")
	case p.tok.kind == tokName:
		t.Qualifier, t.Name = p.tok.qualifier, p.tok.text
		p.next()
	case p.tok.kind == tokLiteral && isString:
		t.Form, t.Name = TypeString, string(value)
		p.next()
	case p.accept("{?}"):
		t.Form = TypeCode
	case p.is("{{"):
		t.Form = TypeCode
		p.bracketed("}}", func() { t.Args = []*Type{p.typ()} })
	case p.is("["):
		t.Form, t.Name = TypeRepeat, "*"
		p.bracketed("]", func() { t.Args = []*Type{p.typ()} })
	case p.is("("):
		t.Form, t.Name = TypeGroup, ","
		p.bracketed(")", func() {
			for more := !p.is(")"); more; more = p.accept(",") {
				t.Args = append(t.Args, p.typ())
			}
		})
		if len(t.Args) == 1 {
			return t.Args[0]
		}
	default:
		p.unexpected("a type")
	}
	t.Span = p.since(from)
	return t
}
