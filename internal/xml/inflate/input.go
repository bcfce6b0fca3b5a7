package inflate

import "io"

const inputSize = 32 << 10

// An input is the packed bytes, and a place in them that is counted in bits. Bytes are read from their lowest bit.
type input struct {
	buf     [inputSize]byte
	bit     int   // the first in buf that has not been consumed
	end     int   // of the bytes in buf
	dropped int64 // how many bytes came before buf
	r       io.Reader
	err     error // what ended r
}

// peek returns the buffered bytes from the one that has the next bit, of which there is at least one, or an error.
func (in *input) peek() ([]byte, error) {
	for in.bit == 8*in.end {
		if in.err != nil {
			return nil, in.err
		}
		in.dropped += int64(in.end)
		in.bit = 0
		in.end, in.err = in.r.Read(in.buf[:])
	}
	return in.buf[in.bit/8 : in.end], nil
}

// align passes what is left of a byte that has been begun.
func (in *input) align() { in.bit = (in.bit + 7) &^ 7 }

// offset returns how many bytes have been begun.
func (in *input) offset() int64 { return in.dropped + int64(in.bit+7)/8 }

// Read needs the input to be aligned.
func (in *input) Read(p []byte) (int, error) {
	next, err := in.peek()
	n := copy(p, next)
	in.bit += 8 * n
	return n, err
}

// ReadByte needs the input to be aligned.
func (in *input) ReadByte() (byte, error) {
	next, err := in.peek()
	if err != nil {
		return 0, err
	}
	in.bit += 8
	return next[0], nil
}
