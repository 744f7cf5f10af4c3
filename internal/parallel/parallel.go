// Package parallel spreads work over the cores without letting their number change a result.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// A Panic is a task's, with the stack of the goroutine on which it happened.
type Panic struct {
	Cause string
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("%s\n\n%s", p.Cause, p.Stack) }

// Caught takes what recover returned. Call it in the deferred function, where the stack still shows the panic.
func Caught(recovered any) *Panic {
	if earlier, isPassedOn := recovered.(*Panic); isPassedOn {
		return earlier
	}
	return &Panic{Cause: fmt.Sprint(recovered), Stack: debug.Stack()}
}

// Run runs tasks 0 to count-1 on the cores there are. The number of
// tasks never depends on the cores, so neither does a result. A task's panic
// is raised again in the caller as a [*Panic], and can be recovered there.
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

// Do is [Run] for tasks that differ.
func Do(tasks ...func()) { Run(len(tasks), func(index int) { tasks[index]() }) }

// Share returns the range of items that falls to one of several tasks.
func Share(items, task, tasks int) (first, end int32) {
	return int32(int64(items) * int64(task) / int64(tasks)), int32(int64(items) * int64(task+1) / int64(tasks))
}
