package check

import (
	"sync"

	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/lang/ir"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/internal/xml/misc"
	"github.com/xmltir/xmltir/term"
)

// A rewrite is quickest on flat nodes, which are grouped again only if something takes the result apart. That is right
// only where the result's type allows one grouping. With (String*, String*) it would move texts between the members,
// so there the rewrite follows the value's own structure, down to the parts whose types are unambiguous.

// viewOf returns the view of flat nodes as a ground type that is made of elements and text.
func viewOf(t *types.Type) *ir.View {
	build := sync.OnceValues(func() (*glushkov.Automaton, map[*term.Tag]glushkov.Symbol) {
		symbols := map[*term.Tag]glushkov.Symbol{}
		r := types.Reader{Leaf: func(leaf *types.Type) *glushkov.Expr {
			var tag *term.Tag
			if e := types.ElementOf(leaf); e != nil {
				tag = e.Decl.Tag
			} else if leaf.Head == types.Misc {
				tag = misc.Tag
			}
			if symbols[tag] == 0 {
				symbols[tag] = glushkov.Symbol(len(symbols) + 1)
			}
			return symbol(int(symbols[tag]))
		}}
		return glushkov.Compile(r.Read(t)), symbols
	})
	return &ir.View{Type: t, Build: build}
}

// reshaping returns the view that takes a value of a form's source, once its leaves are replaced, to the normal type.
func reshaping(form *types.NormalForm) *ir.View {
	view := viewOf(form.Normal)
	if types.Unambiguous(form.Normal) {
		return view
	}
	view.Apart = &ir.Reshape{Source: form.Source, Join: ir.JoinItems}
	view.Apart.Parts = make([]*ir.View, len(form.Parts))
	for i, part := range form.Parts {
		if form.Source.Head == types.One {
			i = form.Source.Args[0].Index(part.Source)
		}
		view.Apart.Parts[i] = reshaping(part)
	}
	_, isTuple := types.Spread(form.Source)
	switch {
	case form.Parts == nil:
		view.Apart.Join = ir.JoinLeaf
	case isTuple && !form.Coarse:
		view.Apart.Join = ir.JoinSpread
	}
	return view
}
