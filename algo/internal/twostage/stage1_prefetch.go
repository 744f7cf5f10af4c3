package twostage

const (
	prefetchBatch = 32 // the number of applicants whose memory is fetched together
	prefetchTie   = 8  // the most pairs of a tie that are fetched for one applicant
)

// prefetch loads into the cache the memory that the applicants' next proposals are likely to touch. It changes no
// decision. One proposal causes a chain of cache misses, each of which must wait for the previous one. Following a
// batch of such chains one link at a time lets the processor wait for many misses at once.
func (s *stage1) prefetch(batch []int32) {
	var sum int32
	for _, index := range batch {
		if applicant := &s.applicants[index]; applicant.open > 0 {
			sum += s.pairs[applicant.next].tie
		}
	}
	programs := make([]int32, 0, prefetchBatch*prefetchTie)
	for _, index := range batch {
		applicant := &s.applicants[index]
		if applicant.open == 0 {
			continue
		}
		first := s.firstOpen(applicant)
		end := first + 1
		if tie := s.pairs[first].tie; tie != none {
			end = min(s.ties[tie].end, first+prefetchTie)
		}
		for _, pair := range s.pairs[first:end] {
			if s.full[pair.program] && !pair.rejected && s.round.CapOf(pair.program) == none {
				programs = append(programs, pair.program)
			}
		}
	}
	for _, program := range programs {
		sum += s.programs[program].bounceable
	}
	rivals := programs
	for index, program := range programs {
		rivals[index] = s.programs[program].kept[0].Pair()
	}
	for _, pair := range rivals {
		sum += s.pairs[pair].applicant
	}
	for _, pair := range rivals {
		sum += s.applicantOf(pair).free
		if tie := s.pairs[pair].tie; tie != none {
			sum += s.ties[tie].open
		}
	}
	s.prefetched = sum
}
