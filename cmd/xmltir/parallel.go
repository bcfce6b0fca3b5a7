package main

// This file spreads the inputs of a batch over the cores.

import (
	"context"
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/xmltir/xmltir/internal/cli/source"
)

// jobsFlag adds --jobs. Pass its value through workers.
func jobsFlag(command *cobra.Command, jobs *uint) {
	command.Flags().UintVarP(jobs, "jobs", "j", 0, "use `N` cores (default all)")
}

// oneCore warns if --jobs asks for several cores where the work can use only one, and there is nothing to unpack on another.
func (a *app) oneCore(jobs uint, when string) {
	isCompressed := func(path string) bool { return source.Compression(path) != "" }
	if jobs != 1 && !slices.ContainsFunc(a.command.Flags().Args(), isCompressed) {
		a.ignore(when, "jobs")
	}
}

// workers returns how many goroutines --jobs asks for.
func workers(jobs uint) int {
	const most = 1024 // each holds files open
	if jobs == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return int(min(jobs, most))
}

// unpack returns the body of an input less its compression, which is undone on another core if there is one to spare.
func (a *app) unpack(in source.File, body io.ReadCloser) io.ReadCloser {
	const small = 64 << 10 // less is unpacked in about the time that the goroutine and its buffers cost; a pipe has no size
	if a.hasSpareCore() && in.Size() > small {
		return source.UnpackAhead(body)
	}
	return source.Unpack(body)
}

// hasSpareCore reports whether unpacking can have a core to itself. Two workers that share out records fill two cores,
// and validate gzipped PubMed a sixth sooner if they take turns to unpack it.
func (a *app) hasSpareCore() bool {
	jobs, _ := a.command.Flags().GetUint("jobs") // a command without the flag may use every core
	sharesRecords := (a.command.Name() == "validate" || a.given("each")) && !a.reading.xinclude
	if sharesRecords {
		return workers(jobs) > 2
	}
	return workers(jobs) > 1
}

const (
	// lead is how many results of each worker may wait behind a slow input. It bounds the memory that they hold.
	lead = 64
	// largeInput is the size from which an input goes before the others. A large one that came late would leave the
	// other cores idle: a tenth of the time for MAME's lists on two.
	largeInput = 1 << 20
)

// A task is an input, with the place for its result.
type task[T any] struct {
	input  source.File
	result chan T
}

// A taskQueue hands out the large inputs first, and otherwise keeps their order.
type taskQueue[T any] struct{ large, small chan task[T] }

// take waits for a task. It reports false once ctx is done.
func (q taskQueue[T]) take(ctx context.Context) (task[T], bool) {
	if ctx.Err() != nil {
		return task[T]{}, false
	}
	select {
	case t := <-q.large:
		return t, true
	default:
	}
	select {
	case t := <-q.large:
		return t, true
	case t := <-q.small:
		return t, true
	case <-ctx.Done():
		return task[T]{}, false
	}
}

// inOrder calls work for each input on several goroutines, and emit with each result in the order of the inputs.
// An error from emit cancels the rest. No work is running when it returns.
func inOrder[T any](ctx context.Context, inputs []source.File, jobs int, work func(context.Context, source.File) T, emit func(source.File, T) error) error {
	if jobs == 1 || len(inputs) == 1 {
		return inTurn(ctx, inputs, work, emit)
	}
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	window := lead * jobs // no more tasks than this are ever waiting, so queueing one never blocks
	queue := taskQueue[T]{large: make(chan task[T], window), small: make(chan task[T], window)}
	for range min(jobs, len(inputs)) {
		running.Go(func() {
			for {
				t, ok := queue.take(ctx)
				if !ok {
					return
				}
				t.result <- work(ctx, t.input)
			}
		})
	}

	var waiting []task[T] // queued and not yet emitted, in order
	for len(inputs) > 0 || len(waiting) > 0 {
		for len(inputs) > 0 && len(waiting) < window {
			t := task[T]{input: inputs[0], result: make(chan T, 1)}
			inputs = inputs[1:]
			waiting = append(waiting, t)
			if !t.input.IsMember() && t.input.Size() > largeInput { // an archive is best read in its order
				queue.large <- t
			} else {
				queue.small <- t
			}
		}
		oldest := waiting[0]
		waiting = waiting[1:]
		select {
		case result := <-oldest.result:
			if err := emit(oldest.input, result); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// inTurn is inOrder on the caller's goroutine, which spares a short run the growing of another stack.
func inTurn[T any](ctx context.Context, inputs []source.File, work func(context.Context, source.File) T, emit func(source.File, T) error) error {
	for _, input := range inputs {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := emit(input, work(ctx, input)); err != nil {
			return err
		}
	}
	return nil
}
