// Package progen tests the guarantee that a checked program never goes wrong. It generates well-typed programs over
// the whole language, each with its own DTDs, modules and input, and judges what the product makes of them and of
// their mutants.
//
// Some programs import libraries of rewrites, which they and other libraries extend or override; see traces.go.
// Some read documents, as the input or by `arg`, at a sum of elements of both DTDs.
//
// A form of the language is one function that returns an expr: its source, its type, and its meaning as a Go closure
// over naive values. Those closures are the reference interpreter. It is strict, erases staging, finds a member of a
// row by the name of its type, and shares no code with the product: only judge.go and decode.go import that. Every
// generated term is total, so strictness does not change its value.
//
// # Oracles
//
// A program must meet no internal error, and give the reference's type and value. Its value must have the type that was
// inferred. A document that it writes must be valid under the DOCTYPE that it carries, for our validator and for RXP,
// and read back as the same value, unless the reference finds its IDs at fault. A mutant may be refused. If it is not, the
// oracles that need no reference hold for it.
//
// # Running
//
// TestGeneratedPrograms in package eval judges a fixed range of seeds. Its flags choose others:
//
//	go test ./eval -run GeneratedPrograms -v -timeout 0 -progen.for 20m   # fresh seeds
//	go test ./eval -run GeneratedPrograms -progen.seed 1234               # one program again
//
// A failure prints the seed, and the files of a shrunk program as a txtar archive, and the run goes on. Keep that archive
// as the regression test, since any change to the generator gives each seed another program.
//
// # Adding a feature of the language
//
// Write a method of gen, and list it in one of the tables of allForms:
//
//   - A producer makes a term of a type that is asked for, as a literal or a conversion does. See fromModule.
//   - A step takes a term and gives one of whatever type follows, as a path or a rewrite does. See rewritten.
//   - A context surrounds a term and keeps its type, as a let, a match or a splice does. See let.
//
// A producer or step returns nil for a type that it does not suit. Get subterms from g.term, and bind variables with
// g.with, so that the feature mixes with all the others. Then give g.unary, g.binary or g.form the type, the meaning and
// the pieces of source. Pass subterms and types as pieces, not as strings, since mutation and shrinking replace them in
// place. For the same reason a meaning must ask its subterms for their values each time that it runs. Take that meaning
// from the manual and not from the evaluator, and draw random numbers from g alone.
//
// A new kind of type also needs a case in types.go, a way to build it in construct.go, and a way to read its values in
// decode.go.
//
// Then run with -progen.complete, which fails if the checker refuses a generated program. Last, break the feature in
// the product, and see that the test fails.
package progen
