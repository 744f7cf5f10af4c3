// Package queue is a priority queue of indexes. Unlike container/heap, it allocates nothing for each element.
package queue

// A Queue is a binary heap, with the lowest key on top. The zero value is empty.
type Queue []entry

type entry struct {
	key   int64
	index int32
}

// Add inserts an index with a key. An index may be in the queue more than once.
func (q *Queue) Add(key int64, index int32) {
	*q = append(*q, entry{})
	heap, at := *q, len(*q)-1
	for ; at > 0 && heap[(at-1)/2].key > key; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = entry{key, index}
}

// Take removes and returns an entry with the lowest key. The queue must not be empty.
func (q *Queue) Take() (key int64, index int32) {
	top, last, at := (*q)[0], (*q)[len(*q)-1], 0
	heap := (*q)[:len(*q)-1]
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && heap[child+1].key < heap[child].key {
			child++
		}
		if heap[child].key >= last.key {
			break
		}
		heap[at], at = heap[child], child
	}
	if *q = heap; len(heap) > 0 {
		heap[at] = last
	}
	return top.key, top.index
}
