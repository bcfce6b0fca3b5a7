package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xmltir/xmltir/diag"
)

// XML literals are read from the source text itself. Each method takes the offset at which to start,
// and returns the offset after what it read.

func (p *parser) at(offset, size int) Span {
	return Span{p.file, offset, min(offset+size, len(p.src))}
}

func (p *parser) skipBlanks(i int) int { return i + prefixLength(p.src[i:], unicode.IsSpace) }

func (p *parser) tagName(i int, what string) *Name {
	size := prefixLength(p.src[i:], isXMLNamePart)
	if size == 0 {
		p.fail(p.at(i, 1), "expected %s", what)
	}
	return &Name{Span: p.at(i, size), Name: p.src[i : i+size]}
}

// element reads a literal from its opening <.
func (p *parser) element(from int) (*Element, int) {
	p.deeper()
	p.brackets++
	pattern := p.pattern
	p.pattern = false
	e := &Element{Tag: p.tagName(from+1, "a tag's name after <; write &lt; for the character")}
	i := p.startTag(e)
	if p.src[i] == '/' {
		i += len("/>")
	} else {
		i = p.endTag(e, p.content(e, i+1))
	}
	p.depth--
	p.brackets--
	p.pattern = pattern
	e.Span = Span{p.file, from, i}
	return e, i
}

// startTag reads type arguments and attributes, and stops at the > or />.
func (p *parser) startTag(e *Element) int {
	for i := e.Tag.To; ; {
		i = p.skipBlanks(i)
		rest := p.src[i:]
		size := prefixLength(rest, isXMLNamePart)
		equals := p.skipBlanks(i + size)
		switch {
		case strings.HasPrefix(rest, ">") || strings.HasPrefix(rest, "/>"):
			return i
		case strings.HasPrefix(rest, "<<") && e.Spread == nil:
			escape := p.escape(i)
			e.Spread, i = escape.Term, escape.To
		case size > 0 && strings.HasPrefix(p.src[equals:], "="):
			a := &Attribute{Name: p.tagName(i, "")}
			i = p.attributeValue(a, p.skipBlanks(equals+1))
			e.Attributes = append(e.Attributes, a)
		case e.Attributes == nil && (strings.HasPrefix(rest, "(") || IsCapitalised(rest)):
			p.resume(i)
			e.TypeArgs = append(e.TypeArgs, p.typeAtom())
			i = p.last
		default:
			p.fail(p.at(i, max(size, 1)), `expected name="value", name=<<term>> or the > of <%s>`, e.Tag.Name)
		}
	}
}

func (p *parser) attributeValue(a *Attribute, i int) int {
	if strings.HasPrefix(p.src[i:], "<<") {
		escape := p.escape(i)
		a.Parts = []Term{escape}
		return escape.To
	}
	quote := p.src[i:min(i+1, len(p.src))]
	if quote != `"` && quote != "'" {
		p.fail(p.at(i, 1), "expected a value in quotes, or <<term>>")
	}
	a.Quoted = true
	for j := i + 1; ; {
		var part Term
		switch rest := p.src[j:]; {
		case strings.HasPrefix(rest, quote):
			return j + 1
		case strings.HasPrefix(rest, "<<"):
			part = p.escape(j)
		case rest == "" || rest[0] == '<':
			p.fail(p.at(i, 1), "this value is not closed before the next <; write &lt; for the character")
		case rest[0] == '&':
			part = p.reference(j)
		default:
			text := p.textUntil(j, "<&"+quote)
			text.Text = strings.NewReplacer("\n", " ", "\t", " ").Replace(text.Text)
			part = text
		}
		a.Parts, j = appendItem(a.Parts, part), part.Where().To
	}
}

// content reads items, and stops at the end tag.
func (p *parser) content(e *Element, i int) int {
	for {
		var item Term
		switch rest := p.src[i:]; {
		case rest == "":
			p.fail(e.Tag.Span, "<%s> is never closed", e.Tag.Name)
		case strings.HasPrefix(rest, "</"):
			return i
		case strings.HasPrefix(rest, "<<"):
			item = p.escape(i)
		case strings.HasPrefix(rest, "<!--"):
			i = p.delimited(i, "<!--", "-->").To
			continue
		case strings.HasPrefix(rest, "<![CDATA["):
			item = p.delimited(i, "<![CDATA[", "]]>")
		case rest[0] == '<':
			item, _ = p.element(i)
		case rest[0] == '&':
			item = p.reference(i)
		default:
			text := p.textUntil(i, "<&")
			if strings.Trim(text.Text, " \t\n") == "" && strings.Contains(text.Text, "\n") {
				i = text.To
				continue
			}
			item = text
		}
		e.Items, i = appendItem(e.Items, item), item.Where().To
	}
}

// appendItem joins neighbouring text.
func appendItem(items []Term, item Term) []Term {
	text, ok := item.(*Text)
	if ok && text.Text == "" {
		return items
	}
	if ok && len(items) > 0 {
		if previous, ok := items[len(items)-1].(*Text); ok {
			previous.Text, previous.To = previous.Text+text.Text, text.To
			return items
		}
	}
	return append(items, item)
}

// endTag accepts the start tag's name with or without its qualifier.
func (p *parser) endTag(e *Element, i int) int {
	name := p.tagName(i+2, "a tag's name after </")
	if _, bare, _ := strings.Cut(e.Tag.Name, "."); name.Name != e.Tag.Name && name.Name != bare {
		d := name.Diagnostic(diag.Malformed, codeSyntax, "expected </"+e.Tag.Name+">, found </"+name.Name+">")
		d.Notes = append(d.Notes, e.Tag.Note("the element opens here"))
		panic(failure{d})
	}
	i = p.skipBlanks(name.To)
	if !strings.HasPrefix(p.src[i:], ">") {
		p.fail(p.at(i, 1), "expected the > of </%s>", name.Name)
	}
	return i + 1
}

func (p *parser) escape(from int) *Escape {
	p.resume(from + len("<<"))
	t := p.annotated()
	if !p.is(">>") {
		d := p.mismatch("`>>`")
		d.Notes = append(d.Notes, p.at(from, 2).Note("the splice opens here"))
		panic(failure{d})
	}
	return &Escape{Span{p.file, from, p.tok.to}, t}
}

func (p *parser) textUntil(i int, stops string) *Text {
	size := strings.IndexAny(p.src[i:], stops)
	if size < 0 {
		size = len(p.src) - i
	}
	return &Text{p.at(i, size), p.src[i : i+size]}
}

func (p *parser) delimited(i int, opener, closer string) *Text {
	text, _, ok := strings.Cut(p.src[i+len(opener):], closer)
	if !ok {
		p.fail(p.at(i, len(opener)), "%s is never closed by %s", opener, closer)
	}
	return &Text{p.at(i, len(opener)+len(text)+len(closer)), text}
}

// reference reads &name; or &#number;.
func (p *parser) reference(i int) Term {
	size := prefixLength(p.src[i+1:], func(r rune) bool { return r == '#' || isXMLNamePart(r) })
	name, at := p.src[i+1:i+1+size], p.at(i, size+2)
	if size == 0 || !strings.HasPrefix(p.src[i+1+size:], ";") {
		p.fail(p.at(i, 1), "& starts a reference that ends in a semicolon; write &amp; for the character")
	}
	if digits, ok := strings.CutPrefix(name, "#"); ok {
		base := 10
		if digits, ok = strings.CutPrefix(digits, "x"); ok {
			base = 16
		}
		code, err := strconv.ParseInt(digits, base, 32)
		if err != nil || code <= 0 || !utf8.ValidRune(rune(code)) {
			p.fail(at, "&%s; is not a character", name)
		}
		return &Text{at, string(rune(code))}
	}
	if text, ok := map[string]string{"lt": "<", "gt": ">", "amp": "&", "quot": `"`, "apos": "'"}[name]; ok {
		return &Text{at, text}
	}
	return &Entity{at, name}
}
