package document

import (
	"github.com/xmltir/xmltir/internal/xml/parse"
	"github.com/xmltir/xmltir/term"
)

const (
	// smallDocument is how many lists are built before a table of them is worth its memory.
	smallDocument = 1 << 10
	// recentSlots is the size of that table.
	recentSlots = 1 << 10
	// mostMisses is by how many an element's new lists may outnumber its repeated ones before none is looked up again.
	mostMisses = 1 << 10
)

// recentLists are lists of attributes that have been built, each in the slot that its hash gives. Real documents
// repeat a few lists very often: sharing them saves 4 of the 45 MB of vgmplay.xml's tree.
// The lists keep their slabs alive, so they are kept only while a whole document is built.
type recentLists struct {
	built  int
	slots  *[recentSlots][]term.Attr
	misses []int // by the element's symbol
}

// sharedList is newList, but may return a list that it has returned before.
func (b *builder) sharedList(tag *term.Tag, data []byte, given []parse.Attr) []term.Attr {
	r := b.recent
	if r.built < smallDocument {
		r.built++
		return b.newList(data, given)
	}
	if r.slots == nil {
		r.slots = new([recentSlots][]term.Attr)
	}
	for len(r.misses) <= tag.Index {
		r.misses = append(r.misses, 0)
	}
	misses := &r.misses[tag.Index]
	if *misses > mostMisses {
		return b.newList(data, given)
	}
	slot := &r.slots[hashList(data, given)%recentSlots]
	if sameList(*slot, data, given) {
		*misses--
	} else {
		*misses++
		*slot = b.newList(data, given)
	}
	return *slot
}

// hashList looks only at the length and the end of each value, which is where most differ.
func hashList(data []byte, given []parse.Attr) uint {
	var hash uint
	for _, a := range given {
		hash = 31*hash + uint(a.To-a.From)
		if a.To-a.From >= 2 {
			hash = 31*hash + uint(data[a.To-2])
		}
		if a.To > a.From {
			hash = 31*hash + uint(data[a.To-1])
		}
	}
	return hash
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
