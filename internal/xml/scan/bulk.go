package scan

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
)

// This file has the loops that every byte goes through, in portable form. They take eight bytes at a time.
// A test of a word sets the top bit of the bytes that pass. It may be wrong about the bytes after the first that passes,
// so only that one is used.
const (
	ones = 0x0101010101010101
	tops = 0x8080808080808080
)

// word returns the eight bytes at buf[i], the first of them lowest.
func word(buf []byte, i int) uint64 { return binary.LittleEndian.Uint64(buf[i : i+8]) }

// zero tests for bytes of 0.
func zero(w uint64) uint64 { return (w - ones) &^ w & tops }

// below tests for bytes less than those of limit, which are at most 0x80.
func below(w, limit uint64) uint64 { return (w - limit) &^ w & tops }

// first returns the index of the first byte that passed a test.
func first(passed uint64) int { return bits.TrailingZeros64(passed) >> 3 }

// A stopSet is three bytes and all that are below a fourth, each repeated to the width of a vector.
type stopSet [4][16]byte

func newStopSet(a, b, c, limit byte) (set stopSet) {
	for i := range set[0] {
		set[0][i] = a
		set[1][i] = b
		set[2][i] = c
		set[3][i] = limit
	}
	return set
}

var (
	textStops = newStopSet('<', '&', ']', 1)
	// valueStops is indexed by the lowest bit of the quote, in which the two quotes differ.
	valueStops = [2]stopSet{'"' & 1: newStopSet('<', '&', '"', ' '), '\'' & 1: newStopSet('<', '&', '\'', ' ')}
)

// TextEnd returns the index of the first '<', '&', ']' or NUL at or after i in a scanner's buffer.
func TextEnd(buf []byte, i int) int { return stop(buf, i, &textStops) }

// ValueEnd returns the index of the first quote, '<', '&' or control character at or after i in a scanner's buffer.
func ValueEnd(buf []byte, i int, quote byte) int { return stop(buf, i, &valueStops[quote&1]) }

// SpaceEnd returns the index of the first byte at or after i in a scanner's buffer that is not white space.
// In clean text, white space is the bytes from 1 to ' '. A byte at a time, indentation took a tenth of validating PubMed.
func SpaceEnd(buf []byte, i int) int {
	for ; ; i += 8 {
		w := binary.LittleEndian.Uint64(buf[i:i+8]) - ones
		if passed := ((w + ones*(0x80-' ')) | w) & tops; passed != 0 {
			return i + bits.TrailingZeros64(passed)>>3
		}
	}
}

// stopByWords returns the index of the first byte of the set at or after i. There must be one, with padding after it.
func stopByWords(buf []byte, i int, set *stopSet) int {
	a := word(set[0][:], 0)
	b := word(set[1][:], 0)
	c := word(set[2][:], 0)
	limit := word(set[3][:], 0)
	for ; ; i += 8 {
		w := word(buf, i)
		if passed := zero(w^a) | zero(w^b) | zero(w^c) | below(w, limit); passed != 0 {
			return i + first(passed)
		}
	}
}

// characters counts the characters of valid UTF-8: the bytes that do not continue one.
// It goes over most of a file that has long lines, and so passes ASCII four words at a time.
func characters(text []byte) int {
	const blockSize = 32
	n := len(text)
	for ; len(text) >= blockSize; text = text[blockSize:] {
		block := (*[blockSize]byte)(text)[:]
		if (word(block, 0)|word(block, 8)|word(block, 16)|word(block, 24))&tops == 0 {
			continue
		}
		for i := 0; i < blockSize; i += 8 {
			w := word(block, i)
			n -= bits.OnesCount64(w &^ (w << 1) & tops)
		}
	}
	for _, c := range text {
		if !utf8.RuneStart(c) {
			n--
		}
	}
	return n
}

// legalByWords returns how much of text is whole UTF-8 characters that XML allows, up to the first carriage return.
func legalByWords(text []byte) int {
	i := 0
	for i < len(text) {
		if i+8 <= len(text) {
			w := word(text, i)
			odd := below(w, ones*' ') | w&tops
			if odd == 0 {
				i += 8
				continue
			}
			i += first(odd)
		}
		r, size := utf8.DecodeRune(text[i:])
		if !IsChar(r) || r == '\r' || r == utf8.RuneError && size == 1 {
			break
		}
		i += size
	}
	return i
}
