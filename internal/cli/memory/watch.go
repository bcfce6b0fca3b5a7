// Package memory sets up the heap of a command, and ends the command in good order if it needs too much.
//
// Go cannot recover from a failed allocation, and a process that outgrows its cgroup is killed without a word. So a
// [Watch] samples the memory in use, and acts while there is still some left. The collector is told of a slightly lower
// limit, so garbage is freed before it can count. Between two samples a process can touch only some megabytes, however
// large a block it has asked for.
//
// Under a limit on address space (ulimit -v) asking is enough to fail, and no sample comes in time. A [Monitor] covers that.
package memory

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/xmltir/xmltir/internal/cli/memory/hugepage"
)

const (
	unlimited = Size(math.MaxInt64)
	interval  = 10 * time.Millisecond

	// The default limit leaves room for the executable, and for what is allocated between two samples.
	percentOfMemory = 85
	// Address space is also lost to threads, and to the gaps that a growing block leaves behind it.
	percentOfAddressSpace = 70
	// The collector's own limit, as a part of ours.
	percentForCollector = 90
)

// A Watch holds the process to a limit.
type Watch struct {
	mutex sync.Mutex
	limit Size
	done  chan struct{}

	hugePages    hugepage.Extent // the most that they have been asked for
	laterPercent atomic.Int64    // of the workload, until it is put in force
}

// Start begins to watch. A limit of 0 stands for most of what the process may have. If the memory in use passes the
// limit, exceeded is called with that, on another goroutine, and should end the process.
func Start(limit Size, exceeded func(limit Size)) *Watch {
	w := &Watch{limit: limit, done: make(chan struct{})}
	if limit == 0 {
		w.limit = addressSpaceLeft().percent(percentOfAddressSpace)
	}
	w.tellCollector()
	go func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		// Reading the cgroup's files waits for the first sample, which a short command never reaches.
		if limit == 0 && w.next(ticker) {
			w.lowerTo(available().percent(percentOfMemory))
		}
		for w.next(ticker) {
			w.retune()
			if w.isOver() {
				exceeded(w.limit)
				return
			}
		}
	}()
	return w
}

// Stop ends the watch.
func (w *Watch) Stop() { close(w.done) }

// next waits until a sample is due, and reports whether the watch goes on.
func (w *Watch) next(ticker *time.Ticker) bool {
	select {
	case <-ticker.C:
		return true
	case <-w.done:
		return false
	}
}

func (w *Watch) lowerTo(limit Size) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.limit = min(w.limit, limit)
	w.tellCollector()
}

// tellCollector lowers the collector's limit, and so leaves one alone that the user has set lower with GOMEMLIMIT.
func (w *Watch) tellCollector() {
	const query = -1
	soft := int64(w.limit.percent(percentForCollector))
	debug.SetMemoryLimit(min(soft, debug.SetMemoryLimit(query)))
}

func (w *Watch) isOver() bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return inUse() > w.limit
}

// inUse returns what the runtime has mapped, less the free part of the heap, which it gives back as it nears its limit.
func inUse() Size {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	return Size(samples[0].Value.Uint64() - samples[1].Value.Uint64() - samples[2].Value.Uint64())
}

// available returns the machine's memory, or the limit of the process's cgroup if that is less.
func available() Size {
	least := unlimited
	for _, provider := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if size, err := provider(); err == nil && size > 0 && size < uint64(least) {
			least = Size(size)
		}
	}
	return least
}
