package eval

// The prelude's `arg`. The type at which a program uses an argument says how its text is read.

import (
	"fmt"
	"sync"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/advice"
	"github.com/xmltir/xmltir/internal/lang/types"
	"github.com/xmltir/xmltir/term"
)

// argument implements arg: the text that the caller gave for a name, as a value of type t.
func (c call) argument(t *types.Type, name string) value {
	text, given := c.options.Args[name]
	switch {
	case t.Head == types.Option && given:
		return term.Some(c.argument(t.Args[0], name))
	case t.Head == types.Option:
		return term.None()
	case !given:
		d := c.at.Diagnostic(diag.NoVerdict, CodeCannotRun, "the program needs the argument "+name)
		d.Cause = &advice.MissingArgumentError{Name: name}
		panic(&failure{List: diag.List{d}})
	}
	var v value = term.String(text)
	ok := true
	switch t.Head {
	case types.Enum:
		ok = t.Enumerates(text)
	case types.Int:
		v, ok = parseInt(text)
	case types.Real:
		v, ok = parseReal(text)
	case types.Bool:
		v, ok = parseBool(text)
	case types.Named, types.One:
		return c.document(t, name, text)
	default:
		c.warnIfNotUTF8("the argument "+name, text, 0)
	}
	if !ok {
		message := fmt.Sprintf("the argument %s should be `%s`, but it is %q", name, t, text)
		panic(&failure{List: diag.List{c.at.Diagnostic(diag.NoVerdict, CodeCannotRun, message)}})
	}
	return v
}

// A documentArgument is read once for all the runs that share their options.
type documentArgument struct {
	mu       sync.Mutex
	value    value
	entities []unparsedEntity // that it uses
}

type argumentKey struct {
	name string
	def  *types.Def
	sum  string // for a sum of elements, which has no def
}

// document returns the argument of the given name, which is the path of a document of type t.
func (c call) document(t *types.Type, name, path string) value {
	key := argumentKey{name: name, def: t.Def}
	if t.Head == types.One {
		key.sum = fmt.Sprint(caseKeys(t))
	}
	entry, _ := c.documents.LoadOrStore(key, &documentArgument{})
	l, _ := entry.(*documentArgument)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.value != nil {
		c.noteEntitiesOf(l)
		return l.value
	}
	file := c.openFile(path)
	defer file.Close()
	options := c.readOptions(path)
	options.DTD = "" // that is for the input, and an argument is often of another DTD
	v, doc, err := c.decode(c.ctx, t, file, options)
	c.check(err)
	l.entities = doc.usedEntities()
	c.noteEntitiesOf(l)
	label(v, argumentLabel(name))
	if len(t.Args) == 0 || t.Head == types.One {
		l.value = v
	}
	return v
}

// caseKeys returns a text for each case of a sum of elements, which no other element has.
func caseKeys(t *types.Type) []string {
	var keys []string
	for _, e := range types.Roots(t) {
		keys = append(keys, fmt.Sprintf("%d:%s", e.Type.Def.Home, e.Name()))
	}
	return keys
}

func parseBool(text string) (value, bool) {
	switch text {
	case "true", "True":
		return term.Bool(true), true
	case "false", "False":
		return term.Bool(false), true
	}
	return nil, false
}
