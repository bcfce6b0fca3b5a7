// Package check infers the types of a program and translates it to the terms of package ir. Rules, figures and
// sections are those of Shields, Static Types for Dynamic Documents (2001). Package typesys is its public face.
//
// Package load reads the files, and package unify makes types equal. The work here has four parts:
//
//   - Names. module.go and declare.go give each its place, names.go finds them, and written.go reads written types.
//   - Inference walks terms (infer.go) and patterns (pattern.go). It unifies what it can at once, and raises a constraint
//     for the rest. The constraint's witness is a hole in the translation, which solving fills.
//   - Solving (solve.go) wakes a constraint when a variable that it waits on is bound. What each class of constraint
//     means is in a file class_*.go; start at class.go. Rewrites have a checker of their own, in rewrite.go;
//     layer.go, layering.go and edition.go make one extend another.
//   - At the end of a definition (scope.go), what still waits takes a default (defaults.go), joins the definition's
//     scheme (generalise.go), or must follow from its signature (entail.go).
//
// An error never stops the walk. The types that it touched become Unknown, which agrees with every type and ends every
// constraint, so that one mistake gives one message.
package check
