package glushkov

// A State is a state of a [Table].
type State int32

const (
	// Reject is the state after a symbol that cannot come next. No step leaves it.
	Reject State = 0
	// Start is the state before the first symbol.
	Start State = 1
)

// A table may take tableBase cells and steps of construction, and tablePerNode more for each node of its expression.
// That is room for every model of DocBook, JATS and XHTML, and keeps the cost of giving up linear.
const (
	tableBase    = 1 << 16
	tablePerNode = 16
)

// A Table is a deterministic automaton whose step is two loads. It is immutable.
type Table struct {
	columns   []int32 // by symbol; column 0 is for the symbols that the expression lacks
	cells     []State // a row for each state
	width     int
	frontiers []frontier // by state
	matcher   *matcher
}

// Table returns the automaton as a table. It returns nil if the table would be far larger than the expression,
// as for thousands of optional names in a row or a very ambiguous model. Use a [Walk] then.
func (a *Automaton) Table() *Table { return a.table() }

// newTable runs the subset construction, which finds one state for each follow set of a 1-unambiguous expression.
func newTable(m *matcher) *Table {
	budget := tableBase + tablePerNode*len(m.nodes)
	t := &Table{width: 1, matcher: m}
	highest := Text
	for symbol := range m.bySymbol {
		if symbol < 0 || int(symbol) > budget {
			return nil
		}
		highest = max(highest, symbol)
	}
	t.columns = make([]int32, highest+1)
	for p := range int32(len(m.leaves)) {
		if column := &t.columns[m.symbol(p)]; *column == 0 {
			*column = int32(t.width)
			t.width++
		}
	}
	states := newSubsets(m)
	t.cells = make([]State, t.width)
	for from := int32(0); int(from) < len(states.frontiers); from++ {
		t.cells = append(t.cells, make([]State, t.width)...)
		row := t.cells[len(t.cells)-t.width:]
		for _, o := range states.frontiers[from].openings {
			for p := o.lo; p < o.hi; p++ {
				if cell := &row[t.columns[m.symbol(p)]]; *cell == Reject {
					*cell = Start + State(states.step(from, m.symbol(p)))
				}
				if states.work > 4*budget || len(states.frontiers)*t.width > budget {
					return nil
				}
			}
		}
	}
	t.frontiers = append([]frontier{Reject: {}}, states.frontiers...)
	return t
}

// States returns one more than the highest state.
func (t *Table) States() int { return len(t.frontiers) }

// Step returns the state after reading symbol, which is [Reject] if the symbol cannot come next.
func (t *Table) Step(from State, symbol Symbol) State {
	if uint(symbol) >= uint(len(t.columns)) {
		return Reject
	}
	return t.cells[int(from)*t.width+int(t.columns[symbol])]
}

// Accepts reports whether a sequence may end in the state.
func (t *Table) Accepts(s State) bool { return t.frontiers[s].accepts }

// Expected returns the symbols that may come next, in the order in which the expression has them.
func (t *Table) Expected(s State) []Symbol { return t.matcher.expected(t.frontiers[s]) }
