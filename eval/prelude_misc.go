package eval

// Comments and processing instructions. Once one is inside an element, only the writers of markup see it: the element
// has the text, content and JSON, and is equal to the value, that reading it back would give. A rewrite keeps them.

import (
	"github.com/xmltir/xmltir/internal/xml/misc"
	"github.com/xmltir/xmltir/term"
)

func (t primitiveTable) misc() {
	t.add("comment", "!", func(c call) value {
		c.madeMisc = true
		return misc.Comment(c.string(0))
	})
	t.add("instruction", "!!", func(c call) value {
		c.madeMisc = true
		return misc.Instruction(c.string(0), c.string(1))
	})
}

// seen returns an element with the children that a program can see.
func (m *machine) seen(n *term.Node) *term.Node {
	if !m.madeMisc {
		return n
	}
	return misc.Without(n)
}

// asData returns an element with no comment or instruction at any depth.
func (m *machine) asData(n *term.Node) *term.Node {
	if !m.madeMisc {
		return n
	}
	return misc.Stripped(n)
}
