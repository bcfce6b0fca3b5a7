package eval

import (
	"fmt"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/core"
	"github.com/xmltir/xmltir/internal/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

// Written code is a version line, the source on one line, and an end line. Both marks are comments, and a reader
// takes any number of lines between them, so a person can write such a file too.
const (
	codeVersion = "-- xmltir code 1"
	codeEnd     = "-- end of code"
)

// maxCodeDepth bounds the nesting of code that a program builds, as the parser does that of source.
const maxCodeDepth = 25_000

func (c *compiler) quote(t *core.Quote) code {
	slots := make([]int, len(t.Fresh))
	for i, v := range t.Fresh {
		slots[i] = c.bind(v)
	}
	fills := make([]code, len(t.Fills))
	for i, fill := range t.Fills {
		fills[i] = c.now(fill.Code)
	}
	return func(m *machine) value {
		for i, v := range t.Fresh {
			m.names++
			base, _, _ := strings.Cut(v.Name, "'")
			m.stack[m.base+slots[i]] = &core.Code{Term: &syntax.Name{Name: fmt.Sprintf("%s'%d", base, m.names)}}
		}
		with := make(map[syntax.Term]syntax.Term, len(fills))
		for i, fill := range fills {
			part, filled := t.Fills[i].Part, as[*core.Code](m, fill(m)).Term
			if name, ok := filled.(*syntax.Name); ok && name.File == nil { // a fresh name takes the place of each use
				filled = &syntax.Name{Span: part.Where(), Name: name.Name}
			}
			m.tick()
			with[part] = filled
		}
		return &core.Code{Term: syntax.Replace(t.Template, with)}
	}
}

// unshared returns code as a tree, with its size. Code that is spliced twice is shared until then, and the
// checker tells terms apart by their identity.
func (m *machine) unshared(code value) (syntax.Term, int) {
	size, depth := 0, 0
	var clone func(t syntax.Term) syntax.Term
	clone = func(t syntax.Term) syntax.Term {
		m.tick()
		if size, depth = size+1, depth+1; depth > maxCodeDepth || size > maxString/256 {
			m.throw(nil, "the code is too large")
		}
		defer func() { depth-- }()
		return syntax.Rebuild(t, clone)
	}
	return clone(as[*core.Code](m, code).Term), size
}

// settled returns a value of a liftable type with no thunk or fragment in it.
func (m *machine) settled(v value) value {
	m.descend()
	defer m.ascend()
	switch x := m.force(v).(type) {
	case term.Product:
		members := make(term.Product, len(x))
		for i, member := range x {
			members[i] = m.settled(member)
		}
		return members
	case *term.Sum:
		return &term.Sum{Index: x.Index, Value: m.settled(x.Value)}
	case *term.Cons:
		var items []value
		for item := range m.items(x) {
			items = append(items, m.settled(item))
		}
		return term.List(items...)
	default:
		return x
	}
}

func (t table) staging() {
	t.add("forget", "!", func(c call) value { return c.args[0] })
	t.add("_instantiate", "!!", func(c call) value {
		template, parts := as[*core.Type](c.machine, c.args[0]), as[term.Product](c.machine, c.args[1])
		args := make([]*types.Type, len(parts))
		for i, part := range parts {
			args[i] = as[*core.Type](c.machine, part).Type
		}
		return &core.Type{Type: types.Instantiate(template.Type, template.Params, args)}
	})
	t.add("lift", "!!", func(c call) value {
		t, v, m := c.typ(0), c.settled(c.args[1]), c.machine
		return &core.Code{Term: &core.Lifted{Span: *c.at, Value: v, Type: t, Text: func() string {
			text := m.show(t, v)
			if t.Head <= types.Char && text[0] != '-' {
				return text
			}
			p := types.Printer{Plain: true}
			return "(" + text + " : " + p.Type(t) + ")"
		}}}
	})
	t.act("run", 2, func(c call) value {
		code, size := c.unshared(c.args[1])
		checked, err := c.checked.CheckCode(c.ctx, code, size, c.typ(0))
		c.check(err)
		g := c.link(checked, false)
		if g.closure != nil {
			return g.closure
		}
		return c.open(&thunk{fun: g.fun})
	})
	t.act("writeCode", 2, func(c call) value {
		code, _ := c.unshared(c.args[1])
		c.write(0, codeVersion+"\n"+c.checked.CodeSource(code)+"\n"+codeEnd+"\n")
		c.check(c.host.flush())
		return term.Product{}
	})
	t.act("readCode", 1, func(c call) value { return &core.Code{Term: c.readCode()} })
}

func (c call) readCode() syntax.Term {
	r, name := c.reader(0)
	var text strings.Builder
	for {
		line := c.line(r)
		text.WriteString(line)
		if c.allocate(text.Len()); line == "" || chomp(line) == codeEnd {
			break
		}
	}
	file, err := syntax.NewFile(name, []byte(text.String()))
	c.check(err)
	source := file.Text()
	version, _, _ := strings.Cut(source, "\n")
	switch version = strings.TrimSpace(version); {
	case source == "":
		c.throw(c.at, "%s has no more code", name)
	case version != codeVersion && strings.HasPrefix(version, strings.TrimSuffix(codeVersion, "1")):
		c.throw(c.at, "%s holds code of a later format (%q); this release reads %q", name, version, codeVersion)
	case version != codeVersion:
		c.throw(c.at, "%s does not start with the line %q", name, codeVersion)
	case !strings.HasSuffix(source, "\n") && !strings.HasSuffix(source, "\n"+codeEnd):
		c.throw(c.at, "the code in %s may be cut short: its last line has no end", name)
	}
	code, err := syntax.ParseTerm(file)
	if err != nil {
		panic(&failure{List: diag.From(err), catchable: true})
	}
	return code
}
