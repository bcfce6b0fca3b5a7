package check

import (
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/schema/graph"
)

// A step's type comes from counting: how few and how many matches each element of its source can give,
// combined as the source's own type combines those elements.

// counts are the bounds of a number of matches. The most goes no higher than [types.Many].
type counts struct{ least, most int }

// count returns the shape of the matches in a value of type t, given those of each element.
func count(t *types.Type, of func(*types.Element) counts) ir.Shape {
	item, least, most := types.Repetition(t)
	if cases := nodeCases(item); cases != nil {
		n := countInCases(cases, of)
		return ir.ShapeOf(min(least, n.least), most*n.most)
	}
	each := []counts{{}}
	r := types.Reader{Leaf: func(leaf *types.Type) *glushkov.Expr {
		if e := types.ElementOf(leaf); e != nil && e.Decl.Declared {
			each = append(each, of(e))
			return symbol(len(each) - 1)
		}
		return symbol(0)
	}}
	return ir.ShapeOf(r.Read(t).Count(func(s glushkov.Symbol) (int, int) { return each[s].least, each[s].most }))
}

// countInCases returns the bounds of the matches in one node, which is any of the given elements and text.
func countInCases(cases []*types.Type, of func(*types.Element) counts) counts {
	total := counts{least: types.Many}
	for _, t := range cases {
		var n counts
		if e := types.ElementOf(t); e != nil && e.Decl.Declared {
			n = of(e)
		}
		total = counts{min(total.least, n.least), max(total.most, n.most)}
	}
	return total
}

func symbol(s int) *glushkov.Expr { return glushkov.Leaf(glushkov.Symbol(s)) }

// A descent is, for each element of a DTD by symbol, how many elements of some names lie below it.
type descent struct {
	below []counts
	cost  int // the steps that it took
}

type descentKey struct {
	dtd   *types.DTD
	names string
}

// descend returns a descent. Each check pays for it once, so that what an atlas holds cannot change a verdict.
func (c *checker) descend(d *types.DTD, names string) *descent {
	key := descentKey{d, names}
	found := c.atlas.descents[key]
	switch {
	case found == nil:
		found = c.countBelow(d, names)
		c.atlas.descents[key] = found
	case c.paid[found]:
		return found
	default:
		c.spend(found.cost)
	}
	c.paid[found] = true
	return found
}

// countBelow counts by iteration. The most starts from none and grows. The least starts from some and shrinks,
// since a document is finite: an element that must hold itself or a match holds a match.
func (c *checker) countBelow(d *types.DTD, names string) *descent {
	cost := 0
	settled := make([]bool, len(d.Elements)) // no child's count has changed since the element's was taken
	below := make([]counts, len(d.Elements))
	self := make([]int, len(d.Elements))
	for s, e := range d.Elements {
		if e != nil && e.Decl.Declared {
			below[s].least = 1
		}
		if wanted(names, e) {
			self[s] = 1
		}
	}
	for changed := true; changed; {
		changed = false
		for s, e := range d.Elements {
			if e == nil || !e.Decl.Declared || settled[s] {
				continue
			}
			settled[s] = true
			least, most := e.Decl.Model.Count(func(child glushkov.Symbol) (int, int) {
				return min(1, self[child]+below[child].least), min(types.Many, self[child]+below[child].most)
			})
			now := counts{min(least, below[s].least), max(most, below[s].most)}
			c.spend(1)
			cost++
			if now == below[s] {
				continue
			}
			changed = true
			below[s] = now
			for _, parent := range c.atlas.holders(e) {
				settled[parent.Decl.Tag.Index] = false
			}
		}
	}
	return &descent{below, cost}
}

// descendants returns the elements that can lie below the given ones, nearest first.
func descendants(of ...*types.Element) *graph.Tree[*types.Element] {
	return graph.Search(children(of), (*types.Element).Children)
}
