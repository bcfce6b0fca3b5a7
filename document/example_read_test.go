package document_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"sync"
	"testing/fstest"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/term"
)

const shelfDTD = `
<!ELEMENT shelf (book*)>
<!ELEMENT book (title, author+)>
<!ATTLIST book lang CDATA "en">
<!ELEMENT title (#PCDATA)>
<!ELEMENT author (#PCDATA)>`

const shelfXML = `<!DOCTYPE shelf [` + shelfDTD + `]>
<shelf>
  <book><title>Emma</title><author>Austen</author></book>
  <book lang="fr"><title>Candide</title><author>Voltaire</author></book>
</shelf>`

// The resolver decides what a document may read: here, the files of an fs.FS. An error opens as a diagnostic.
func ExampleValidate() {
	files := fstest.MapFS{"shelf.dtd": {Data: []byte(shelfDTD)}}
	input := strings.NewReader(`<!DOCTYPE shelf SYSTEM "shelf.dtd">
<shelf><book><title>Beowulf</title></book></shelf>`)

	err := document.Validate(context.Background(), input, document.Options{Name: "shelf.xml", Resolver: locate.FS(files)})

	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		fmt.Println(d.Position, d.Code)
		fmt.Println(d.Message)
	}
	// Output:
	// shelf.xml:2:36 missing-element
	// <book> ends too soon: expected <author>
}

// Without a resolver, no other file is read.
func ExampleValidate_noResolver() {
	input := strings.NewReader(`<!DOCTYPE shelf SYSTEM "shelf.dtd"><shelf/>`)
	err := document.Validate(context.Background(), input, document.Options{})
	fmt.Println(diag.From(err)[0].Code)
	// Output: no-resolver
}

func ExampleValidate_cancel() {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	err := document.Validate(ctx, strings.NewReader(shelfXML), document.Options{})
	fmt.Println(errors.Is(err, context.Canceled))
	// Output: true
}

// A DTD is compiled once and shared between goroutines. Documents under it need no DOCTYPE.
func ExampleCompile() {
	ctx := context.Background()
	schema, err := document.Compile(ctx, strings.NewReader(shelfDTD), document.Options{})
	if err != nil {
		log.Fatal(err)
	}

	inputs := []string{"<shelf/>", "<shelf><bok/></shelf>"}
	verdicts := make([]error, len(inputs))
	var group sync.WaitGroup
	for i, input := range inputs {
		group.Go(func() { verdicts[i] = schema.Validate(ctx, strings.NewReader(input), document.Options{}) })
	}
	group.Wait()
	fmt.Println(verdicts)
	// Output: [<nil> 1:8: the element <bok> is not declared]
}

func ExampleDecode() {
	doc, err := document.Decode(context.Background(), strings.NewReader(shelfXML), document.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, book := range doc.Root.Children {
		lang, _ := book.Attr("lang")
		fmt.Println(book.Children[0].Text, lang) // the DTD has made sure that a title comes first
	}
	// Output:
	// Emma en
	// Candide fr
}

func ExampleEach() {
	for author, err := range document.Each(context.Background(), strings.NewReader(shelfXML), "author", document.Options{}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(author.Text)
	}
	// Output:
	// Austen
	// Voltaire
}

func ExampleMap() {
	line := func(dst []byte, book *term.Node) ([]byte, error) {
		return fmt.Appendf(dst, "%s, by %s\n", book.Children[0].Text, book.Children[1].Text), nil
	}
	const jobs = 4
	if err := document.Map(context.Background(), strings.NewReader(shelfXML), "book", jobs, os.Stdout, line, document.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Emma, by Austen
	// Candide, by Voltaire
}

func ExampleDecoder() {
	d, err := document.NewDecoder(context.Background(), strings.NewReader(shelfXML), document.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()
	for event := d.Next(); event != document.Done; event = d.Next() {
		if event == document.TextEvent {
			fmt.Printf("%s\n", d.Text())
		}
		for i := range d.NumAttr() {
			slot, value := d.Attr(i)
			fmt.Printf("%s has %s=%s\n", d.Element().Tag.Name, d.Element().Attributes[slot].Name, value)
		}
	}
	fmt.Println("error:", d.Err())
	// Output:
	// Emma
	// Austen
	// book has lang=fr
	// Candide
	// Voltaire
	// error: <nil>
}
