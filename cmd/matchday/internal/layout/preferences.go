package layout

import (
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/cmd/matchday/internal/sheet"
)

// A preferenceScan reads one side's preferences.
type preferenceScan struct {
	scan
	side
	// shared says that the other side has no file of its own, so its ranks may be here too.
	shared, hasBothSides bool
	// rowOf is where each owner has been seen, in layouts with one row for each.
	rowOf map[int32]int
	// silent are applicants with a row and no choices, who would otherwise vanish from the round.
	silent []int32
}

// readPreferences reports whether the sheet had a header, and whether it is an applications table.
func (r *reader) readPreferences(from sheet.Sheet, by side, shared bool) (read, hasBothSides bool) {
	s := &preferenceScan{scan: scan{reader: r, Sheet: from}, side: by, shared: shared, rowOf: map[int32]int{}}
	listed := int32(r.written[Applicants])
	// Within a file, 7 and 007 are two applicants. Only those of earlier files can be twins.
	r.applicants.indexPadding()
	expected := fmt.Sprintf(`columns for %s, %s and rank or score; or for the %[1]s and "Choice 1", "Choice 2" and so on; or for the applicant and each program`, by.owner, by.other)
	read = s.run(expected, func() *reading {
		for _, recognise := range []func() *reading{s.long, s.matrix, s.wide} {
			s.header = newHeader(s.row, s.Columns)
			if found := recognise(); found != nil {
				return found
			}
		}
		return nil
	})
	if read {
		s.refuseRepeats(by)
	}
	for _, id := range s.silent {
		if id >= listed {
			r.write(Applicants, r.applicants.list[id], "")
		}
	}
	return read, s.hasBothSides
}

// A ranking is a column of ranks, or of scores.
type ranking struct {
	column  int
	isScore bool
}

func (s *preferenceScan) findRanking(by side) ranking {
	h := s.header
	for _, find := range []func(Role) int{h.findNamed, h.find} {
		if column := find(by.rank); column != absent {
			return ranking{column: column}
		}
		if column := find(by.score); column != absent {
			return ranking{column: column, isScore: true}
		}
	}
	return ranking{column: absent}
}

func (s *preferenceScan) findLooseRanking(by side) ranking {
	if column := s.header.findLike(by.rank, anyRank); column != absent {
		return ranking{column: column}
	}
	return ranking{column: s.header.findLike(by.score, anyScore), isScore: true}
}

// findRankings gives the columns with plain names, such as "score", to whichever side still lacks one.
func (s *preferenceScan) findRankings() ranking {
	sides := []side{s.side}
	if s.shared {
		sides = []side{applicantSide, programSide}
	}
	found := make([]ranking, len(sides))
	for index, by := range sides {
		found[index] = s.findRanking(by)
	}
	for index, by := range sides {
		if found[index].column == absent {
			found[index] = s.findLooseRanking(by)
		}
	}
	s.hasBothSides = s.shared && found[0].column != absent && found[1].column != absent
	return found[slices.Index(sides, s.side)]
}

// long has a row for each entry.
func (s *preferenceScan) long() *reading {
	// A plain "id" or "name" is the owner's, so the other side is looked for last.
	columns := map[Role]int{s.owner: absent, s.other: absent}
	for _, role := range []Role{s.owner, s.other} {
		if columns[role] = s.header.findNamed(role); columns[role] == absent {
			columns[role] = s.header.findLike(role, synonyms[role][:ownWords])
		}
	}
	if columns[s.owner] == absent {
		columns[s.owner] = s.header.find(s.owner)
	}
	by := s.findRankings()
	applicantColumn, programColumn, otherColumn := columns[applicant], columns[program], columns[s.other]
	if applicantColumn == absent || programColumn == absent || by.column == absent {
		s.hasBothSides = false
		return nil
	}
	// A program's file with both "priority" and "rank" could mean either.
	if s.side == programSide && !s.shared && s.Columns[programRank] == "" && strings.HasPrefix(s.header.keys[by.column], "priority") {
		s.header.doubtIfPresent("rank", by.column, programRank)
	}
	layout := "long layout"
	if s.hasBothSides {
		layout = "applications table"
	}
	if by.isScore {
		s.notef("%s: a higher %.40q is better, and its negative is stored as the rank", s.Place, s.header.Text(by.column))
	}
	return &reading{layout: layout, readRow: func() {
		if s.shared && s.side == programSide && s.row.Text(by.column) == "" {
			return // the program does not rank this applicant
		}
		applicantID, programID := s.applicantIn(applicantColumn), s.programIn(programColumn)
		if by.isScore {
			s.enter(s.side, applicantID, programID, s.rankOfScore(s.number(by.column, "score")), otherColumn)
		} else {
			s.enter(s.side, applicantID, programID, s.number(by.column, "rank"), otherColumn)
		}
	}}
}

// wide has a row for each owner, and a column for each choice.
func (s *preferenceScan) wide() *reading {
	ownerColumn, choices := s.header.find(s.owner), s.header.findChoices()
	if ownerColumn == absent || len(choices) == 0 {
		return nil
	}
	return &reading{layout: fmt.Sprintf("wide layout with %d choices", len(choices)), readRow: func() {
		owner, before := s.ownerOfRow(ownerColumn, s.owner), len(s.choices)
		for _, choice := range choices {
			switch {
			case s.row.Text(choice.column) == "":
			case s.side == applicantSide:
				s.enter(s.side, owner, s.programIn(choice.column), choice.rank, choice.column)
			default:
				s.enter(s.side, s.applicantIn(choice.column), owner, choice.rank, choice.column)
			}
		}
		s.keepIfSilent(owner, before)
	}}
}

// ownerOfRow returns absent for an owner who has had a row, as when a form is sent twice.
func (s *preferenceScan) ownerOfRow(column int, role Role) int32 {
	find := s.applicantIn
	if role == program {
		find = s.programIn
	}
	id := find(column)
	if row, seen := s.rowOf[id]; seen && id != absent {
		s.refusef(column, "%s %q is also in row %d; keep the row that counts", role, s.row.Text(column), row)
		return absent
	}
	s.rowOf[id] = s.row.Number
	return id
}

func (s *preferenceScan) keepIfSilent(applicantID int32, choicesBefore int) {
	if s.side == applicantSide && applicantID != absent && len(s.choices) == choicesBefore {
		s.silent = append(s.silent, applicantID)
	}
}
