package parse

import "slices"

// mostValidators is as many workers as can be kept busy: reading, which goes one at a time, is a third of the work.
const mostValidators = 4

// Validate reads the whole input for its errors. With several jobs, it looks for records to read ahead; see survey.go.
func (p *Parser) Validate(jobs int) {
	p.Prolog()
	var names []string
	if p.mayReadAhead(jobs) {
		p.guard(func() { names = p.findRecords() })
	}
	jobs = min(jobs, mostValidators)
	if len(names) == 0 {
		jobs = 1
		defer p.leaveSpare() // reading ahead would have marked the memo
	}
	p.AcrossDocuments(jobs, func() {
		for {
			records := Records{Names: p.usable(names), NewWork: checkOnly, Write: func([]byte) error { return nil }}
			p.ReadAhead(records, jobs, func() { p.Next() })
			if !p.More() {
				return
			}
			p.Prolog()
		}
	})
}

// usable returns those of the names that an element of the current document may have.
func (p *Parser) usable(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		e := p.DTD.Element(name)
		return p.validating && (e == nil || !e.Declared)
	})
}

// checkOnly returns the work of reading a record that has no output.
func checkOnly(p *Parser) Work {
	return func(dst []byte) ([]byte, error) {
		p.Next()
		return dst, nil
	}
}
