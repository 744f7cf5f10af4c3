package console

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"

	"example.com/matchday/internal/console/query"
)

// An editable is some input, with a digest that its form sends back to show what the officer was looking at.
type editable[Input any] struct {
	Stored Input
	Seen   string
}

func editableOf[Input any](stored Input) editable[Input] {
	text, _ := json.Marshal(stored) // it is text, numbers and times
	digest := sha256.Sum256(text)
	return editable[Input]{stored, hex.EncodeToString(digest[:])}
}

// beginEdit refuses a form that would overwrite someone else's change unseen.
func beginEdit[Input any](f *filled, read func() Input) {
	if !f.requireEditor() {
		return
	}
	if f.db.LockForEditing(f.Param("round")); editableOf(read()).Seen != f.value("seen") {
		f.refusef("someone has changed this since the page was shown, so nothing was saved; " +
			"open the page afresh to see their change, or save again to put yours in its place")
	}
}

// save makes an edit unless it brings the round an error. It returns what to tell, with the warnings that concern it.
func (f *filled) save(edit func(), concerns func(query.Finding) bool) string {
	const mostTold = 3
	var errors, warnings []string
	for _, finding := range f.db.CheckedEdit(f.Param("round"), edit) {
		if finding.IsError {
			errors = append(errors, finding.Message)
		} else if concerns(finding) {
			warnings = append(warnings, "Note: "+finding.Message+".")
		}
	}
	if errors != nil {
		f.refusef("nothing was saved, because %s", strings.Join(errors[:min(len(errors), mostTold)], ". Also, "))
	}
	return strings.Join(slices.Concat([]string{"Saved. It counts from the next run."},
		warnings[:min(len(warnings), mostTold)]), " ")
}
