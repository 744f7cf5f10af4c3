package sqlsuite_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
)

// A simulation applies each event to both the database and the model, so that the two can be compared.
type simulation struct {
	sqltest.Season
	model
	t      *testing.T
	random *rand.Rand
	seen   map[string]int // counts events and outcomes, so that a test can check that each occurred
	closed []string       // closed programs, at which offer_by_hand must fail
}

func newSimulation(t *testing.T, seed uint64, families, programs int) *simulation {
	s := &simulation{Season: sqltest.Season{DB: sqltest.WithWorker(t)}, t: t, seen: map[string]int{}}
	s.begin(seed, families, programs)
	return s
}

func (s *simulation) begin(seed uint64, families, programs int) {
	s.random, s.model = rand.New(rand.NewPCG(seed, 0)), model{capacity: map[string]int{}}
	s.Exec(`INSERT INTO matchday.rounds VALUES ('r', 'test')`)
	for index := range programs {
		program := fmt.Sprint("P", index)
		s.programs, s.capacity[program] = append(s.programs, program), 1+s.random.IntN(families/programs+1)
		s.Exec(`INSERT INTO matchday.programs VALUES ('r', $1, $2)`, program, s.capacity[program])
	}
	for range families {
		s.arrive()
	}
}

func (s *simulation) anyProgram() string { return s.programs[s.random.IntN(len(s.programs))] }

// arrive adds an applicant with random ranks and choices, and sometimes a guaranteed seat.
func (s *simulation) arrive() {
	f := &family{name: fmt.Sprintf("a%03d", len(s.families)), priorities: map[string]int{}, givenUp: map[string]bool{}}
	s.families = append(s.families, f)
	slices.SortFunc(s.families, func(a, b *family) int { return cmp.Compare(drawKey(a.name), drawKey(b.name)) })
	s.Exec(`INSERT INTO matchday.applicants VALUES ('r', $1)`, f.name)
	for _, program := range s.programs {
		if s.random.IntN(10) > 0 {
			f.priorities[program] = 1 + s.random.IntN(4)
		}
	}
	s.Exec(`INSERT INTO matchday.program_preferences SELECT 'r', key, $1, value::integer FROM json_each_text($2)`,
		f.name, f.priorities)
	s.changeList(f)
	if s.random.IntN(5) == 0 {
		f.guaranteed = s.anyProgram()
		s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', $1, $2)`, f.name, f.guaranteed)
	}
}

func (s *simulation) changeList(f *family) {
	f.choices = map[string]int{}
	for range 2 + s.random.IntN(3) {
		f.choices[s.anyProgram()] = 1 + s.random.IntN(4)
	}
	s.Exec(`DELETE FROM matchday.applicant_preferences WHERE (round, applicant) = ('r', $1)`, f.name)
	s.Exec(`INSERT INTO matchday.applicant_preferences SELECT 'r', $1, key, value::integer FROM json_each_text($2)`,
		f.name, f.choices)
}

// applyRandomEvent draws an event, a family and a program, and applies the event if it is possible for them.
func (s *simulation) applyRandomEvent() {
	f, program := s.families[s.random.IntN(len(s.families))], s.anyProgram()
	events := []string{
		"accept", "accept_and_wait", "accept_and_wait", "decline", "withdraw", "reinstate", "reinstate", "reinstate",
		"latecomer", "list", "cut", "new seat", "by hand",
	}
	switch event := events[s.random.IntN(len(events))]; {
	case event == "latecomer":
		s.arrive()
	case event == "list":
		s.changeList(f)
	case event == "cut" || event == "new seat":
		s.capacity[program] = max(0, s.capacity[program]+map[string]int{"cut": -1, "new seat": 1}[event])
		s.Exec(`UPDATE matchday.programs SET capacity = $2 WHERE (round, program) = ('r', $1)`,
			program, s.capacity[program])
	case event == "withdraw" && !f.withdrawn:
		s.Exec(`SELECT matchday.withdraw('r', $1)`, f.name)
		f.withdrawn, f.offer, f.state, f.guaranteed = true, "", "", ""
	case event == "reinstate":
		s.Exec(`SELECT matchday.reinstate('r', $1)`, f.name)
		f.withdrawn, f.givenUp = false, map[string]bool{}
	case event == "by hand":
		err := s.Try(`SELECT matchday.offer_by_hand('r', $1, $2, 'Appeal')`, f.name, program)
		mustFail := f.withdrawn || f.prefers(f.held(), program) || slices.Contains(s.closed, program)
		require.Equal(s.t, mustFail, err != nil, err)
		if err == nil && program != f.offer {
			f.receive(program)
		}
	case f.offer == "":
	case event == "decline":
		s.Respond(f.name, f.offer, event)
		f.decline()
	default:
		s.Respond(f.name, f.offer, event)
		f.state = map[string]string{"accept": "accepted", "accept_and_wait": "accepted_waiting"}[event]
	}
}

func (s *simulation) placesOf(run int) seats {
	at := seats{}
	for _, row := range s.Rows(`SELECT applicant, coalesce(program, '') FROM matchday.assignments
		WHERE run_id = $1`, run) {
		applicant, program, _ := strings.Cut(row, " ")
		at[applicant] = program
	}
	return at
}

func (s *simulation) requireSameOffers() {
	var want []string
	for _, f := range s.families {
		if f.offer != "" {
			want = append(want, f.name+" "+f.offer+" "+f.state)
		}
	}
	requireSameRows(s.t, want, s.Rows(`SELECT applicant, program, state FROM matchday.current_places`))
}

const everyStanding = ` FROM matchday.applicants a, matchday.standing(round, applicant) s WHERE round = 'r'`

// requireTrueBetweenRuns checks that offers, standings and waiting lists agree with each other and with the model,
// after events have changed them and before the next run.
func (s *simulation) requireTrueBetweenRuns() {
	s.requireSameOffers()
	requireSameRows(s.t, s.Rows(`SELECT applicant, program FROM matchday.current_places`),
		s.Rows(`SELECT applicant, program`+everyStanding+` AND outcome = 'placed'`))
	requireSameRows(s.t,
		s.Rows(`SELECT applicant, program, position FROM matchday.current_waitlists WHERE round = 'r'`),
		s.Rows(`SELECT applicant, program, waitlist_position`+everyStanding+` AND waitlist_position > 0`))
	for _, f := range s.families {
		for _, program := range s.Rows(`SELECT program FROM matchday.current_waitlists
			WHERE round = 'r' AND applicant = $1`, f.name) {
			require.False(s.t, f.withdrawn || f.state == "accepted" || f.givenUp[program] || f.offer == program)
		}
	}
}

// afterOffers checks the latest run against the model, and then applies its offers to the model.
func (s *simulation) afterOffers(method string) {
	run := s.Succeeds(s.Int(`SELECT run_id FROM matchday.publications WHERE is_current`))
	require.Equal(s.t, fmt.Sprint(run, " ", method),
		s.Text(`SELECT run_id, method FROM matchday.runs ORDER BY 1 DESC LIMIT 1`))
	require.NoError(s.t, jobs.Replay(s.t.Context(), s.Pool, int64(run)))
	at := s.placesOf(run)
	s.requireFair(s.t, at, method == "waitlist" || method == "lottery")
	if method == "waitlist" {
		require.Equal(s.t, s.moveLists(), at)
	}
	for _, f := range s.families {
		if at[f.name] != f.offer {
			f.receive(at[f.name])
		}
	}
	s.requireSameOffers()
	want := s.standings(at)
	requireSameRows(s.t, want, s.Rows(`SELECT applicant, program, outcome, waitlist_position`+everyStanding))
	require.Empty(s.t,
		s.Rows(`SELECT applicant`+everyStanding+` AND (reason IS NULL OR replace(reason, applicant, '') ~ 'a\d')`))
	for _, row := range want {
		s.seen[strings.Fields(row)[2]]++
	}
}

// The everyday size has the same number of events, in fewer nights.
var nights, eventsEachDay = size.Of(10, 30), size.Of(18, 6)

func TestARandomSeasonAgreesWithTheModel(t *testing.T) {
	t.Parallel()
	for seed, first := range size.Of(methods[:1], methods) {
		t.Run(first, func(t *testing.T) {
			t.Parallel()
			s := newSimulation(t, uint64(seed), 24, 6)
			s.Offer(first)
			s.afterOffers(first)
			s.Automate()
			for night := 1; night <= nights; night++ {
				for range eventsEachDay {
					s.applyRandomEvent()
				}
				if f := s.families[s.random.IntN(len(s.families))]; f.state == "open" {
					s.Expire(f.name)
					f.decline()
				}
				s.requireTrueBetweenRuns()
				method := "waitlist"
				if night%10 == 0 {
					method = methods[night/10-1]
					s.Offer(method)
				} else {
					s.Night()
					require.Equal(t, "-", s.Text(whyWithheld), "the automatic offers were withheld")
				}
				s.afterOffers(method)
				if night%5 == 0 {
					require.Zero(t, s.Offer("waitlist"), "a run with nothing changed must make no offers")
				}
			}
			require.Equal(t, 9, s.Int(`SELECT count(DISTINCT event) FROM matchday.timeline`),
				"every kind of event except extended must occur")
			require.GreaterOrEqual(t, len(s.seen), 8, s.seen)
		})
	}
}

func TestEveryMethodIsFairWithHoldersAndItsCopyAgrees(t *testing.T) {
	t.Parallel()
	s := newSimulation(t, 0, 6, 3)
	for seed := range size.Of[uint64](4, 25) {
		for range 12 {
			s.applyRandomEvent()
		}
		for _, method := range seasonMethods {
			run := s.Run(fmt.Sprintf("'r', '%s', trace => %t", method, method != "waitlist"))
			at := s.placesOf(run)
			s.requireFair(t, at, method == "waitlist" || method == "lottery")
			requireSameRows(t, s.standings(at), s.Rows(`
				SELECT applicant, e.program, outcome, position
				FROM matchday.assignments a CROSS JOIN matchday.explain(run_id, applicant) e
				LEFT JOIN LATERAL (
				    SELECT position FROM matchday.waitlists w
				    WHERE (w.run_id, w.program, w.applicant) = (a.run_id, e.program, a.applicant)
				) w ON true
				WHERE run_id = $1`, run))
			require.Empty(t, s.Rows(`SELECT * FROM matchday.events WHERE run_id = $1 AND program IS NULL`, run))
			s.Exec(`SELECT matchday.copy_round($1, $2)`, run, method)
			if copied := s.Run(fmt.Sprintf("'%s', '%[1]s'", method)); copyAgrees(method) {
				require.Equal(t, at, s.placesOf(copied))
			}
		}
		s.Exec(`SELECT matchday.delete_round(round) FROM matchday.rounds`)
		s.begin(seed+1, 6, 3)
	}
}

// copyAgrees reports whether a run of a copied round must give the original's result. That is not so for best_choices,
// which counts the choices that were given up, while a copy lacks them.
func copyAgrees(method string) bool { return method != "best_choices" }
