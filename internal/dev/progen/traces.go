package progen

// A layer shows only where a chain of calls passes through several modules, and its rule then gives something else than
// its base's. Rewrites that are drawn freely seldom do all that. So in some programs every rule gives a trace: the name
// of its rewrite, and the traces of those that it calls.

// planTraces gives a rewrite a rule for each element, and no other.
func planTraces(rw *rewrite) {
	rw.shouts = false
	rw.unwraps = false
	for _, e := range rw.from.elements {
		rw.rules[e] = &rule{result: stringType}
	}
}

// trace returns the result of such a rule. It calls a peer on the children, and a lower rewrite on the element itself.
func (g gen) trace(subject *variable) *expr {
	calls := []*expr{g.text(g.peerOnChildren(subject))}
	if lower := g.rewriteFor(subject.typ); lower != nil {
		calls = append(calls, g.rewrittenBy(lower, g.use(subject)))
	}
	return g.signed(g.text(g.tuple(calls)))
}

// everyTrace applies each rewrite to an element, twice, since there are several ways to name it.
func (g gen) everyTrace() *expr {
	var traces []*expr
	for _, rw := range g.callable() {
		for range 2 {
			traces = append(traces, g.rewrittenBy(rw, g.shallow().literal(pick(g, rw.from.elements))))
		}
	}
	return g.tuple(traces)
}
