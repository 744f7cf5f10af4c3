package policy

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/matchday/algo/internal/market"
)

// Validate returns the first fault in the policy of a validated round.
func (p *Policy) Validate(round *market.Round) error {
	programs := len(round.Capacity)
	err := cmp.Or(
		covers("Groups", len(p.Groups), programs, "programs"),
		covers("Turns", len(p.Turns), programs, "programs"),
		covers("Institutions", len(p.Institutions), programs, "programs"),
		covers("OfPair", len(p.OfPair), len(round.Pairs), "pairs"),
	)
	if p.Members != nil {
		err = cmp.Or(err, covers("Members", len(p.Members), round.Applicants(), "applicants"))
	}
	if err != nil {
		return err
	}
	return cmp.Or(p.validateMeasures(), p.validateApplications(round), p.validatePairs(round), p.validateCaps(round))
}

func covers(field string, length, want int, things string) error {
	if length != want {
		return fmt.Errorf("the option Policy.%s covers %d of %d %s; give a value for each", field, length, want, things)
	}
	return nil
}

func (p *Policy) validateMeasures() error {
	for measure, values := range p.Values {
		field := fmt.Sprintf("Values[%d]", measure)
		if err := covers(field, len(values), len(p.Applications), "applications"); err != nil {
			return err
		}
		for application, value := range values {
			if value < none {
				return fmt.Errorf("the value Policy.Values[%d][%d] is %d; give 0 or more, or None",
					measure, application, value)
			}
		}
	}
	for program, groups := range p.Groups {
		for index, group := range groups {
			for _, measure := range group.OrderBy {
				if measure < 0 || int(measure) >= len(p.Values) {
					return fmt.Errorf("group %d of program %d is ordered by measure %d, but there are %d measures",
						index, program, measure, len(p.Values))
				}
			}
		}
	}
	return nil
}

func (p *Policy) validateApplications(round *market.Round) error {
	for index, a := range p.Applications {
		if a.Applicant < 0 || int(a.Applicant) >= round.Applicants() ||
			a.Program < 0 || int(a.Program) >= len(p.Groups) {
			return fmt.Errorf("application %d names applicant %d and program %d, but there are %d and %d",
				index, a.Applicant, a.Program, round.Applicants(), len(p.Groups))
		}
	}
	return nil
}

func (p *Policy) validatePairs(round *market.Round) error {
	for index, pair := range round.Pairs {
		application := p.OfPair[index]
		if application != none && (application < 0 || int(application) >= len(p.Applications) ||
			p.Applications[application].Program != pair.Program) {
			return fmt.Errorf("the value Policy.OfPair[%d] is %d; give an application to program %d, or None",
				index, application, pair.Program)
		}
		if first := round.Pairs[round.First[pair.Applicant]]; p.Turns[first.Program] != p.Turns[pair.Program] {
			return fmt.Errorf("applicant %d has pairs in turns %d and %d; keep them to one",
				pair.Applicant, p.Turns[first.Program], p.Turns[pair.Program])
		}
	}
	return nil
}

func (p *Policy) validateCaps(round *market.Round) error {
	sameOrder := func(a, b Group) bool { return slices.Equal(a.OrderBy, b.OrderBy) }
	for program, lead := range leads(round) {
		if p.Turns[program] != p.Turns[lead] || !slices.EqualFunc(p.Groups[program], p.Groups[lead], sameOrder) {
			return fmt.Errorf("programs %d and %d share a cap; give them one turn and the same groups", lead, program)
		}
	}
	return nil
}
