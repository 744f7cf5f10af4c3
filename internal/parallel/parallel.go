// Package parallel runs tasks on all cores, in a way that keeps results independent of the number of cores.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// A Panic is a panic that was recovered from a task, with the stack of the goroutine on which it happened.
type Panic struct {
	Cause string
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("%s\n\n%s", p.Cause, p.Stack) }

// Caught converts the value that recover returned to a [*Panic]. Call it in the deferred function, where the stack
// still shows the origin of the panic. A value that is already a *Panic keeps its original stack.
func Caught(recovered any) *Panic {
	if earlier, isPassedOn := recovered.(*Panic); isPassedOn {
		return earlier
	}
	return &Panic{Cause: fmt.Sprint(recovered), Stack: debug.Stack()}
}

// Run calls task for each index from 0 to count-1, on up to GOMAXPROCS goroutines, and waits for all of them. Callers
// must not derive count from the number of cores, so that results are the same on every machine. If a task panics, Run
// panics on the caller's goroutine with a [*Panic], which the caller can recover.
func Run(count int, task func(index int)) {
	var (
		next     atomic.Int64
		panicked atomic.Pointer[Panic]
		helpers  sync.WaitGroup
	)
	work := func() {
		defer func() {
			if value := recover(); value != nil {
				panicked.Store(Caught(value))
			}
		}()
		for index := int(next.Add(1)) - 1; index < count; index = int(next.Add(1)) - 1 {
			task(index)
		}
	}
	for range min(count, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	if failure := panicked.Load(); failure != nil {
		panic(failure)
	}
}

// Do is [Run] for a list of different functions.
func Do(tasks ...func()) { Run(len(tasks), func(index int) { tasks[index]() }) }

// Share divides a number of items evenly among tasks, and returns the half-open range of items for one task.
func Share(items, task, tasks int) (first, end int32) {
	return int32(int64(items) * int64(task) / int64(tasks)), int32(int64(items) * int64(task+1) / int64(tasks))
}
