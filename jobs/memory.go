package jobs

import (
	"context"
	"runtime"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"example.com/matchday/algo"
)

func defaultMemory() int64 {
	const whereUnknown = 4 << 30
	machine, err := memlimit.FromSystem()
	if err != nil {
		machine = whereUnknown
	}
	if container, err := memlimit.FromCgroup(); err == nil {
		machine = min(machine, container)
	}
	return int64(machine / 4 * 3)
}

// A demand is what a run asks of a worker.
type demand struct {
	method    algo.Method
	scheduled bool
	memory    int64
	// A suspect has been in the hands of two workers that died, and may have killed them.
	suspect       bool
	largestWorker int64
	fitsAWorker   bool
}

// readDemand returns pgx.ErrNoRows if the run is no longer this job's.
func (a *attempt) readDemand(ctx context.Context) (demand, error) {
	ctx, cancel := context.WithTimeout(ctx, briefly)
	defer cancel()
	var (
		d                              demand
		names, entries, copies, events int64
		ruleBytes                      int64 // for each entry
		inSeason                       bool
	)
	err := a.pool.QueryRow(ctx, `
		SELECT r.method, r.scheduled_for IS NOT NULL, r.workers_lost >= 2, r.season_id IS NOT NULL,
		       i.applicants + i.programs, i.entries,
		       (SELECT coalesce(sum((SELECT coalesce(nullif(cardinality(ranks), 0), i.entries / i.programs)
		                             FROM matchday_private.frozen_programs p
		                             WHERE (p.input_id, p.program) = (r.input_id, f.program))), 0)
		        FROM matchday_private.frozen_reserves f WHERE f.rule_set_id = r.rule_set_id),
		       CASE WHEN (r.row_counts ->> 'priority_groups')::bigint + (r.row_counts ->> 'institutions')::bigint
		                 + (r.row_counts ->> 'families')::bigint > 0
		            THEN 200 + 10 * coalesce((r.row_counts ->> 'measures')::bigint, 0) ELSE 0 END
		       + CASE WHEN (r.row_counts ->> 'shared_caps')::bigint + (r.row_counts ->> 'minimum_intakes')::bigint > 0
		              THEN 150 ELSE 0 END,
		       CASE WHEN r.trace THEN least(s.traced_events, 6 * i.entries::bigint * coalesce(r.proposals, i.entries))
		            ELSE 0 END,
		       greatest($3, (SELECT max(memory_bytes) FROM matchday.workers))
		FROM matchday_private.runs r JOIN matchday_private.inputs i USING (input_id), matchday_private.settings s
		WHERE r.run_id = $1 AND r.job_id = $2 AND r.state = 'queued'`, a.job.Args.RunID, a.job.ID, a.Memory,
	).Scan(&d.method, &d.scheduled, &d.suspect, &inSeason, &names, &entries, &copies, &ruleBytes, &events,
		&d.largestWorker)
	// Measured peaks, garbage included, rounded up.
	// Each reserve has a copy of its program's list, which under priority groups is taken to be of average length.
	d.memory = 1<<20 + 400*names + (260+ruleBytes)*entries + 200*copies + 50*events
	switch d.method {
	case algo.Largest:
		d.memory += 150 * (entries + copies)
	case algo.BestChoices:
		d.memory += 300 * (entries + copies)
	}
	if inSeason {
		d.memory += 150*names + 60*entries
	}
	d.fitsAWorker = d.memory <= d.largestWorker
	return d, err
}

// room is what a worker can still take on.
type room struct {
	mutex      sync.Mutex
	free       int64
	hasSuspect bool
}

// take admits one suspect at a time, so that a run that kills workers cannot use up another run's attempts.
func (r *room) take(d demand) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if d.memory > r.free || d.suspect && r.hasSuspect {
		return false
	}
	r.free -= d.memory
	r.hasSuspect = r.hasSuspect || d.suspect
	return true
}

func (r *room) giveBack(d demand) {
	// The room is only truly free once a large run's garbage is gone. The runtime hands the pages back in its own
	// time: doing that at once would cost the next run a tenth of its time in page faults.
	if d.memory > 64<<20 {
		runtime.GC()
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.free += d.memory
	r.hasSuspect = r.hasSuspect && !d.suspect
}
