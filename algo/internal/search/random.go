package search

// random is Steele, Lea and Flood's SplitMix64. Results must replay years
// later, so they cannot rest on how a Go release maps random bits to a range.
type random uint64

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// below returns a number from 0 to n-1.
func (r *random) below(n int32) int32 { return int32(r.next() >> 32 * uint64(n) >> 32) }
