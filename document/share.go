package document

import (
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/term"
)

// recentLists are lists of attributes that have been built, each in the slot that its hash gives. Real documents
// repeat a few lists very often: sharing them saves 4 of the 45 MB of vgmplay.xml's tree.
// The lists keep their slabs alive, so they are kept only while a whole document is built.
type recentLists struct {
	seen  int // how many lists have been asked about
	slots *[1 << 10][]term.Attr
}

// smallDocument is how many lists are built before the slots are worth their memory.
const smallDocument = 1 << 10

// slot returns where a list like the given one is kept, or nil if none is. It may hold any other list.
func (r *recentLists) slot(data []byte, given []parse.Attr) *[]term.Attr {
	r.seen++
	if r.seen < smallDocument {
		return nil
	}
	if r.slots == nil {
		r.slots = new([1 << 10][]term.Attr)
	}
	// Values that differ mostly do so in their length or at their end.
	var hash uint
	for _, a := range given {
		hash = 31*hash + uint(a.To-a.From)
		for _, c := range data[max(a.From, a.To-2):a.To] {
			hash = 31*hash + uint(c)
		}
	}
	return &r.slots[hash%uint(len(r.slots))]
}

// sameList reports whether building the given attributes would give a list that has been built.
func sameList(built []term.Attr, data []byte, given []parse.Attr) bool {
	if len(built) != len(given) {
		return false
	}
	for i, a := range given {
		if built[i].Slot != a.Slot || built[i].Value != string(data[a.From:a.To]) {
			return false
		}
	}
	return true
}
