package scan

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
)

// The classes of an ASCII byte.
const (
	space     = 1 << iota // [3] S
	nameStart             // [4] NameStartChar
	nameChar              // [4a] NameChar
)

var classes = func() (table [256]uint8) {
	for c := range table {
		switch {
		case c == ' ' || c == '\t' || c == '\n' || c == '\r':
			table[c] = space
		case c == ':' || c == '_' || 'A' <= c && c <= 'Z' || 'a' <= c && c <= 'z':
			table[c] = nameStart | nameChar
		case c == '-' || c == '.' || '0' <= c && c <= '9':
			table[c] = nameChar
		}
	}
	return table
}()

// IsSpace reports whether c is white space: [3] S.
func IsSpace(c byte) bool { return classes[c]&space != 0 }

// IsASCIINameStart reports whether c is an ASCII character that may start a name.
func IsASCIINameStart(c byte) bool { return classes[c]&nameStart != 0 }

// IsASCIINameChar reports whether c is an ASCII character that may stand in a name.
func IsASCIINameChar(c byte) bool { return classes[c]&nameChar != 0 }

// IsChar reports whether a document may hold r: [2] Char.
func IsChar(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return r <= 0xD7FF || 0xE000 <= r && r <= 0xFFFD || 0x10000 <= r && r <= utf8.MaxRune
}

// IsNameStart reports whether r may start a name: [4] NameStartChar.
func IsNameStart(r rune) bool {
	switch {
	case r < utf8.RuneSelf:
		return r >= 0 && classes[r]&nameStart != 0
	case r <= 0x2FF:
		return r >= 0xC0 && r != 0xD7 && r != 0xF7
	case r <= 0x1FFF:
		return r >= 0x370 && r != 0x37E
	}
	return r == 0x200C || r == 0x200D || 0x2070 <= r && r <= 0x218F || 0x2C00 <= r && r <= 0x2FEF ||
		0x3001 <= r && r <= 0xD7FF || 0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r <= 0xFFFD || 0x10000 <= r && r <= 0xEFFFF
}

// IsNameChar reports whether r may stand in a name: [4a] NameChar.
func IsNameChar(r rune) bool {
	if r < utf8.RuneSelf {
		return r >= 0 && classes[r]&nameChar != 0
	}
	return IsNameStart(r) || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// IsName reports whether s is a name: [5] Name.
func IsName(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return IsNameStart(first) && IsNmtoken(s)
}

// IsNmtoken reports whether s is a name token: [7] Nmtoken.
func IsNmtoken(s string) bool {
	for _, r := range s {
		if !IsNameChar(r) {
			return false
		}
	}
	return s != "" && utf8.ValidString(s)
}

// Predefined returns the character that one of the five predefined entities stands for, or 0 for any other name.
func Predefined(name []byte) byte {
	switch string(name) {
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "amp":
		return '&'
	case "apos":
		return '\''
	case "quot":
		return '"'
	}
	return 0
}

// Scanning goes eight bytes at a time. A test of a word sets the top bit of the bytes that pass. It may be wrong about
// the bytes after the first that passes, so only that one is used.
const (
	ones = 0x0101010101010101
	tops = 0x8080808080808080
)

// Word returns the eight bytes at buf[i], the first of them lowest.
func Word(buf []byte, i int) uint64 { return binary.LittleEndian.Uint64(buf[i : i+8]) }

// below tests for bytes less than c, which is at most 0x80.
func below(w uint64, c byte) uint64 { return (w - ones*uint64(c)) &^ w & tops }

// equal tests for the byte c.
func equal(w uint64, c byte) uint64 { return below(w^ones*uint64(c), 1) }

// first returns the index of the first byte that passed a test.
func first(passed uint64) int { return bits.TrailingZeros64(passed) >> 3 }

// TextEnd returns the index of the first '<', '&', ']' or NUL at or after i in a scanner's buffer.
func TextEnd(buf []byte, i int) int {
	for ; ; i += 8 {
		w := Word(buf, i)
		if stop := equal(w, '<') | equal(w, '&') | equal(w, ']') | below(w, 1); stop != 0 {
			return i + first(stop)
		}
	}
}

// ValueEnd returns the index of the first quote, '<', '&' or control character at or after i in a scanner's buffer.
func ValueEnd(buf []byte, i int, quote byte) int {
	for ; ; i += 8 {
		w := Word(buf, i)
		if stop := equal(w, quote) | equal(w, '<') | equal(w, '&') | below(w, ' '); stop != 0 {
			return i + first(stop)
		}
	}
}

// characters counts the characters of valid UTF-8: the bytes that do not continue one.
func characters(text []byte) int {
	n, i := len(text), 0
	for ; i+8 <= len(text); i += 8 {
		w := Word(text, i)
		n -= bits.OnesCount64(w &^ (w << 1) & tops)
	}
	for _, c := range text[i:] {
		if !utf8.RuneStart(c) {
			n--
		}
	}
	return n
}

// legalPrefix returns how much of text is whole UTF-8 characters that XML allows, up to the first carriage return.
func legalPrefix(text []byte) int {
	i := legalBlocks(text)
	for i < len(text) {
		if i+8 <= len(text) {
			w := Word(text, i)
			odd := below(w, ' ') | w&tops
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

func legalBlocks([]byte) int { return 0 }
