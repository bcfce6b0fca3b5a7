package syntax

import (
	"fmt"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/term"
)

const (
	// maxDepth bounds the depth of a syntax tree, so that every stage may walk one by recursion.
	maxDepth = 25_000
	// maxErrors ends the parsing of a file that is no program at all.
	maxErrors = 20
)

type parser struct {
	file     *File
	src      string
	tok      token
	last     int  // where the previous token ended
	layout   bool // a token in column 1 may start a declaration
	brackets int  // how many are open
	depth    int
	pattern  bool // among a function's patterns, where a dot ends them and selects nothing
}

// A failure is what the parser panics with to abandon a declaration.
type failure struct{ *diag.Diagnostic }

// Parse reads a file's declarations. Its error is a [diag.List], with the first mistake in each declaration.
func Parse(file *File) (*Module, error) {
	p := &parser{file: file, src: file.text, layout: true}
	module := &Module{}
	var errs diag.List
	for offset := 0; len(errs) < maxErrors; {
		p.tok, p.brackets, p.depth, p.pattern = lex(p.src, offset), 0, 0, false
		if p.tok.kind == tokEnd {
			break
		}
		start := p.tok.from
		d := p.attempt(func() {
			p.declaration(module)
			p.end()
		})
		if offset = p.tok.from; d != nil {
			errs = append(errs, d)
			offset = p.nextDeclaration(max(start+1, offset))
		}
	}
	if errs != nil {
		return nil, errs
	}
	return module, nil
}

// ParseTerm reads a file that holds one term. Its error is a [diag.List].
func ParseTerm(file *File) (Term, error) {
	p := &parser{file: file, src: file.text}
	var t Term
	if d := p.attempt(func() {
		p.resume(0)
		t = p.term()
		p.end()
	}); d != nil {
		return nil, diag.List{d}
	}
	return t, nil
}

func (p *parser) attempt(parse func()) (d *diag.Diagnostic) {
	defer func() {
		if r := recover(); r != nil {
			f, ok := r.(failure)
			if !ok {
				panic(r)
			}
			d = f.Diagnostic
		}
	}()
	parse()
	return nil
}

// nextDeclaration returns the first offset, from the given one on, of a line that starts with a name.
func (p *parser) nextDeclaration(offset int) int {
	for offset < len(p.src) {
		if p.src[offset-1] == '\n' && isWordStart(firstRune(p.src[offset:])) && lex(p.src, offset).kind != tokKeyword {
			break
		}
		offset++
	}
	return offset
}

func (p *parser) inColumnOne() bool { return p.tok.from == 0 || p.src[p.tok.from-1] == '\n' }

func (p *parser) next() { p.resume(p.tok.to) }

// resume reads the next token from offset, up to which the caller has consumed the source.
func (p *parser) resume(offset int) {
	p.last, p.tok = offset, lex(p.src, offset)
	if p.layout && p.brackets == 0 && p.inColumnOne() && (p.tok.kind == tokName || p.tok.kind == tokLabel || p.is("(")) {
		p.tok.kind = tokEnd
	}
}

func (p *parser) is(text string) bool {
	return (p.tok.kind == tokSymbol || p.tok.kind == tokKeyword) && p.tok.text == text
}

// isWord reports whether the token is a word that is reserved only in some places, such as "as".
func (p *parser) isWord(word string) bool {
	return p.tok.kind == tokName && p.tok.qualifier == "" && p.tok.text == word
}

func (p *parser) accept(text string) bool {
	ok := p.is(text) || p.isWord(text)
	if ok {
		p.next()
	}
	return ok
}

func (p *parser) expect(text, why string) {
	if !p.accept(text) {
		p.unexpected(fmt.Sprintf("`%s` %s", text, why))
	}
}

// bracketed consumes an opening bracket, what inside parses, and the closing bracket.
func (p *parser) bracketed(closer string, inside func()) {
	open, pattern := p.here(), p.pattern
	p.brackets++
	p.pattern = false
	p.next()
	inside()
	if p.tok.kind == tokBad || !strings.HasPrefix(p.src[p.tok.from:], closer) {
		d := p.mismatch("`" + closer + "`")
		d.Notes = append(d.Notes, open.Note("the bracket opens here"))
		panic(failure{d})
	}
	p.brackets--
	p.pattern = pattern
	p.resume(p.tok.from + len(closer))
}

func (p *parser) end() {
	if p.tok.kind != tokEnd {
		p.unexpected("an operator, or the end")
	}
}

func (p *parser) here() Span          { return Span{p.file, p.tok.from, p.tok.to} }
func (p *parser) since(from int) Span { return Span{p.file, from, max(from, p.last)} }

func (p *parser) fail(at Span, format string, args ...any) {
	panic(failure{at.Diagnostic(diag.Malformed, codeSyntax, fmt.Sprintf(format, args...))})
}

func (p *parser) unexpected(want string) { panic(failure{p.mismatch(want)}) }

func (p *parser) mismatch(want string) *diag.Diagnostic {
	at, found, hint := p.here(), "`"+p.src[p.tok.from:p.tok.to]+"`", ""
	switch {
	case p.tok.kind == tokBad:
		return at.Diagnostic(diag.Malformed, codeSyntax, p.tok.text)
	case p.tok.kind == tokEnd:
		at, found = Span{p.file, p.last, p.last}, "the end of the file"
		if p.tok.from < len(p.src) {
			found, hint = "the end of the declaration", "a name in column 1 starts a declaration; indent a line that continues one"
		}
	case p.is("||"):
		hint = "logic is written `and`, `or` and `not`"
	case p.is("="):
		hint = "equality is written `==`; a declaration starts in column 1, and `;` separates the bindings of a `let`"
	case p.is("->"):
		hint = "a function is written \\x . body"
	case p.is(":") || p.is(":>"):
		hint = "an annotation takes parentheses: (term : Type)"
	}
	d := at.Diagnostic(diag.Malformed, codeSyntax, "expected "+want+", found "+found)
	if hint != "" {
		d.Hints = []string{hint}
	}
	return d
}

// deeper counts one more level of the tree. Callers restore p.depth when they return.
func (p *parser) deeper() {
	if p.depth++; p.depth > maxDepth {
		p.fail(p.here(), "the program nests more than %d deep", maxDepth)
	}
}

func (p *parser) name(what string) *Name {
	if p.tok.kind != tokName {
		p.unexpected(what)
	}
	name := &Name{p.here(), p.tok.qualifier, p.tok.text}
	p.next()
	return name
}

func (p *parser) declaration(module *Module) {
	from := p.tok.from
	if !p.inColumnOne() {
		p.fail(p.here(), "a declaration starts in column 1")
	}
	// The words that start declarations are free for other uses, so look at what follows.
	after := lex(p.src, p.tok.to)
	switch {
	case after.kind == tokLiteral && p.accept("import"):
		path, ok := p.tok.value.(term.String)
		if !ok {
			p.unexpected("a file's name in double quotes")
		}
		p.next()
		p.expect("as", "and a name for the import")
		as := p.name("a name for the import")
		if as.Qualifier != "" || !IsCapitalised(as.Name) {
			p.fail(as.Span, "the name of an import is one capitalised word")
		}
		module.Imports = append(module.Imports, &Import{p.since(from), string(path), as})
	case after.kind == tokName && (p.isWord("newtype") || p.isWord("data") || p.isWord("type")):
		module.Types = append(module.Types, p.typeDeclaration())
	case after.kind == tokName && p.accept("rewrite"):
		r := &Rewrite{Name: p.name("a name for the rewrite")}
		p.expect("from", "and the name of an imported DTD")
		r.From = p.name("the name of an imported DTD")
		p.expect("to", "and the name of an imported DTD")
		r.To = p.name("the name of an imported DTD")
		if !p.is("{") {
			p.unexpected("`{` and the rules")
		}
		r.Rules = p.arms()
		r.Span = p.since(from)
		module.Rewrites = append(module.Rewrites, r)
	default:
		b := p.bindingHead()
		if !IsVariable(b.Pattern) {
			p.fail(b.Pattern.Where(), "a declaration defines one name, which starts with a small letter")
		}
		if b.Scheme == nil || p.tok.kind != tokEnd {
			p.bindingValue(b)
		}
		module.Bindings = append(module.Bindings, b)
	}
}

// IsVariable reports whether t is a name that a pattern would bind.
func IsVariable(t Term) bool {
	name, ok := t.(*Name)
	return ok && name.Qualifier == "" && name.Name != "_" && !IsCapitalised(name.Name)
}

// bindingHead consumes what comes before the = or <- of a binding.
// It leaves the parameters of f x y in Value, as a function that has no body yet.
func (p *parser) bindingHead() *Binding {
	b, from := &Binding{}, p.tok.from
	if p.tok.kind == tokLabel && p.tok.value == nil && !isKeyword(p.tok.text) {
		b.Pattern = &Name{Span: Span{p.file, from, p.tok.to - 1}, Name: p.tok.text}
		p.next()
		b.Scheme = p.scheme()
	} else if b.Pattern = p.binary(0); p.accept(":") {
		b.Scheme = p.scheme()
	} else if call, ok := b.Pattern.(*Apply); ok && IsVariable(call.Fun) {
		b.Pattern, b.Value = call.Fun, &Function{call.Span, []*Arm{{Span: call.Span, Patterns: call.Args}}}
	}
	b.Span = p.since(from)
	return b
}

func (p *parser) bindingValue(b *Binding) {
	p.expect("=", "and a value")
	if f, ok := b.Value.(*Function); ok {
		f.Arms[0].Body = p.term()
	} else {
		b.Value = p.term()
	}
	b.Span = p.since(b.From)
}
