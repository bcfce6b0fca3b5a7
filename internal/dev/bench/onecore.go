package main

import "strings"

// oneCoreRows are for what validate costs beside reading valid content: starting, and each file of a batch.
// They also hold --well-formed to the speed of validating.
func oneCoreRows() []row {
	const noise = 1.05 // the two do nearly the same work
	return []row{
		{name: "validate-mame-folder", commands: validatingFolder("mame"), faster: 8, memory: 32 * megabyte},
		{name: "validate-tiny", commands: validatingTiny, faster: 0.75, generated: true},
		{name: "well-formed-pubmed", commands: checkingSyntax("pubmed.xml"), slower: noise, memory: 32 * megabyte},
		{name: "well-formed-kanjidic2", commands: checkingSyntax("kanjidic2.xml"), slower: noise, memory: 32 * megabyte},
		{name: "well-formed-vgmplay", commands: checkingSyntax("mame/vgmplay.xml"), slower: noise, memory: 32 * megabyte},
	}
}

// validatingFolder gives xmltir a folder, and the peers its files.
func validatingFolder(folder string) func(*bench) ([]command, error) {
	return func(b *bench) ([]command, error) {
		commands, err := validating(folder + "/*.xml")(b)
		if err != nil {
			return nil, err
		}
		commands[0] = b.ours("validate", folder)
		return commands, nil
	}
}

func validatingTiny(b *bench) ([]command, error) {
	file, err := b.write("tiny.xml", strings.NewReader("<!DOCTYPE a [<!ELEMENT a (#PCDATA)>]><a>text</a>\n"))
	ours := b.ours("validate", file)
	ours.folder = b.scratch
	xmllint := command{label: "xmllint", args: []string{"xmllint", "--nonet", "--noout", "--valid", file}, folder: b.scratch}
	return []command{ours, xmllint}, err
}

// checkingSyntax compares validate with --well-formed and without.
func checkingSyntax(file string) func(*bench) ([]command, error) {
	return func(b *bench) ([]command, error) {
		validate := b.ours("validate", file)
		validate.label = "validating"
		return []command{b.ours("validate", "--well-formed", file), validate}, nil
	}
}
