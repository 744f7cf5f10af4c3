package console

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"

	"example.com/matchday/internal/console/query"
)

// An editable is stored input that a form can change. Seen is a digest of the input, which the form sends back so that
// [beginEdit] can tell whether the input has changed since.
type editable[Input any] struct {
	Stored Input
	Seen   string
}

func editableOf[Input any](stored Input) editable[Input] {
	text, _ := json.Marshal(stored) // text, numbers and times cannot fail to marshal
	digest := sha256.Sum256(text)
	return editable[Input]{stored, hex.EncodeToString(digest[:])}
}

// beginEdit locks the round for editing. It fails the form if the input that read returns is not what the officer was
// shown, because saving would overwrite someone else's change.
func beginEdit[Input any](f *postedForm, read func() Input) {
	if !f.requireEditor() {
		return
	}
	if f.db.LockForEditing(f.Param("round")); editableOf(read()).Seen != f.value("seen") {
		f.refusef("someone has changed this since the page was shown, so nothing was saved; " +
			"open the page afresh to see their change, or save again to put yours in its place")
	}
}

// save makes an edit, and fails the form if the edit gives check_round a new error. It returns the news for the
// officer, including the first few warnings for which concerns is true.
func (f *postedForm) save(edit func(), concerns func(query.Finding) bool) string {
	const mostShown = 3
	var errors, warnings []string
	for _, finding := range f.db.CheckedEdit(f.Param("round"), edit) {
		if finding.IsError {
			errors = append(errors, finding.Message)
		} else if concerns(finding) {
			warnings = append(warnings, "Note: "+finding.Message+".")
		}
	}
	if errors != nil {
		f.refusef("nothing was saved, because %s", strings.Join(errors[:min(len(errors), mostShown)], ". Also, "))
	}
	warnings = warnings[:min(len(warnings), mostShown)]
	return strings.Join(slices.Concat([]string{"Saved. It counts from the next run."}, warnings), " ")
}
