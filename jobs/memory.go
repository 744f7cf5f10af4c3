package jobs

import (
	"context"
	"runtime"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"example.com/matchday/algo"
)

// defaultMemory returns three quarters of the machine's memory, or of the container's limit if that is lower.
func defaultMemory() int64 {
	const assumedMachineMemory = 4 << 30
	machine, err := memlimit.FromSystem()
	if err != nil {
		machine = assumedMachineMemory
	}
	if container, err := memlimit.FromCgroup(); err == nil {
		machine = min(machine, container)
	}
	return int64(machine / 4 * 3)
}

// Estimates of a run's peak memory, in bytes. They are measured peaks that include garbage, rounded up. A name is an
// applicant or a program, and an entry is a row of a preference table. Each reserve has its own copy of its program's
// list, and the entries of those copies are counted separately. readDemand's query adds the cost of rules.
const (
	bytesPerRun         = 1 << 20
	bytesPerName        = 400
	bytesPerEntry       = 260
	bytesPerCopiedEntry = 200
	bytesPerTracedEvent = 50

	// The methods that search need this much more for each entry, copied or not.
	largestBytesPerEntry     = 150
	bestChoicesBytesPerEntry = 300

	// A run with a hold snapshot needs this much more.
	holdBytesPerName  = 150
	holdBytesPerEntry = 60
)

// A demand is what a worker needs to know about a run before it claims the run.
type demand struct {
	method    algo.Method
	scheduled bool
	memory    int64 // the estimated peak, in bytes
	// suspect is true if at least two workers were lost while they ran this run, so the run may have crashed them.
	suspect             bool
	largestWorkerMemory int64 // the highest memory limit of any live worker, this one included
	fitsSomeWorker      bool
}

// readDemand estimates the run's memory from the size of its frozen input. It returns pgx.ErrNoRows if the run is no
// longer queued under this job.
func (a *attempt) readDemand(ctx context.Context) (demand, error) {
	ctx, cancel := context.WithTimeout(ctx, quickTimeout)
	defer cancel()
	var (
		d                              demand
		names, entries, copies, events int64
		ruleBytesPerEntry              int64
		hasHoldSnapshot                bool
	)
	// A program that ranks by priority groups has no stored list, so its list is assumed to have the average length.
	err := a.pool.QueryRow(ctx, `
		SELECT r.method, r.scheduled_for IS NOT NULL, r.workers_lost >= 2, r.snapshot_id IS NOT NULL,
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
	).Scan(&d.method, &d.scheduled, &d.suspect, &hasHoldSnapshot,
		&names, &entries, &copies, &ruleBytesPerEntry, &events, &d.largestWorkerMemory)
	d.memory = bytesPerRun + bytesPerName*names + (bytesPerEntry+ruleBytesPerEntry)*entries +
		bytesPerCopiedEntry*copies + bytesPerTracedEvent*events
	switch d.method {
	case algo.Largest:
		d.memory += largestBytesPerEntry * (entries + copies)
	case algo.BestChoices:
		d.memory += bestChoicesBytesPerEntry * (entries + copies)
	}
	if hasHoldSnapshot {
		d.memory += holdBytesPerName*names + holdBytesPerEntry*entries
	}
	d.fitsSomeWorker = d.memory <= d.largestWorkerMemory
	return d, err
}

// A budget tracks how much more work a worker can accept.
type budget struct {
	mutex      sync.Mutex
	free       int64 // bytes that no running attempt has taken
	hasSuspect bool  // whether a suspect run is running; see demand.suspect
}

// take sets memory aside for a run, or returns false if the run must wait. It admits only one suspect run at a time,
// so that a run that crashes workers cannot use up the attempts of another run.
func (b *budget) take(d demand) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if d.memory > b.free || d.suspect && b.hasSuspect {
		return false
	}
	b.free -= d.memory
	b.hasSuspect = b.hasSuspect || d.suspect
	return true
}

// giveBack returns to the budget what take set aside for a run.
func (b *budget) giveBack(d demand) {
	// A large run's memory is free only after its garbage is collected. The runtime is left to return the pages to the
	// operating system later: forcing that here would cost the next run a tenth of its time in page faults.
	const largeRun = 64 << 20
	if d.memory > largeRun {
		runtime.GC()
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.free += d.memory
	b.hasSuspect = b.hasSuspect && !d.suspect
}
