package check

import (
	"github.com/xmltir/xmltir/internal/lang/types"
)

// `indexed s a t` says that t holds at most one a for each element in s. It is the type of a step with an index.
type indexedClass struct{ traits }

var classIndexed = &indexedClass{traits{name: "indexed", kinds: "TTT", inputs: 2}}

func (*indexedClass) solve(c *checker, k *constraint) {
	if k.ready(k.args[0]) {
		shape := count(k.args[0], func(*types.Element) counts { return counts{0, 1} })
		c.gives(k, shaped(shape, k.args[1]), nil)
	}
}

// `present s t` says that t is what the option s holds, or s itself if that is no option. It lets a string be compared
// with an attribute before it is known whether the attribute is optional.
type presentClass struct{ traits }

var classPresent = &presentClass{traits{name: "present", kinds: "TT", inputs: 1}}

func (*presentClass) solve(c *checker, k *constraint) {
	value := k.args[0]
	if types.Flexible(value) {
		return
	}
	if value.Head == types.Option {
		value = value.Args[0]
	}
	if c.takesResult(k, value, k.args[1]) {
		k.solved = true
		return
	}
	r := c.fail(k, codeMismatch, "`%s` cannot be compared with a string", k.args[0])
	if types.ElementOf(value) != nil {
		r.hint("`text` gives an element's text")
	} else if _, item := c.shapeOf(value); item != nil {
		r.hint("`elem` says whether a sequence holds a value")
	}
}
