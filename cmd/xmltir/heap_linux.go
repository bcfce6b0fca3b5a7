package main

import (
	"runtime"
	"syscall"
)

// askForHugePages asks that the next so many bytes of the heap be backed by huge pages. Where Linux gives those only on
// request, page faults are otherwise a large part of a short run. Go has no setting for this, so a block
// is allocated, marked, and freed for the allocator to use again. None of it is resident until it is used.
func askForHugePages(size int) {
	if syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
