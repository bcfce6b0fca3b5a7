package main

import (
	"strconv"
	"strings"
)

// This file generates the inputs of the growth rows.

// files are texts by the names that the rows' commands know them by.
type files map[string]string

// numbered joins n copies of a pattern, with each copy's number in place of every $.
func numbered(n int, pattern, separator string) string {
	var text strings.Builder
	for i := range n {
		if i > 0 {
			text.WriteString(separator)
		}
		text.WriteString(strings.ReplaceAll(pattern, "$", strconv.Itoa(i)))
	}
	return text.String()
}

// withDTD returns a DTD whose root is r, the same with one more element, a document, and a rewrite of all its text.
func withDTD(dtd, root string) files {
	return files{
		"d.dtd":     dtd,
		"wider.dtd": dtd + "\n<!ELEMENT more EMPTY>",
		"d.xml":     `<!DOCTYPE r SYSTEM "d.dtd">` + "\n" + root + "\n",
		"rewrite.tir": `import "d.dtd" as D
rewrite f from D to D { \(s : String) . upper s }
main : D.r -> D.r = f
`,
	}
}

func danglingReferences(n int) files {
	return withDTD("<!ELEMENT r (e*)><!ELEMENT e EMPTY><!ATTLIST e id ID #REQUIRED to IDREF #IMPLIED>",
		"<r>"+numbered(n, `<e id="i$" to="j$"/>`, "\n")+"</r>")
}

func undeclaredElements(n int) files {
	return withDTD("<!ELEMENT r ("+numbered(n, "e$", "|")+")*>\n"+numbered(n, "<!ELEMENT e$ (#PCDATA)>", "\n"),
		"<r>"+numbered(n, "<f$/>", "\n")+"</r>")
}

func longEnumeration(n int) files {
	return withDTD("<!ELEMENT r (e*)><!ELEMENT e EMPTY>\n<!ATTLIST e a ("+numbered(n, "v$", "|")+") #REQUIRED>",
		"<r>"+numbered(n, `<e a="v$"/>`, "\n")+"</r>")
}

func manyAttributes(n int) files {
	inputs := withDTD("<!ELEMENT r EMPTY>\n<!ATTLIST r "+numbered(n, "a$ CDATA #IMPLIED", "\n")+">",
		"<r "+numbered(n, `a$="v"`, " ")+"/>")
	inputs["d.json"] = `{"r":{` + numbered(n, `"@a$":"v"`, ",") + "}}\n"
	return inputs
}

func nestedGroups(n int) files {
	return withDTD("<!ELEMENT r "+strings.Repeat("(e,", n)+"e"+strings.Repeat(")?", n)+"><!ELEMENT e EMPTY>", "<r><e/></r>")
}

func anyElements(n int) files {
	return withDTD("<!ELEMENT r ANY>\n"+numbered(n, "<!ELEMENT e$ ANY>", "\n"), "<r><e0/></r>")
}

func unknownNames(n int) files {
	return files{"p.tir": numbered(n, "value$ = valeu$", "\n") + "\nmain = 0\n"}
}

// These programs have their size in place of $.
const (
	concatFoldr = `main = length (foldr (\i a . show i ++ "," ++ a) "" (range 1 $))`
	appendFoldl = `main = count (foldl (\a i . a ++ [i]) [] (range 1 $))`
	padLeft     = `main = length (padLeft $ (chr 32) "x")`
	substrings  = `s = concat (replicate $ "é")
main = count (filter (\i . substring i 1 s == "x") (range 1 $))`
)

func program(source string) func(n int) files {
	return func(n int) files {
		return files{"p.tir": strings.ReplaceAll(source, "$", strconv.Itoa(n)) + "\n"}
	}
}

// These programs list the names of a document's roms, one to a line.
const (
	csvByFold      = `main = \(l : D.r) . foldl (\a r . a ++ default "" (r@name) ++ "\n") "" (l//rom)`
	csvByRecursion = `rows = { \[] . ""; \(r :: rest) . default "" (r@name) ++ "\n" ++ rows rest }
main = \(l : D.r) . rows (l//rom)`
)

// These ask each rom where it stands.
const (
	numberedByPosition = `main = \(l : D.r) . update (\r . r with @name = show (position r)) (l/rom) l`
	neighbours         = `main = \(l : D.r) . (count (l/rom/following-sibling::rom), count (l/rom[./preceding-sibling::rom[1]@name]), count (l/rom[../rom[1]]))`
)

func roms(source string) func(n int) files {
	return func(n int) files {
		inputs := withDTD("<!ELEMENT r (rom*)><!ELEMENT rom EMPTY><!ATTLIST rom name CDATA #IMPLIED>",
			"<r>"+numbered(n, `<rom name="track number $.vgz"/>`, "\n")+"</r>")
		inputs["p.tir"] = `import "d.dtd" as D` + "\n" + source + "\n"
		return inputs
	}
}
