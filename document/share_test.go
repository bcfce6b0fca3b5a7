package document_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/term"
)

func TestSharedAttributesHaveTheSameValues(t *testing.T) {
	t.Parallel()
	var text strings.Builder
	text.WriteString("<!DOCTYPE s [<!ELEMENT s (e*)><!ELEMENT e EMPTY><!ATTLIST e a CDATA #IMPLIED b CDATA #IMPLIED>]><s>")
	for i := range 2000 { // the lists differ only in their names, or where the hash does not look
		fmt.Fprintf(&text, "<e a='same' b=''/><e a='%dxx'/><e b='%[1]dxx'/>", i%7)
	}
	text.WriteString("</s>")
	decode := func(share bool) (lists [][]term.Attr, distinct int) {
		doc, err := document.Decode(t.Context(), strings.NewReader(text.String()), document.Options{ShareAttrs: share})
		if err != nil {
			t.Fatal(err)
		}
		firsts := map[*term.Attr]bool{}
		for _, child := range doc.Root.Children {
			lists = append(lists, child.Attrs)
			firsts[&child.Attrs[0]] = true
		}
		return lists, len(firsts)
	}
	want, apart := decode(false)
	got, shared := decode(true)
	if !reflect.DeepEqual(got, want) {
		t.Error("the attributes differ")
	}
	if apart != len(want) || shared > apart-1000 {
		t.Errorf("%d elements have %d slices of their own, and %d when they share", len(want), apart, shared)
	}
}
