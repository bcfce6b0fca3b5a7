package inflate

// This file passes over the header of a member: RFC 1952, section 2.3.

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"io"
)

const (
	headerStart = "\x1F\x8B\x08" // the two marks of gzip, and DEFLATE as the method
	fixedSize   = 10
	flagsOffset = 3
)

// The flags that announce more fields.
const (
	hasChecksum   = 0x02
	hasExtra      = 0x04
	hasName       = 0x08
	hasComment    = 0x10
	reservedFlags = 0xE0 // these may announce a field that would be misread, so they are errors
)

// skipHeader returns io.EOF if the input is empty.
func skipHeader(in *input) error {
	sum := crc32.NewIEEE()
	header := io.TeeReader(in, sum)
	var fixed [fixedSize]byte
	if _, err := io.ReadFull(header, fixed[:]); err != nil {
		return err
	}
	flags := fixed[flagsOffset]
	if !bytes.HasPrefix(fixed[:], []byte(headerStart)) || flags&reservedFlags != 0 {
		return gzip.ErrHeader
	}
	if err := skipFields(header, flags); err != nil {
		return unexpected(err)
	}
	if flags&hasChecksum == 0 {
		return nil
	}
	written, err := readUint16(in)
	if err == nil && written != uint16(sum.Sum32()) {
		return gzip.ErrHeader
	}
	return unexpected(err)
}

func skipFields(header io.Reader, flags byte) error {
	if flags&hasExtra != 0 {
		size, err := readUint16(header)
		if err != nil {
			return err
		}
		if _, err := io.CopyN(io.Discard, header, int64(size)); err != nil {
			return err
		}
	}
	for _, flag := range []byte{hasName, hasComment} {
		if flags&flag == 0 {
			continue
		}
		if err := skipString(header); err != nil {
			return err
		}
	}
	return nil
}

// skipString reads up to the NUL that ends a string.
func skipString(r io.Reader) error {
	var next [1]byte
	for {
		if _, err := io.ReadFull(r, next[:]); err != nil || next[0] == 0 {
			return err
		}
	}
}

func readUint16(r io.Reader) (uint16, error) {
	var field [2]byte
	_, err := io.ReadFull(r, field[:])
	return binary.LittleEndian.Uint16(field[:]), err
}
