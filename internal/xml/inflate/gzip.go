// Package inflate reads gzip files (RFC 1952) and the DEFLATE streams in them (RFC 1951). It takes and refuses what
// compress/gzip does, with the same errors, but like gzip itself refuses reserved flags and takes names of any length.
// It exists because inflating was two thirds of validating a gzipped file.
//
// Like the parser, it has two tiers. The plain path (block.go, code.go) goes a bit at a time, and knows every rule.
// The fast path (fast.go) looks the usual symbols up in tables, and leaves any other to the plain one.
package inflate

import (
	"compress/gzip"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

// Gunzip returns a reader of what a gzip file holds. Like gzip itself, it joins the members of the file, and ignores
// zeros after the last, with which tapes and some archivers fill a block.
func Gunzip(r io.Reader) (io.Reader, error) {
	g := &gunzipper{member: newDecoder(r)}
	if err := g.startMember(); err != nil {
		return nil, err
	}
	return g, nil
}

type gunzipper struct {
	member *decoder
	sum    uint32 // of the member so far
	size   uint32
	err    error
}

func (g *gunzipper) Read(p []byte) (int, error) {
	for g.err == nil {
		n, err := g.member.Read(p)
		g.sum = crc32.Update(g.sum, crc32.IEEETable, p[:n])
		g.size += uint32(n)
		if err != io.EOF { //nolint:errorlint // only the bare value is an orderly end
			return n, err
		}
		g.err = g.checkTrailer()
		if g.err == nil {
			g.err = g.nextMember()
		}
	}
	return 0, g.err
}

func (g *gunzipper) startMember() error {
	err := skipHeader(&g.member.input)
	g.member.start()
	g.sum = 0
	g.size = 0
	return err
}

func (g *gunzipper) checkTrailer() error {
	var trailer [8]byte
	if _, err := io.ReadFull(&g.member.input, trailer[:]); err != nil {
		return unexpected(err)
	}
	if binary.LittleEndian.Uint32(trailer[:4]) != g.sum || binary.LittleEndian.Uint32(trailer[4:]) != g.size {
		return gzip.ErrChecksum
	}
	return nil
}

// nextMember starts on the next member, or returns io.EOF if there is none.
func (g *gunzipper) nextMember() error {
	next, err := g.member.input.peek()
	if err != nil {
		return err
	}
	if next[0] == 0 {
		return g.skipPadding()
	}
	return unexpected(g.startMember())
}

// skipPadding returns io.EOF if only zeros are left.
func (g *gunzipper) skipPadding() error {
	for {
		c, err := g.member.input.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			return gzip.ErrHeader
		}
	}
}

// unexpected returns the error for a read at a place where the input may not end.
func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}
