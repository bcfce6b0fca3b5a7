package document_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
)

// jobsProlog has the elements of recordsProlog, with prefixes. $ is the text of an entity, which tells prologs apart.
const jobsProlog = `<?xml version="1.0"?><!DOCTYPE ROOT [
<!ELEMENT set (head?, (r | group | rest)*, tail?)><!ELEMENT group (r+)><!ELEMENT head EMPTY><!ELEMENT tail EMPTY>
<!ELEMENT r (#PCDATA | r | rest)*><!ELEMENT rest (#PCDATA)>
<!ATTLIST r id ID #IMPLIED to IDREFS #IMPLIED xmlns:b CDATA #IMPLIED a:x CDATA #IMPLIED b:x CDATA #IMPLIED>
<!ATTLIST set xmlns:a CDATA "urn:a"><!ATTLIST group xmlns:b CDATA #IMPLIED>
<!ENTITY word "$"><!ENTITY whole "<r>from an entity</r>"><!ENTITY marked "<r id='marked'/>">
]>
`

// damages are what may be put before a tag. Whether each is a fault depends on the options, and on where it falls.
var damages = []string{
	"<r id='i7'/>", "<r id='twice'><r id='twice'/></r>", "<r>&marked;&marked;</r>", "<r to='nowhere'/>", "<tail/>",
	"<r><head/></r>", "<r><new/></r>", "<new><r/></new>", "<r new=''/>", "<r>&new;</r>", "<r>a & b</r>", "<r>\x01</r>",
	"<r b:x=''/>", "<r a:x='' b:x='' xmlns:b='urn:a'/>", "<group xmlns:b='urn:a'><r a:x='' b:x=''/></group>",
	"<group xmlns:b='urn:b'><r a:x='' b:x=''/><r b:x=''/></group><r b:x=''/>", "stray", "<r>\xFF</r>", "<r><rest></r>", "<!--",
	"<r><xi:include xmlns:xi='http://www.w3.org/2001/XInclude' href='none.xml'><xi:fallback>x</xi:fallback></xi:include></r>",
}

// someText returns text of which a part is long enough for a parser to pass over, on one line or several.
func someText(random *rand.Rand) string {
	if random.IntN(10) > 0 {
		return strings.Repeat("日本 text ", random.IntN(120))
	}
	return strings.Repeat([]string{"日本 text ", "日本 text\n"}[random.IntN(2)], 150+random.IntN(600))
}

// someRecords returns valid content whose records are large enough for Validate to share out.
func someRecords(random *rand.Rand, count int) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(strings.NewReplacer("ID", fmt.Sprint("i", i), "REF", fmt.Sprint("i", random.IntN(count)), "TEXT", someText(random)).Replace([]string{
			"<r id='ID' a:x=''>TEXT</r>\n",
			"<r\nid='ID' to='REF'>TEXT&word;<rest/></r>\r\n",
			"<r id='ID' xmlns:b='urn:b'><r b:x=''>TEXT</r>&whole;</r>",
			"<group xmlns:b='urn:b'><r id='ID'/><r b:x=''>TEXT</r></group>",
			"<!-- <r id='ID'>&word;</r> --><r id='ID'><![CDATA[<r>TEXT</r>]]></r>",
		}[random.IntN(5)]))
	}
	return text.String()
}

// someInput returns some 900 KB: one document, or a few, or many whose roots are the records. Prologs change now and then.
func someInput(random *rand.Rand, multi bool) string {
	documents := 1
	if multi {
		documents = []int{3, 200}[random.IntN(2)]
	}
	var text strings.Builder
	word := 0
	for range documents {
		if random.IntN(1+documents/3) == 0 {
			word++
		}
		root, content := "set", someRecords(random, 750/documents)
		if documents > 100 {
			root, content = "r", "&word;<r id='i7'/>"+strings.Repeat("<rest>some text</rest>", 180)
		}
		text.WriteString(strings.NewReplacer("ROOT", root, "$", fmt.Sprint("wörd ", word)).Replace(jobsProlog))
		fmt.Fprintf(&text, "<%s>%s</%[1]s>\n", root, content)
	}
	input := text.String()
	for range random.IntN(4) {
		at := len(input)/4 + random.IntN(len(input)/2)
		at += strings.Index(input[at:], "<r")
		input = input[:at] + damages[random.IntN(len(damages))] + input[at:]
	}
	if random.IntN(8) == 0 {
		return input[:len(input)-random.IntN(len(input)/2)]
	}
	return input
}

// outcomes returns all that Validate and Map have to say of an input.
func outcomes(t *testing.T, input string, jobs int, options document.Options) string {
	t.Helper()
	var warnings diag.List
	options.Warn = func(d *diag.Diagnostic) { warnings = append(warnings, d) }
	options.Jobs = jobs
	verdict := document.Validate(t.Context(), strings.NewReader(input), options)
	var out strings.Builder
	err := document.Map(t.Context(), strings.NewReader(input), "r", jobs, &out, asXML, options)
	return diag.From(verdict).Render(diag.Style{}) + warnings.Render(diag.Style{}) + diag.From(err).Render(diag.Style{}) + out.String()
}

func TestJobsChangeNothing(t *testing.T) {
	t.Parallel()
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		oneIn := func(n int) bool { return random.IntN(n) == 0 }
		options := document.Options{Multi: oneIn(2), Namespaces: oneIn(2), Recover: oneIn(3), WellFormed: oneIn(5), XInclude: oneIn(10)}
		input := someInput(random, options.Multi)
		want := outcomes(t, input, 1, options)
		if got := outcomes(t, input, 2+random.IntN(3), options); got != want {
			same := 0
			for same < min(len(got), len(want)) && got[same] == want[same] {
				same++
			}
			t.Errorf("seed %d: after %d bytes, in parallel got %.200q, want %.200q", seed, same, got[same:], want[same:])
		}
	}
}

// TestWorkIsSharedAcrossDocuments counts the records that the first decoder is left to read itself.
func TestWorkIsSharedAcrossDocuments(t *testing.T) {
	t.Parallel()
	text := strings.Repeat("some text ", 100)
	for root, content := range map[string]string{"set": strings.Repeat("<r a:x=''>"+text+"</r>", 20), "r": text} {
		one := strings.ReplaceAll(jobsProlog, "ROOT", root) + "<" + root + ">" + content + "</" + root + ">"
		input := strings.Repeat(one, 2<<20/len(one))
		first, err := document.NewDecoder(t.Context(), strings.NewReader(input), document.Options{Multi: true, Namespaces: true})
		if err != nil {
			t.Fatal(err)
		}
		var own, all atomic.Int64
		count := func(dst []byte, d *document.Decoder) ([]byte, error) {
			all.Add(1)
			if d == first {
				own.Add(1)
			}
			_, err := d.Node()
			return dst, err
		}
		err = first.EachDocument(2, func() error {
			return first.Map("r", 2, io.Discard, func() func([]byte, *document.Decoder) ([]byte, error) { return count })
		})
		if err != nil || own.Load() > all.Load()/20 {
			t.Errorf("in <%s>, the first decoder read %d records of %d; error: %v", root, own.Load(), all.Load(), err)
		}
	}
}

// TestPlacesAfterLongRecords puts a fault just after each of many records that the first parser does not read itself.
func TestPlacesAfterLongRecords(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	var content strings.Builder
	for range 300 {
		text := strings.Repeat([]string{"日本 text ", "é\n"}[random.IntN(2)], 700+random.IntN(100))
		fmt.Fprintf(&content, "<r>%s</r><new/>", text)
	}
	input := strings.ReplaceAll(jobsProlog, "ROOT", "set") + "<set>" + content.String() + "</set>"
	options := document.Options{MaxErrors: -1}
	want := diag.From(document.Validate(t.Context(), strings.NewReader(input), options))
	options.Jobs = 2
	got := diag.From(document.Validate(t.Context(), strings.NewReader(input), options))
	if len(want) < 300 || got.Render(diag.Style{}) != want.Render(diag.Style{}) {
		t.Errorf("one job gives %d errors and two give %d, and they must be the same", len(want), len(got))
	}
}

// TestAwkwardRecordsAtAnyJobs has records that workers have read, or buffers that have been dropped, near a fault.
func TestAwkwardRecordsAtAnyJobs(t *testing.T) {
	t.Parallel()
	many := strings.Repeat("<r>"+strings.Repeat("x", 500)+"</r>\n", 800)
	long := strings.Repeat("x", 3000)
	recovering := document.Options{Recover: true}
	for name, c := range map[string]struct {
		content string
		options document.Options
		want    string
	}{
		"a repeated ID":             {many + "<r id='one'/><r id='one'/>" + many, recovering, "which repeats an ID"},
		"a reference before a flaw": {many + "<r to='none'/><r new=''/>" + many, recovering, `warning: no element has the ID "none"`},
		"a stray end tag":           {"<group></x>" + many + "</group></x>", recovering, "[skipped-envelope]"},
		"a bad byte before the end": {many + "<r>caf\xE9</r><r><!--", recovering, "[replaced-character]"},
		"bad bytes among entities":  {strings.Repeat("<r>"+long+"&new;"+long+"\xE9"+long+"</r>", 60), recovering, "[kept-as-text]"},
		"a long and broken tag": {
			many + "<r a:x='" + strings.Repeat("y", 100_000) + "<'/>" + many,
			document.Options{Limits: document.Limits{Token: 50_000}}, "[token-limit]",
		},
	} {
		input := strings.ReplaceAll(jobsProlog, "ROOT", "set") + "<set>" + c.content + "</set>"
		want := outcomes(t, input, 1, c.options)
		if !strings.Contains(want, c.want) {
			t.Errorf("%s: one job does not say %q", name, c.want)
		}
		if outcomes(t, input, 2, c.options) != want {
			t.Errorf("%s: two jobs give another result than one", name)
		}
	}
}
