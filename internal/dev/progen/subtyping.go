package progen

import "slices"

// Types are varied here only where one conversion is possible. So the members of rows change only under labels, and
// a sequence changes its shape only if its items are atoms.

func (g gen) converted(t *typ) *expr {
	if !t.isClosed() {
		return nil
	}
	from := g.subtype(t)
	e := g.term(from)
	return g.unary(t, e, func(v value) value { return convert(from, t, v) }, e, " :> ", t)
}

func isAtom(t *typ) bool { return t.kind == elementKind || t.kind == baseKind && t != topType }

func underLabel(vary func(*typ) *typ) func(*typ) *typ {
	return func(member *typ) *typ {
		if member.kind == labelKind {
			return vary(member)
		}
		return member
	}
}

func (g gen) subtype(t *typ) *typ {
	switch t.kind {
	case listKind:
		if item := t.parts[0]; isAtom(item) && g.oneIn(2) {
			return pick(g, []*typ{optionOf(item), plusOf(item), tupleOf(item, item), tupleOf(t, optionOf(item)), listOf(t)})
		}
		return t.withParts(g.subtype)
	case optionKind, tupleKind, labelKind:
		return t.withParts(g.subtype)
	case productKind:
		return g.withExtraLabel(t.withParts(underLabel(g.subtype)))
	case sumKind:
		return g.withMemberLess(t.withParts(underLabel(g.subtype)))
	case functionKind:
		return compound(functionKind, g.supertype(t.parts[0]), g.subtype(t.parts[1]))
	case elementKind:
		if t.element.narrower != nil {
			return t.element.narrower.typ
		}
	case enumKind:
		return enumOf(t.values[:2]...)
	default:
		if t == stringType && g.oneIn(2) {
			return pick(g, enumerations)
		}
	}
	return t
}

func (g gen) supertype(t *typ) *typ {
	switch t.kind {
	case listKind, optionKind, tupleKind, labelKind:
		if item := t.item(); item != nil && isAtom(item) && g.oneIn(2) {
			return listOf(item)
		}
		return t.withParts(g.supertype)
	case productKind:
		return g.withMemberLess(t.withParts(underLabel(g.supertype)))
	case sumKind:
		return g.withExtraLabel(t.withParts(underLabel(g.supertype)))
	case enumKind:
		return stringType
	default:
		return t
	}
}

func (g gen) withExtraLabel(t *typ) *typ {
	extra := labelled(pick(g, labels), g.leafType())
	if hasMember(t.parts, extra) {
		return t
	}
	return compound(t.kind, append(slices.Clone(t.parts), extra)...)
}

func (g gen) withMemberLess(t *typ) *typ {
	if len(t.parts) < 2 {
		return t
	}
	return compound(t.kind, without(t.parts, g.IntN(len(t.parts)))...)
}

// convert is the meaning of a conversion between types that subtype or supertype relates.
func convert(from, to *typ, v value) value {
	switch to.kind {
	case listKind, optionKind, tupleKind:
		if to.kind == listKind && isAtom(to.parts[0]) && (from.kind != listKind || from.parts[0].kind == listKind) {
			return atomsOf(nil, v)
		}
		var converted items
		for i, item := range as[items](v) {
			converted = append(converted, convert(partAt(from, i), partAt(to, i), item))
		}
		return converted
	case labelKind:
		return convert(from.parts[0], to.parts[0], v)
	case productKind:
		converted := record{}
		for _, member := range to.parts {
			key := member.key()
			converted[key] = convert(from.member(key), member, as[record](v)[key])
		}
		return converted
	case sumKind:
		held := as[variant](v)
		return variant{held.key, convert(from.member(held.key), to.member(held.key), held.value)}
	case functionKind:
		return func(argument value) value {
			return convert(from.parts[1], to.parts[1], as[function](v)(convert(to.parts[0], from.parts[0], argument)))
		}
	case elementKind:
		return (&call{rewrite: &rewrite{to: to.element.schema}}).flat(v)[0]
	default:
		return v
	}
}

// widened uses an enumeration where a String is needed, with no conversion.
func (g gen) widened(t *typ) *expr {
	if t != stringType {
		return nil
	}
	e := g.annotated(g.openTerm(pick(g, enumerations)))
	return g.same(t, e, e, " : String")
}
