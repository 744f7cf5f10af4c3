package twostage

const (
	warmBatch = 32 // applicants whose memory is fetched together
	warmTie   = 8  // the most pairs of a tie that are fetched for each
)

// warm reads what the applicants' next proposals are likely to touch, and changes
// no decision. A proposal follows a chain of cache misses, each waiting for the last.
// Following a batch of chains link by link lets the processor wait for many at once.
func (s *stage1) warm(batch []int32) {
	var sum int32
	for _, index := range batch {
		if applicant := &s.applicants[index]; applicant.open > 0 {
			sum += s.pairs[applicant.next].tie
		}
	}
	programs := make([]int32, 0, warmBatch*warmTie)
	for _, index := range batch {
		applicant := &s.applicants[index]
		if applicant.open == 0 {
			continue
		}
		first := s.firstOpen(applicant)
		end := first + 1
		if tie := s.pairs[first].tie; tie != none {
			end = min(s.ties[tie].end, first+warmTie)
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
		rivals[index] = s.programs[program].held[0].Pair()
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
	s.warmed = sum
}
