// Package random is the SplitMix64 generator of Steele, Lea and Flood. Results must replay years later, so they cannot
// depend on how a Go release maps random bits to a range.
package random

// A Source is the generator's state. Any value is a valid seed.
type Source uint64

// Next returns 64 random bits.
func (r *Source) Next() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Below returns a number from 0 to n-1.
func (r *Source) Below(n int32) int32 { return int32(r.Next() >> 32 * uint64(n) >> 32) }

// Shuffle puts a list in a random order.
func (r *Source) Shuffle(list []int32) {
	for last := int32(len(list)) - 1; last > 0; last-- {
		other := r.Below(last + 1)
		list[last], list[other] = list[other], list[last]
	}
}
