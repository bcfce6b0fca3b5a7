package eval

// An ENTITY attribute holds only a name, and each document that a run reads may give that name its own meaning. In a
// result it means what it does in the documents that use it, which must agree. If none does, it means what the imported
// DTD says or, failing that, the input's.

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/xml/misc"
	"github.com/xmltir/xmltir/internal/xml/uri"
	"github.com/xmltir/xmltir/internal/xml/validity"
	"github.com/xmltir/xmltir/internal/xml/xmlwriter"
	"github.com/xmltir/xmltir/term"
)

// An unparsedEntity is a declaration, with that of its notation.
type unparsedEntity struct {
	*dtd.Entity
	notation *dtd.Notation
}

func unparsedEntityOf(d *dtd.DTD, name string) (e unparsedEntity, found bool) {
	if !validity.IsUnparsedEntity(d, name) {
		return unparsedEntity{}, false
	}
	entity := d.Entity(name)
	return unparsedEntity{entity, d.Notation(entity.Notation)}, true
}

// means reports whether another declaration, which may be nil, names the same file in the same notation.
func (e unparsedEntity) means(other *dtd.Entity) bool {
	if other == nil || e.Notation != other.Notation || e.PublicID != other.PublicID {
		return false
	}
	return uri.SamePath(location(e.Entity), location(other))
}

// differsOn reports whether another declaration of the entity's notation, which may be nil, is of another meaning.
func (e unparsedEntity) differsOn(other *dtd.Notation) bool {
	return other != nil && e.notation != nil && other.ExternalID != e.notation.ExternalID
}

func location(e *dtd.Entity) string {
	if uri.Scheme(e.SystemID) != "" || filepath.IsAbs(e.SystemID) {
		return e.SystemID
	}
	return filepath.Join(filepath.Dir(e.Base), e.SystemID)
}

func hasUnparsedEntities(d *dtd.DTD) bool {
	return slices.ContainsFunc(d.Entities(), func(e *dtd.Entity) bool { return e.Notation != "" })
}

// entityUses are the unparsed entities that some documents use, by name, with each meaning once.
type entityUses map[string][]unparsedEntity

func (uses entityUses) add(e unparsedEntity) {
	if !slices.ContainsFunc(uses[e.Name], func(known unparsedEntity) bool { return known.means(e.Entity) && !e.differsOn(known.notation) }) {
		uses[e.Name] = append(uses[e.Name], e)
	}
}

// usedEntities returns the unparsed entities that a document, which may be nil, names in its attributes.
func (s *source) usedEntities() []unparsedEntity {
	if s == nil || !hasUnparsedEntities(s.Schema.DTD()) {
		return nil
	}
	var used []unparsedEntity
	for _, name := range entityNames(s.Schema.DTD(), s.Root) {
		if e, found := unparsedEntityOf(s.Schema.DTD(), name); found {
			used = append(used, e)
		}
	}
	return used
}

// noteEntitiesOf records that the run has read an argument, if that uses unparsed entities. The caller holds its lock.
func (m *machine) noteEntitiesOf(argument *documentArgument) {
	if len(argument.entities) > 0 && !slices.Contains(m.entityArguments, argument) {
		m.entityArguments = append(m.entityArguments, argument)
	}
}

// entitiesRead returns the unparsed entities that the documents of this run use.
func (m *machine) entitiesRead() entityUses {
	all := m.input.usedEntities()
	for _, argument := range m.entityArguments {
		argument.mu.Lock()
		all = append(all, argument.entities...)
		argument.mu.Unlock()
	}
	if m.host != nil {
		all = append(all, m.host.entities...)
	}
	uses := entityUses{}
	for _, e := range all {
		uses.add(e)
	}
	return uses
}

// namedEntities returns the unparsed entities that a tree of the imported DTD names. One that nothing declares is left
// for the writer to report.
func (m *machine) namedEntities(imported *dtd.DTD, root *term.Node) []unparsedEntity {
	uses := m.entitiesRead()
	declaring := []*dtd.DTD{imported}
	if m.input != nil {
		declaring = append(declaring, m.input.Schema.DTD())
	}
	if len(uses) == 0 && !slices.ContainsFunc(declaring, hasUnparsedEntities) {
		return nil
	}
	var named []unparsedEntity
	notations := map[string]*dtd.Notation{}
	for _, name := range entityNames(imported, root) {
		meanings := uses[name]
		for _, d := range declaring {
			if e, found := unparsedEntityOf(d, name); found && meanings == nil {
				meanings = []unparsedEntity{e}
			}
		}
		for _, e := range meanings {
			if !e.means(meanings[0].Entity) {
				d := diag.New(diag.Invalid, xmlwriter.CodeValue, "cannot write the unparsed entity %s: the documents that were read give it two meanings", name)
				m.failWith(nil, d.AddNote(meanings[0].Note("one is declared here")).AddNote(e.Note("the other is declared here")))
			}
			m.checkNotation(imported, e, notations[e.Notation])
			notations[e.Notation] = cmp.Or(notations[e.Notation], e.notation)
		}
		if len(meanings) > 0 {
			named = append(named, meanings[0])
		}
	}
	return named
}

// checkNotation fails if an entity's notation is not the other of its name, which may be nil. Where the imported DTD
// declares the name, that is its meaning for all.
func (m *machine) checkNotation(imported *dtd.DTD, e unparsedEntity, other *dtd.Notation) {
	if !e.differsOn(other) || imported.Notation(e.Notation) != nil {
		return
	}
	d := diag.New(diag.Invalid, xmlwriter.CodeValue, "cannot write the notation %s: the documents that were read give it two meanings", e.Notation)
	m.failWith(nil, d.AddNote(other.Note("one is declared here")).AddNote(e.notation.Note("the other is declared here")))
}

// declaresAll reports whether a DTD gives each entity its meaning, and each notation that the imported DTD lacks.
func declaresAll(d, imported *dtd.DTD, entities []unparsedEntity) bool {
	return !slices.ContainsFunc(entities, func(e unparsedEntity) bool {
		return !e.means(d.Entity(e.Name)) || imported.Notation(e.Notation) == nil && e.differsOn(d.Notation(e.Notation))
	})
}

// declareEntities declares those entities, and their notations, that the imported DTD lacks, for a document that goes
// to the named file.
func (p *Program) declareEntities(entities []unparsedEntity, imported *dtd.DTD, name string) string {
	var out strings.Builder
	declared := map[string]bool{} // notations
	for _, e := range entities {
		if e.means(imported.Entity(e.Name)) {
			continue
		}
		if e.notation != nil && imported.Notation(e.Notation) == nil && !declared[e.Notation] {
			declared[e.Notation] = true
			out.WriteString(xmlwriter.Notation(e.notation))
		}
		id := dtd.ExternalID{PublicID: e.PublicID, SystemID: p.mover(e.Base, name)(e.SystemID)}
		fmt.Fprintf(&out, "<!ENTITY %s%s NDATA %s>", e.Name, xmlwriter.DeclaredID(id), e.Notation)
	}
	return out.String()
}

// entityNames returns the names in a tree's attributes of the types ENTITY and ENTITIES, each once.
func entityNames(d *dtd.DTD, root *term.Node) []string {
	var names []string
	seen := map[string]bool{}
	for pending := []*term.Node{root}; len(pending) > 0; pending = pending[1:] {
		n := pending[0]
		for i := range n.Children {
			if n.Children[i].Tag != nil && !misc.Is(&n.Children[i]) {
				pending = append(pending, &n.Children[i])
			}
		}
		declared := d.Element(n.Tag.Name).Attributes
		if !slices.ContainsFunc(declared, namesEntities) {
			continue
		}
		for slot, value := range xmlwriter.Attributes(n) {
			if !namesEntities(declared[slot]) {
				continue
			}
			for name := range strings.FieldsSeq(value) {
				if !seen[name] {
					seen[name] = true
					names = append(names, name)
				}
			}
		}
	}
	return names
}

func namesEntities(a *dtd.Attribute) bool { return a.Type == dtd.ENTITY || a.Type == dtd.ENTITIES }
