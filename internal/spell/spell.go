// Package spell words the parts that diagnostics share: "did you mean", and short lists of names.
package spell

import (
	"fmt"
	"strings"
)

// maxLength bounds the names that are compared, since the cost is the product of their lengths.
const maxLength = 100

// Closest returns the candidate that word most likely misspells, or "" if none is near. Ties go to the first.
func Closest(word string, candidates []string) string {
	if len(word) > maxLength {
		return ""
	}
	lower := []rune(strings.ToLower(word))
	best, limit := "", (len(lower)+1)/3
	for _, candidate := range candidates {
		if candidate == word || len(candidate) > maxLength {
			continue
		}
		other := []rune(strings.ToLower(candidate))
		if max(len(other)-len(lower), len(lower)-len(other)) > limit {
			continue
		}
		if d := distance(lower, other); d <= limit {
			best, limit = candidate, d-1
		}
	}
	return best
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			cost := 1
			if a[i] == b[j] {
				cost = 0
			}
			row[j+1] = min(old[j]+cost, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// shown is how many items a list names before it counts the rest.
const shown = 8

// Or returns "a, b or c". A long list ends in "or 12 others".
func Or(items []string) string { return join(items, "or") }

// And returns "a, b and c". A long list ends in "and 12 others".
func And(items []string) string { return join(items, "and") }

func join(items []string, word string) string {
	n := len(items)
	switch {
	case n <= 1:
		return strings.Join(items, "")
	case n > shown+1:
		return fmt.Sprintf("%s %s %d others", strings.Join(items[:shown], ", "), word, n-shown)
	}
	return strings.Join(items[:n-1], ", ") + " " + word + " " + items[n-1]
}
