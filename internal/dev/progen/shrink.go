package progen

import "slices"

// shrinkAttempts bounds how many smaller programs are judged.
const shrinkAttempts = 1500

// shrink replaces subterms by smaller ones of their types for as long as the program still fails.
func (p *program) shrink(stillFails func() bool) {
	attempts := 0
	tryToReplace := func(e *expr) bool {
		size := p.size()
		for _, smaller := range replacements(e) {
			undo := overwrite(e, *smaller)
			if p.size() < size {
				attempts++
				if stillFails() {
					return true
				}
			}
			undo()
		}
		return false
	}
	for progress := true; progress; {
		progress = false
		terms := p.main.subterms()
		for i := 0; i < len(terms) && attempts < shrinkAttempts; i++ {
			if tryToReplace(terms[i]) {
				progress = true
				terms = p.main.subterms()
			}
		}
	}
}

// replacements returns terms that can stand for e: the least of its type, and those within it that have its type.
func replacements(e *expr) []*expr {
	least := e.scope
	least.depth = -10
	all := []*expr{least.term(e.typ)}
	for _, inner := range writtenIn(e.source) {
		if inner.typ.is(e.typ) && canMove(inner, e.scope) && (e.open || !inner.open) {
			all = append(all, inner)
		}
	}
	return all
}

// writtenIn returns the terms within s, but not those of the declarations that it needs. Those stand in other scopes,
// and may hold s itself.
func writtenIn(s source) []*expr {
	var all []*expr
	for _, part := range s {
		switch part := part.(type) {
		case source:
			all = append(all, writtenIn(part)...)
		case optional:
			all = append(all, writtenIn(part.source)...)
		case *expr:
			if part.typ != nil {
				all = append(all, part)
			}
			all = append(all, writtenIn(part.source)...)
		}
	}
	return all
}

// canMove reports whether e means the same in another scope.
func canMove(e *expr, to gen) bool {
	return e.scope.stage == to.stage && !slices.ContainsFunc(append(e.subterms(), e), func(inner *expr) bool {
		return slices.Contains(e.scope.variables, inner.variable) && !slices.Contains(to.variables, inner.variable)
	})
}
