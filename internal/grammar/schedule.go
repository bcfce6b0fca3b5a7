package grammar

import (
	"slices"

	"github.com/xmltir/xmltir/dtd"
)

// A Schedule computes fixed points in which a fact about an element depends on those of the elements in its model.
type Schedule struct {
	// Order has the declared elements, each after those that its model names unless they lie on a cycle.
	Order []*dtd.Element
	users [][]*dtd.Element // by symbol: the elements whose models name it
}

// NewSchedule returns the schedule of d.
func NewSchedule(d *dtd.DTD) *Schedule {
	s := &Schedule{users: make([][]*dtd.Element, d.Symbols())}
	visited := make([]bool, d.Symbols())
	var visit func(*dtd.Element)
	visit = func(e *dtd.Element) {
		if visited[e.Symbol()] || !e.Declared {
			return
		}
		visited[e.Symbol()] = true
		for _, child := range Named(d, e.Model) {
			s.users[child.Symbol()] = append(s.users[child.Symbol()], e)
			visit(child)
		}
		s.Order = append(s.Order, e)
	}
	for _, e := range d.Elements() {
		visit(e)
	}
	return s
}

// Users returns the elements whose models name e, in the order in which a search from the first declaration meets them.
func (s *Schedule) Users(e *dtd.Element) []*dtd.Element { return s.users[e.Symbol()] }

// Settle calls update for each declared element, and again for the users of any for which it reports a change.
func (s *Schedule) Settle(update func(*dtd.Element) (changed bool)) {
	queue := slices.Clone(s.Order)
	done := make([]bool, len(s.users))
	for ; len(queue) > 0; queue = queue[1:] {
		e := queue[0]
		done[e.Symbol()] = true
		if !update(e) {
			continue
		}
		for _, user := range s.Users(e) {
			if done[user.Symbol()] {
				done[user.Symbol()] = false
				queue = append(queue, user)
			}
		}
	}
}
