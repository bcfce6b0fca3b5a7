package eval

// The types that a quotation carries are put together from witnesses, each time that its code is built.

import (
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// ascription compiles the types of a quotation. It returns nil for dynamic code, which has none.
func (c *compiler) ascription(typing *ir.Typing, at syntax.Span) func(m *machine) *ir.Ascription {
	if typing == nil {
		return nil
	}
	whole := c.now(typing.Type)
	vars := map[string]code{}
	for name, witness := range typing.Vars {
		vars[name] = c.now(witness)
	}
	results := map[string]code{}
	for key, witness := range typing.Results {
		results[key] = c.now(witness)
	}
	var aliases, binderTypes []code
	for _, binder := range typing.Binders {
		aliases = append(aliases, c.now(binder.Alias))
		binderTypes = append(binderTypes, c.now(binder.Type))
	}
	build := func(r *witnessReader) *ir.Ascription {
		m := r.machine
		a := &ir.Ascription{
			Span: at, Type: r.typeOrAny(whole(m), false), Open: typing.Open, Inherited: typing.Inherited, Waiting: typing.Waiting,
			Vars: map[string]*types.Type{},
		}
		if len(aliases) > 0 {
			a.Binders = map[string]*types.Type{}
		}
		for i, alias := range aliases {
			fresh, _ := as[*ir.Code](m, alias(m)).Term.(*syntax.Name)
			a.Binders[fresh.Name] = r.typeOrAny(binderTypes[i](m), false)
		}
		if len(results) > 0 {
			a.Results = map[string]*types.Type{}
		}
		for key, witness := range results {
			a.Results[key] = r.typeOrAny(witness(m), false)
		}
		for name, witness := range vars {
			if known := r.typeOrNil(witness(m)); known != nil {
				a.Vars[name] = known
			}
		}
		return a
	}
	return func(m *machine) *ir.Ascription {
		all := &witnessReader{machine: m, kept: ir.AllTypes}
		a := build(all)
		if all.sawDefault {
			a.Sure = build(&witnessReader{machine: m, kept: ir.SureTypes})
		}
		return a
	}
}

// instantiate fills the parameters of a template with the types that some witnesses stand for.
func (m *machine) instantiate(template *ir.Type, witnesses term.Product) *ir.Type {
	build := func(r *witnessReader) *types.Type {
		args := make([]*types.Type, len(witnesses))
		for i, witness := range witnesses {
			args[i] = r.typeOrAny(witness, template.Params[i].IsRow)
		}
		return types.Instantiate(r.typeOrNil(template), template.Params, args)
	}
	all := &witnessReader{machine: m, kept: ir.AllTypes}
	filled := &ir.Type{Type: build(all)}
	if all.sawDefault {
		filled.Sure = build(&witnessReader{machine: m, kept: ir.SureTypes})
	}
	return filled
}

// A witnessReader takes types from their witnesses, with or without the parts that defaults have settled.
type witnessReader struct {
	machine    *machine
	kept       ir.Extent
	sawDefault bool // some type had such a part
}

// typeOrNil returns the type that a witness stands for, or nil if nothing settled it.
func (r *witnessReader) typeOrNil(witness value) *types.Type {
	known, ok := r.machine.force(witness).(*ir.Type)
	if !ok {
		return nil
	}
	r.sawDefault = r.sawDefault || known.Sure != nil
	return known.To(r.kept)
}

// typeOrAny is typeOrNil with a new variable in place of nil.
func (r *witnessReader) typeOrAny(witness value, isRow bool) *types.Type {
	if known := r.typeOrNil(witness); known != nil {
		return known
	}
	return types.NewVar(0, isRow)
}
