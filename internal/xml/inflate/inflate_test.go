package inflate

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

// sampleText has matches at every distance and of every length, runs, and bytes so rare that their words are long.
func sampleText(random *rand.Rand, size int) []byte {
	text := []byte("<a>")
	for len(text) < size {
		if random.IntN(3) > 0 {
			text = append(text, byte(random.ExpFloat64()*12))
			continue
		}
		distance := 1 + random.IntN(min(len(text), 2<<random.IntN(15)))
		for range 3 + random.IntN(2<<random.IntN(9)) {
			text = append(text, text[len(text)-distance])
		}
	}
	return text
}

var levels = []int{flate.HuffmanOnly, flate.NoCompression, flate.BestSpeed, flate.DefaultCompression, flate.BestCompression}

// deflated packs the pieces as one stream, and ends a block after each.
func deflated(t testing.TB, level int, pieces ...[]byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	w, err := flate.NewWriter(&packed, level)
	if err != nil {
		t.Fatal(err)
	}
	for _, piece := range pieces {
		_, _ = w.Write(piece) // a buffer takes everything
		_ = w.Flush()
	}
	_ = w.Close()
	return packed.Bytes()
}

// compare checks every path against compress/flate. Before a fault one may give a little more than the other, and a
// stream that is both damaged and cut short may be called either.
func compare(t *testing.T, packed []byte) {
	t.Helper()
	unread := bytes.NewReader(packed)
	want, wantErr := io.ReadAll(flate.NewReader(unread))
	var outcomes []string
	for _, path := range []string{"fast", "portable", "plain"} {
		d := newDecoder(bytes.NewReader(packed))
		d.portable = path == "portable"
		if path == "plain" {
			d.input.r = iotest.OneByteReader(d.input.r)
		}
		got, err := io.ReadAll(d)
		if (err == nil) != (wantErr == nil) || !bytes.HasPrefix(got, want) || err == nil && len(got) > len(want) {
			t.Fatalf("%s path: got %d bytes and %v, want %d and %v", path, len(got), err, len(want), wantErr)
		}
		if left := len(packed) - int(d.input.offset()); err == nil && left != unread.Len() {
			t.Fatalf("%s path: %d bytes are left, want %d", path, left, unread.Len())
		}
		outcomes = append(outcomes, fmt.Sprint(len(got), err))
	}
	if outcomes[0] != outcomes[1] || outcomes[0] != outcomes[2] {
		t.Fatalf("the paths differ: %q", outcomes)
	}
}

func TestInflatesAsTheLibraryDoes(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 0))
	for _, level := range levels {
		compare(t, deflated(t, level, sampleText(random, 3*outputSize), []byte("abcabcabc"), nil, make([]byte, 2*outputSize)))
	}
}

func TestRefusesAsTheLibraryDoes(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(2, 0))
	for _, level := range levels {
		whole := deflated(t, level, sampleText(random, 2000), []byte("abcabcabc"), sampleText(random, 500))
		for range 150 {
			compare(t, whole[:random.IntN(len(whole))])
			damaged := bytes.Clone(whole)
			damaged[random.IntN(1+random.IntN(len(whole)))] ^= 1 << random.IntN(8)
			compare(t, damaged)
		}
	}
}

func FuzzInflate(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 0))
	for _, level := range levels {
		f.Add(deflated(f, level, sampleText(random, 400), []byte("abcabcabc")))
	}
	f.Fuzz(compare)
}

func gzipped(text []byte) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	w.Name = "a.xml"
	_, _ = w.Write(text) // a builder takes everything
	_ = w.Close()
	return packed.String()
}

func TestGunzip(t *testing.T) {
	t.Parallel()
	one := gzipped([]byte("text"))
	flipped := func(i int) string { return one[:i] + string([]byte{one[i] ^ 1}) + one[i+1:] }
	// The second member starts with a match at distance 1, which would be in the first.
	reachesBack := one[:len("0123456789a.xml\x00")] + "\x03\x02\x00"
	withEveryField := func(damage uint16) string {
		header := one[:3] + "\x1E" + one[4:10] + "\x02\x00ab" + strings.Repeat("name", 200) + "\x00a comment\x00"
		sum := uint16(crc32.ChecksumIEEE([]byte(header))) + damage
		return string(binary.LittleEndian.AppendUint16([]byte(header), sum)) + one[len("0123456789a.xml\x00"):]
	}
	for _, c := range []struct {
		input, want string
		err         error
	}{
		{one + gzipped(nil) + one + "\x00\x00", "texttext", nil},
		{one + "\x00" + one, "text", gzip.ErrHeader},
		{one + "more than a header", "text", gzip.ErrHeader},
		{one + one[:3] + string([]byte{one[3] | 0x20}) + one[4:], "text", gzip.ErrHeader},
		{withEveryField(0), "text", nil},
		{one + withEveryField(1), "text", gzip.ErrHeader},
		{one + withEveryField(0)[:100], "text", io.ErrUnexpectedEOF},
		{one + one[:3], "text", io.ErrUnexpectedEOF},
		{one[:len(one)-8], "text", io.ErrUnexpectedEOF},
		{flipped(len(one) - 1), "text", gzip.ErrChecksum},
		{flipped(len(one) - 5), "text", gzip.ErrChecksum},
		{one + reachesBack, "text", flate.CorruptInputError(2)},
	} {
		r, err := Gunzip(strings.NewReader(c.input))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(r); string(got) != c.want || !errors.Is(err, c.err) {
			t.Errorf("%q: got %q and %v, want %q and %v", c.input, got, err, c.want, c.err)
		}
	}
}

// FuzzGunzip holds the reading of headers and trailers to that of the library, wherever that accepts a file.
func FuzzGunzip(f *testing.F) {
	f.Add([]byte(gzipped([]byte("text")) + gzipped(nil)))
	f.Fuzz(func(t *testing.T, packed []byte) {
		const most = 1 << 20
		read := func(r io.Reader, err error) ([]byte, error) {
			if err != nil {
				return nil, err
			}
			return io.ReadAll(io.LimitReader(r, most))
		}
		got, err := read(Gunzip(bytes.NewReader(packed)))
		want, libraryErr := read(gzip.NewReader(bytes.NewReader(packed)))
		mayBeReserved := errors.Is(err, gzip.ErrHeader)
		if libraryErr == nil && !mayBeReserved && !bytes.Equal(got, want) {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	})
}
