package progen

import (
	"fmt"
	"html"
	"path"
	"slices"
	"strings"
)

// An input is a document that is valid under the DTD that it was written for, with what a program must see in it.
type input struct {
	text  string
	root  *node
	value value  // the root, as a case if the program takes a sum
	dtd   string // the file that gives it its entities
	// redefines says that its DOCTYPE declares other elements or attributes than the import does, so it may be refused.
	redefines bool
}

// A doctype is a way in which a document names its DTD.
type doctype int

const (
	theFile doctype = iota // that the program imports
	aCopy                  // of that file
	missingFile
	noDoctype
)

func (d doctype) isFound() bool { return d == theFile || d == aCopy }

func (s *schema) copyPath() string { return path.Join(path.Dir(s.path), "copy", path.Base(s.path)) }

// A draft is the conditional section of a DTD that the parameter entity "draft" turns on.
// It declares one more attribute of one element, or another default for one that it has.
type draft struct {
	element   *element
	attribute attribute
}

// redeclaration returns a declaration that changes the attributes of a random element.
func (g gen) redeclaration(s *schema) draft {
	e := pick(g, s.elements)
	for _, a := range e.attributes {
		if a.byDefault != "" {
			a.byDefault = pick(g, enumerations[0].values)
			return draft{e, a}
		}
	}
	return draft{e, attribute{name: "st", typ: stringType, required: true}}
}

// dtdText returns a schema's file. The first declaration of a name wins, so the conditional sections come first.
func dtdText(s *schema) string {
	return fmt.Sprintf(`<!ENTITY %% draft "IGNORE">
<!ENTITY %% french "IGNORE">
<![%%draft;[%s]]>
<![%%french;[<!ENTITY hello "Bonjour">]]>
<!ENTITY hello "Hello">
<!NOTATION gif SYSTEM "gif">
%s
%s`, s.draft.attribute.declaration(s.draft.element), unparsedEntity(commonEntity), s.declarations())
}

// An inputWriter writes a document under its own declarations. The nodes that it builds have the defaults of those
// only if the DOCTYPE leads to them.
type inputWriter struct {
	strings.Builder
	doctype    doctype
	redeclared []draft // what comes before the DTD's own attributes
	hello      string  // the value of that entity
	ids        int     // how many it has given
}

// input returns a document of a type that is an element or a sum of them.
func (g gen) input(t *typ, mayRedefine bool) *input {
	root := pick(g, t.leaves()).element
	w := &inputWriter{hello: "Hello", doctype: pick(g, []doctype{theFile, theFile, aCopy, missingFile, noDoctype})}
	if t.kind == elementKind && g.oneIn(2) {
		w.doctype = theFile
	}
	mayRedefine = mayRedefine && w.doctype == theFile
	own := root.schema
	if mayRedefine && t.kind == elementKind && root.name != "s" && g.oneIn(3) {
		own = g.schemas[0]
	}
	file := map[doctype]string{theFile: own.path, aCopy: own.copyPath(), missingFile: "gone/old.dtd"}[w.doctype]
	if w.doctype != noDoctype {
		fmt.Fprintf(&w.Builder, "<!DOCTYPE %s SYSTEM %q%s>\n", root.name, file, w.subset(g, own, mayRedefine))
	}
	written := w.element(g, own.element(root.name))

	in := &input{text: w.String(), root: root.schema.read(written), dtd: file, redefines: own != root.schema || w.redeclared != nil}
	if !w.doctype.isFound() {
		in.root = g.firstValid(t, written)
		in.dtd = in.root.element.schema.path
	}
	in.value = in.root
	if t.kind == sumKind {
		in.value = variant{in.root.element.typ.key(), in.root}
	}
	return in
}

// subset returns an internal subset with its brackets, or nothing.
func (w *inputWriter) subset(g gen, own *schema, mayRedefine bool) string {
	var subset string
	if own.hasTokenized() {
		subset = unparsedEntity(inputEntity)
	}
	if g.oneIn(4) {
		subset += `<!ENTITY % french "INCLUDE">`
		w.hello = "Bonjour"
	}
	if g.oneIn(4) {
		subset += `<!ENTITY hello "Hi">`
		w.hello = "Hi"
	}
	if mayRedefine && g.oneIn(8) {
		d := g.redeclaration(own)
		subset += d.attribute.declaration(d.element)
		w.redeclared = append(w.redeclared, d)
	}
	if mayRedefine && g.oneIn(4) {
		subset += `<!ENTITY % draft "INCLUDE">`
		w.redeclared = append(w.redeclared, own.draft)
	}
	if subset == "" {
		return ""
	}
	return " [" + subset + "]"
}

// attributesOf returns the attributes that the document's DOCTYPE declares for an element.
func (w *inputWriter) attributesOf(e *element) []attribute {
	var all []attribute
	add := func(a attribute) {
		if !slices.ContainsFunc(all, func(earlier attribute) bool { return earlier.name == a.name }) {
			all = append(all, a)
		}
	}
	for _, d := range w.redeclared {
		if d.element == e {
			add(d.attribute)
		}
	}
	for _, a := range e.attributes {
		add(a)
	}
	return all
}

func (w *inputWriter) element(g gen, e *element) *node {
	given := map[string]string{}
	w.WriteString("<" + e.name)
	for _, a := range w.attributesOf(e) {
		switch {
		case a.keyword == "IDREF" && w.ids == 0:
		case a.required || g.oneIn(2):
			w.WriteString(" " + a.name + `="`)
			given[a.name] = w.value(g, a)
			w.WriteString(`"`)
		case a.byDefault != "" && w.doctype.isFound():
			given[a.name] = a.byDefault
		}
	}
	w.WriteString(">")
	var children items
	for _, t := range g.word(e.model) {
		if t == stringType {
			children = append(children, w.text(g, t))
		} else {
			children = append(children, w.element(g.deeper(), t.element))
		}
	}
	w.WriteString("</" + e.name + ">")
	return &node{element: e, attributes: given, children: flatten(children)}
}

func (w *inputWriter) value(g gen, a attribute) string {
	if a.keyword != "" {
		return w.tokenized(g, a)
	}
	return w.text(g, a.typ)
}

func (w *inputWriter) text(g gen, t *typ) string {
	text := pick(g, words)
	if t.kind == enumKind {
		text = pick(g, t.values)
	} else if g.oneIn(3) {
		w.WriteString("&hello;")
		return w.hello
	}
	w.WriteString(html.EscapeString(text))
	return text
}
