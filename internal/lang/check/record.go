package check

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// The checker tells its Info what it meets, through the methods here. Each does nothing if the Info is nil, as it is
// unless an editor asks, or if the place is in another file. Types are still being worked out at that time, so the table
// holds them with their variables, and what depends on a type is put off until it is asked for.

// A typed is the type of a term or the scheme of a binder.
type typed struct {
	scheme  *scheme
	binding *binding // if its scheme is not yet known

	subject *types.Type // in a rule, the element or text for which it was being checked
}

func (t typed) current() *scheme {
	switch {
	case t.scheme != nil:
		return t.scheme
	case t.binding.scheme != nil:
		return t.binding.scheme
	}
	return mono(unknown())
}

// A reference returns what a name refers to.
type reference func() []Symbol

// A region is the part of the source in which some local variables are in scope.
type region struct {
	span     syntax.Span
	bindings []*binding
}

func (info *Info) covers(at syntax.Span) bool {
	return info != nil && at.File != nil && at.File == info.File
}

// passesOver reports whether a body may be left unchecked, given that the types of its uses do not depend on it.
func (info *Info) passesOver(at syntax.Span) bool {
	return info.glances() && !info.covers(at)
}

func (info *Info) glances() bool { return info != nil && info.isGlance }

// A ruleCase is a rule as it is checked for one subject. A rule for several elements is checked once for each, so a
// place in it has as many types.
type ruleCase struct {
	from, to int
	subject  *types.Type
}

// enterRule notes the case of a rule that is about to be checked, and returns the function that ends it.
func (info *Info) enterRule(rule *writtenRule, subject *types.Type) (leave func()) {
	if !info.covers(rule.body.Where()) {
		return func() {}
	}
	outer := info.rule
	info.rule = ruleCase{from: rule.pattern.Where().From, to: rule.body.Where().To, subject: subject}
	return func() { info.rule = outer }
}

// subjectAt returns the subject of the rule that is being checked, or nil if a place is not in that rule.
func (info *Info) subjectAt(at syntax.Span) *types.Type {
	if at.From < info.rule.from || at.To > info.rule.to {
		return nil
	}
	return info.rule.subject
}

// entryAt returns where the type of a place is kept, for the case that is being checked.
func (info *Info) entryAt(at syntax.Span) (entry *typed, isNew bool) {
	entries := info.typed[at]
	subject := info.subjectAt(at)
	isNew = entries == nil || subject != nil && subject != entries[len(entries)-1].subject
	if isNew {
		entries = append(entries, typed{subject: subject})
		info.typed[at] = entries
	}
	return &entries[len(entries)-1], isNew
}

// term records the type of a term or a pattern. The first is kept: it is the term's own, and not what that widens to.
func (info *Info) term(at syntax.Span, t *types.Type) {
	if !info.covers(at) {
		return
	}
	if entry, isNew := info.entryAt(at); isNew {
		entry.scheme = mono(t)
	}
}

// binder records a name where it is defined.
func (info *Info) binder(at syntax.Span, b *binding) {
	if !info.covers(at) {
		return
	}
	info.use(at, b)
	if b.constructor == nil {
		entry, _ := info.entryAt(at)
		entry.scheme = b.scheme
		entry.binding = b
	}
}

func (info *Info) scope(span syntax.Span, bindings []*binding) {
	if info.covers(span) && len(bindings) > 0 {
		info.regions = append(info.regions, region{span, bindings})
	}
}

func (info *Info) refer(at syntax.Span, s Symbol) {
	info.references[at] = func() []Symbol { return []Symbol{s} }
}

// use records a name that stands for a binding, if that is not nil.
func (info *Info) use(at syntax.Span, b *binding) {
	if info.covers(at) && b != nil {
		info.references[at] = func() []Symbol { return []Symbol{info.symbolOf(b)} }
	}
}

// declaration records the names in the head of a type's declaration.
func (info *Info) declaration(t *typeName) {
	if !info.covers(t.decl.Span) {
		return
	}
	info.refer(t.decl.Name.Span, typeSymbol(t))
	for i, param := range t.decl.Params {
		info.typeVariable(param.Span, t.params[i])
	}
}

// typeName records a written type that is a declared one.
func (info *Info) typeName(written *syntax.Type, t *typeName) {
	if info.covers(written.Span) {
		info.refer(headOf(written), typeSymbol(t))
	}
}

// headOf returns the span of a written type's name, without its arguments.
func headOf(written *syntax.Type) syntax.Span {
	span := written.Span
	name := typeKey(written.Qualifier, written.Name)
	if i := strings.Index(span.File.Text()[span.From:span.To], name); i >= 0 {
		span.From += i
		span.To = span.From + len(name)
	}
	return span
}

// named records a tag, or a written type, that stands for an element or a newtype.
func (info *Info) named(at syntax.Span, t *types.Type) {
	if !info.covers(at) || t.Head != types.Named {
		return
	}
	if t.Def.Element != nil {
		info.refer(at, elementSymbol(t.Def.Element))
		return
	}
	for _, m := range info.checker.modules {
		if m.Home == t.Def.Home {
			info.refer(at, typeSymbol(m.types[t.Def.Name]))
		}
	}
}

func (info *Info) typeVariable(at syntax.Span, v *types.Type) {
	if !info.covers(at) {
		return
	}
	if quantified := info.checker.implied.quantified[v]; quantified != nil {
		v = quantified
	}
	if _, known := info.typeVars[v]; !known {
		info.typeVars[v] = at
	}
	info.refer(at, Symbol{Kind: KindTypeVariable, Name: v.Name, Position: info.typeVars[v].Note("").Position})
}

// imported records a place that names one of a module's imports.
func (info *Info) imported(at syntax.Span, m *module, name string) {
	if from := m.Imports[name]; info.covers(at) && from != nil {
		info.refer(at, importSymbol(name, from))
	}
}

func (info *Info) entity(at syntax.Span, entity *dtd.Entity) {
	if info.covers(at) && entity != nil {
		info.refer(at, Symbol{Kind: KindEntity, Name: entity.Name, Position: entity.Position, Entity: entity})
	}
}

// source records what the step with a name starts from. In a rule, the cases add up.
func (info *Info) source(name syntax.Span, t *types.Type) {
	if info.subjectAt(name) == nil {
		delete(info.sources, name)
	}
	info.sources[name] = append(info.sources[name], t)
}

// sourceElements returns the elements that the step with a name is known to start from.
func (info *Info) sourceElements(name syntax.Span) []*types.Element {
	var all []*types.Element
	for _, source := range info.sources[name] {
		for _, e := range elementsOf(source) {
			if !slices.Contains(all, e) {
				all = append(all, e)
			}
		}
	}
	return all
}

// step records the name of a child or a descendant of the elements in source.
func (info *Info) step(name *syntax.Name, source *types.Type) {
	if !info.covers(name.Span) {
		return
	}
	info.source(name.Span, source)
	info.references[name.Span] = func() (symbols []Symbol) {
		for _, e := range info.sourceElements(name.Span) {
			found := e.DTD.Element(name.Name)
			if found != nil && !slices.Contains(symbols, elementSymbol(found)) {
				symbols = append(symbols, elementSymbol(found))
			}
		}
		return symbols
	}
}

// attribute records the name of an attribute of the elements in source.
func (info *Info) attribute(name *syntax.Name, source *types.Type) {
	if !info.covers(name.Span) {
		return
	}
	info.source(name.Span, source)
	info.references[name.Span] = func() (symbols []Symbol) {
		for _, e := range info.sourceElements(name.Span) {
			if a := e.Attribute(name.Name); a != nil {
				symbols = append(symbols, attributeSymbol(e, a))
			}
		}
		return symbols
	}
}

// elementsOf returns the elements that a value of type t can hold at its top, if t is wholly known.
func elementsOf(t *types.Type) []*types.Element {
	t = types.Resolve(t)
	if !t.Ground() {
		return nil
	}
	var elements []*types.Element
	for _, leaf := range types.Leaves(t) {
		if e := types.ElementOf(leaf); e != nil {
			elements = append(elements, e)
		}
	}
	return elements
}
