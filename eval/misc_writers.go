package eval

// How a comment or a processing instruction that stands in no element is written as a term and as JSON.

import (
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/misc"
	"github.com/xmltir/xmltir/term"
)

// misc writes a comment or an instruction that stands alone as the call that makes it.
func (s *termPrinter) misc(n *term.Node, argument bool) {
	quote := func(text string) { s.value(types.New(types.String), term.String(text), true) }
	target, isInstruction := misc.Target(n)
	if !isInstruction {
		s.applied(s.prelude("comment"), argument, func() { quote(misc.Data(n)) })
		return
	}
	s.applied(s.prelude("instruction"), argument, func() {
		quote(target)
		s.write(" ")
		quote(misc.Data(n))
	})
}

// misc writes one that stands alone as {"#comment": text}, or {"?target": data}. No element has such a name.
func (j *jsonWriter) misc(n *term.Node) error {
	key := "#comment"
	if target, isInstruction := misc.Target(n); isInstruction {
		key = "?" + target
	}
	return j.object(jsonMember{key, types.New(types.String), term.String(misc.Data(n))})
}
