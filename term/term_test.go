package term

import (
	"reflect"
	"testing"
)

func TestFlattenJoinsTextAndKeepsOrder(t *testing.T) {
	b := &Node{Tag: &Tag{Name: "b", Content: TextContent}, Text: "bold"}
	view := Product{String("a"), None(), List(&Sum{1, String("b")}, &Sum{0, b}, String("")), Some(String("c"))}
	got := Flatten(view)
	if want := []Node{{Text: "ab"}, *b, {Text: "c"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if text := (&Node{Children: []Node{{Children: got}, {Text: "!"}}}).AllText(); text != "abboldc!" {
		t.Errorf("AllText = %q", text)
	}
}

func TestAttrFallsBackToTheDefault(t *testing.T) {
	tag := &Tag{Attrs: []AttrSlot{{Name: "a"}, {Name: "b", Default: "x", HasDefault: true}, {Name: "c"}}}
	n := &Node{Tag: tag, Attrs: []Attr{{2, ""}}}
	for name, want := range map[string]struct {
		value string
		ok    bool
	}{"a": {}, "b": {"x", true}, "c": {"", true}, "d": {}} {
		if value, ok := n.Attr(name); value != want.value || ok != want.ok {
			t.Errorf("Attr(%q) = %q, %v", name, value, ok)
		}
	}
}
