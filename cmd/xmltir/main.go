// Command xmltir treats a DTD as a set of types: it validates XML, converts it, and runs transformers that are checked
// against their DTDs. Run "xmltir help" for its commands.
package main

import "os"

func main() {
	os.Exit(newApp(os.Stdin, os.Stdout, os.Stderr).run(os.Args[1:]))
}
