package main

import (
	"os"
	"runtime/debug"
)

// A workload says how a command uses the heap. The measurements behind these settings are in docs/performance.md.
type workload struct {
	gcPercent int
	hugePages int // how many bytes of the heap to ask them for
}

var (
	// A large DTD is some 7 MB that stay live. This puts the first collection after it, and saves a tenth of a cold start.
	// Asking for huge pages takes 3 ms, which one file with a small DTD would not win back.
	oneValidation = workload{gcPercent: 200}
	streaming     = workload{gcPercent: 150, hugePages: 32 << 20}
	// Nearly all that is built stays live, so collecting early frees little.
	wholeTrees = workload{gcPercent: 400, hugePages: 256 << 20}
)

// tune sets up the process's heap, unless the user has with GOGC.
func (w workload) tune() {
	if os.Getenv("GOGC") != "" {
		return
	}
	if debug.SetGCPercent(w.gcPercent); w.hugePages > 0 {
		askForHugePages(w.hugePages)
	}
}
