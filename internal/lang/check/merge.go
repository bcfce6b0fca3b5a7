package check

import (
	"slices"

	"github.com/xmltir/xmltir/internal/lang/types"
)

// merge makes one of two constraints that say the same (rule s10), or whose results the same inputs determine.
func (c *checker) merge(s *scope) (progress bool) {
	type key struct {
		class class
		name  string
		first *types.Type
	}
	seen := map[key][]*constraint{}
	for _, k := range s.pending {
		at := key{k.class, k.name, firstVar(k.args)}
		c.spend(1 + len(seen[at]))
		if !slices.ContainsFunc(seen[at], func(earlier *constraint) bool { return c.follows(k, earlier) }) {
			seen[at] = append(seen[at], k)
		}
		progress = progress || k.solved
	}
	return progress
}

// earlyMerges is how many of the constraints that wait on a variable a new one is compared with.
const earlyMerges = 8

// mergeEarly solves k from a like constraint that is already waiting. In x * x + x * x + ... each operator raises the
// same two, and if all were kept until the scope ends, each new one would wake the others and be tested against them.
// Constraints with results are left to merge, since their results may still come to differ, as String and an enumeration.
func (c *checker) mergeEarly(k *constraint) {
	if k.via == "" || k.class.info().inputs > 0 {
		return
	}
	v := firstVar(k.args)
	if len(c.waiting[v]) == 0 {
		return
	}
	candidates := slices.DeleteFunc(c.waiting[v], func(other *constraint) bool { return other.solved })
	c.waiting[v] = candidates
	c.spend(len(candidates) / 16)
	for _, other := range slices.Clone(candidates[:min(len(candidates), earlyMerges)]) {
		if other != k && other.via != "" && other.scope == k.scope && c.follows(k, other) {
			return
		}
	}
}

// follows solves k from another constraint, if it can.
func (c *checker) follows(k, from *constraint) bool {
	if k.class != from.class || k.name != from.name || len(k.args) != len(from.args) || k.match != from.match || k.rewrite != from.rewrite {
		return false
	}
	witness, ok := k.class.entail(c, k, from)
	if !ok {
		return false
	}
	from.lenient = from.lenient && k.lenient
	k.mayBeWider = true
	c.done(k, witness)
	return true
}
