package hugepage

// Advice lasts only on memory that the runtime has mapped already, so the heap must first be made to grow. That is done
// with a goroutine's stack. It comes from the heap, and unlike a slice it is free again as soon as the goroutine ends,
// with no collection. If a later runtime does otherwise, or Linux refuses the advice, a run is only slower.

import (
	"syscall"
	"unsafe"
)

const (
	pageSize        = 2 << 20
	mainStack       = 64 << 10
	madviseCollapse = 25 // MADV_COLLAPSE, since Linux 6.1: a page that has been touched does not become huge by itself
)

func init() {
	pace, _ := syscall.Getenv("GOGC")
	if pace != "" {
		return
	}
	advise(stackAddress(), 2*pageSize, syscall.MADV_HUGEPAGE)
	advise(stackAddress(), pageSize, madviseCollapse)
	// To move a stack, the runtime reads the tables of each function on it, from pages that are touched for nothing else.
	// So the main goroutine's is made large while it is nearly empty, which saves about 4% on a tiny file.
	growStack[[mainStack / 2]byte](false)
}

// Ask asks that the next part of the heap to be used be backed by huge pages.
func Ask(extent Extent) {
	end := make(chan uintptr, 1)
	go func() {
		// A stack doubles until the frame fits.
		switch extent {
		case Small:
			growStack[[Small / 2]byte](false)
		case Medium:
			growStack[[Medium / 2]byte](false)
		case Large:
			growStack[[Large / 2]byte](false)
		}
		end <- stackAddress()
	}()
	start := <-end - uintptr(extent)
	advise(start, uintptr(extent), syscall.MADV_HUGEPAGE)
	advise(start, pageSize, madviseCollapse)
}

// advise gives advice on memory, from the start of the huge page that holds an address.
func advise(address, size, advice uintptr) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address&^(pageSize-1), size, advice)
}

func stackAddress() uintptr {
	var local byte
	return uintptr(unsafe.Pointer(&local))
}

// growStack has room in its frame to receive a Block. Unless it is told to fetch one, it touches none of that.
//
//go:noinline
func growStack[Block any](fetch bool) {
	if fetch {
		zero[Block]()
	}
}

//go:noinline
func zero[Block any]() (block Block) { return block }
