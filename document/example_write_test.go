package document_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/beevik/etree"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
)

func shelfSchema() *document.Schema {
	schema, err := document.Compile(context.Background(), strings.NewReader(shelfDTD), document.Options{Name: "shelf.dtd"})
	if err != nil {
		log.Fatal(err)
	}
	return schema
}

func ExampleDecoder_WriteJSONRecords() {
	decoder, err := document.NewDecoder(context.Background(), strings.NewReader(shelfXML), document.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := decoder.WriteJSONRecords(os.Stdout, "book", 1, document.JSONOptions{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"@lang":"en","title":"Emma","author":["Austen"]}
	// {"@lang":"fr","title":"Candide","author":["Voltaire"]}
}

// Keys may come in any order: the DTD says where each child belongs.
func ExampleSchema_DecodeJSON() {
	ctx, schema := context.Background(), shelfSchema()
	input := strings.NewReader(`{"book": {"author": ["Austen"], "title": "Emma"}}`)
	doc, err := schema.DecodeJSON(ctx, input, document.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := doc.Encode(os.Stdout, document.EncodeOptions{Indent: true}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <!DOCTYPE book SYSTEM "shelf.dtd">
	// <book>
	//   <title>Emma</title>
	//   <author>Austen</author>
	// </book>
}

// The etree document has its entities expanded and its defaults filled in.
func ExampleDocument_Etree() {
	doc, err := document.Decode(context.Background(), strings.NewReader(shelfXML), document.Options{})
	if err != nil {
		log.Fatal(err)
	}
	tree, err := doc.Etree()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tree.FindElement("//book[@lang='en']/title").Text())
	// Output: Emma
}

func ExampleSchema_ValidateEtree() {
	ctx, schema := context.Background(), shelfSchema()
	tree := etree.NewDocument()
	tree.CreateElement("book").CreateElement("title").SetText("Beowulf")
	fmt.Println(schema.ValidateEtree(ctx, tree, document.Options{Name: "tree"}))
	// Output: tree:1:29: <book> ends too soon: expected <author>
}

func ExampleSchema_DecodeEtree() {
	ctx, schema := context.Background(), shelfSchema()
	tree := etree.NewDocument()
	book := tree.CreateElement("book")
	book.CreateElement("title").SetText("Emma")
	book.CreateElement("author").SetText("Austen")
	doc, err := schema.DecodeEtree(ctx, tree, document.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := schema.EncodeJSON(os.Stdout, doc.Root, document.JSONOptions{}); err != nil {
		log.Fatal(err)
	}
	// Output: {"book":{"@lang":"en","title":"Emma","author":["Austen"]}}
}

// As a function, this follows the tree's own DOCTYPE.
func ExampleValidateEtree() {
	tree := etree.NewDocument()
	if err := tree.ReadFromString(shelfXML); err != nil {
		log.Fatal(err)
	}
	fmt.Println(document.ValidateEtree(context.Background(), tree, document.Options{}))
	tree.FindElement("//book").CreateAttr("colour", "red")
	_, err := document.DecodeEtree(context.Background(), tree, document.Options{})
	fmt.Println(diag.From(err)[0].Code)
	// Output:
	// <nil>
	// undeclared-attribute
}
