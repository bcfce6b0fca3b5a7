package types

import "slices"

// Resolve returns t with every bound variable replaced by what it is bound to.
func Resolve(t *Type) *Type { return Substitute(t, nil) }

// Substitute resolves t, and replaces each unbound variable for which replace returns a type.
// Shared parts stay shared, so the cost is that of t as a graph.
func Substitute(t *Type, replace func(v *Type) *Type) *Type {
	s := substitution{replace: replace}
	return s.apply(t)
}

// Replace is [Substitute] for parts of every kind. It does not look into a part that it replaces.
func Replace(t *Type, replace func(part *Type) *Type) *Type {
	s := substitution{replace: replace, anyPart: true}
	return s.apply(t)
}

type substitution struct {
	replace func(*Type) *Type
	anyPart bool // replace is asked about more than variables
	visited int
	done    map[*Type]*Type // made once a type proves large enough to repay it
}

func (s *substitution) apply(t *Type) *Type {
	t = t.Follow()
	if t.ground && !s.anyPart {
		return t
	}
	if s.replace != nil && (t.Head == Var || s.anyPart) {
		if to := s.replace(t); to != nil {
			return to
		}
	}
	if t.Head == Var {
		return t
	}
	if done := s.done[t]; done != nil {
		return done
	}
	result := s.applyWithin(t)
	s.visited++
	if s.visited == 64 {
		s.done = map[*Type]*Type{}
	}
	if s.done != nil {
		s.done[t] = result
	}
	return result
}

// applyWithin substitutes in the parts of t. If none of them changes, it returns t itself.
func (s *substitution) applyWithin(t *Type) *Type {
	args := t.Args
	changed := false
	for i, arg := range t.Args {
		to := s.apply(arg)
		if to == arg {
			continue
		}
		if !changed {
			args = slices.Clone(args)
			changed = true
		}
		args[i] = to
	}
	tail := t.Tail
	if tail != nil {
		tail = s.apply(tail)
	}
	switch {
	case !changed && tail == t.Tail:
		return t
	case t.Head == Row:
		return NewRow(args, tail)
	}
	return finish(&Type{Head: t.Head, Args: args, Name: t.Name, Def: t.Def})
}

// Instantiate returns t with each of params replaced by the argument in the same place.
func Instantiate(t *Type, params, args []*Type) *Type {
	return Substitute(t, func(v *Type) *Type {
		for i, param := range params {
			if param == v {
				return args[i]
			}
		}
		return nil
	})
}

// Unfold returns the body of a newtype or an element, and nil for any other type.
func Unfold(t *Type) *Type {
	switch {
	case t.Head != Named:
		return nil
	case t.Def.Element != nil:
		return t.Def.Element.Body()
	case t.Def.Body == nil:
		return nil
	}
	return Instantiate(t.Def.Body, t.Def.Params, t.Args)
}

// Fields returns the types of the fields of a data type's case.
func Fields(t *Type, index int) []*Type {
	var fields []*Type
	for _, field := range t.Def.Cases[index].Fields {
		fields = append(fields, Instantiate(field, t.Def.Params, t.Args))
	}
	return fields
}

// Vars calls visit for each occurrence of an unbound variable in t.
func Vars(t *Type, visit func(v *Type)) {
	t = t.Follow()
	if t.ground {
		return
	}
	if t.Head == Var {
		visit(t)
		return
	}
	vars(Resolve(t), visit) // which bounds its size as a tree
}

func vars(t *Type, visit func(*Type)) {
	switch {
	case t == nil || t.ground:
	case t.Head == Var:
		visit(t)
	default:
		for _, arg := range t.Args {
			vars(arg, visit)
		}
		vars(t.Tail, visit)
	}
}

// Find returns the first type within t, or within the declared types that it names, of which wanted is true.
// It does not look into elements.
func Find(t *Type, wanted func(*Type) bool) *Type {
	seen := map[*Def]bool{}
	var find func(types ...*Type) *Type
	find = func(types ...*Type) *Type {
		for _, t := range types {
			if t == nil {
				continue
			}
			if wanted(t) {
				return t
			}
			inner := t.Args
			if t.Head == Named && t.Def.Element == nil && !seen[t.Def] {
				seen[t.Def] = true
				inner = append([]*Type{t.Def.Body}, inner...)
				for _, c := range t.Def.Cases {
					inner = append(inner, c.Fields...)
				}
			}
			if found := find(inner...); found != nil {
				return found
			}
		}
		return nil
	}
	return find(Resolve(t))
}
