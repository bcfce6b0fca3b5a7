package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xmltir/xmltir/term"
)

type tokenKind uint8

const (
	tokEnd     tokenKind = iota // of the file, or of a declaration
	tokName                     // text, perhaps with a qualifier
	tokKeyword                  // text
	tokLabel                    // text followed at once by a colon
	tokLiteral                  // value
	tokSymbol                   // text
	tokBad                      // text says what is wrong
)

// A token is read only when the parser asks, because XML literals and paths have lexical rules of their own.
type token struct {
	kind            tokenKind
	from, to        int
	spaced          bool // white space or a comment comes before it
	qualifier, text string
	value           term.Value
}

// symbols lists the punctuation, each before its own prefixes.
const symbols = "{?} {{ {? ?} -> => <- <: :> :: == /= != <= >= >> ++ && || |> !! ( ) [ ] { } , ; . \\ = : < > + - * / % & | # ? ~ @ `"

func isKeyword(word string) bool {
	switch word {
	case "let", "letrec", "in", "if", "then", "else", "for", "try", "catch", "and", "or":
		return true
	}
	return false
}

func isWordStart(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func isWordPart(r rune) bool {
	return isWordStart(r) || r == '\'' || unicode.IsDigit(r) || unicode.IsMark(r)
}

func isXMLNamePart(r rune) bool {
	return r != '\'' && isWordPart(r) || r == '-' || r == '.' || r == ':' || r == '·'
}

// IsCapitalised reports whether a name starts with a capital, as the names of types and constructors do.
func IsCapitalised(name string) bool { return unicode.IsUpper(firstRune(name)) }

func firstRune(s string) rune {
	r, _ := utf8.DecodeRuneInString(s)
	return r
}

func prefixLength(s string, part func(rune) bool) int {
	return len(s) - len(strings.TrimLeftFunc(s, part))
}

// xmlNameLength measures the XML name at the start of s, short of what reads better as the language's own
// punctuation: a comment, ::, and a final dot, colon or hyphen. Such names are written in quotes.
func xmlNameLength(s string) int {
	if !isWordStart(firstRune(s)) {
		return 0
	}
	name := s[:prefixLength(s, isXMLNamePart)]
	name, _, _ = strings.Cut(name, "--")
	name, _, _ = strings.Cut(name, "::")
	return len(strings.TrimRight(name, ".:-"))
}

// skipSpace returns the offset of the first character from i on that is not white space or in a comment.
func skipSpace(src string, i int) int {
	for {
		i += prefixLength(src[i:], unicode.IsSpace)
		if !strings.HasPrefix(src[i:], "--") {
			return i
		}
		i += prefixLength(src[i:], func(r rune) bool { return r != '\n' })
	}
}

// lex returns the first token at or after offset.
func lex(src string, offset int) token {
	from := skipSpace(src, offset)
	rest := src[from:]
	var t token
	switch r := firstRune(rest); {
	case rest == "":
	case isWordStart(r):
		t = lexWord(rest)
	case '0' <= r && r <= '9':
		t = lexNumber(rest)
	case r == '"' || r == '\'':
		t = lexQuoted(rest)
	default:
		t = lexSymbol(rest)
	}
	if startsLabel(t, rest) {
		if s, ok := t.value.(term.String); ok {
			t.text = string(s)
		}
		t.kind, t.to = tokLabel, t.to+1
	}
	t.from, t.to, t.spaced = from, from+t.to, from > offset
	return t
}

func startsLabel(t token, s string) bool {
	after := s[t.to:]
	if !strings.HasPrefix(after, ":") || strings.HasPrefix(after, "::") || strings.HasPrefix(after, ":>") {
		return false
	}
	_, quoted := t.value.(term.String)
	return quoted || t.kind == tokKeyword || t.kind == tokName && t.qualifier == ""
}

func lexWord(s string) token {
	n := prefixLength(s, isWordPart)
	word := s[:n]
	if IsCapitalised(word) && strings.HasPrefix(s[n:], ".") {
		if name, size := lexXMLName(s[n+1:]); size > 0 {
			return token{kind: tokName, qualifier: word, text: name, to: n + 1 + size}
		}
	}
	if isKeyword(word) {
		return token{kind: tokKeyword, text: word, to: n}
	}
	return token{kind: tokName, text: word, to: n}
}

// lexXMLName reads a bare or quoted XML name. Its size is 0 if there is none.
func lexXMLName(s string) (name string, size int) {
	if strings.HasPrefix(s, `"`) {
		t := lexQuoted(s)
		if quoted, ok := t.value.(term.String); ok && quoted != "" {
			return string(quoted), t.to
		}
		return "", 0
	}
	n := xmlNameLength(s)
	if n > 0 {
		n += prefixLength(s[n:], isWordPart) // the primes of a module's f'
	}
	return s[:n], n
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func lexNumber(s string) token {
	n := prefixLength(s, isDigit)
	whole := n
	if strings.HasPrefix(s[n:], ".") && isDigit(firstRune(s[n+1:])) {
		n += 1 + prefixLength(s[n+1:], isDigit)
	}
	if r := firstRune(s[n:]); r == 'e' || r == 'E' {
		digits := n + 1
		if r := firstRune(s[digits:]); r == '-' || r == '+' {
			digits++
		}
		if size := prefixLength(s[digits:], isDigit); size > 0 {
			n = digits + size
		}
	}
	t := token{kind: tokLiteral, to: n, text: s[:n]}
	if n > whole {
		x, err := strconv.ParseFloat(t.text, 64)
		if t.value = term.Real(x); err != nil {
			return token{kind: tokBad, to: n, text: "this number is too large for a Real"}
		}
		return t
	}
	x, err := strconv.ParseInt(t.text, 10, 64)
	if t.value = term.Int(x); err != nil {
		return token{kind: tokBad, to: n, text: "this number is too large for an Int, which has 64 bits"}
	}
	return t
}

// lexQuoted reads a string or a character, with Go's escapes.
func lexQuoted(s string) token {
	quote := s[0]
	var text strings.Builder
	for rest := s[1:]; ; {
		at := len(s) - len(rest)
		switch {
		case rest == "" || rest[0] == '\n':
			return token{kind: tokBad, to: at, text: `this quote is not closed on its line; write \n for a line break`}
		case rest[0] == quote && quote == '"':
			return token{kind: tokLiteral, to: at + 1, value: term.String(text.String())}
		case rest[0] == quote && utf8.RuneCountInString(text.String()) == 1:
			return token{kind: tokLiteral, to: at + 1, value: term.Char(firstRune(text.String()))}
		case rest[0] == quote:
			return token{kind: tokBad, to: at + 1, text: "single quotes hold one character; a string takes double quotes"}
		}
		r, _, tail, err := strconv.UnquoteChar(rest, quote)
		if err != nil {
			return token{kind: tokBad, to: at + 1, text: `this text has an unknown escape; write \\ for a backslash`}
		}
		text.WriteRune(r)
		rest = tail
	}
}

func lexSymbol(s string) token {
	for list := symbols; ; {
		i := strings.IndexByte(list, s[0])
		if i < 0 {
			break
		}
		symbol, rest, _ := strings.Cut(list[strings.LastIndexByte(list[:i], ' ')+1:], " ")
		if strings.HasPrefix(s, symbol) {
			return token{kind: tokSymbol, text: symbol, to: len(symbol)}
		}
		list = rest
	}
	r, size := utf8.DecodeRuneInString(s)
	if strings.ContainsRune("“”‘’", r) {
		return token{kind: tokBad, to: size, text: fmt.Sprintf("%c is a typographic quote; use a straight one", r)}
	}
	return token{kind: tokBad, to: size, text: fmt.Sprintf("the character %q has no meaning here", r)}
}
