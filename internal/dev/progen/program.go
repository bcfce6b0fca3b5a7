package progen

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

const (
	mainFile  = "main.tir"
	inputFile = "input.xml"
)

// A program is a generated program with all that it needs to run.
type program struct {
	*world
	*module
	main      *expr // the declaration
	result    *expr // the term that main evaluates or performs
	parameter *variable
	input     *input // nil if main takes no document
}

// generate returns the program of a seed.
func generate(seed uint64) *program {
	g := gen{depth: 1, module: &module{}, world: &world{
		Rand: rand.New(rand.NewPCG(seed, 0)), forms: allForms(), files: map[string]string{}, documents: map[string]*input{},
	}}
	p := &program{world: g.world}
	g.declareImports()
	g = g.newModule("", g.module, g.declareLibraries())
	p.module = g.module
	g.declareRewrites(2)

	head := source{p.layersOverImports(), "main = "}
	for _, library := range p.libraries {
		head = append(head, library.layersOverImports())
	}
	makeResult := gen.results
	if g.oneIn(2) {
		p.parameter = &variable{name: "doc", typ: g.documentType()}
		p.input = g.input(p.parameter.typ, true)
		g = g.with(p.parameter)
		head = append(head, `\(doc : `, p.parameter.typ, ") . ")
		makeResult = p.resultForInput(g)
	}
	switch {
	case g.traces:
		makeResult = gen.everyTrace
	case len(p.libraries) > 0 && g.oneIn(2):
		makeResult = gen.everyRewrite
	}
	g.depth = 2 + g.IntN(3)
	if g.oneIn(2) {
		p.result = g.action(makeResult)
	} else {
		p.result = makeResult(g)
	}
	p.main = piece(head, p.result)
	return p
}

// declareImports makes the DTDs and the modules that the program and its libraries all import.
func (g gen) declareImports() {
	narrow := g.narrowSchema()
	g.schemas = []*schema{narrow, g.wideSchema(narrow)}
	for _, i := range g.Perm(len(g.schemas)) {
		s := g.schemas[i]
		s.draft = g.redeclaration(s)
		g.importOrder = append(g.importOrder, s)
		g.files[s.path] = dtdText(s)
		g.header += fmt.Sprintf("import %q as %s\n", s.path, s.qualifier)
	}
	for i, qualifier := range qualifiers[1:] {
		name := strings.ToLower(qualifier) + "tir"
		g.files[name] = g.declareModule(i + 1)
		g.header += fmt.Sprintf("import %q as %s\n", name, strings.TrimSuffix(qualifier, "."))
	}
}

// resultForInput chooses what main makes of its document. Often that is a document or text, which the judge can read
// back from what is written.
func (p *program) resultForInput(g gen) maker {
	root := p.input.root.element
	switch t := p.parameter.typ; {
	case t.kind == sumKind && g.oneIn(2):
		return termOf(t)
	case g.oneIn(4):
		return p.fromInput
	case g.oneIn(2):
		return termOf(pick(g, []*element{root, pick(g, root.schema.elements), pick(g, g.schemas).elements[0]}).typ)
	}
	return gen.results
}

// fromInput returns data that some steps lead to from the input, where that is in scope.
func (p *program) fromInput(g gen) *expr {
	if !slices.Contains(g.variables, p.parameter) {
		return g.anyData()
	}
	e := g.use(p.parameter)
	for range 1 + g.IntN(3) {
		e = g.deeper().step(e)
	}
	return e
}

// results returns one or two terms of any types of data.
func (g gen) results() *expr {
	if g.oneIn(2) {
		return g.anyData()
	}
	return g.tuple([]*expr{g.anyData(), g.anyData()})
}

// want returns the type and the value of the program's result, by the reference.
func (p *program) want() (*typ, value) {
	en := &env{call: &call{layers: p.overrides}}
	if p.input != nil {
		en = en.with(p.parameter, p.input.value)
	}
	t, v := p.result.typ, p.result.meaning(en)
	if t.kind == actionKind {
		return t.parts[0], as[action](v)()
	}
	return t, v
}

// sources returns the text of the program and of each library, by the name of its file.
func (p *program) sources() map[string]string {
	texts := map[string]string{p.file: p.header}
	for _, library := range p.libraries {
		texts[library.file] = library.header
	}
	out := printer{declarations: []*expr{p.main}}
	homes := []*module{p.module}
	printed := 0
	for printed < len(out.declarations) { // printing one may add others
		home := homes[printed]
		out.Reset()
		out.print(out.declarations[printed])
		texts[home.file] += out.String() + "\n"
		for _, added := range out.declarations[len(homes):] {
			homes = append(homes, cmp.Or(added.home, home))
		}
		printed++
	}
	return texts
}

// size returns the length of all the sources.
func (p *program) size() int {
	size := 0
	for _, text := range p.sources() {
		size += len(text)
	}
	return size
}

// setting returns the program's files and its arguments, by name. It leaves out the documents that no term reads.
func (p *program) setting() (files, args map[string]string) {
	files = p.sources()
	args = maps.Clone(arguments)
	allSource := strings.Join(slices.Collect(maps.Values(files)), "")
	maps.Copy(files, p.files)
	add := func(name string, in *input) {
		files[name] = in.text
		for _, s := range p.schemas {
			if strings.Contains(in.text, s.copyPath()) {
				files[s.copyPath()] = files[s.path]
			}
		}
	}
	for name, in := range p.documents {
		if strings.Contains(allSource, strconv.Quote(name)) {
			args[name] = name + ".xml"
			add(args[name], in)
		}
	}
	if p.input != nil {
		add(inputFile, p.input)
	}
	return files, args
}

// archive returns the program's files in the txtar format, after the command that runs them.
func (p *program) archive() string {
	var text strings.Builder
	text.WriteString("xmltir run " + mainFile)
	if p.input != nil {
		text.WriteString(" " + inputFile)
	}
	files, args := p.setting()
	for _, name := range slices.Sorted(maps.Keys(args)) {
		fmt.Fprintf(&text, " --arg %s=%s", name, args[name])
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(&text, "\n-- %s --\n%s", name, strings.TrimSpace(files[name]))
	}
	return text.String()
}
