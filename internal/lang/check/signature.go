package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// signature reads a scheme. Variables that it does not bind, and no enclosing signature does, are quantified too.
func (c *checker) signature(written *syntax.Scheme) *scheme {
	r := c.reader()
	r.closed = written.Vars != nil
	r.blanks = map[syntax.Span]*types.Type{}
	before := c.errors
	sch := r.scheme(written)
	sch.blanks = r.blanks
	if c.errors > before {
		return mono(unknown())
	}
	excuseUnusedResults(sch)
	c.passTypes(sch, written.Span)
	return sch
}

func (r *typeReader) scheme(written *syntax.Scheme) *scheme {
	s := r.enter()
	r.unkinded = map[string]bool{}
	for _, v := range written.Vars {
		variable := r.introduce(v.Name, v.Kind == "Row")
		r.info.typeVariable(v.Span, variable)
		r.unkinded[v.Name] = v.Kind == ""
	}
	result := &scheme{body: r.read(written.Body, false)}
	for _, v := range written.Vars {
		if v.Bound != nil {
			args := []*types.Type{r.read(&syntax.Type{Span: v.Span, Name: v.Name}, false), r.read(v.Bound, false)}
			result.constraints = append(result.constraints, &constraint{class: classSubtype, args: args, origin: origin{at: v.Span}})
		}
	}
	for _, constraint := range written.Constraints {
		if k := r.constraint(constraint); k != nil {
			result.constraints = append(result.constraints, k)
		}
	}
	r.solveEquations(result, written.Span)
	r.scope = s.parent
	eachVar(r.made, func(v *types.Type) {
		if s.owns(v) && !slices.Contains(result.vars, v) {
			result.vars = append(result.vars, v)
		}
	})
	return result
}

// constraint reads one constraint of a signature. It returns nil for one that has an error.
func (r *typeReader) constraint(written *syntax.Type) *constraint {
	class := classNamed(written.Name)
	form := syntax.TypeName
	if class != nil && class.info().infix {
		form = syntax.TypeInfix
	}
	if class == nil || written.Form != form {
		var names []string
		for _, known := range classes {
			names = append(names, known.info().name)
		}
		r.errorf(written.Span, codeType, "this is not a constraint").suggest("", written.Name, names)
		return nil
	}
	k := &constraint{class: class, origin: origin{at: written.Span}}
	args := written.Args
	if class.info().named {
		if len(args) == 0 || args[0].Form != syntax.TypeString {
			r.errorf(written.Span, codeType, "`%s` takes a name in quotes first", written.Name)
			return nil
		}
		k.name = args[0].Name
		args = args[1:]
	}
	kinds, ok := class.read(r, k, args)
	if !ok {
		return nil
	}
	k.args, ok = r.arguments(written, args, kinds)
	if !ok {
		return nil
	}
	return k
}
