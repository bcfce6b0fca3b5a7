package eval_test

import (
	"flag"
	"iter"
	"math/rand/v2"
	"runtime/debug"
	"testing"
	"time"

	"github.com/xmltir/xmltir/internal/dev/progen"
	"github.com/xmltir/xmltir/internal/dev/testenv"
)

var (
	generateFor = flag.Duration("progen.for", 0, "judge the programs of fresh seeds for this long")
	chosenSeed  = flag.Uint64("progen.seed", 0, "judge the program of this seed alone, or with -progen.for start from it")
	complete    = flag.Bool("progen.complete", false, "fail if the checker refuses a generated program")
)

const (
	fixedSeeds        = 400
	mutantsPerProgram = 4
	maxFailures       = 10 // a run goes on past a failure, since it may take minutes to find the next
)

// seeds yields the seeds that the flags ask for. They start from 1, since a flag of 0 chooses none.
func seeds(t *testing.T) iter.Seq[uint64] {
	first := uint64(1)
	wanted := func(seed uint64) bool { return seed <= fixedSeeds }
	if *generateFor > 0 {
		first = 1 + rand.Uint64N(1<<48)
		end := time.Now().Add(*generateFor)
		wanted = func(uint64) bool { return time.Now().Before(end) }
	}
	if *chosenSeed != 0 {
		first = *chosenSeed
		if *generateFor == 0 {
			wanted = func(seed uint64) bool { return seed == first }
		}
	}
	t.Logf("from seed %d", first)
	return func(yield func(uint64) bool) {
		for seed := first; wanted(seed); seed++ {
			if !yield(seed) {
				return
			}
		}
	}
}

func TestGeneratedPrograms(t *testing.T) {
	// Little outlives a program, so at the usual pace the collector would run every few of them.
	usual := debug.SetGCPercent(400)
	defer debug.SetGCPercent(usual)

	tester := progen.Tester{Mutants: mutantsPerProgram, Complete: *complete}
	// Without RXP only this subtest skips, and the other oracles still judge.
	t.Run("RXP is installed", func(t *testing.T) { tester.RXP = testenv.Peer(t, "rxp") })

	var failed []uint64
	for seed := range seeds(t) {
		if err := tester.Test(t.Context(), seed); err != nil {
			t.Errorf("after %d programs, %v", tester.Counts.Programs, err)
			failed = append(failed, seed)
		}
		if len(failed) == maxFailures {
			break
		}
	}
	if failed != nil {
		t.Logf("the seeds that fail: %d", failed)
	}

	// The oracles say little unless most programs run, and some mutants and documents reach them.
	counts := tester.Counts
	t.Logf("%+v", counts)
	if counts.Programs < fixedSeeds {
		return
	}
	if counts.Refused > counts.Programs/50 {
		t.Error("the checker refuses too many programs; -progen.complete shows them")
	}
	if counts.AcceptedMutants < counts.Mutants/20 || counts.Documents < counts.Programs/10 {
		t.Error("too few mutants ran, or too few documents were written")
	}
}
