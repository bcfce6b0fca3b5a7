package glushkov

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sync"
)

// A frontier is all that may come after some sequence: a state of the subset construction.
type frontier struct {
	openings []opening // sorted, and no two with the same members touch
	accepts  bool
}

// An opening is positions that a thread may go to, with the members that it has seen by then.
type opening struct {
	span
	seen memberSet
}

// covers reports whether f allows every position that g does, and so every continuation.
func (f frontier) covers(g frontier) bool {
	rest := f.openings
	for _, o := range g.openings {
		for len(rest) > 0 && (rest[0].seen != o.seen || !rest[0].contains(o.span)) {
			rest = rest[1:]
		}
		if len(rest) == 0 {
			return false
		}
	}
	return f.accepts || !g.accepts
}

// A matcher steps from frontier to frontier.
type matcher struct {
	*nfa
	scratch sync.Pool // of *scratch, which is too large for each open element to have its own
}

// A scratch is the working memory of one step.
type scratch struct {
	threads []thread
	passed  []bool // by link, for threads that have seen no member
	touched []int32
	inGroup map[thread]bool // the same for other threads
	work    int             // links passed, ever
}

func newMatcher(m *nfa) *matcher {
	return &matcher{nfa: m, scratch: sync.Pool{New: func() any { return newScratch(m) }}}
}

func newScratch(m *nfa) *scratch {
	return &scratch{passed: make([]bool, len(m.links)), inGroup: map[thread]bool{}}
}

// visit reports whether t is new in this step.
func (s *scratch) visit(t thread) bool {
	s.work++
	if t.seen != "" {
		known := s.inGroup[t]
		s.inGroup[t] = true
		return !known
	}
	if s.passed[t.link] {
		return false
	}
	s.passed[t.link] = true
	s.touched = append(s.touched, t.link)
	return true
}

// advance appends the threads that come of reading symbol at f.
func (m *matcher) advance(threads []thread, f frontier, symbol Symbol) []thread {
	positions := m.bySymbol[symbol]
	for _, o := range f.openings {
		for _, p := range o.within(positions) {
			threads = append(threads, thread{m.after[p], o.seen})
		}
	}
	return threads
}

// spread sets f to all that the threads offer, reusing its memory.
func (m *matcher) spread(f *frontier, threads []thread, s *scratch) {
	all := f.openings[:0]
	f.accepts = false
	for _, t := range threads {
		for t.link != none && s.visit(t) {
			f.accepts = f.accepts || m.links[t.link].kind == accept
			var first span
			if first, t = m.pass(t); first.len() > 0 {
				all = append(all, opening{first, t.seen})
			}
		}
	}
	for _, l := range s.touched {
		s.passed[l] = false
	}
	s.touched = s.touched[:0]
	clear(s.inGroup)

	slices.SortFunc(all, func(a, b opening) int {
		if a.seen != b.seen {
			return cmp.Compare(a.seen, b.seen)
		}
		return cmp.Compare(a.lo, b.lo)
	})
	f.openings = all[:0]
	for _, o := range all {
		if last := len(f.openings) - 1; last >= 0 && all[last].seen == o.seen && all[last].touches(o.span) {
			all[last].span = all[last].union(o.span)
		} else {
			f.openings = append(f.openings, o)
		}
	}
}

// A candidate is one position of an opening.
type candidate struct {
	position int32
	seen     memberSet
}

// candidates returns the positions of f in the order in which they are written.
func (m *matcher) candidates(f frontier) []candidate {
	var all []candidate
	for _, o := range f.openings {
		for p := o.lo; p < o.hi; p++ {
			all = append(all, candidate{p, o.seen})
		}
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(m.leaves[a.position], m.leaves[b.position]) })
	return all
}

// expected returns the symbols of f, each once, in the order in which they are written.
func (m *matcher) expected(f frontier) []Symbol {
	var symbols []Symbol
	listed := map[Symbol]bool{}
	for _, c := range m.candidates(f) {
		if s := m.symbol(c.position); !listed[s] {
			listed[s] = true
			symbols = append(symbols, s)
		}
	}
	return symbols
}

// A Walk follows one sequence through an automaton by keeping the set of positions that may come next.
// It is slower than a [Table], but every automaton has one.
type Walk struct {
	matcher *matcher
	at      frontier
}

// Walk returns a walk that has read nothing.
func (a *Automaton) Walk() *Walk {
	w := &Walk{matcher: a.matcher()}
	s, _ := w.matcher.scratch.Get().(*scratch)
	w.matcher.spread(&w.at, []thread{{link: w.matcher.start}}, s)
	w.matcher.scratch.Put(s)
	return w
}

// Step reads a symbol. If the symbol cannot come next, it reports false and leaves the walk as it was.
func (w *Walk) Step(symbol Symbol) bool {
	s, _ := w.matcher.scratch.Get().(*scratch)
	defer w.matcher.scratch.Put(s)
	s.threads = w.matcher.advance(s.threads[:0], w.at, symbol)
	if len(s.threads) == 0 {
		return false
	}
	w.matcher.spread(&w.at, s.threads, s)
	return true
}

// Accepts reports whether the sequence may end here.
func (w *Walk) Accepts() bool { return w.at.accepts }

// Expected returns the symbols that may come next, in the order in which the expression has them.
func (w *Walk) Expected() []Symbol { return w.matcher.expected(w.at) }

// Clone returns a walk that goes on from here by itself.
func (w *Walk) Clone() *Walk {
	return &Walk{w.matcher, frontier{slices.Clone(w.at.openings), w.at.accepts}}
}

// subsets numbers the frontiers of an automaton as they are met. The initial one is 0.
type subsets struct {
	*scratch
	matcher   *matcher
	frontiers []frontier
	ids       map[string]int32
	next      frontier
	key       []byte
}

func newSubsets(m *matcher) *subsets {
	s := &subsets{scratch: newScratch(m.nfa), matcher: m, ids: map[string]int32{}}
	s.reach([]thread{{link: m.start}})
	return s
}

// step returns the number of the frontier that follows another on symbol. It may be the one that allows nothing.
func (s *subsets) step(from int32, symbol Symbol) int32 {
	s.work += len(s.frontiers[from].openings)
	s.threads = s.matcher.advance(s.threads[:0], s.frontiers[from], symbol)
	return s.reach(s.threads)
}

// reach returns the number of the frontier of the given threads.
func (s *subsets) reach(threads []thread) int32 {
	s.matcher.spread(&s.next, threads, s.scratch)
	s.key = s.key[:0]
	for _, o := range s.next.openings {
		for _, n := range [...]int32{o.lo, o.hi, int32(len(o.seen))} {
			s.key = binary.AppendUvarint(s.key, uint64(n))
		}
		s.key = append(s.key, o.seen...)
	}
	if s.next.accepts {
		s.key = append(s.key, 0)
	}
	id, ok := s.ids[string(s.key)]
	if !ok {
		id = int32(len(s.frontiers))
		s.ids[string(s.key)] = id
		s.frontiers = append(s.frontiers, frontier{slices.Clone(s.next.openings), s.next.accepts})
	}
	return id
}
