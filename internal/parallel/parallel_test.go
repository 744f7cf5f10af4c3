package parallel_test

import (
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/parallel"
)

func TestEveryItemIsInOneShare(t *testing.T) {
	visits := make([]int, 1000)
	parallel.Run(7, func(task int) {
		for item, end := parallel.Share(len(visits), task, 7); item < end; item++ {
			visits[item]++
		}
	})
	require.Equal(t, slices.Repeat([]int{1}, len(visits)), visits)
}

func TestAPanicOnAnotherGoroutineReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	var started sync.WaitGroup
	started.Add(2)
	task := func() {
		started.Done()
		started.Wait() // so the two cannot share a goroutine
		explode()
	}
	defer func() {
		caught := parallel.Caught(recover())
		require.Equal(t, "injected", caught.Cause)
		require.Contains(t, string(caught.Stack), "explode")
	}()
	parallel.Do(func() { parallel.Do(task, task) })
}

func explode() { panic("injected") }
