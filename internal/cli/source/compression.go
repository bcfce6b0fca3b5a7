package source

// This file knows the compressions by their first bytes, and unpacks them.

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/xml/disk"
	"github.com/xmltir/xmltir/internal/xml/inflate"
	"github.com/xmltir/xmltir/internal/xml/scan"
)

const (
	codeBadCompression diag.Code = "bad-compression"
	codeWindowLimit    diag.Code = "window-limit"
)

// mostWindow bounds the memory that a few bytes of a header can make a decompressor ask for. It is the limit of the
// zstd command, and twice what the highest preset of xz needs.
const mostWindow = 128 << 20

var errWindow = errors.New("the window is too large")

// A compression is a format in which one file is packed.
type compression struct {
	name      string
	extension string
	starts    func(head []byte) bool
	newReader func(packed *bufio.Reader) (io.Reader, error)
}

var (
	gzipCompression = &compression{
		name: "gzip", extension: ".gz", starts: hasPrefix("\x1f\x8b"),
		newReader: func(packed *bufio.Reader) (io.Reader, error) { return inflate.Gunzip(packed) },
	}
	xzCompression    = &compression{name: "xz", extension: ".xz", starts: hasPrefix("\xfd7zXZ\x00"), newReader: newXZReader}
	bzip2Compression = &compression{
		name: "bzip2", extension: ".bz2", starts: startsLikeBzip2,
		newReader: func(packed *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(packed), nil },
	}
	zstdCompression = &compression{name: "zstd", extension: ".zst", starts: startsLikeZstd, newReader: newZstdReader}

	compressions = []*compression{gzipCompression, xzCompression, bzip2Compression, zstdCompression}
)

// magicSize is how many bytes tell every compression.
const magicSize = 10

func hasPrefix(magic string) func([]byte) bool {
	return func(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }
}

// startsLikeBzip2 looks past "BZh" and the level, which could be text, for the mark of a block or of the end.
func startsLikeBzip2(head []byte) bool {
	if len(head) < magicSize || !bytes.HasPrefix(head, []byte("BZh")) {
		return false
	}
	mark := string(head[len("BZh9"):magicSize])
	return mark == "1AY&SY" || mark == "\x17\x72\x45\x38\x50\x90"
}

// startsLikeZstd also takes a skippable frame, with which pzstd starts a file.
func startsLikeZstd(head []byte) bool {
	isSkippable := len(head) >= 4 && head[0]&0xF0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
	return isSkippable || bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd"))
}

// newZstdReader starts no goroutine, so the reader needs no closing.
func newZstdReader(packed *bufio.Reader) (io.Reader, error) {
	return zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostWindow))
}

// compressionOf returns the compression of the file that starts with head, or nil.
func compressionOf(head []byte) *compression {
	i := slices.IndexFunc(compressions, func(c *compression) bool { return c.starts(head) })
	if i < 0 {
		return nil
	}
	return compressions[i]
}

// Compression returns the usual extension of the compression that a file on the disk has, such as ".xz", whatever the
// file is called. It returns "" if there is none, or the file cannot be read.
func Compression(path string) string {
	file, _, err := openRegular(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	if c := compressionOf(readHead(file, magicSize)); c != nil {
		return c.extension
	}
	return ""
}

// UnpackedName returns a file's name without the extension that marks it as compressed.
func UnpackedName(name string) string {
	for _, c := range compressions {
		if unpacked, ok := strings.CutSuffix(name, c.extension); ok {
			return unpacked
		}
	}
	return name
}

var errNotRegular = errors.New("it is not a regular file")

// openRegular opens a file unless it is a pipe or a device, from which looking would take bytes away.
func openRegular(path string) (file *os.File, size int64, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, 0, err
	}
	if !info.Mode().IsRegular() {
		return nil, 0, errNotRegular
	}
	file, err = disk.Open(path)
	return file, info.Size(), err
}

// readHead returns the first n bytes of a reader, or as many as can be read.
func readHead(r io.Reader, n int) []byte {
	head := make([]byte, n)
	n, _ = io.ReadFull(r, head) // whoever goes on to read the file meets the error again
	return head[:n]
}

// unpack returns a reader of what packed holds. Its errors are diagnostics, but for io.EOF and a failure of the disk.
func (c *compression) unpack(packed io.Reader) io.Reader {
	const bufferSize = 64 << 10
	r, err := c.newReader(bufio.NewReaderSize(packed, bufferSize))
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return &decompressor{format: c, r: r, err: c.explain(err)}
}

// A decompressor words the errors of a library's reader, and reads no more after one.
type decompressor struct {
	format *compression
	r      io.Reader
	err    error
}

func (d *decompressor) Read(p []byte) (int, error) {
	if d.err != nil {
		return 0, d.err
	}
	n, err := d.r.Read(p)
	d.err = d.format.explain(err)
	return n, d.err
}

func (c *compression) explain(err error) error {
	_, isOfDisk := errors.AsType[*fs.PathError](err)
	_, isExplained := errors.AsType[*diag.Diagnostic](err)
	code := codeBadCompression
	if c == gzipCompression {
		code = scan.CodeBadGzip // as from the libraries, which read gzip themselves
	}
	switch {
	case err == nil || err == io.EOF || isOfDisk || isExplained: //nolint:errorlint // only the bare value is an orderly end
		return err
	case errors.Is(err, errWindow), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		d := diag.New(diag.NoVerdict, codeWindowLimit, "the %s stream needs a window of more than %d MiB, which is a fixed limit", c.name, mostWindow>>20)
		return d.AddHint("if the input is trusted, unpack it with %s and pipe it in", c.name)
	case errors.Is(err, io.ErrUnexpectedEOF):
		d := cutShort(code, c.name+" stream")
		d.Cause = err
		return d
	}
	return diag.New(diag.Malformed, code, "the %s stream is damaged: %v", c.name, err)
}

func cutShort(code diag.Code, what string) *diag.Diagnostic {
	return diag.New(diag.Malformed, code, "the %s is cut short", what).AddHint("the file is incomplete: copy or download it again")
}

// unpacked returns a reader of a file's bytes, less their compression if they have one.
func unpacked(file io.Reader) io.Reader {
	head := readHead(file, magicSize)
	whole := io.MultiReader(bytes.NewReader(head), file)
	if c := compressionOf(head); c != nil {
		return c.unpack(whole)
	}
	return whole
}

// Unpack returns the body of a document less its compression. It reads nothing until it is read itself.
func Unpack(body io.ReadCloser) io.ReadCloser { return &unpacker{body: body} }

// UnpackAhead is [Unpack], with a goroutine of its own for the decompressor, if there is one. Close waits for that,
// so the body should not be a pipe.
func UnpackAhead(body io.ReadCloser) io.ReadCloser { return &unpacker{body: body, ahead: true} }

type unpacker struct {
	ahead bool
	body  io.ReadCloser
	r     io.Reader // nil until the first read
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.r == nil {
		u.r = u.start()
	}
	return u.r.Read(p)
}

func (u *unpacker) start() io.Reader {
	// The first read is as large as the scanner's own would be, so that looking costs no system call.
	const firstRead = 1 << 10
	head := make([]byte, firstRead)
	n, err := io.ReadAtLeast(u.body, head, magicSize)
	head = head[:n]
	var rest io.Reader = u.body
	switch {
	case err == io.ErrUnexpectedEOF: // the bare value is ReadAtLeast's word for a short file
		rest = failingReader{io.EOF}
	case err != nil:
		rest = failingReader{err}
	}
	whole := io.MultiReader(bytes.NewReader(head), rest)
	if startsLikeZip(head) || startsLikeTar(head) {
		d := diag.New(diag.NoVerdict, diag.CodeIO, "cannot read an archive here")
		return failingReader{d.AddHint("an archive is read as a folder is: give its path, or that of a member such as week.zip/a.xml")}
	}
	switch c := compressionOf(head); {
	case c == nil:
		return whole
	case u.ahead:
		return inBackground(c.unpack(whole))
	default:
		return c.unpack(whole)
	}
}

func (u *unpacker) Close() error {
	if b, ok := u.r.(*background); ok {
		b.stop()
	}
	u.r = failingReader{fs.ErrClosed}
	return u.body.Close()
}

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }
