package compat

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/glushkov"
	"github.com/xmltir/xmltir/internal/scan"
	"github.com/xmltir/xmltir/term"
)

// compareEntities checks WFC: Entity Declared and WFC: Parsed Entity for the references that a document can make.
// An unparsed entity matters only as the value of an attribute, and is checked there.
func (c *comparison) compareEntities() {
	textAllowed := false // whether some document is known to have a place for any text
	for _, old := range c.from.Entities() {
		if old.Notation != "" || scan.Predefined([]byte(old.Name)) != 0 || c.ctx.Err() != nil {
			continue
		}
		change := &Change{Code: codeEntityRemoved, Entity: old.Name, Old: old.Place}
		revised := c.to.Entity(old.Name)
		switch {
		case revised == nil:
			change.Message = fmt.Sprintf("entity &%s; is not declared in %s", old.Name, c.target)
		case revised.Notation != "":
			change.New, change.Message = revised.Place, fmt.Sprintf("entity &%s; is an unparsed entity in %s", old.Name, c.target)
		case old.Value == revised.Value && old.ExternalID == revised.ExternalID:
			continue
		default:
			c.noteReplacement(old, revised)
			continue
		}
		if textAllowed && isText(old) {
			c.changes = append(c.changes, change)
			continue
		}
		if isText(old) && c.confirm(c.textPlaces(old)) {
			textAllowed = true
		} else if !c.confirm(slices.Concat(c.contentPlaces(old, nil), c.valuePlaces(old, nil))) {
			if isText(old) {
				continue
			}
			change.Effect = Undecided
			change.Hints = []string{"no place was found where a document can refer to it, but there may be one"}
		}
		c.changes = append(c.changes, change)
	}
}

// noteReplacement reports an entity that stands for something else.
func (c *comparison) noteReplacement(old, revised *dtd.Entity) {
	change := &Change{Code: codeEntityChanged, Effect: Harmless, Entity: old.Name, Old: old.Place, New: revised.Place}
	change.Message = fmt.Sprintf("entity &%s; changes from %s to %s", old.Name, replacement(old), replacement(revised))
	variants := c.contentPlaces(old, func(w *Witness) bool { return !c.valid(c.revised, w) })
	variants = append(variants, c.valuePlaces(old, func(a *dtd.Attribute) bool {
		return a != nil && (!isText(revised) || !c.acceptedAfter(a, revised.Value, false))
	})...)
	if isText(old) && !isText(revised) {
		variants = append(variants, c.textPlaces(old)...)
	}
	if c.confirm(variants) {
		change.Effect = Breaking
	} else if !isText(old) || !isText(revised) {
		change.Effect = Undecided
		change.Hints = []string{"no document was found that the new markup breaks, but there may be one"}
	}
	c.changes = append(c.changes, change)
}

// confirm reports whether there is a witness with one of the variants.
func (c *comparison) confirm(variants []variant) bool {
	w, _ := c.find(variants)
	c.keep(w)
	return w != nil
}

func replacement(e *dtd.Entity) string {
	if e.InFile {
		return fmt.Sprintf("the file %q", e.SystemID)
	}
	return fmt.Sprintf("%q", scan.Short(e.Value))
}

// isText reports whether an entity stands for characters alone.
func isText(e *dtd.Entity) bool {
	return !e.InFile && !strings.Contains(e.Value, "<") && strings.Count(e.Value, "&") == strings.Count(e.Value, "&#")
}

func reference(e *dtd.Entity) string { return "&" + e.Name + ";" }

func valued(e *dtd.Element, a *dtd.Attribute, entity *dtd.Entity) variant {
	return variant{element: e, settings: []setting{{attribute: a, value: entity.Value, markup: reference(entity)}}}
}

// textPlaces returns the variants that refer to an entity where any text may stand.
func (c *comparison) textPlaces(entity *dtd.Entity) []variant {
	var variants []variant
	for _, e := range c.reach.Elements {
		if e.Tag.Content != term.EmptyContent && e.Tag.Content != term.ElementContent {
			variants = append(variants, variant{element: e, content: glushkov.Leaf(glushkov.Text), text: reference(entity)})
		}
		if i := slices.IndexFunc(e.Attributes, func(a *dtd.Attribute) bool { return a.Type == dtd.CDATA && a.Presence != dtd.Fixed }); i >= 0 {
			variants = append(variants, valued(e, e.Attributes[i], entity))
		}
	}
	return variants
}

// valuePlaces returns the variants that have a reference to an entity as the whole value of an attribute.
// If breaks is not nil, it picks them by the attribute's new declaration, which may be nil.
func (c *comparison) valuePlaces(entity *dtd.Entity, breaks func(revised *dtd.Attribute) bool) []variant {
	var variants []variant
	for _, e := range c.reach.Elements {
		if !isText(entity) || c.counterpart(e) == nil {
			continue
		}
		for old, revised := range attributePairs(e, c.counterpart(e)) {
			if old != nil && c.acceptedBefore(old, entity.Value) && (breaks == nil || breaks(revised)) {
				variants = append(variants, valued(e, old, entity))
			}
		}
	}
	return variants
}

// contentPlaces returns variants that refer to an entity of markup or white space. It puts the reference in place of
// each run of each element's smallest content, and asks the validator. If breaks is not nil, it picks among those.
func (c *comparison) contentPlaces(entity *dtd.Entity, breaks func(*Witness) bool) []variant {
	const largest = 16 * elementSize // a larger content has too many runs to try
	if isText(entity) && strings.TrimSpace(entity.Value) != "" {
		return nil
	}
	var variants []variant
	s := c.withoutRefs()
	for _, e := range c.reach.Elements {
		if e.Tag.Content == term.EmptyContent || s.sizes[e.Symbol()][0] > largest {
			continue
		}
		n := s.instance(e.Symbol(), 0)
		children := n.children
		for from := range len(children) + 1 {
			for to := from; to <= len(children); to++ {
				n.children = slices.Concat(children[:from], []*node{{text: reference(entity)}}, children[to:])
				if w := c.write(n, 0); c.valid(c.old, w) && (breaks == nil || breaks(w)) {
					v := withChildren(e, symbols(n.children))
					v.text = reference(entity)
					variants = append(variants, v)
				}
			}
		}
	}
	return variants
}

func symbols(nodes []*node) []glushkov.Symbol {
	word := make([]glushkov.Symbol, len(nodes))
	for i, n := range nodes {
		if n.element != nil {
			word[i] = n.element.Symbol()
		}
	}
	return word
}
