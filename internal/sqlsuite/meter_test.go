package sqlsuite_test

import (
	"context"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

var planFigures = regexp.MustCompile(`actual rows=(\d+)\S* loops=(\d+)|Rows Removed by [\w ]+: (\d+)`)

// rowsHandled adds up the rows that each node of an executed plan returned or filtered out.
func rowsHandled(plan string) (total int) {
	number := func(digits string) int {
		value, _ := strconv.Atoi(digits) // 0 for the figures that a line lacks
		return value
	}
	loops := 0
	for _, figures := range planFigures.FindAllStringSubmatch(plan, -1) {
		if figures[2] != "" {
			loops = number(figures[2])
		}
		total += loops * max(1, number(figures[1])+number(figures[3]))
	}
	return total
}

// A meter is a connection pool that counts the rows that the server handles, including those of statements inside
// functions. It reads them from the plans that auto_explain sends as notices.
type meter struct {
	t    *testing.T
	pool *pgxpool.Pool
	rows atomic.Int64
}

func newMeter(t *testing.T, db *sqltest.DB) *meter {
	config, err := pgxpool.ParseConfig(db.URL)
	require.NoError(t, err)
	m := &meter{t: t}
	config.ConnConfig.RuntimeParams["options"] = "-c session_preload_libraries=auto_explain -c auto_explain." +
		strings.Join([]string{
			"log_min_duration=0", "log_analyze=on", "log_timing=off", "log_nested_statements=on", "log_level=notice",
		}, " -c auto_explain.")
	config.ConnConfig.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) {
		m.rows.Add(int64(rowsHandled(notice.Message)))
	}
	m.pool, err = pgxpool.NewWithConfig(context.Background(), config)
	require.NoError(t, err)
	t.Cleanup(m.pool.Close)
	return m
}

// within fails the test if the server has handled no rows, or more than limit, since the last call.
func (m *meter) within(limit int, what string) {
	rows := int(m.rows.Swap(0))
	assert.Positive(m.t, rows, what)
	assert.LessOrEqual(m.t, rows, limit, what)
}

func (m *meter) exec(limit int, sql string) {
	_, err := m.pool.Exec(m.t.Context(), sql)
	require.NoError(m.t, err, sql)
	m.within(limit, sql)
}
