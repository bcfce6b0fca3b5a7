package check

import (
	"maps"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// A typeReader turns types as written into types, and checks their kinds (figure 4.4).
type typeReader struct {
	*checker
	vars     map[string]*types.Type
	unkinded map[string]bool // bound by forall, and not yet used
	made     []*types.Type   // the variables that this reader introduced
	closed   bool            // a variable that is not bound is an error

	// blankLevel is the level of a variable written _. A signature does not quantify it, so it belongs to the scope
	// around the signature: it has one type in all uses, which cannot be one of the signature's own variables.
	blankLevel int
	blanks     map[syntax.Span]*types.Type // those that it has read, unless this is nil
}

// builtinTypes are the types that need no declaration, with the kinds of their arguments.
var builtinTypes = map[string]builtinType{
	"Int":    {head: types.Int, reserved: true},
	"Bool":   {head: types.Bool, reserved: true},
	"String": {head: types.String, reserved: true},
	"Real":   {head: types.Real, reserved: true},
	"Char":   {head: types.Char, reserved: true},
	"Empty":  {head: types.Row, reserved: true},
	"One":    {head: types.One, kinds: "R", reserved: true},
	"All":    {head: types.All, kinds: "R", reserved: true},
	"List":   {head: types.List, kinds: "T"},
	"Option": {head: types.Option, kinds: "T"},
	"Top":    {head: types.Top},
	"Table":  {head: types.Table, kinds: "TT"},
	"IO":     {head: types.IO, kinds: "T"},
	"Ref":    {head: types.Ref, kinds: "T"},
	"Handle": {head: types.Handle},
	"Misc":   {head: types.Misc},
}

type builtinType struct {
	head     types.Head
	kinds    string
	reserved bool // a program cannot take the name for a type of its own
}

func kindsOf(params []*types.Type) string {
	kinds := []byte(strings.Repeat("T", len(params)))
	for i, param := range params {
		if param.IsRow {
			kinds[i] = 'R'
		}
	}
	return string(kinds)
}

func (c *checker) reader() *typeReader {
	r := &typeReader{checker: c, vars: map[string]*types.Type{}, blankLevel: c.scope.level}
	maps.Copy(r.vars, c.typeVars)
	return r
}

// annotation reads the type in (t : T). A variable that no enclosing signature binds stands for some type.
func (c *checker) annotation(written *syntax.Type) *types.Type {
	return c.reader().read(written, false)
}

func (r *typeReader) introduce(name string, isRow bool) *types.Type {
	v := types.NewVar(r.scope.level, isRow)
	v.Name = name
	r.vars[name] = v
	r.made = append(r.made, v)
	return v
}

// isRow reports whether a written type is plainly a row.
func (r *typeReader) isRow(written *syntax.Type) bool {
	if written.Form != syntax.TypeName {
		return written.Form == syntax.TypeInfix && written.Name == "#"
	}
	if v := r.vars[written.Name]; v != nil && written.Qualifier == "" {
		return v.IsRow || v.Head == types.Row
	}
	if t := r.findType(written); t != nil && t.def == nil {
		body := r.expand(t)
		return body.Head == types.Row || body.IsRow
	}
	return written.Name == "Empty" && written.Qualifier == ""
}

func (r *typeReader) all(written []*syntax.Type) []*types.Type {
	ts := make([]*types.Type, len(written))
	for i, t := range written {
		ts[i] = r.read(t, false)
	}
	return ts
}

func (r *typeReader) arguments(of *syntax.Type, written []*syntax.Type, kinds string) ([]*types.Type, bool) {
	if len(written) != len(kinds) {
		r.errorf(of.Span, codeType, "`%s` takes %s, but has %d", of.Name, plural(len(kinds), "argument"), len(written))
		return nil, false
	}
	args := make([]*types.Type, len(written))
	for i, t := range written {
		args[i] = r.read(t, kinds[i] == 'R')
	}
	return args, true
}

// read returns a written type, which must be a row if and only if row is set.
func (r *typeReader) read(written *syntax.Type, row bool) *types.Type {
	t := r.form(written, row)
	r.spend(1)
	if is := t.Head == types.Row || t.IsRow; is != row {
		switch {
		case t.Head == types.Unknown:
		case row:
			r.errorf(written.Span, codeType, "a row is needed here, but `%s` is a type", t).hint("a row ends in `Empty` or a variable: Int # Bool # Empty")
		default:
			r.errorf(written.Span, codeType, "a type is needed here, but `%s` is a row", t).hint("`All` makes a product of a row, and `One` a sum")
		}
		if row {
			return types.NewRow([]*types.Type{unknown()}, nil)
		}
		return unknown()
	}
	return t
}

func (r *typeReader) form(written *syntax.Type, row bool) *types.Type {
	switch written.Form {
	case syntax.TypeName:
		return r.named(written, row)
	case syntax.TypeString:
		return types.NewEnum(written.Name)
	case syntax.TypeLabel:
		return types.NewLabel(written.Name, r.read(written.Args[0], false))
	case syntax.TypeCode:
		if written.Args == nil {
			return types.New(types.Dynamic)
		}
		return types.New(types.Code, r.all(written.Args)...)
	default:
	}
	switch written.Name {
	case "->":
		return types.Func(r.all(written.Args)...)
	case "#":
		return r.row(written, r.all(written.Args[:1]), r.read(written.Args[1], true))
	case "?":
		return types.New(types.Option, r.all(written.Args)...)
	case "*":
		return types.New(types.List, r.all(written.Args)...)
	case "+":
		return types.Plus(r.read(written.Args[0], false))
	case ",":
		return types.Tuple(r.all(written.Args)...)
	case "&":
		return types.New(types.All, r.row(written, r.all(written.Args), nil))
	case "|":
		var values []string
		for _, member := range written.Args {
			if member.Form != syntax.TypeString {
				return types.New(types.One, r.row(written, r.all(written.Args), nil))
			}
			values = append(values, member.Name)
		}
		return types.NewEnum(values...)
	}
	r.errorf(written.Span, codeType, "this is a constraint, which stands before the `=>` of a signature")
	return unknown()
}

// row builds a row, and refuses one that has a member twice.
func (r *typeReader) row(written *syntax.Type, members []*types.Type, tail *types.Type) *types.Type {
	row := types.NewRow(members, tail)
	all, _ := types.Members(row)
	for i, member := range members {
		r.spend(len(all) / 16)
		if slices.ContainsFunc(all[i+1:], func(other *types.Type) bool {
			return member.Head != types.Unknown && types.CompareMembers(member, other) == types.Equal
		}) {
			r.errorf(written.Span, codeRepeated, "`%s` is in this row twice", member)
			return types.NewRow([]*types.Type{unknown()}, nil)
		}
	}
	return row
}

// named reads a variable, or a name applied to its arguments.
func (r *typeReader) named(written *syntax.Type, row bool) *types.Type {
	kinds, build := r.typeConstructor(written, row)
	if build == nil {
		return unknown()
	}
	args, ok := r.arguments(written, written.Args, kinds)
	if !ok {
		return unknown()
	}
	return build(args)
}

// typeConstructor returns the kinds of the arguments that a name takes, and the function that makes a type of them.
// That is nil if the name has an error.
func (r *typeReader) typeConstructor(written *syntax.Type, row bool) (kinds string, build func(args []*types.Type) *types.Type) {
	if written.Qualifier == "" && !syntax.IsCapitalised(written.Name) {
		return "", func([]*types.Type) *types.Type {
			v := r.variable(written, row)
			if v.Head == types.Var {
				r.info.typeVariable(written.Span, v)
			}
			return v
		}
	}
	if t := r.findType(written); t != nil {
		r.info.typeName(written, t)
		return kindsOf(t.params), func(args []*types.Type) *types.Type { return r.applied(t, args) }
	}
	if r.excused(written.Span, written.Qualifier, written.Name) {
		return "", nil
	}
	if builtin, ok := builtinTypes[typeKey(written.Qualifier, written.Name)]; ok {
		return builtin.kinds, func(args []*types.Type) *types.Type { return types.New(builtin.head, args...) }
	}
	from := r.moduleOf(written.Span).imports[written.Qualifier]
	if from != nil && from.dtd != nil && from.dtd.Element(written.Name) != nil {
		element := from.dtd.Element(written.Name).Type
		r.info.named(written.Span, element)
		return "", func([]*types.Type) *types.Type { return element }
	}
	r.failName(written.Span, "type", written.Qualifier, written.Name, func(m *module) []string {
		return append(slices.Sorted(maps.Keys(m.types)), "Int", "Real", "Bool", "Char", "String", "List", "Option", "Empty")
	})
	return "", nil
}

// applied returns a declared type or a synonym at some arguments. A synonym with none is still shown by its name.
func (r *typeReader) applied(t *typeName, args []*types.Type) *types.Type {
	if t.def != nil {
		return types.NewNamed(t.def, args...)
	}
	body := types.Instantiate(r.expand(t), t.params, args)
	if len(args) > 0 || body.Head == types.Unknown {
		return body
	}
	home := r.moduleOf(t.decl.Span)
	return types.WithAlias(body, syntax.FormatName(home.Qualifier, typeKey(t.decl.Name.Qualifier, t.decl.Name.Name)))
}

func (r *typeReader) variable(written *syntax.Type, row bool) *types.Type {
	v := r.vars[written.Name]
	switch {
	case v != nil && r.unkinded[written.Name]:
		v.IsRow = row
		r.unkinded[written.Name] = false
	case v != nil:
	case written.Name == "_" && !r.closed:
		blank := types.NewVar(r.blankLevel, row)
		if r.blanks != nil {
			r.blanks[written.Span] = blank
		}
		return blank
	case r.closed:
		r.errorf(written.Span, codeName, "the type variable `%s` is not bound", written.Name).
			hint("list it after `forall` or among the type's parameters; an element's name takes its DTD's qualifier")
		return unknown()
	default:
		return r.introduce(written.Name, row)
	}
	return v
}
