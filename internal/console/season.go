package console

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"example.com/matchday/internal/console/query"
)

type seasonPage struct {
	Rules    editable[query.SeasonRules]
	Schedule editable[*query.Schedule]
	// Shown is the stored schedule, or the defaults for a new one.
	Shown     query.Schedule
	CloseAt   string
	TimeZones []string
	Methods   []query.Method
}

func readSeason(v *visit) (p seasonPage) {
	round := v.Param("round")
	if v.Title = "Season"; !v.enterRound(round) {
		return p
	}
	p.Rules, p.Schedule = editableOf(v.db.SeasonRules(round)), editableOf(v.db.Schedule(round))
	const aWeek = 7 * hoursInDay
	p.Shown = *cmp.Or(p.Schedule.Stored, &query.Schedule{At: "02:30", TimeZone: v.ZoneID(), HoursToAnswer: aWeek})
	if at := p.Rules.Stored.ListsCloseAt; at != nil {
		p.CloseAt = at.In(v.zone).Format(momentLayout)
	}
	if v.May(query.Edit) {
		p.TimeZones, p.Methods = v.timeZones(), v.db.Methods(false).All()
	}
	return p
}

// timeZones returns the zones for a field to suggest. The console reads them only once, because Postgres opens every
// zone's file to list them, which takes longer than the rest of the page.
func (v *visit) timeZones() []string {
	if names := v.zoneNames.Load(); names != nil {
		return *names
	}
	names := v.db.TimeZones()
	if v.db.Err == nil {
		v.zoneNames.Store(&names)
	}
	return names
}

const hoursInDay = 24

// A weekday is a checkbox in the schedule's form. Number is 1 for Monday.
type weekday struct {
	Number, Name string
	IsOn         bool
}

// Weekdays returns all seven days, and marks those on which the schedule runs.
func (p seasonPage) Weekdays() (days []weekday) {
	for day := 1; day <= 7; day++ {
		isOn := p.Shown.Weekdays == nil || slices.Contains(p.Shown.Weekdays, day)
		days = append(days, weekday{strconv.Itoa(day), time.Weekday(day % 7).String(), isOn})
	}
	return days
}

// An allowance is the time to answer an automatic offer. Amount is "" for no deadline.
type allowance struct{ Amount, Unit string }

// TimeToAnswer gives the schedule's allowance in days if it is a whole number of days, and otherwise in hours.
func (p seasonPage) TimeToAnswer() allowance {
	switch hours := p.Shown.HoursToAnswer; {
	case hours == 0:
		return allowance{"", "days"}
	case math.Mod(hours, hoursInDay) == 0:
		return allowance{strconv.FormatFloat(hours/hoursInDay, 'f', -1, 64), "days"}
	default:
		return allowance{strconv.FormatFloat(hours, 'f', -1, 64), "hours"}
	}
}

var (
	editSeasonRules = form{"edit_season_rules", func(f *postedForm) (string, string) {
		round := f.Param("round")
		beginEdit(f, func() query.SeasonRules { return f.db.SeasonRules(round) })
		rules := query.SeasonRules{
			TimeZone: f.name("time_zone"), DeadlineTime: f.value("deadline_time"),
			MovesNeedConsent: f.isTicked("moves_need_consent"), LatecomersLast: f.isTicked("latecomers_last"),
			DeclineKeepsGuarantee: f.isTicked("decline_keeps_guarantee"),
			TwinsExceedCapacity:   f.isTicked("twins_exceed_capacity"),
		}
		// The rules are stored first without the closing time, which is read in their zone. An unknown zone then gets
		// the database's own error message.
		f.db.SetSeasonRules(round, rules)
		if f.enterRound(round) && f.value("lists_close_at") != "" {
			rules.ListsCloseAt = f.moment("the closing of the lists", f.value("lists_close_at"), f.Round.TimeZone)
			f.db.SetSeasonRules(round, rules)
		}
		return "The rules are saved, and apply from now on.", ""
	}}
	editSchedule = form{"schedule", func(f *postedForm) (string, string) {
		round := f.Param("round")
		beginEdit(f, func() *query.Schedule { return f.db.Schedule(round) })
		s := query.Schedule{
			At: f.value("at"), TimeZone: f.name("time_zone"), Until: f.value("until"), Method: f.value("method"),
			OffersAutomatically: f.isTicked("offers_automatically"),
		}
		for _, day := range f.r.PostForm["weekday"] {
			number, _ := strconv.Atoi(day)
			s.Weekdays = append(s.Weekdays, number)
		}
		switch {
		case s.Weekdays == nil:
			f.refusef("no day is ticked; tick one, or stop the schedule")
		case slices.Equal(s.Weekdays, []int{1, 2, 3, 4, 5, 6, 7}):
			s.Weekdays = nil
		}
		amount := f.check("the time to answer", f.name("amount"), anyNumber)
		if s.HoursToAnswer, _ = strconv.ParseFloat(amount, 64); amount != "" && s.HoursToAnswer <= 0 {
			f.refusef("the time to answer is %s; give more than 0, or leave it blank for no deadline", amount)
		}
		if f.value("unit") != "hours" {
			s.HoursToAnswer *= hoursInDay
		}
		f.db.SetSchedule(round, s)
		return "The schedule is saved.", ""
	}}
	unschedule = form{"unschedule", func(f *postedForm) (string, string) {
		return orUnchanged(f.db.Unschedule(f.Param("round")), "No night is scheduled any more."), ""
	}}
)
