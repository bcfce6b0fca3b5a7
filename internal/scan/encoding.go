package scan

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"
)

// The names by which a source knows the Unicode encodings. Any other goes by its declared name.
const (
	nameUTF8  = "UTF-8"
	nameUTF16 = "UTF-16"
	nameUTF32 = "UTF-32"
)

// headSize bounds the search for the declared encoding. An XML declaration is a few dozen bytes.
const headSize = 1024

// errUndecodable is bytes that mean nothing in the input's encoding.
var errUndecodable = errors.New("undecodable bytes")

// signatures are the first bytes that settle an encoding: XML 1.0, appendix F.
var signatures = []struct {
	prefix string
	isMark bool // a byte-order mark, which is not part of the text
	name   string
	units  transform.Transformer
}{
	{"\xEF\xBB\xBF", true, nameUTF8, nil},
	{"\x00\x00\xFE\xFF", true, nameUTF32, units{size: 4, order: binary.BigEndian}},
	{"\xFF\xFE\x00\x00", true, nameUTF32, units{size: 4, order: binary.LittleEndian}},
	{"\xFE\xFF", true, nameUTF16, units{size: 2, order: binary.BigEndian}},
	{"\xFF\xFE", true, nameUTF16, units{size: 2, order: binary.LittleEndian}},
	{"\x00\x00\x00<", false, nameUTF32, units{size: 4, order: binary.BigEndian}},
	{"<\x00\x00\x00", false, nameUTF32, units{size: 4, order: binary.LittleEndian}},
	{"\x00<\x00", false, nameUTF16, units{size: 2, order: binary.BigEndian}},
	{"<\x00", false, nameUTF16, units{size: 2, order: binary.LittleEndian}},
}

// detect looks at the first bytes, and puts the gzip reader and the decoder that they call for in front of s.r.
func (s *source) detect() error {
	var err error
	head := s.readHead()
	if s.gzip = bytes.HasPrefix(head, []byte("\x1F\x8B")); s.gzip {
		if s.r, err = gzip.NewReader(s.r); err != nil {
			return err
		}
		s.r = &watchedReader{r: s.r}
		head = s.readHead()
	}
	for _, sig := range signatures {
		if !bytes.HasPrefix(head, []byte(sig.prefix)) {
			continue
		}
		s.encoding, s.settled = sig.name, true
		if sig.isMark {
			_, err = io.CopyN(io.Discard, s.r, int64(len(sig.prefix)))
		}
		if sig.units != nil {
			s.r = transform.NewReader(&gatherer{r: s.r}, sig.units)
		}
		return err
	}
	if bytes.HasPrefix(head, []byte(ebcdicStart)) {
		if head, err = charmap.CodePage037.NewDecoder().Bytes(head); err != nil {
			return err
		}
	}
	s.encoding = nameUTF8
	label := declaredEncoding(head)
	s.settled = label != ""
	if name, legacy := lookup(label); legacy != nil {
		s.encoding = name
		s.r = transform.NewReader(&gatherer{r: s.r}, legacy.NewDecoder())
		// A decoder gives U+FFFD for bytes that it cannot read, and only GB18030 has a way to write that character.
		s.lossy = name != "GB18030"
	}
	return nil
}

// A gatherer buffers a file once that has proved large. A decoder reads 4 KiB at a time, and so many system calls took
// a seventh of the time for a large file in Latin-1.
type gatherer struct {
	r    io.Reader
	read int
}

func (g *gatherer) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	if g.read < window {
		if g.read += n; g.read >= window {
			g.r = bufio.NewReaderSize(g.r, window)
		}
	}
	return n, err
}

// ebcdicStart is "<?xm" in EBCDIC.
const ebcdicStart = "\x4C\x6F\xA7\x94"

// readHead returns the first bytes of s.r, as far as the end of an XML declaration, and leaves them to be read again.
func (s *source) readHead() []byte {
	head := make([]byte, 0, headSize)
	for len(head) < 4 || len(head) < headSize && inDeclaration(head) {
		n, err := s.r.Read(head[len(head):headSize])
		if head = head[:len(head)+n]; err != nil {
			break // it comes again after the head
		}
	}
	s.r = io.MultiReader(bytes.NewReader(head), s.r)
	return head
}

func inDeclaration(head []byte) bool {
	return bytes.HasPrefix(head, []byte("<?xm")) && bytes.IndexByte(head, '>') < 0 || bytes.HasPrefix(head, []byte(ebcdicStart))
}

// declaredEncoding picks the encoding's name out of an XML declaration. The scanner checks the syntax later.
func declaredEncoding(head []byte) string {
	declaration, _, _ := bytes.Cut(head, []byte(">"))
	_, rest, found := bytes.Cut(declaration, []byte("encoding"))
	if !found || !bytes.HasPrefix(head, []byte("<?xml")) || !IsSpace(head[len("<?xml")]) {
		return ""
	}
	rest = bytes.TrimLeft(rest, " \t\r\n=\"'")
	return string(rest[:max(0, bytes.IndexAny(rest, `"'`))])
}

// lookup returns the usual name of the encoding that a label stands for, or "" if it is unknown.
// For an encoding other than Unicode's own, it also returns the means to read it.
func lookup(label string) (name string, legacy encoding.Encoding) {
	switch strings.ToUpper(strings.ReplaceAll(strings.ReplaceAll(label, "-", ""), "_", "")) {
	case "":
		return "", nil
	case "UTF8":
		return nameUTF8, nil
	case "UTF16", "UTF16LE", "UTF16BE", "UCS2", "ISO10646UCS2", "UNICODE":
		return nameUTF16, nil
	case "UTF32", "UTF32LE", "UTF32BE", "UCS4", "ISO10646UCS4":
		return nameUTF32, nil
	case "ASCII":
		label = "US-ASCII"
	case "LATIN1", "ISO88591":
		label = "ISO-8859-1" // which the web's list of labels would take for windows-1252
	case "LATIN9":
		label = "ISO-8859-15"
	case "CP932", "SHIFTJIS":
		label = "Shift_JIS"
	case "CP936":
		label = "GBK"
	case "CP949", "EUCKR":
		label = "EUC-KR"
	case "CP950":
		label = "Big5"
	case "EUCJP":
		label = "EUC-JP"
	case "MACROMAN":
		label = "macintosh"
	}
	legacy, err := ianaindex.IANA.Encoding(label)
	if err != nil || legacy == nil {
		if legacy, err = htmlindex.Get(label); err != nil || legacy == encoding.Replacement {
			return "", nil
		}
	}
	if name, err = ianaindex.MIME.Name(legacy); err != nil {
		return "", nil
	}
	if strings.HasPrefix(name, "UTF-") {
		return lookup(name)
	}
	return name, legacy
}

// units decodes UTF-16 or UTF-32. The decoders of x/text would pass off a lone surrogate as U+FFFD.
type units struct {
	transform.NopResetter
	size  int
	order binary.ByteOrder
}

// Transform implements [transform.Transformer].
func (u units) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if u.size == 2 {
			n := u.copyASCII(dst[nDst:], src[nSrc:])
			if nDst, nSrc = nDst+n, nSrc+2*n; nSrc == len(src) {
				break
			}
		}
		r, size := u.decode(src[nSrc:])
		switch {
		case size == 0 && !atEOF:
			return nDst, nSrc, transform.ErrShortSrc
		case size == 0 || !utf8.ValidRune(r):
			return nDst, nSrc, errUndecodable
		case nDst+utf8.RuneLen(r) > len(dst):
			return nDst, nSrc, transform.ErrShortDst
		}
		nDst += utf8.EncodeRune(dst[nDst:], r)
		nSrc += size
	}
	return nDst, nSrc, nil
}

// copyASCII decodes UTF-16 four characters at a time for as long as they are ASCII, and returns how many that was.
// With the gatherer, it makes a MAME list in UTF-16 three times as fast.
func (u units) copyASCII(dst, src []byte) int {
	shift, n := 0, 0
	if u.order == binary.BigEndian {
		shift = 8
	}
	for ; n+4 <= len(dst) && 2*n+8 <= len(src); n += 4 {
		w := word(src, 2*n)
		if w&^(0x007F007F007F007F<<shift) != 0 {
			break
		}
		w >>= shift
		dst[n], dst[n+1], dst[n+2], dst[n+3] = byte(w), byte(w>>16), byte(w>>32), byte(w>>48)
	}
	return n
}

// decode returns the first character of src, which may be no valid one, and its size, which is 0 if it is cut short.
func (u units) decode(src []byte) (r rune, size int) {
	switch {
	case len(src) < u.size:
		return 0, 0
	case u.size == 4:
		return rune(u.order.Uint32(src)), 4
	}
	if r = rune(u.order.Uint16(src)); !utf16.IsSurrogate(r) {
		return r, 2
	}
	if len(src) < 4 {
		return 0, 0
	}
	if pair := utf16.DecodeRune(r, rune(u.order.Uint16(src[2:]))); pair != utf8.RuneError {
		return pair, 4
	}
	return r, 2
}
