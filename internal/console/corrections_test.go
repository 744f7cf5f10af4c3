package console_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/sqltest"
)

func TestEveryCorrectionHasAForm(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	o.Offer("lottery")
	const a, b = "/applicant?round=r&applicant=a", "/applicant?round=r&applicant=b"
	require.NotContains(t, c.get(a).html, `value="undo"`)
	first := c.post(a, "do", "respond", "program", "X", "answer", "decline").hidden(t, "undo", "event_id")
	undo := []string{"do", "undo", "event", "declined", "event_id", first, "note", "Wrong child"}
	requireWords(t, c.post(a, undo...), "That is undone.", "a has been offered a place at X")
	requireWords(t, c.post(a, undo...), "the timeline has changed since")

	requireWords(t, c.post(b, "do", "leave_list", "list", "X"), "They have left the list of X.",
		"back on that waiting list")
	requireWords(t, c.post(b, "do", "rescind", "note", " "), "the note is blank")
	requireWords(t, c.post(b, "do", "rescind", "note", "False address"), "The offer is taken back.")
	requireWords(t, c.post(b, "do", "rename_applicant", "new", "bo", "note", "Slip"), "The id is changed.",
		"renamed, from b")
	require.Regexp(t, `application of .*a.* application of .*bo.* application of .*c`, c.get("/letters?id=1").words())

	requireWords(t, c.post("/run?id=1", "do", "reopen_offers", "respond_by", "2099-01-01T12:00", "note", "Forgot"),
		"Offers with the new deadline: 1.")
	o.Exec(`SET LOCAL matchday.erasing = on;
		UPDATE matchday_private.offers SET respond_by = now() WHERE applicant = 'a'`)
	requireWords(t, c.post(a, "do", "reopen_offers", "run_id", c.get(a).hidden(t, "reopen_offers", "run_id"),
		"respond_by", "2099-01-02T12:00", "note", "In hospital"), "The offer is open again.")
	requireWords(t, c.post("/run?id=1", "do", "recall_offers", "note", "Wrong run"), "Offers recalled:", "not official")
	requireWords(t, c.get("/letters?id=1"), "run 1 is not official, so it has no letters")

	requireWords(t, c.post("/program?round=r&program=Y", "do", "rename_program", "new", "Z", "note", "Slip"),
		"Z 1 seats")
	const z = "/program?round=r&program=Z"
	requireWords(t, c.post(z, "do", "close_program", "note", "Flooded"), "It was closed by an officer.")
	requireWords(t, c.get("/round?round=r"), "Z was closed by an officer.", "Program closed: Z Flooded",
		"Program renamed: Y to Z", "Offers recalled: run 1 Wrong run")
	require.NotContains(t, c.post(z, "do", "open_program").words(), "was closed")
}
