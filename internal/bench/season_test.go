package bench

import (
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// answerTo gives a third of the applicants each answer.
const answerTo = `(ARRAY['accept', 'accept_and_wait', 'decline'])[1 + abs(hashtext(applicant)) % 3]`

const openOffers = `SELECT * FROM matchday.current_places WHERE state = 'open' ORDER BY md5(applicant)`

func (s *service) beginSeason(round testround.Round) (baseline float64) {
	baseline, _ = s.load(round)
	s.Exec(`INSERT INTO matchday.applicant_details
		SELECT 'r', applicant, detail, initcap(md5(applicant || detail)::varchar(8))
		FROM unnest($1::text[]) AS applicant, unnest('{First name, Surname}'::text[]) AS detail`, round.Applicants)
	run := s.Submit("'r'")
	s.wait(run)
	s.b.ReportMetric(seconds(func() { s.Exec(`SELECT matchday.make_offers($1, now() + '14 days')`, run) }),
		"s-first-offers")
	s.b.ReportMetric(0, "ns/op")
	s.b.ReportMetric(baseline, "B-s")
	return baseline
}

func (s *service) answer(count int) {
	s.Exec(`SELECT matchday.respond(round, applicant, program, `+answerTo+`)
		FROM (`+openOffers+` LIMIT $1) AS o`, count)
}

func forSeasons(b *testing.B, measure func(*service, testround.Round)) {
	round := testround.School.Generate(*applicants, 1)
	b.Run("school", func(b *testing.B) { measure(startService(b), round) })
	b.Run("reserves", func(b *testing.B) { measure(startService(b), round.WithReserves(1)) })
	b.Run("turns", func(b *testing.B) { measure(startService(b), testround.InTurns(*applicants, grades, 1)) })
	b.Run("caps", func(b *testing.B) { measure(startService(b), round.WithCaps(5)) })
}

var nights = flag.Int("nights", 30, "the length of the season")

func (s *service) addLatecomer() {
	_, err := s.Do(s.b.Context(), sqltest.Latecomer, "r", s.Text(`SELECT count(*) FROM matchday.runs`))
	require.NoError(s.b, err)
}

// measureNights reports the median time and the most storage of some nights, each after 1,000 answers and an edit.
func (s *service) measureNights(name string, count int, baseline float64, edit func()) {
	var took, stored []float64
	for range count {
		s.answer(1000)
		edit()
		before := s.storedMegabytes()
		took = append(took, seconds(func() {
			run := s.Submit("'r', 'waitlist'")
			s.wait(run)
			s.Exec(`SELECT matchday.make_offers($1, now() + '7 days')`, run)
		}))
		stored = append(stored, s.storedMegabytes()-before)
	}
	s.b.ReportMetric(median(took), name+"-s")
	s.b.ReportMetric(median(took)/baseline, name+"/B")
	s.b.ReportMetric(slices.Max(stored), "most-"+name+"-MB")
}

// BenchmarkSeason has three nights without an edit, then the season's with a latecomer before each, as real nights
// have. Then it asks what families and officers would.
func BenchmarkSeason(b *testing.B) {
	forSeasons(b, func(s *service, round testround.Round) {
		const uneditedNights = 3
		baseline := s.beginSeason(round)
		s.measureNights("unedited-night", uneditedNights, baseline, func() {})
		s.measureNights("night", *nights, baseline, s.addLatecomer)
		s.answer(1000)
		lastRun := 1 + uneditedNights + *nights
		s.measureLookUps(round, map[string]string{
			"standing":          "standing('r', $1)",
			"waitlists":         fmt.Sprintf("waitlists WHERE run_id = %d AND applicant = $1", lastRun),
			"current_waitlists": "current_waitlists WHERE round = 'r' AND applicant = $1",
		})
		s.measureConsole()
	})
}

// BenchmarkRecall takes back a city's first offers, after 1,000 answers.
func BenchmarkRecall(b *testing.B) {
	forSeasons(b, func(s *service, round testround.Round) {
		baseline := s.beginSeason(round)
		s.answer(1000)
		took := seconds(func() { s.Exec(`SELECT matchday.recall_offers(1, 'The wrong run')`) })
		s.b.ReportMetric(took, "recall-s")
		s.b.ReportMetric(took/baseline, "recall/B")
	})
}

// measureLookUps reports the median and the slowest of 100 applicants, in milliseconds.
func (s *service) measureLookUps(round testround.Round, queries map[string]string) {
	for name, query := range queries {
		var took []float64
		for _, applicant := range round.Applicants[:min(100, len(round.Applicants))] {
			took = append(took, 1000*seconds(func() { s.Exec("SELECT * FROM matchday."+query, applicant) }))
		}
		s.b.ReportMetric(median(took), "ms-"+name)
		s.b.ReportMetric(slices.Max(took), "ms-slowest-"+name)
	}
}

// measureConsole reports the slowest of three visits to each page.
func (s *service) measureConsole() {
	draft := s.Submit("'r', 'waitlist'")
	s.wait(draft)
	console := sqltest.Start(s.b,
		exec.Command(sqltest.Binary(s.b), "console", "--data-dir", s.dataDir, "--listen", "127.0.0.1:0"))
	console.Await("token=")
	link := regexp.MustCompile(`(http://\S+)/enter\S+`).FindStringSubmatch(console.Output())
	jar, err := cookiejar.New(nil)
	require.NoError(s.b, err)
	browser := http.Client{Jar: jar, Transport: &http.Transport{}}
	visit := func(address string) float64 {
		return 1000 * seconds(func() {
			response, err := browser.Get(address)
			require.NoError(s.b, err)
			defer response.Body.Close()
			_, err = io.Copy(io.Discard, response.Body)
			require.NoError(s.b, err)
			require.Equal(s.b, http.StatusOK, response.StatusCode, address)
		})
	}
	s.b.ReportMetric(visit(link[0]), "ms-page-rounds")
	query := "?" + url.Values{
		"round": {"r"}, "id": {fmt.Sprint(draft)}, "q": {"a12"}, "other": {"1"},
		"program": {s.Text(`SELECT program FROM matchday.current_seats ORDER BY waiting DESC LIMIT 1`)},
		"applicant": {
			s.Text(`SELECT applicant FROM matchday.current_waitlists GROUP BY 1 ORDER BY count(*) DESC LIMIT 1`),
		},
	}.Encode()
	addresses := map[string]string{"letters-of-day": "/letters?round=r", "letters-of-run": "/letters?id=1"}
	for page := range strings.FieldsSeq(
		"round search program applicant appeal run offers compare application policy season upload") {
		addresses[page] = "/" + page + query
	}
	for page, address := range addresses {
		address = link[1] + address
		s.b.ReportMetric(max(visit(address), visit(address), visit(address)), "ms-page-"+page)
	}
}

// BenchmarkAnswers has eight connections answer as fast as they can: by day, and then through a scheduled night.
func BenchmarkAnswers(b *testing.B) {
	s := startService(b)
	s.beginSeason(testround.School.Generate(*applicants, 1))
	season := sqltest.Season{DB: s.DB}
	season.Automate()
	unanswered := s.Rows(`SELECT applicant, program, ` + answerTo + ` FROM (` + openOffers + `) AS o`)
	var next atomic.Int64
	measure := func(name string, meanwhile func()) {
		var (
			stop     atomic.Bool
			families sync.WaitGroup
			longest  [8]float64
		)
		before := next.Load()
		for family := range longest {
			families.Go(func() {
				for !stop.Load() {
					offer := strings.Fields(unanswered[int(next.Add(1))%len(unanswered)])
					longest[family] = max(longest[family], seconds(func() {
						err := s.Try(`SELECT matchday.respond('r', $1, $2, $3)`, offer[0], offer[1], offer[2])
						if err != nil && !strings.Contains(err.Error(), "replaced") {
							b.Error(err)
						}
					}))
				}
			})
		}
		took := seconds(meanwhile)
		stop.Store(true)
		families.Wait()
		b.ReportMetric(float64(next.Load()-before)/took, name+"-answers/s")
		b.ReportMetric(slices.Max(longest[:]), name+"-longest-s")
		b.ReportMetric(took, name+"-s")
	}
	measure("day", func() { time.Sleep(3 * time.Second) })
	s.addLatecomer()
	measure("night", season.Night)
	require.Less(b, int(next.Load()), len(unanswered), "the offers ran out")
	require.Equal(b, "-", s.Text(`SELECT offers_withheld FROM matchday.schedules`))
	b.ReportMetric(float64(s.Int(`SELECT count(*) - 1 FROM matchday.runs`)), "night-runs")
}
