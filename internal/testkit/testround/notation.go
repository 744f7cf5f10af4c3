package testround

import (
	"strconv"
	"strings"
	"unicode"
)

// Parse reads a round such as "a: X (Y Z); b: X; X[2]: (a b); Y: a; Z:".
// Each list runs from best to worst, with ties in parentheses. Programs begin
// with a capital letter, and have one seat unless brackets say otherwise.
func Parse(notation string) Round {
	var round Round
	for list := range strings.SplitSeq(notation, ";") {
		owner, ranking, _ := strings.Cut(list, ":")
		owner, seats, hasSeats := strings.Cut(strings.TrimSpace(owner), "[")
		if owner == "" {
			continue
		}
		isProgram := unicode.IsUpper(rune(owner[0]))
		if isProgram {
			capacity := 1
			if hasSeats {
				capacity, _ = strconv.Atoi(strings.TrimSuffix(seats, "]"))
			}
			round.Programs = append(round.Programs, Program{Name: owner, Capacity: capacity})
		} else {
			round.Applicants = append(round.Applicants, owner)
		}
		rank, tied := 0, false
		for word := range strings.FieldsSeq(ranking) {
			if !tied {
				rank++
			}
			tied = (tied || word[0] == '(') && !strings.HasSuffix(word, ")")
			if name := strings.Trim(word, "()"); isProgram {
				round.Priorities = append(round.Priorities, Entry{Applicant: name, Program: owner, Rank: rank})
			} else {
				round.Choices = append(round.Choices, Entry{Applicant: owner, Program: name, Rank: rank})
			}
		}
	}
	return round
}
