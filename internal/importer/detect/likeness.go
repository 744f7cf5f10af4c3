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

// locateByLikeness takes the only unread table with a name that could be this one's.
func (d *detector) locateByLikeness(name plan.Name, unread []place) {
	for _, like := range slices.Concat(spelling.Patterns(spelling.Key(string(name))), likeNames[name]) {
		found := filter(unread, func(p place) bool { return like.MatchString(p.key()) || like.MatchString(p.stem()) })
		if len(found) == 1 {
			d.put(name, found[0])
		}
		if found != nil {
			return
		}
	}
}

var choicesName = spelling.Pattern(`.*(` + choiceWords + `|respons|application).*`)

// locateByColumns takes the only unread table whose header could be this one's.
func (d *detector) locateByColumns(name plan.Name, unread []place) {
	headed := func(titles ...[]*regexp.Regexp) func(place) bool {
		return func(p place) bool {
			s, err := d.trySample(p)
			return err == nil && !slices.ContainsFunc(titles, func(either []*regexp.Regexp) bool {
				return !slices.ContainsFunc(s.plainGrid().columns, func(c *column) bool {
					return slices.ContainsFunc(either, c.isTitled)
				})
			})
		}
	}
	var tests []func(place) bool
	switch name {
	case plan.Programs:
		unread = filter(unread, func(p place) bool { return !headed(ownApplicantTitles)(p) })
		tests = append(tests, headed(capacityTitles, ownProgramTitles))
		if !d.plan.HasNoProgramsTable() {
			tests = append(tests, func(p place) bool { return headed(capacityTitles)(p) && !headed(capTitles[1:])(p) })
		}
	case plan.ApplicantPreferences:
		unread = filter(unread, func(p place) bool {
			return !isLike(plan.ProgramPreferences, p) && !headed(capacityTitles)(p)
		})
		tests = append(tests, headed(wordierChoiceTitles),
			headed(ownApplicantTitles, ownProgramTitles, applicantRankTitles[:2]),
			func(p place) bool { return choicesName.MatchString(p.key()) && !ranksName.MatchString(p.key()) },
			func(place) bool { return true })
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

// answerOf is the line that puts a table at a place.
func (d *detector) answerOf(p place) plan.Answer {
	if d.Home != "." && d.Home == p.file {
		return plan.Give("sheet", plan.List{p.sheet}, "")
	}
	return plan.Give("file", plan.List{p.file}, "")
}

func (d *detector) askForTable(name plan.Name, candidates []place) {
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
		likely = append(likely, plan.Answer{Key: "default_capacity", Value: "1",
			Meaning: "there is no table of programs: they are those that were chosen, each with this many seats"})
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

// isLikely guesses from the cells. The programs' first column is named by the choices, outside their own first.
func (d *detector) isLikely(name plan.Name, at place, candidates []place) bool {
	s, err := d.trySample(at)
	if err != nil || len(s.plainGrid().columns) == 0 {
		return false
	}
	if name != plan.Programs {
		return choicesName.MatchString(at.key()) && !ranksName.MatchString(at.key())
	}
	if choices := d.plan.Tables[plan.ApplicantPreferences]; choices != nil && choices.File != "" {
		candidates = []place{{choices.File, choices.Sheet}}
	}
	first := s.plainGrid().columns[0]
	return !first.repeats() && slices.ContainsFunc(candidates, func(p place) bool {
		other, err := d.trySample(p)
		if err != nil || p == at || len(other.plainGrid().columns) == 0 {
			return false
		}
		rows := other.plainGrid().columns[0].keySet()
		return first.holds(func(cell string) bool { return other.mentions(cell) && !rows[spelling.Fold(cell)] })
	})
}
