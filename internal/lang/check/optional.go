package check

// An optional attribute can be compared with text, and what is absent then equals no text. Between two options, == is
// structural as everywhere, so two absent attributes are equal.

import (
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// comparesOptional reports whether one side of == is text and the other may be an option of text, and relates their types.
func (c *checker) comparesOptional(t *syntax.Binary, left, right *types.Type) bool {
	return c.optionalAndText(t.Left, left, t.Right, right) || c.optionalAndText(t.Right, right, t.Left, left)
}

func (c *checker) optionalAndText(optional syntax.Term, optionalType *types.Type, text syntax.Term, textType *types.Type) bool {
	optionalType = optionalType.Follow()
	isOption := optionalType.Head == types.Option
	if !isStringLiteral(text) && c.takenForText(text, textType, optional, optionalType) {
		c.expect(text.Where(), textType, goal{t: types.New(types.String)})
	} else if !isStringLiteral(text) {
		return isOptionalText(optionalType) && types.IsText(textType.Follow())
	}
	mayBeOption := isAttribute(optional) && optionalType.Head == types.Var
	if isOption || mayBeOption {
		c.relate(optional.Where(), classPresent, "", optionalType, textType)
	}
	return isOption || mayBeOption
}

func isStringLiteral(t syntax.Term) bool {
	literal, ok := t.(*syntax.Literal)
	if ok {
		_, ok = literal.Value.(term.String)
	}
	return ok
}

// sameText translates an == or a != for which comparesOptional holds. What is absent is the same as no text.
func sameText(op *syntax.Name, left, right ir.Term) ir.Term {
	same := prim("_sameText", op.Span, left, right)
	if op.Name == "==" {
		return same
	}
	return negation(same)
}

// isAttribute reports whether a term is a path that ends in an attribute.
func isAttribute(t syntax.Term) bool {
	path, isPath := t.(*syntax.Path)
	return isPath && path.Axis == syntax.AttrAxis
}

func isOptionalText(t *types.Type) bool {
	t = t.Follow()
	return t.Head == types.Option && types.IsText(t.Args[0].Follow())
}

// takenForText reports whether a term whose type is still open is to be a String, since it is compared with an optional
// one. In a filter that goes for an `arg` and for a variable; as an option, it would select the items that lack the attribute.
func (c *checker) takenForText(t syntax.Term, open *types.Type, optional syntax.Term, optionalType *types.Type) bool {
	open = open.Follow()
	if !types.Flexible(open) {
		return false
	}
	if c.filter == nil || !isAttribute(optional) {
		return open.Text && isOptionalText(optionalType)
	}
	call, isCall := t.(*syntax.Apply)
	if open.Text || isCall && c.isPrelude(call.Fun, "arg") {
		return isOptionalText(optionalType) || types.Flexible(optionalType.Follow())
	}
	_, isName := t.(*syntax.Name)
	return isName && isOptionalText(optionalType)
}

// warnOfAbsentJoin warns of a filter that asks whether an optional attribute equals another optional text.
func (c *checker) warnOfAbsentJoin(t *syntax.Binary, leftType, rightType *types.Type) {
	if c.filter == nil || t.Op.Name != "==" || !isOptionalText(leftType) || !isOptionalText(rightType) {
		return
	}
	attribute, other := t.Left, t.Right
	if !isAttribute(attribute) {
		attribute, other = other, attribute
	}
	call, isCall := other.(*syntax.Apply)
	if !isAttribute(attribute) || c.isPrelude(other, "None") || isCall && c.isPrelude(call.Fun, "Some") {
		return
	}
	source := sourceOf(other.Where())
	if isCall {
		source = "(" + source + ")"
	}
	c.warnf(t.Op.Span, codeAbsentJoin, "both sides are optional, so this also holds where both are absent").
		hint("to match only values that are there, write `any (\\v . %s == v) %s`", sourceOf(attribute.Where()), source)
}
