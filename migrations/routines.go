package migrations

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
)

//go:embed routines
var routineFiles embed.FS

// topics are the files of functions, views and triggers, in the order of applying. A file comes after the files that
// it depends on.
var topics = []string{
	"input/tables", "input/constraints", "input/rounds", "runs/methods", "runs/hashes", "input/edits", "runs/guards",
	"access/callers", "runs/runs", "results/steps",
	"season/official", "season/rules", "season/times", "season/holds", "season/reserves",
	"runs/frozen_holds", "runs/frozen_values", "results/closures", "runs/frozen_rules",
	"checks/lists", "policy/groups", "checks/caps_and_minimums", "checks/list_warnings", "checks/live_warnings",
	"checks/reserves", "checks/policy_errors", "checks/policy_warnings", "checks/check_round",
	"runs/queue", "runs/frozen_lists", "runs/freeze", "runs/submit", "runs/attempts", "runs/run_input",
	"schedules/schedules", "schedules/firing",
	"results/results", "policy/views", "results/cutoffs", "results/caps", "results/history",
	"audit/outcomes", "audit/reasons", "policy/reasons", "audit/explain",
	"audit/verify_reserves", "audit/verify_policy", "audit/verify_caps_and_minimums", "audit/verify",
	"audit/compare_input", "audit/compare", "input/copy_round", "results/publish",
	"season/locks", "season/arguments", "season/waitlists", "season/timeline", "season/give_up", "season/seats",
	"season/room", "season/views", "policy/today", "season/issue", "season/verdicts", "season/offers", "policy/twins",
	"season/by_hand", "season/answers",
	"corrections/record", "corrections/undo", "corrections/rescind", "corrections/recall", "corrections/reopen",
	"corrections/rename", "checks/check_offers", "schedules/nights",
	"standing/offer_sentences", "standing/list_sentences", "standing/standing", "runs/retention", "retired",
}

// Every migration applies these two files, even if the topics are current: roles first, and grants after the topics.
const roles, grants = "access/roles", "access/grants"

// connectingUserTopics need rights that the owner may lack, so they are applied last, as the connecting user.
var connectingUserTopics = []string{"access/search_path", "access/statistics"}

func everyTopic() []string {
	return slices.Concat([]string{roles}, topics, []string{grants}, connectingUserTopics)
}

// routineFile returns the text of a file in routines. It ignores errors, because a test checks that every listed
// file exists.
func routineFile(name string) string {
	text, _ := routineFiles.ReadFile("routines/" + name)
	return string(text)
}

// A revision is one state of the routine files. The checksum tells whether two revisions differ, and the number
// tells which is newer.
type revision struct {
	number   int
	checksum string
}

// builtRevision takes its number from the file named revision, which a test raises whenever the checksum changes.
var builtRevision = sync.OnceValue(func() revision {
	hash := sha256.New()
	for _, topic := range everyTopic() {
		// A checkout's line ends must not make one release look like two.
		hash.Write([]byte(strings.ReplaceAll(routineFile(topic+".sql"), "\r\n", "\n")))
	}
	recorded, _, _ := strings.Cut(routineFile("revision"), " ")
	number, _ := strconv.Atoi(recorded)
	return revision{number: number, checksum: hex.EncodeToString(hash.Sum(nil))}
})

// definitions is a subquery for a checksum of the functions, views and triggers in the catalog. It changes when a
// routine is dropped or edited by hand.
const definitions = `(
	SELECT encode(sha256(convert_to(string_agg(definition, '' ORDER BY definition COLLATE "C"), 'UTF8')), 'hex')
	FROM (SELECT pronamespace, pg_get_functiondef(oid) FROM pg_proc WHERE prokind = 'f'
	      UNION ALL SELECT relnamespace, relname || pg_get_viewdef(oid) FROM pg_class WHERE relkind = 'v'
	      UNION ALL SELECT relnamespace, pg_get_triggerdef(t.oid) || tgenabled::text
	                FROM pg_trigger t JOIN pg_class c ON c.oid = tgrelid WHERE NOT tgisinternal
	) AS object (schema, definition)
	WHERE schema IN ('matchday'::regnamespace, 'matchday_private'::regnamespace))`

// applyRoutines replaces the routines, if they differ from this build's, and sets the grants, in one transaction.
func applyRoutines(ctx context.Context, conn *pgx.Conn, owner owner) error {
	return retryOnLocks(ctx, conn, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `SELECT set_config('role', $1, true)`, owner); err != nil {
			return err
		}
		return replaceRoutines(ctx, conn)
	})
}

// retryOnLocks runs a transaction that may need locks which an office's queries have. After a short wait for a lock, it
// rolls back and tries again, so that the office's other queries neither queue behind it nor deadlock with it.
func retryOnLocks(ctx context.Context, conn *pgx.Conn, work func(pgx.Tx) error) error {
	begin := pgx.TxOptions{BeginQuery: `BEGIN; SET LOCAL search_path = pg_catalog, pg_temp;
		SET LOCAL lock_timeout = '500ms'; SET LOCAL standard_conforming_strings = on`}
	for {
		err := pgx.BeginTxFunc(ctx, conn, begin, work)
		if !hasCode(err, pgerrcode.LockNotAvailable, pgerrcode.DeadlockDetected) {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("waiting for other sessions to finish: %w", err)
		case <-time.After(time.Second):
		}
	}
}

func replaceRoutines(ctx context.Context, conn *pgx.Conn) error {
	// Autovacuum never analyzes a table of one row. The planner would then assume a thousand rows, and JIT-compile
	// queries that join with it, which takes longer than a small run.
	if _, err := conn.Exec(ctx, `ANALYZE matchday_private.settings`); err != nil {
		return err
	}
	built := builtRevision()
	var current bool
	err := conn.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM matchday_private.applied_routines
		               WHERE (revision, checksum, definitions) = ($1, $2, `+definitions+`))`,
		built.number, built.checksum).Scan(&current)
	if err != nil {
		return err
	}
	if current {
		return execTopics(ctx, conn, grants)
	}
	if err := execTopics(ctx, conn, slices.Concat(topics, []string{grants})...); err != nil {
		return err
	}
	_, err = conn.Exec(ctx, `
		INSERT INTO matchday_private.applied_routines VALUES (true, $1, $2, `+definitions+`)
		ON CONFLICT (only_row) DO UPDATE
		SET revision = excluded.revision, checksum = excluded.checksum, definitions = excluded.definitions`,
		built.number, built.checksum)
	return err
}

func execTopics(ctx context.Context, conn *pgx.Conn, topics ...string) error {
	for _, topic := range topics {
		if _, err := conn.Exec(ctx, routineFile(topic+".sql")); err != nil {
			return fmt.Errorf("applying routines/%s.sql: %w", topic, err)
		}
	}
	return nil
}
