package eval

// Running, lifting, writing and reading code values, which stage.go builds.

import (
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
	"github.com/xmltir/xmltir/typesys/syntax"
)

func (t primitiveTable) staging() {
	t.add("forget", "!", func(c call) value { return forget(as[*ir.Code](c.machine, c.args[0])) })
	t.add("_instantiate", "!!", func(c call) value {
		template, parts := as[*ir.Type](c.machine, c.args[0]), as[term.Product](c.machine, c.args[1])
		return c.instantiate(template, parts)
	})
	t.add("lift", "!!", func(c call) value {
		m := c.machine
		t := c.typeOf(0)
		v := c.settled(c.args[1], func(n *term.Node) *term.Node { return n })
		return &ir.Code{Term: &ir.Lifted{Span: *c.at, Value: v, Type: t, Text: func(rename func(string) string) string {
			text := m.showAsCode(t, v, rename)
			if hasLiterals(t) && text[0] != '-' {
				return text
			}
			p := types.Printer{Plain: true}
			return "(" + text + " : " + p.Type(t) + ")"
		}}}
	})
	t.addAction("run", 2, func(c call) value {
		g := c.linker.linkCode(c.checkCode(c.args[1], c.typeOf(0)))
		if g.closure != nil {
			return g.closure
		}
		return c.open(&thunk{fun: g.fun})
	})
	t.addAction("writeCode", 2, func(c call) value {
		code, _ := c.codeTree(c.args[1], nil)
		source, err := c.checked.CodeSource(code)
		c.check(err)
		c.write(0, codeVersion+"\n"+source+"\n"+codeEnd+"\n")
		c.check(c.host.flush())
		return term.Product{}
	})
	t.addAction("readCode", 1, func(c call) value { return &ir.Code{Term: c.readCode()} })
}

// Written code is a version line, the source on one line, and an end line. Both marks are comments, and a reader
// takes any number of lines between them, so a person can write such a file too.
const (
	codePrefix  = "-- xmltir code "
	codeVersion = codePrefix + "1"
	codeEnd     = "-- end of code"
)

func (c call) readCode() syntax.Term {
	r, name := c.reader(0)
	var text strings.Builder
	for {
		line, err := c.line(r) // which NewFile decodes and checks
		c.check(err)
		text.Write(line)
		c.allocate(text.Len())
		if len(line) == 0 || chomp(string(line)) == codeEnd {
			break
		}
	}
	file, err := syntax.NewFile(name, []byte(text.String()))
	c.check(err)
	source := file.Text()
	version, _, _ := strings.Cut(source, "\n")
	version = strings.TrimSpace(version)
	switch {
	case source == "":
		c.throw(c.at, "%s has no more code", name)
	case version != codeVersion && strings.HasPrefix(version, codePrefix):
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
	c.noteFreeNames(code)
	return code
}
