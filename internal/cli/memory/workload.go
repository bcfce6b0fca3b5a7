package memory

import (
	"os"
	"runtime/debug"
	"runtime/metrics"

	"github.com/xmltir/xmltir/internal/cli/memory/hugepage"
)

// A Workload says how a command uses the heap. The measurements behind these settings are in docs/performance.md.
type Workload struct {
	gcPercent int
	// laterPercent, unless it is 0, takes the place of gcPercent once there has been a collection.
	laterPercent int
	hugePages    hugepage.Extent // how much of the heap to ask them for
}

// The workloads.
var (
	// A large DTD is some 7 MB that stay live. Putting the first collection after it saves a tenth of a cold start.
	OneValidation = Workload{gcPercent: 300, laterPercent: 100}
	Streaming     = Workload{gcPercent: 150, hugePages: hugepage.Medium}
	// DTDs and their types stay live, and each keystroke makes about as much garbage.
	Editing = Workload{gcPercent: 200, hugePages: hugepage.Large}
	// Nearly all that is built stays live, so collecting early frees little.
	WholeTrees = Workload{gcPercent: 400, hugePages: hugepage.Large}
)

// OneTree is [WholeTrees] for one input of a known size. If its tree is small, the first collection waits until that
// has been built, which saves a tenth of transforming vgmplay.xml. A larger one is collected on the way in any case.
func OneTree(inputSize int64) Workload {
	const (
		treePerInput = 3
		smallTree    = 96 << 20
		firstHeap    = 4 << 20 // the runtime first collects at this size, times the percentage
	)
	workload := WholeTrees
	if tree := treePerInput * inputSize; tree <= smallTree {
		workload.gcPercent = max(workload.gcPercent, int(100*tree/firstHeap))
		workload.laterPercent = WholeTrees.gcPercent
	}
	return workload
}

// Tune sets up the process's heap for a workload, unless the user has with GOGC.
func (w *Watch) Tune(workload Workload) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(workload.gcPercent)
		w.laterPercent.Store(int64(workload.laterPercent))
		w.askForHugePages(workload.hugePages)
	}
}

// retune changes to the workload's later pace, if it has one and the time for that has come.
func (w *Watch) retune() {
	if w.laterPercent.Load() == 0 {
		return
	}
	collections := []metrics.Sample{{Name: "/gc/cycles/total:gc-cycles"}}
	metrics.Read(collections)
	if collections[0].Value.Uint64() > 0 {
		debug.SetGCPercent(int(w.laterPercent.Swap(0)))
	}
}

// ExpectLargeDTD is for when a DTD proves to have modules. Huge pages then save a quarter of a cold start on JATS,
// whereas asking for them adds a tenth to the run on a tiny file.
func (w *Watch) ExpectLargeDTD() {
	if os.Getenv("GOGC") == "" {
		w.askForHugePages(hugepage.Small)
	}
}

func (w *Watch) askForHugePages(extent hugepage.Extent) {
	// Asking takes a block that is never touched, which the watch must not count as memory in use.
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if extent > w.hugePages && Size(extent) < w.limit/4 {
		w.hugePages = extent
		hugepage.Ask(extent)
	}
}
