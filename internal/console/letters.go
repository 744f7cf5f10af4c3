package console

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/export"
)

// mostLettersInOnePage is about as many as a browser can lay out for printing.
const mostLettersInOnePage = 2000

type lettersPage struct {
	// The letters are for the run with the id Run, or for Day if Run is empty. Date is today, and heads each letter.
	Run, Day, DayInWords, Date string
	MainRuns                   []string
	Letters                    list[query.Letter]
	// IsCut is set if all the letters were asked for on one page, and they do not fit.
	IsCut bool
}

// recipients returns who gets a letter for the run or the day that the URL names. The default is today.
func (v *visit) recipients() (found query.Recipients) {
	if v.Param("id") != "" {
		run := readProgress(v).Run
		if v.db.Err != nil {
			return found
		}
		if facts := v.db.RunFacts(run.Round, run.ID); facts != nil && !facts.IsPublished {
			v.refusef("run %s is not official, so it has no letters; make its offers or publish it first", run.ID)
		}
		return v.db.RecipientsOfRun(run.Round, run)
	}
	if !v.enterRound(v.Param("round")) {
		return found
	}
	day := v.day()
	return v.db.RecipientsOfDay(v.Round.Name, day, day.AddDate(0, 0, 1))
}

// day returns the start of the day that the URL names, or of today.
func (v *visit) day() time.Time {
	day, err := time.ParseInLocation(time.DateOnly, cmp.Or(v.Param("day"), v.today()), v.zone)
	if err != nil {
		v.refusef("the day is %.40q; write it like 2027-03-15", v.Param("day"))
	}
	return day
}

func (v *visit) today() string { return time.Now().In(v.zone).Format(time.DateOnly) }

func readLetters(v *visit) (p lettersPage) {
	recipients := v.recipients()
	if v.Title = "Letters"; v.db.Err != nil {
		return p
	}
	const inWords = "2 January 2006"
	day := v.day()
	p.Run, p.Date = v.Param("id"), time.Now().In(v.zone).Format(inWords)
	if p.Day, p.DayInWords = day.Format(time.DateOnly), day.Format(inWords); p.Run == "" {
		p.MainRuns = v.db.MainRunsOfDay(v.Round.Name, day, day.AddDate(0, 0, 1))
	}
	if v.Param("all") == "" {
		p.Letters = pageFrom(v, "letters", recipients.Letters((v.pageNumber("letters")-1)*pageSize, pageSize+1).All())
		return p
	}
	defer v.takeSlowSlot()()
	all := recipients.Letters(0, mostLettersInOnePage+1).All()
	p.Letters.Rows, p.IsCut = all[:min(len(all), mostLettersInOnePage)], len(all) > mostLettersInOnePage
	return p
}

// downloadLetters sends a CSV file with a row for each letter, for a word processor's mail merge.
func downloadLetters(v *visit) *download {
	recipients := v.recipients()
	if v.db.Err != nil {
		return nil
	}
	details := v.db.DetailNames(v.Round.Name)
	header := []string{"applicant", "place", "respond_by", "letter"}
	for _, detail := range details {
		if slices.ContainsFunc(header, func(taken string) bool { return strings.EqualFold(taken, detail) }) {
			detail += " (kept)"
		}
		header = append(header, detail)
	}
	name := v.day().Format(time.DateOnly)
	if v.Param("id") != "" {
		name = "run-" + strconv.FormatInt(v.runID(), 10)
	}
	return &download{"letters-" + name + ".csv", "text/csv; charset=utf-8", func(out io.Writer) error {
		buffered := bufio.NewWriter(out)
		_, _ = buffered.WriteString("\ufeff") // Word and Excel need the byte order mark to recognise UTF-8
		writer := csv.NewWriter(buffered)
		write := func(record []string) error {
			for index, text := range record {
				record[index] = export.AsText(text)
			}
			return writer.Write(record)
		}
		v.db.Err = write(header)
		recipients.Letters(0, math.MaxInt32).Each(func(l query.Letter) error {
			return write(v.mergeFields(l, details))
		})
		if v.db.Err == nil {
			writer.Flush()
		}
		return cmp.Or(v.db.Err, writer.Error())
	}}
}

// mergeFields returns a letter's row of that file.
func (v *visit) mergeFields(l query.Letter, details []string) []string {
	var paragraphs []string
	for _, choice := range l.Choices {
		paragraphs = append(paragraphs, choice.Program+": "+choice.Reason)
	}
	record := []string{l.Applicant, l.Place(), "", strings.Join(paragraphs, "\n\n")}
	if l.RespondBy != nil {
		record[2] = v.inWords(*l.RespondBy)
	}
	for _, name := range details {
		index := slices.IndexFunc(l.Details, func(d query.Detail) bool { return d.Detail == name })
		if record = append(record, ""); index >= 0 {
			record[len(record)-1] = l.Details[index].Value
		}
	}
	return record
}
