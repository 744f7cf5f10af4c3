package bench

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

var (
	applicants = flag.Int("applicants", 100_000, "the size of the large rounds")
	method     = flag.String("method", "two_stage", "the method of their runs")
	closures   = flag.Int("closures", 14, "how many programs miss their minimum in the round with every rule")
)

// grades is the number of turns in the rounds that have them.
const grades = 14

// Each benchmark times one pass over a fresh database, so run them with -benchtime 1x and repeat with -count.

func forEachShape(b *testing.B, measure func(*service, testround.Round)) {
	for _, shape := range []testround.Shape{testround.School, testround.Score, testround.Pairs} {
		b.Run(string(shape), func(b *testing.B) { measure(startService(b), shape.Generate(*applicants, 1)) })
	}
}

func BenchmarkLargeRound(b *testing.B) { forEachShape(b, measureRun) }

func BenchmarkReserves(b *testing.B) {
	for _, shape := range []testround.Shape{testround.School, testround.Score} {
		round := shape.Generate(*applicants, 1)
		b.Run(string(shape)+"/without", func(b *testing.B) { measureRun(startService(b), round) })
		b.Run(string(shape)+"/with", func(b *testing.B) { measureRun(startService(b), round.WithReserves(1)) })
	}
}

func BenchmarkPolicy(b *testing.B) {
	city := testround.School.Generate(*applicants, 1)
	b.Run("ranks", func(b *testing.B) { measureRun(startService(b), city) })
	b.Run("groups", func(b *testing.B) { measureRun(startService(b), city.WithPolicy(1)) })
	b.Run("turns", func(b *testing.B) { measureRun(startService(b), testround.InTurns(*applicants, grades, 1)) })
}

func BenchmarkIntakes(b *testing.B) {
	city := testround.School.Generate(*applicants, 1)
	b.Run("neither", func(b *testing.B) { measureRun(startService(b), city) })
	b.Run("caps", func(b *testing.B) { measureRun(startService(b), city.WithCaps(5)) })
	b.Run("minimums", func(b *testing.B) { measureRun(startService(b), city.WithMinimums(50)) })
}

func BenchmarkEveryRule(b *testing.B) {
	measureRun(startService(b), testround.EveryRule(*applicants, grades, *closures, 1))
}

// BenchmarkChoices is for -method best_choices.
func BenchmarkChoices(b *testing.B) {
	for _, applicants := range []int{300, *applicants} {
		round := testround.School.Generate(applicants, 1)
		b.Run(fmt.Sprint("ranked-", applicants), func(b *testing.B) { measureRun(startService(b), round) })
		b.Run(fmt.Sprint("tied-", applicants), func(b *testing.B) { measureRun(startService(b), round.AllTied()) })
	}
}

// BenchmarkPolicyAudit times the queries and commands that read every application of a round with turns.
func BenchmarkPolicyAudit(b *testing.B) {
	s := startService(b)
	s.load(testround.InTurns(*applicants, grades, 1))
	s.wait(s.Submit("'r'"))
	for name, query := range map[string]string{
		"check_round": "check_round('r')", "verify": "verify(1)", "allocations": "allocations WHERE run_id = 1",
		"cutoffs": "cutoffs WHERE run_id = 1", "priorities": "priorities WHERE run_id = 1",
	} {
		b.ReportMetric(seconds(func() { s.Exec("SELECT * FROM matchday." + query) }), "s-"+name)
	}
	for command, file := range map[string]string{"report": "report.html", "export": "export.xlsx"} {
		write := exec.Command(sqltest.Binary(b), command, "1", "--out", filepath.Join(b.TempDir(), file),
			"--database-url", s.URL)
		b.ReportMetric(seconds(func() { require.NoError(b, write.Run()) }), "s-"+command)
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkSolve times the command, from three CSV files to its summary, on a server that is running.
func BenchmarkSolve(b *testing.B) {
	s, round, folder := startService(b), testround.School.Generate(*applicants, 1), b.TempDir()
	s.worker.Kill()
	baseline, _ := s.load(round)
	for table, columns := range map[string]string{
		"programs": "program, capacity", "applicant_preferences": "applicant, program, rank",
		"program_preferences": "program, applicant, rank",
	} {
		text := s.Psql(fmt.Sprintf(`COPY matchday.%s (%s) TO STDOUT (FORMAT csv, HEADER)`, table, columns))
		require.NoError(b, os.WriteFile(filepath.Join(folder, table+".csv"), []byte(text), 0o600))
	}
	s.Exec(`TRUNCATE matchday.programs, matchday.applicant_preferences, matchday.program_preferences`)
	s.Exec(`CHECKPOINT`)
	solve := exec.Command(sqltest.Binary(b), "solve", folder, "--database-url", s.URL)
	took := seconds(func() { require.NoError(b, solve.Run()) })
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(baseline, "B-s")
	b.ReportMetric(took, "solve-s")
	b.ReportMetric(took/baseline, "solve/B")
}

func BenchmarkExtremeRound(b *testing.B) {
	for _, extreme := range testround.Extremes() {
		b.Run(extreme.Name, func(b *testing.B) { measureRun(startService(b), extreme.Generate(10**applicants)) })
	}
}

func measureRun(s *service, round testround.Round) {
	baseline, load := s.load(round)
	var run int
	submit := seconds(func() { run = s.Submit(fmt.Sprintf("'r', '%s'", *method)) })
	total := submit + seconds(func() { s.wait(run) })
	s.reportPeakMemory()
	for phase, took := range s.phases(run) {
		s.b.ReportMetric(took, "s-"+phase)
	}
	for _, figure := range []string{"placed", "lottery_placed", "upper_bound"} {
		s.b.ReportMetric(float64(s.Int(`SELECT `+figure+` FROM matchday.runs`)), figure)
	}
	s.b.ReportMetric(0, "ns/op")
	s.b.ReportMetric(baseline, "B-s")
	s.b.ReportMetric(load/baseline, "load/B")
	s.b.ReportMetric(submit, "s-freezing")
	s.b.ReportMetric(total, "run-s")
	s.b.ReportMetric(total/baseline, "run/B")
	s.b.ReportMetric(seconds(func() { s.Succeeds(run) })/load, "verify/load")

	before := s.storedMegabytes()
	s.b.ReportMetric(seconds(func() { s.wait(s.Submit(fmt.Sprintf("'r', '%s'", *method))) })/baseline, "rerun/B")
	s.b.ReportMetric(s.storedMegabytes()-before, "rerun-MB")
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// BenchmarkAudit reports the slowest of 25 look-ups, and whole views once, with 20 runs stored.
func BenchmarkAudit(b *testing.B) {
	forEachShape(b, func(s *service, round testround.Round) {
		s.load(round)
		var run int
		for seed := range 20 {
			run = s.Submit(fmt.Sprintf("'r', seed => '%d'", seed))
			s.wait(run)
		}
		for name, query := range map[string]string{
			"explain":         "SELECT * FROM matchday.explain(%d, '%s')",
			"assignments":     "SELECT * FROM matchday.assignments WHERE run_id = %d AND applicant = '%s'",
			"rejections":      "SELECT * FROM matchday.rejections WHERE run_id = %d AND applicant = '%s'",
			"rejections-ever": "SELECT * FROM matchday.rejections WHERE run_id <= %d AND applicant = '%s'",
		} {
			var slowest float64
			for _, applicant := range round.Applicants[:25] {
				slowest = max(slowest, seconds(func() { s.Exec(fmt.Sprintf(query, run, applicant)) }))
			}
			s.b.ReportMetric(1000*slowest, "ms-"+name)
		}
		for _, view := range []string{"cutoffs", "waitlists", "choice_profile"} {
			s.b.ReportMetric(seconds(func() { s.Exec("SELECT * FROM matchday."+view+" WHERE run_id = $1", run) }),
				"s-"+view)
		}
		s.b.ReportMetric(seconds(func() { s.Exec("SELECT * FROM matchday.check_round('r')") }), "s-check_round")
		s.b.ReportMetric(0, "ns/op")
	})
}

// BenchmarkSmallRounds has a thousand rounds of 100 applicants in one database.
func BenchmarkSmallRounds(b *testing.B) {
	s := startService(b)
	const rounds = 1000
	for index := range rounds {
		s.Load(fmt.Sprint("r", index), testround.School.Generate(100, uint64(index)))
	}
	var latencies []float64
	for index := range 51 {
		latencies = append(latencies, seconds(func() { s.wait(s.Submit(fmt.Sprintf("'r%d'", index))) }))
	}
	b.ReportMetric(1000*median(latencies), "ms-one")
	b.ReportMetric(seconds(func() {
		s.Exec(`SELECT matchday.submit(round) FROM matchday.rounds`)
		s.Exec(`SELECT matchday.wait(run_id) FROM matchday.runs`)
	}), "s-thousand")
	require.Equal(b, rounds+len(latencies), s.Int(`SELECT count(*) FROM matchday.runs WHERE state = 'succeeded'`))
	s.reportPeakMemory()
	b.ReportMetric(0, "ns/op")
}
