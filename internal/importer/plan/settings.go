package plan

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// A setting is a line of a plan, bound to its field.
type setting struct {
	key string
	// text is the value in TOML, or "" if it is open.
	text string
	// decode takes the value from a file. Its error says what to write instead.
	decode func(toml.MetaData, toml.Primitive) error
}

func (p *Plan) settings() []setting {
	return []setting{
		text("glasgow", &p.Glasgow),
		text("encoding", &p.Encoding),
		word("decimal", &p.Decimal, Point, Comma),
		word("unranked", &p.Unranked, Unacceptable, Tied, Last),
		word("similar_names", &p.SimilarNames, Same, Different),
		list("ignore", &p.Ignore, math.MaxInt),
	}
}

func (t *Table) settings(name Name) []setting {
	var (
		applicant = list("applicant", &t.Applicant, math.MaxInt)
		program   = list("program", &t.Program, 1)
		lottery   = list("lottery_number", &t.LotteryNumber, 1)
		keep      = list("keep", &t.Keep, math.MaxInt)
		category  = list("category", &t.Category, math.MaxInt)
		ranking   = []setting{
			word("rows", &t.Rows, OfApplicants, OfPrograms), applicant, program,
			list("choices", &t.Choices, math.MaxInt), list("list", &t.List, 1), list("rank", &t.Rank, math.MaxInt),
			list("best", &t.Best, math.MaxInt, Lowest, Highest, First, Tied), lottery, category, keep,
		}
		own []setting
	)
	switch name {
	case Programs:
		own = []setting{program, list("alias", &t.Alias, 1), list("capacity", &t.Capacity, 1),
			seats("default_capacity", &t.DefaultCapacity)}
	case ApplicantPreferences:
		own = slices.Insert(ranking, 0, word("layout", &t.Layout, Long, Wide, Listed, Matrix))
	case ProgramPreferences:
		own = slices.Insert(ranking, 0, word("layout", &t.Layout, Long, Wide, Listed, Matrix, Common))
		own = append(own, text("measure", &t.Measure), text("unit", &t.Unit))
	case Applicants:
		own = []setting{applicant, lottery, category, keep}
	case GuaranteedSeats:
		own = []setting{applicant, program}
	case Reserves:
		own = []setting{program, list("category", &t.Category, 1), list("seats", &t.Seats, 1),
			list("exclusive", &t.Exclusive, 1), list("on_top", &t.OnTop, 1), list("position", &t.Position, 1)}
	case ApplicantCategories:
		own = []setting{applicant, category, program}
	}
	return slices.Concat(
		[]setting{text("file", &t.File), text("sheet", &t.Sheet), rowNumbers("header", &t.Header)},
		own,
		[]setting{
			word("resubmitted", &t.Resubmitted, First, Last), word("hidden_rows", &t.HiddenRows, Read, Skip),
			word("totals", &t.Totals, Read, Skip), word("dates", &t.Dates, Read),
			list("ignore", &t.Ignore, math.MaxInt),
		})
}

func text(key string, field *string) setting {
	s := setting{key: key, decode: func(file toml.MetaData, value toml.Primitive) error {
		if file.PrimitiveDecode(value, field) != nil {
			return errors.New("give text, in quotes")
		}
		return nil
	}}
	if *field != "" {
		s.text = quote(*field)
	}
	return s
}

func word(key string, field *Word, allowed ...Word) setting {
	s := text(key, (*string)(field))
	s.decode = func(file toml.MetaData, value toml.Primitive) error {
		if file.PrimitiveDecode(value, field) != nil || !slices.Contains(allowed, *field) {
			return useOneOf(allowed)
		}
		return nil
	}
	return s
}

func list(key string, field *List, most int, allowed ...Word) setting {
	return setting{key: key, text: field.String(), decode: func(file toml.MetaData, value toml.Primitive) error {
		var items []string
		if one := ""; file.PrimitiveDecode(value, &one) == nil {
			items = []string{one}
		} else if file.PrimitiveDecode(value, &items) != nil {
			return errors.New(`give text in quotes, or a list such as ["First name", "Surname"]`)
		}
		if *field = append(List{}, items...); len(items) > most {
			return errors.New("give one column")
		}
		for index, item := range items {
			if allowed != nil && !slices.Contains(allowed, Word(item)) {
				return useOneOf(allowed)
			} else if allowed == nil && slices.Contains(items[:index], item) {
				return fmt.Errorf("give %q once", item)
			}
		}
		return nil
	}}
}

func rowNumbers(key string, field *[]int) setting {
	s := setting{key: key, decode: func(file toml.MetaData, value toml.Primitive) error {
		rows := []int{}
		if one := 0; file.PrimitiveDecode(value, &one) == nil {
			rows = []int{one}
		} else if file.PrimitiveDecode(value, &rows) != nil {
			rows = []int{0}
		}
		if *field = append([]int{}, rows...); len(rows) > 0 && (rows[0] < 1 || !slices.IsSorted(rows)) {
			return errors.New("give the numbers of the header's rows, such as [1] or [1, 2], or [] if there is none")
		}
		return nil
	}}
	if *field != nil {
		s.text = strings.ReplaceAll(fmt.Sprint(*field), " ", ", ")
	}
	return s
}

func seats(key string, field **int) setting {
	s := setting{key: key, decode: func(file toml.MetaData, value toml.Primitive) error {
		if *field = new(int); file.PrimitiveDecode(value, *field) != nil || **field < 0 || **field > math.MaxInt32 {
			return fmt.Errorf("give a whole number of seats, from 0 to %d", math.MaxInt32)
		}
		return nil
	}}
	if *field != nil {
		s.text = fmt.Sprint(**field)
	}
	return s
}

func useOneOf(allowed []Word) error {
	var words []string
	for _, word := range allowed {
		words = append(words, quote(string(word)))
	}
	return fmt.Errorf("use %s", strings.Join(words, " or "))
}
