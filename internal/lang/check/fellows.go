package check

import (
	"slices"
	"strings"

	"github.com/xmltir/xmltir/internal/lang/types"
)

// A rule for several elements is checked once for each, and a path from its element need only be possible from one of
// them. From the others it is empty.

// fellowsOf returns the elements of the rule that k stands in, if its path starts from one of them, and otherwise nil.
// Code is checked again far from the rule, so a path that may stand in code has none.
func (c *checker) fellowsOf(k *constraint, sources []*types.Element) []*types.Element {
	mayBeCode := c.quote != nil || k.via != "" && c.moduleOf(k.at).Staged
	if mayBeCode || len(sources) != 1 || !slices.Contains(c.fellows, sources[0]) {
		return nil
	}
	return c.fellows
}

// withFellows returns the elements whose children or descendants a step may name.
func (c *checker) withFellows(k *constraint, sources []*types.Element, descend bool) []*types.Element {
	fellows := c.fellowsOf(k, sources)
	if fellows == nil {
		return sources
	}
	own := c.atlas.childrenOf(c.atlas.listOf(sources))
	if descend {
		own = c.atlas.progeny(own)
	}
	for name := range strings.SplitSeq(k.name, "|") {
		if !own.has(name) {
			return fellows
		}
	}
	return sources
}

// startOf returns the type that a path starts from, as a message should name it.
func (c *checker) startOf(k *constraint) *types.Type {
	if !slices.Contains(c.fellows, types.ElementOf(k.args[0])) {
		return k.args[0]
	}
	var all []*types.Type
	for _, e := range c.fellows {
		all = append(all, e.Type)
	}
	return types.Sum(all...)
}
