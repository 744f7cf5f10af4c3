// Package parallel spreads work over the cores without letting their number change a result.
package parallel

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

// Run runs tasks 0 to count-1 on the cores there are. The number of
// tasks never depends on the cores, so neither does a result. A task's panic
// is raised again in the caller, who can recover it.
func Run(count int, task func(index int)) {
	var (
		next     atomic.Int64
		panicked atomic.Pointer[string]
		helpers  sync.WaitGroup
	)
	work := func() {
		defer func() {
			if value := recover(); value != nil {
				panicked.Store(new(fmt.Sprint(value)))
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
	if message := panicked.Load(); message != nil {
		panic(*message)
	}
}

// Do is [Run] for tasks that differ.
func Do(tasks ...func()) { Run(len(tasks), func(index int) { tasks[index]() }) }

// Share returns the range of items that falls to one of several tasks.
func Share(items, task, tasks int) (first, end int32) {
	return int32(int64(items) * int64(task) / int64(tasks)), int32(int64(items) * int64(task+1) / int64(tasks))
}
