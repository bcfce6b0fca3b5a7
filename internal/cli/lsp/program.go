package lsp

import (
	"context"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/check"
	"github.com/xmltir/xmltir/internal/lang/types"
)

// A program is a .tir file.
type program struct {
	*buffer
	cache check.Cache

	inspected state // of which the two below are the result, unless info is nil
	info      *check.Info
	found     diag.List
}

func (p *program) options() check.Options {
	imports := p.reads.options()
	imports.Root = ""
	return check.Options{Name: p.name, Document: imports}
}

// inspect checks a text in the buffer's place. What an earlier check has given is then out of date.
func (p *program) inspect(ctx context.Context, source string) (*check.Info, diag.List) {
	p.info = nil
	return p.cache.Inspect(ctx, strings.NewReader(source), p.options())
}

// glance is inspect, without following rewrites.
func (p *program) glance(ctx context.Context, source string) (*check.Info, diag.List) {
	p.info = nil
	return p.cache.Glance(ctx, strings.NewReader(source), p.options())
}

// current returns what the checker says of the buffer as it is.
func (p *program) current(ctx context.Context) (*check.Info, diag.List) {
	if p.info != nil && p.inspected == p.state() {
		return p.info, p.found
	}
	info, found := p.inspect(ctx, p.text().content)
	if ctx.Err() == nil {
		p.inspected = p.state()
		p.info = info
		p.found = found
	}
	return info, found
}

func (p *program) check(ctx context.Context) diag.List {
	_, found := p.current(ctx)
	return ownOrErrors(found, p.buffer)
}

func (p *program) explain(ctx context.Context, offset int) explanation {
	info, _ := p.current(ctx)
	name, symbols := info.DefinitionsAt(offset)
	typed, hasType := info.TypeAt(offset)
	hasType = hasType && typed.Type.Head != types.Unknown
	if symbols == nil && hasType {
		return explanation{code: typed.Text}.at(typed.Span.From, typed.Span.To)
	}
	if symbols == nil {
		return explanation{}
	}

	found := explainSymbol(symbols[0]).at(name.From, name.To)
	found.definitions = nil
	for _, s := range symbols {
		found.definitions = append(found.definitions, s.Position)
	}
	if found.code == "" || symbols[0].Element != nil {
		isOfName := hasType && (typed.Span == name || symbols[0].Element != nil && typed.Span.To == name.To)
		if isOfName {
			found.code = strings.TrimSpace(typed.Text + "\n" + found.code)
		}
	}
	return found
}

// explainSymbol gives a value's type as it was defined, or a declaration of a DTD.
func explainSymbol(s check.Symbol) explanation {
	switch {
	case s.Attribute != nil:
		return explainAttribute(s.Element.Decl, s.Attribute)
	case s.Element != nil:
		return explainElement(s.Element.DTD.Schema.DTD(), s.Name)
	case s.Entity != nil:
		return explainEntity(s.Entity, "")
	case s.Type != "":
		return explanation{code: s.Name + " : " + s.Type}
	case s.Kind == check.KindImport:
		return explanation{code: s.Position.File}
	}
	return explanation{}
}
