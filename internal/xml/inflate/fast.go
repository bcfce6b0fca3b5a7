package inflate

import "encoding/binary"

const (
	// wordSize is how many bytes of the input are loaded at a time.
	wordSize = 8
	// stride is how many bytes of a match are copied at a time.
	stride = 16
	// leastBits is how many bits are known after each load: a word, less a byte that may not have fitted whole.
	leastBits = 8 * (wordSize - 1)
	// mostBits is as many as are ever known.
	mostBits = 8*wordSize - 1
)

// fastPathInGo consumes literals and matches. It stops before an unusual one, near the end of the buffered input, or
// when the output is full. It never rejects, and takes a match wholly or not at all.
//
// The next bits are in a word, of which count are known to be the input's. Each round tops that up to 56 or more with
// no branch. A match takes at most 40, so those that are left are enough for the next look-up, which need not wait.
func (d *decoder) fastPathInGo() {
	in, out := &d.input.buf, &d.output
	i, o := d.input.bit/8, d.written
	last := d.input.end - wordSize
	if i > last {
		return
	}
	next := binary.LittleEndian.Uint64(in[i:]) >> (d.input.bit % 8)
	count := uint(leastBits - d.input.bit%8)
	i += leastBits / 8
	for i <= last && o < outputSize {
		e := d.literalTable[next%(1<<literalBits)]
		next |= binary.LittleEndian.Uint64(in[i:i+wordSize]) << (count & widthMask)
		i += int(mostBits-count) >> 3
		count |= leastBits
		if e&isLiteral != 0 {
			out[o] = byte(e >> 16)
			o++
			next >>= e.width()
			count -= e.width()
			continue
		}
		rest := next >> e.width()
		far := d.distanceTable[rest%(1<<distanceBits)]
		from := o - far.value(rest)
		if (e|far)&isUnusual != 0 || from < 0 {
			break
		}
		end := o + e.value(next)
		next = rest >> far.width()
		count -= e.width() + far.width()
		if o-from < stride {
			for ; o < end; o++ {
				out[o] = out[from]
				from++
			}
			continue
		}
		// What is copied past the end of the match is written over later.
		for ; o < end; o += 2 * stride {
			source, target := (*[2 * stride]byte)(out[from:]), (*[2 * stride]byte)(out[o:])
			*(*[stride]byte)(target[:]) = [stride]byte(source[:])
			*(*[stride]byte)(target[stride:]) = [stride]byte(source[stride:])
			from += 2 * stride
		}
		o = end
	}
	d.input.bit = 8*i - int(count)
	d.written = o
}
