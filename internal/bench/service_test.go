package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/store/embedded"
)

func TestMain(m *testing.M) { os.Exit(sqltest.Main(m)) }

// A service is a fresh database with one worker.
type service struct {
	*sqltest.DB
	b       *testing.B
	worker  *sqltest.Process
	dataDir string
}

func startService(b *testing.B) *service {
	dataDir := b.TempDir()
	server, err := embedded.Start(b.Context(), dataDir)
	require.NoError(b, err)
	b.Cleanup(server.Close)
	worker := sqltest.Start(b, exec.Command(sqltest.Binary(b), "worker", "--database-url", server.URL(),
		"--log-format", "json", "--log-level", "debug"))
	worker.Await("worker started")
	return &service{DB: sqltest.Open(b, server.URL()), b: b, worker: worker, dataDir: dataDir}
}

func seconds(work func()) float64 {
	began := time.Now()
	work()
	return time.Since(began).Seconds()
}

// copyIn times a COPY of CSV text, as psql's \copy would send it.
func (s *service) copyIn(table string, csv []byte) float64 {
	conn, err := s.Pool.Acquire(s.b.Context())
	require.NoError(s.b, err)
	defer conn.Release()
	return seconds(func() {
		_, err := conn.Conn().PgConn().CopyFrom(s.b.Context(), bytes.NewReader(csv),
			"COPY "+table+" FROM STDIN (FORMAT csv)")
		require.NoError(s.b, err)
	})
}

// load returns the baseline, which is the time to COPY both preference files into
// plain tables with only a primary key, and the time to load the whole round.
func (s *service) load(round testround.Round) (baseline, load float64) {
	var programs, choices, priorities []byte
	for _, program := range round.Programs {
		programs = fmt.Appendf(programs, "r,%s,%d\n", program.Name, program.Capacity)
	}
	for _, entry := range round.Choices {
		choices = fmt.Appendf(choices, "r,%s,%s,%d\n", entry.Applicant, entry.Program, entry.Rank)
	}
	for _, entry := range round.Priorities {
		priorities = fmt.Appendf(priorities, "r,%s,%s,%d\n", entry.Program, entry.Applicant, entry.Rank)
	}
	s.Exec(`CREATE TABLE choices (round text, applicant text, program text, rank numeric,
		PRIMARY KEY (round, applicant, program));
		CREATE TABLE priorities (round text, program text, applicant text, rank numeric,
		  PRIMARY KEY (round, program, applicant))`)
	baseline = s.copyIn("choices", choices) + s.copyIn("priorities", priorities)
	s.Exec(`DROP TABLE choices, priorities; INSERT INTO matchday.rounds VALUES ('r', 'bench')`)
	s.LoadRules("r", round)
	s.Exec(`CHECKPOINT`)
	return baseline, s.copyIn("matchday.programs", programs) +
		s.copyIn("matchday.applicant_preferences", choices) + s.copyIn("matchday.program_preferences", priorities)
}

func (s *service) wait(run int) {
	require.Equal(s.b, "succeeded", s.Text(`SELECT state FROM matchday.wait($1)`, run))
}

// phases reads a run's time in each phase from the worker's log.
func (s *service) phases(run int) map[string]float64 {
	s.worker.Await(fmt.Sprintf(`"run_id":%d,"phase":"saving"`, run))
	phases := map[string]float64{}
	for line := range strings.Lines(s.worker.Output()) {
		var record struct {
			RunID   int `json:"run_id"`
			Phase   string
			Seconds float64
		}
		if json.Unmarshal([]byte(line), &record) == nil && record.RunID == run && record.Phase != "" {
			phases[record.Phase] = record.Seconds
		}
	}
	return phases
}

// reportPeakMemory needs Linux. Elsewhere the figure is left out.
func (s *service) reportPeakMemory() {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.worker.PID()))
	if match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status); match != nil {
		kibibytes, _ := strconv.ParseFloat(string(match[1]), 64)
		s.b.ReportMetric(kibibytes*1024/1e6, "peak-MB")
	}
}

func (s *service) storedMegabytes() float64 {
	return float64(s.Int(`SELECT pg_database_size(current_database())`)) / 1e6
}
