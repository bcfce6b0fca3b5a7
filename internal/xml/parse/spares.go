package parse

import "sync"

// Spares pass what one validation has built on to the next of a batch: its memo, which is used again if it suits, and
// its buffer. That saves about a sixth of the time for MAME's lists.
// The zero value is ready, and goroutines may share it.
type Spares struct{ pool sync.Pool }

type spare struct {
	memo   *memo
	buffer []byte
}

// take returns what a validation has left, which is nothing if s is nil.
func (s *Spares) take() spare {
	if s != nil {
		if left, ok := s.pool.Get().(*spare); ok {
			return *left
		}
	}
	return spare{}
}

// leaveSpare is for a parser that will read no more.
func (p *Parser) leaveSpare() {
	if p.options.Spares == nil {
		return
	}
	s := &spare{buffer: p.s.Buf}
	// One that is full could learn nothing of the next document.
	if p.memo != nil && p.memo.room > memoRoom/2 {
		s.memo = p.memo
	}
	p.options.Spares.pool.Put(s)
}
