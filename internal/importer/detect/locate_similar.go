package detect

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// locateBySimilarName gives a table the unread sheet whose name suits it, such as "Schools" for the programs. It does
// nothing if several suit it equally.
func (d *detector) locateBySimilarName(name plan.Name, unread []sheetRef) {
	for _, like := range slices.Concat(spelling.Patterns(spelling.Key(string(name))), similarNames[name]) {
		found := filter(unread, func(p sheetRef) bool { return p.isNamed(like) })
		if len(found) == 1 {
			d.put(name, found[0])
		}
		if found != nil {
			return
		}
	}
}

var choicesName = spelling.Pattern(`.*(` + choiceWords + `|respons|application).*`)

// locateByColumns gives the programs or the choices the unread sheet whose titles suit that table. It does nothing if
// several suit it equally.
func (d *detector) locateByColumns(name plan.Name, unread []sheetRef) {
	// headed makes a test of whether a sheet has a column that matches each of the lists of titles.
	headed := func(titles ...[]*regexp.Regexp) func(sheetRef) bool {
		return func(p sheetRef) bool {
			s, err := d.trySample(p)
			return err == nil && !slices.ContainsFunc(titles, func(either []*regexp.Regexp) bool {
				return !slices.ContainsFunc(s.likeliestGrid().columns, func(c *column) bool {
					return slices.ContainsFunc(either, c.isTitled)
				})
			})
		}
	}
	var tests []func(sheetRef) bool
	switch name {
	case plan.Programs:
		unread = filter(unread, func(p sheetRef) bool { return !headed(ownApplicantTitles)(p) })
		tests = append(tests, headed(capacityTitles, ownProgramTitles))
		if !d.plan.HasNoProgramsTable() {
			tests = append(tests, func(p sheetRef) bool {
				return headed(capacityTitles)(p) && !headed(capTitles[1:])(p)
			})
		}
	case plan.ApplicantPreferences:
		unread = filter(unread, func(p sheetRef) bool {
			return !isNamedLike(plan.ProgramPreferences, p) && !headed(capacityTitles)(p)
		})
		tests = append(tests, headed(wordierChoiceTitles),
			headed(ownApplicantTitles, ownProgramTitles, applicantRankTitles[:2]),
			func(p sheetRef) bool { return choicesName.MatchString(p.key()) && !ranksName.MatchString(p.key()) },
			func(sheetRef) bool { return true })
	}
	for _, fits := range tests {
		if found := filter(unread, fits); found != nil {
			if len(found) == 1 {
				d.put(name, found[0])
			}
			return
		}
	}
}

var ranksName = spelling.Pattern(`.*(` + programWords + `|` + staffWords + `)(` + choiceWords + `|rank|priorit).*`)

// answerOf returns the answer that reads a table from a sheet.
func (d *detector) answerOf(p sheetRef) plan.Answer {
	if d.Home != "." && d.Home == p.file {
		return plan.Give("sheet", plan.List{p.sheet}, "")
	}
	return plan.Give("file", plan.List{p.file}, "")
}

// askForTable asks which of the candidates is a table's sheet. If there are none, it records a problem, except that the
// programs can do without a sheet.
func (d *detector) askForTable(name plan.Name, candidates []sheetRef) {
	missing := fmt.Sprintf("found no file or sheet named %s", name)
	var likely, others []plan.Answer
	var names []string
	for _, p := range candidates {
		if names = append(names, p.String()); d.isLikely(name, p, candidates) {
			likely = append(likely, d.answerOf(p))
		} else {
			others = append(others, d.answerOf(p))
		}
	}
	question := fmt.Sprintf("%s. Is it one of %s?", missing, findings.Quote(names))
	if name == plan.Programs {
		likely = append(likely, plan.Answer{
			Key: "default_capacity", Value: "1",
			Meaning: "there is no table of programs: they are those that were chosen, each with this many seats",
		})
		if candidates == nil {
			question = missing + ". Add one, or say how many seats each program has."
		}
	} else if candidates == nil {
		d.log.Refusef("%s in %s; add one (.csv, .tsv or .xlsx), or name it with --%s",
			missing, d.files.Place(filepath.Join(d.files.Folder, d.Home)), strings.ReplaceAll(string(name), "_", "-"))
		return
	}
	d.log.Ask(name, question, slices.Concat(slices.Compact(likely), slices.Compact(others))...)
}

// isLikely reports whether a sheet is a likely answer for a table. For the programs, the sheet's first column must have
// no repeats, and its names must occur on the sheet of choices (or on another candidate, if that is not known) but not
// in the first column there. For any other table, the sheet's name must suggest choices.
func (d *detector) isLikely(name plan.Name, at sheetRef, candidates []sheetRef) bool {
	s, err := d.trySample(at)
	if err != nil || len(s.likeliestGrid().columns) == 0 {
		return false
	}
	if name != plan.Programs {
		return choicesName.MatchString(at.key()) && !ranksName.MatchString(at.key())
	}
	if choices := d.plan.Tables[plan.ApplicantPreferences]; choices != nil && choices.File != "" {
		candidates = []sheetRef{refOf(choices)}
	}
	first := s.likeliestGrid().columns[0]
	return !first.repeats() && slices.ContainsFunc(candidates, func(p sheetRef) bool {
		other, err := d.trySample(p)
		if err != nil || p == at || len(other.likeliestGrid().columns) == 0 {
			return false
		}
		rows := other.likeliestGrid().columns[0].foldedCells()
		return first.mostly(func(cell string) bool { return other.mentions(cell) && !rows[spelling.Fold(cell)] })
	})
}
