package eval_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"testing/fstest"

	"github.com/beevik/etree"

	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/eval"
	"github.com/xmltir/xmltir/typesys"
)

var listDTD = typesys.Options{
	Name: "sort.tir",
	Document: document.Options{Resolver: locate.FS(fstest.MapFS{
		"list.dtd": {Data: []byte("<!ELEMENT list (item+)> <!ELEMENT item (#PCDATA)>")},
	})},
}

const sortProgram = `
import "list.dtd" as L
main = \(list : L.list) . <L.list><<sortOn text (list/item)>></L.list>
`

func Example() {
	ctx := context.Background()
	program, err := eval.Compile(ctx, strings.NewReader(sortProgram), listDTD)
	if err != nil {
		log.Fatal(err)
	}
	program = program.With(eval.RunOptions{Indent: true, Steps: 1_000_000})
	input := strings.NewReader("<list><item>pear</item><item>fig</item></list>")
	if err := program.Run(ctx, os.Stdout, input, "fruit.xml"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <!DOCTYPE list SYSTEM "list.dtd">
	// <list>
	//   <item>fig</item>
	//   <item>pear</item>
	// </list>
}

func ExampleProgram_Each() {
	ctx := context.Background()
	source := `import "list.dtd" as L
main = \(item : L.item) . (name: text item) & (letters: length (text item))`
	program, err := eval.Compile(ctx, strings.NewReader(source), listDTD)
	if err != nil {
		log.Fatal(err)
	}
	input := strings.NewReader("<list><item>pear</item><item>fig</item></list>")
	if err := program.With(eval.RunOptions{Format: eval.JSON}).Each(ctx, os.Stdout, input, "fruit.xml"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"name":"pear","letters":4}
	// {"name":"fig","letters":3}
}

func ExampleProgram_Apply() {
	ctx := context.Background()
	program, err := eval.Compile(ctx, strings.NewReader(`import "list.dtd" as L
main = \(list : L.list) . count (list/item)`), listDTD)
	if err != nil {
		log.Fatal(err)
	}
	doc, err := program.Input().Decode(ctx, strings.NewReader("<list><item/><item/></list>"), document.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(program.Apply(ctx, doc.Root))
	// Output: 2 <nil>
}

func ExampleProgram_ApplyEtree() {
	ctx := context.Background()
	program, err := eval.Compile(ctx, strings.NewReader(sortProgram), listDTD)
	if err != nil {
		log.Fatal(err)
	}
	tree := etree.NewDocument()
	list := tree.CreateElement("list")
	list.CreateElement("item").SetText("pear")
	list.CreateElement("item").SetText("fig")
	sorted, err := program.ApplyEtree(ctx, tree)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sorted.FindElement("list/item").Text())
	// Output: fig
}
