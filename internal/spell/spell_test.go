package spell

import (
	"strings"
	"testing"
)

func TestClosest(t *testing.T) {
	names := []string{"year", "publisher", "description", "p"}
	for word, want := range map[string]string{"yeer": "year", "Publisher": "publisher", "descrption": "description", "q": "", "title": ""} {
		if got := Closest(word, names); got != want {
			t.Errorf("Closest(%q) = %q, want %q", word, got, want)
		}
	}
}

func TestOr(t *testing.T) {
	for in, want := range map[string]string{"": "", "a": "a", "abc": "a, b or c", "abcdefghijk": "a, b, c, d, e, f, g, h or 3 others"} {
		if got := Or(strings.Split(in, "")); got != want {
			t.Errorf("Or(%q) = %q, want %q", in, got, want)
		}
	}
}
