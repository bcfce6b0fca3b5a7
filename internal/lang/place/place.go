// Package place gives an element an identity and, if it was read, a place in its document.
//
// A [term.Node] is copied by value wherever it goes, so its address says nothing, and a field for its identity would
// cost every program memory. So the identity is a mark in the spare capacity of the node's Attrs, one past its length.
// It follows that:
//
//   - A node that has no mark costs nothing, and whoever does not ask sees no difference in one that has.
//   - A copy of a node, with any children, is the same element for as long as it has the same Attrs and Tag.
//   - Whoever gives a node other Attrs makes a new element, unless they call [Place.Stamp].
//   - Nothing may append to the Attrs of a node that it was handed, as [term.Node] already demands.
package place

import (
	"math"
	"slices"
	"unsafe"

	"github.com/xmltir/xmltir/term"
)

// A Place is the identity of one element. Places are compared as pointers. All fields are zero for one that was built.
type Place struct {
	Node     *term.Node // as it was read
	Parent   *Place     // nil for a root
	Document *Document
	Index    int // in its parent's Children
	Position int // from 1, among its siblings of the same name
	Number   int // from 1, in document order

	tag *term.Tag
}

// A Document is what the places of one tree share.
type Document struct {
	// Label tells it from the other documents of a run.
	Label string
	// RecordTags is set if the tree is one record of a larger document, the rest of which is not known. It has the
	// elements that a record can be or hold.
	RecordTags map[*term.Tag]bool
}

// markSlot is the slot of a mark, which no attribute has. The mark's value is a string of one byte that starts at the
// Place, and so keeps that alive.
const markSlot = math.MinInt

func (p *Place) mark() term.Attr {
	return term.Attr{Slot: markSlot, Value: unsafe.String((*byte)(unsafe.Pointer(p)), 1)}
}

// Of returns the place of a node, or nil if it has none.
func Of(n *term.Node) *Place {
	end := len(n.Attrs)
	if cap(n.Attrs) == end {
		return nil
	}
	mark := n.Attrs[:end+1][end]
	if mark.Slot != markSlot {
		return nil
	}
	p := (*Place)(unsafe.Pointer(unsafe.StringData(mark.Value)))
	if p.tag != n.Tag { // its attributes were carried over to an element of another DTD
		return nil
	}
	return p
}

// New returns the identity of an element that is being built.
func New(tag *term.Tag) *Place { return &Place{tag: tag} }

// Stamp makes a node the element that p stands for. It must have that element's tag.
func (p *Place) Stamp(n *term.Node) {
	marked := make([]term.Attr, len(n.Attrs)+1)
	end := copy(marked, n.Attrs)
	marked[end] = p.mark()
	n.Attrs = marked[:end]
}

// Erase takes any mark from a node.
func Erase(n *term.Node) { n.Attrs = slices.Clip(n.Attrs) }

// Assign gives a place to every element of a tree that nothing else uses yet.
func Assign(root *term.Node) {
	document := &Document{}
	number := 0
	seen := map[*term.Tag]int{} // among the children of one element
	pending := []*Place{{Node: root, Position: 1}}
	for len(pending) > 0 {
		p := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		number++
		p.Number = number
		p.Document = document
		p.tag = p.Node.Tag
		p.Stamp(p.Node)

		first := len(pending)
		for i := range p.Node.Children {
			if child := &p.Node.Children[i]; child.Tag != nil {
				seen[child.Tag]++
				pending = append(pending, &Place{Node: child, Parent: p, Index: i, Position: seen[child.Tag]})
			}
		}
		slices.Reverse(pending[first:])
		clear(seen)
	}
}

// Copy returns a tree that can be given to [Assign] without changing the original.
func Copy(root *term.Node) *term.Node {
	copied := *root
	for pending := []*term.Node{&copied}; len(pending) > 0; {
		n := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		n.Children = slices.Clone(n.Children)
		for i := range n.Children {
			pending = append(pending, &n.Children[i])
		}
	}
	return &copied
}

// IsRecord reports whether p is the root of a record.
func (p *Place) IsRecord() bool { return p.Parent == nil && p.InRecord() }

// InRecord reports whether p is anywhere in a record.
func (p *Place) InRecord() bool { return p.Document != nil && p.Document.RecordTags != nil }

// Sibling returns the place of the next element after p if by is 1, or before it if by is -1. It is nil if there is none.
func (p *Place) Sibling(by int) *Place {
	if p.Parent == nil {
		return nil
	}
	siblings := p.Parent.Node.Children
	for i := p.Index + by; 0 <= i && i < len(siblings); i += by {
		if siblings[i].Tag != nil {
			return Of(&siblings[i])
		}
	}
	return nil
}
