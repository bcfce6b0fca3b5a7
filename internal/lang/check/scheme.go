package check

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A scheme is forall vars . constraints => body.
type scheme struct {
	vars        []*types.Type
	constraints []*constraint
	body        *types.Type
	complete    bool // its definition implies no other constraints, so its uses need not be noted

	blanks map[syntax.Span]*types.Type // what each _ of its signature stands for
}

func mono(t *types.Type) *scheme { return &scheme{body: t} }

func (s *scheme) String() string {
	var p types.Printer
	shown := []*types.Type{s.withBlanks()}
	body := p.Type(shown[0])
	var constraints, vars []string
	for _, k := range s.constraints {
		if !k.class.info().hidden {
			constraints = append(constraints, k.format(&p))
			shown = append(shown, k.args...)
		}
	}
	eachVar(shown, func(v *types.Type) {
		name := p.Type(v)
		if v.IsRow {
			name = "(" + name + " : Row)"
		}
		if slices.Contains(s.vars, v) && !slices.Contains(vars, name) {
			vars = append(vars, name)
		}
	})
	if constraints != nil {
		body = strings.Join(constraints, ", ") + " => " + body
	}
	if vars != nil {
		body = "forall " + strings.Join(vars, " ") + " . " + body
	}
	return body
}

// withBlanks returns the body with _ for each variable of the outermost scope, such as the type of a rewrite's
// parameter that a library leaves to its importers. No signature could name one.
func (s *scheme) withBlanks() *types.Type {
	blank := types.NewVar(0, false)
	blank.Name = "_"
	return types.Substitute(s.body, func(v *types.Type) *types.Type {
		if v.Level == 0 && !v.IsRow && !v.Rigid && !slices.Contains(s.vars, v) {
			return blank
		}
		return nil
	})
}

// open returns the scheme's body and constraints over the variables that fresh gives for its own.
func (s *scheme) open(fresh func(v *types.Type) *types.Type) (*types.Type, []*constraint) {
	return s.substituted(s.renaming(fresh))
}

// renaming maps each of the scheme's variables to what fresh gives for it.
func (s *scheme) renaming(fresh func(v *types.Type) *types.Type) map[*types.Type]*types.Type {
	renamed := make(map[*types.Type]*types.Type, len(s.vars))
	for _, v := range s.vars {
		renamed[v] = fresh(v)
	}
	return renamed
}

// substituted returns the scheme's body and new copies of its constraints, with some variables replaced.
func (s *scheme) substituted(with map[*types.Type]*types.Type) (*types.Type, []*constraint) {
	constraints := make([]*constraint, len(s.constraints))
	for i, k := range s.constraints {
		constraints[i] = k.substituted(with)
	}
	return substitute(s.body, with), constraints
}

// instanceCost is what a constraint of an instance counts for. It is copied, queued, and gone over when its scope ends.
const instanceCost = 20

// instantiate implements rule IVAR: it returns a fresh instance of the scheme, and the term applied to its witnesses.
func (c *checker) instantiate(s *scheme, t ir.Term, from origin) (ir.Term, *types.Type) {
	if len(s.vars) == 0 && len(s.constraints) == 0 {
		return t, s.body
	}
	renamed := s.renaming(func(v *types.Type) *types.Type { return types.NewVar(c.scope.level, v.IsRow) })
	body, constraints := s.substituted(renamed)
	c.spend(body.Size() + instanceCost*len(constraints))
	if !s.complete {
		c.implied.noteInstance(s.vars, &instance{renamed, from})
	}
	var witnesses []ir.Term
	for i, k := range constraints {
		k.origin = from.needing(k)
		if c.quote != nil || c.hold != nil {
			k.nth = countLike(k, constraints[:i])
		}
		if k.source.File == c.prelude.File {
			k.source = syntax.Span{}
		}
		witness := c.raise(c.scope, k)
		if k.class.info().witness {
			witnesses = append(witnesses, witness)
		}
	}
	return ir.Call(t, witnesses...), body
}
