package query

import (
	"example.com/matchday/internal/importer/load"
	"example.com/matchday/internal/importer/plan"
)

// CompareUpload says what some files would change in a round, and changes nothing.
func (t *Tx) CompareUpload(round string, from load.Source) (found load.Comparison) {
	if t.exec(`SAVEPOINT uncompared`); t.Err == nil {
		found, t.Err = load.Compare(t.ctx, t.tx, round, from)
	}
	t.exec(`ROLLBACK TO uncompared`)
	return found
}

// LoadUpload loads the files and stores their plan, unless the round has changed since they were compared with it.
func (t *Tx) LoadUpload(round string, from load.Source, plan string) (receipt *load.Receipt) {
	if t.Err == nil {
		receipt, t.Err = load.Round(t.ctx, t.tx, round, from, load.IfUnchanged)
	}
	t.exec(`INSERT INTO matchday.import_plans VALUES ($1, $2) ON CONFLICT (round) DO UPDATE SET plan = $2`, round, plan)
	return receipt
}

// StoredPolicy returns the categories and measures that the round's priority groups use. It returns nil unless the
// round ranks by priority groups alone.
func (t *Tx) StoredPolicy(round string) *plan.StoredPolicy {
	return rows[plan.StoredPolicy](t, `
		SELECT ARRAY(SELECT DISTINCT unnest(categories) FROM matchday.priority_groups WHERE round = $1),
		       ARRAY(SELECT DISTINCT unnest(order_by) FROM matchday.priority_groups WHERE round = $1)
		WHERE EXISTS (SELECT FROM matchday.priority_groups WHERE round = $1)
		  AND NOT EXISTS (SELECT FROM matchday.program_preferences WHERE round = $1)`, round).first()
}

// ImportPlan returns the plan of the round's last upload, or "".
func (t *Tx) ImportPlan(round string) string {
	return value[string](t, `SELECT coalesce(min(plan), '') FROM matchday.import_plans WHERE round = $1`, round)
}
