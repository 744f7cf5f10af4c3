package read

import (
	"cmp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // so that time zones can be checked in a container that has no zone files

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// readSeasonRules reads the season's rules, which have either a row each, or a column each in a single row.
func (r *reader) readSeasonRules() {
	s := r.open(plan.SeasonRules)
	if s == nil {
		return
	}
	named, value, given := s.find(s.table.Rule), s.find(s.table.Value), map[string]string{}
	take := func(title string, at cellPlace, column int) {
		index := slices.IndexFunc(plan.SeasonRuleNames, func(rule string) bool {
			return spelling.Key(rule) == spelling.Key(title)
		})
		if index < 0 {
			s.refusef(at, "%.40q is not a rule of the season; use %s", title, strings.Join(plan.SeasonRuleNames, ", "))
			return
		}
		rule := plan.SeasonRuleNames[index]
		if _, isRepeat := given[rule]; isRepeat {
			s.refusef(s.at(column), "%s is given twice; keep one", rule)
			return
		}
		given[rule] = strings.Clone(s.seasonRule(rule, column))
	}
	lead := named
	if lead == nil {
		lead = []int{0}
	}
	s.each(lead, func() {
		if named != nil {
			take(s.joined(named), s.at(named[0]), value[0])
			return
		}
		for column := range s.header.Width() {
			if title := s.header.Title(column); title != "" && !s.ignored[column] {
				take(title, s.inHeader(column), column)
			}
		}
	})
	var fields []string
	for _, rule := range plan.SeasonRuleNames {
		switch text := given[rule]; {
		case rule == "lists_close_at" && len(text) == len(time.DateTime): // a time without an offset
			fields = append(fields, text+" "+cmp.Or(given["time_zone"], "UTC"))
		case slices.Contains([]string{"time_zone", "deadline_time", "lists_close_at"}, rule):
			fields = append(fields, text)
		default:
			fields = append(fields, cmp.Or(text, "false"))
		}
	}
	if len(given) > 0 {
		s.write(plan.SeasonRules, fields...)
	}
}

// seasonRule returns a rule's value as Postgres takes it, or "" for a blank.
func (s *scan) seasonRule(rule string, column int) string {
	text := s.row.Plain(column)
	if text == "" {
		return ""
	}
	switch rule {
	case "time_zone":
		if _, err := time.LoadLocation(text); err != nil || text == "Local" {
			s.refusef(s.at(column),
				"%.40q is not a time zone; write one such as Europe/London or America/New_York", text)
		}
		return text
	case "deadline_time":
		if moment, isTime := parseAny(strings.ToUpper(text), timeOfDayFormats); isTime {
			return moment.Format(time.TimeOnly)
		}
		s.refusef(s.at(column), "%.40q is not a time of day; write it like 17:00", text)
	case "lists_close_at":
		text = strings.Replace(text, "T", " ", 1)
		if moment, isLocal := parseAny(text, localTimeFormats); isLocal {
			return moment.Format(time.DateTime)
		}
		if moment, hasOffset := parseAny(text, offsetTimeFormats); hasOffset {
			return moment.Format(time.RFC3339)
		}
		s.refusef(s.at(column), "%.40q is not a date with a time; write it like 2027-08-31 17:00", text)
	default:
		return s.boolean([]int{column}, rule)
	}
	return ""
}

var (
	timeOfDayFormats  = []string{time.TimeOnly, "15:04", "3:04 PM", "3:04PM", "3 PM", "3PM"}
	localTimeFormats  = []string{time.DateTime, "2006-01-02 15:04"}
	offsetTimeFormats = []string{time.DateTime + "Z07:00", time.DateTime + "Z07", "2006-01-02 15:04Z07:00"}
)

func parseAny(text string, formats []string) (moment time.Time, parsed bool) {
	for _, format := range formats {
		if moment, err := time.Parse(format, text); err == nil {
			return moment, true
		}
	}
	return time.Time{}, false
}
