package plan

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// A setting is one key of a plan, bound to the field of [Plan] or [Table] that stores its value.
type setting struct {
	key string
	// text is the value in TOML, or "" if it is open.
	text string
	// decode stores a value from a plan's text in the field. Its error says what to write instead.
	decode func(toml.MetaData, toml.Primitive) error
	// role is nil unless the value names columns.
	role *Role
}

// A Role is a setting that names columns.
type Role struct {
	Key     string
	Columns *List
	// IsSingle says that the role takes exactly one column.
	IsSingle bool
}

// Roles lists the roles that the named table's section has, in the order in which a plan prints them.
func (t *Table) Roles(name Name) (roles []Role) {
	for _, setting := range t.settings(name) {
		if setting.role != nil {
			roles = append(roles, *setting.role)
		}
	}
	return roles
}

// many is the limit on the items of a list that has no limit.
const many = math.MaxInt

func (p *Plan) settings() []setting {
	return []setting{
		text("glasgow", &p.Glasgow),
		word("capacities", &p.Capacities, Read, None),
		text("encoding", &p.Encoding),
		word("decimal", &p.Decimal, Point, Comma),
		word("unranked", &p.Unranked, Unacceptable, Tied, Last, ByGroups),
		word("unlisted", &p.Unlisted, Unacceptable, Last),
		list("no_choice", &p.NoChoice, many),
		word("similar_names", &p.SimilarNames, Same, Different),
		word("nobody_placed", &p.NobodyPlaced, Allow),
		list("ignore", &p.Ignore, many),
	}
}

func (t *Table) settings(name Name) []setting {
	return slices.Concat(
		[]setting{text("file", &t.File), text("sheet", &t.Sheet), rowNumbers("header", &t.Header)},
		t.ownSettings(name),
		[]setting{
			word("resubmitted", &t.Resubmitted, First, Last), word("hidden_rows", &t.HiddenRows, Read, Skip),
			word("totals", &t.Totals, Read, Skip), word("dates", &t.Dates, Read), columns("ignore", &t.Ignore),
		})
}

// ownSettings returns the settings that are particular to the named table.
func (t *Table) ownSettings(name Name) []setting {
	var (
		applicant, program = columns("applicant", &t.Applicant), columns("program", &t.Program)
		category, position = columns("category", &t.Category), column("position", &t.Position)
		family, together   = column("family", &t.Family), column("together", &t.Together)
		institution, turn  = column("institution", &t.Institution), column("turn", &t.Turn)
		sharedCap, minimum = columns("cap", &t.Cap), column("minimum", &t.Minimum)
		seats, measure     = column("seats", &t.Seats), column("measure", &t.MeasureName)
		value              = column("value", &t.Value)

		aboutApplicant = []setting{
			column("lottery_number", &t.LotteryNumber), category, columns("measures", &t.Measures), family, together,
			columns("keep", &t.Keep),
		}
		ranking = slices.Concat([]setting{
			word("rows", &t.Rows, OfApplicants, OfPrograms), applicant, program,
			columns("choices", &t.Choices), column("list", &t.List), columns("rank", &t.Rank),
			list("best", &t.Best, many, Lowest, Highest, First, Tied), word("zero", &t.Zero, Unacceptable, Read),
			word("facts", &t.Facts, OfApplicants, OfChoices),
		}, aboutApplicant)
	)
	switch name {
	case Programs:
		return []setting{
			program, column("alias", &t.Alias), column("capacity", &t.Capacity),
			wholeSeats("default_capacity", &t.DefaultCapacity), minimum, sharedCap, column("cap_seats", &t.CapSeats),
			institution, turn,
		}
	case ApplicantPreferences:
		return slices.Insert(ranking, 0, word("layout", &t.Layout, Long, Wide, Listed, Matrix))
	case ProgramPreferences:
		return slices.Concat([]setting{word("layout", &t.Layout, Long, Wide, Listed, Matrix, Common)}, ranking,
			[]setting{text("measure", &t.Measure), text("unit", &t.Unit)})
	case Applicants:
		return slices.Insert(aboutApplicant, 0, applicant)
	case GuaranteedSeats:
		return []setting{applicant, program}
	case Reserves:
		return []setting{
			program, column("category", &t.Category), seats, column("exclusive", &t.Exclusive),
			column("on_top", &t.OnTop), position,
		}
	case ApplicantCategories:
		return []setting{applicant, category, program}
	case PriorityGroups:
		return []setting{
			program, position, column("name", &t.Group), columns("categories", &t.Category),
			columns("order_by", &t.OrderBy), list("highest", &t.Highest, many),
		}
	case Measures:
		return []setting{measure, column("unit", &t.UnitName), column("higher_is_better", &t.HigherIsBetter)}
	case ApplicantMeasures:
		return []setting{applicant, measure, value, columns("measures", &t.Measures), program}
	case Families:
		return []setting{applicant, family, together}
	case Institutions:
		return []setting{program, institution, turn}
	case SharedCaps:
		return []setting{sharedCap, seats}
	case SharedCapPrograms:
		return []setting{program, sharedCap}
	case MinimumIntakes:
		return []setting{program, minimum}
	case SeasonRules:
		return []setting{column("rule", &t.Rule), value}
	}
	return nil
}

func column(key string, field *List) setting {
	s := list(key, field, 1)
	s.role = &Role{key, field, true}
	return s
}

func columns(key string, field *List) setting {
	s := list(key, field, many)
	s.role = &Role{key, field, false}
	return s
}

// asWord lowers the case of a key or a value and trims its spaces, because a plan may be written in any case.
func asWord(text string) Word { return Word(strings.ToLower(strings.TrimSpace(text))) }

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
		var given string
		err := file.PrimitiveDecode(value, &given)
		if *field = asWord(given); err != nil || !slices.Contains(allowed, *field) {
			return useOneOf(allowed)
		}
		return nil
	}
	return s
}

// list makes a setting of up to most strings. If any words are allowed, each string must be one of them.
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
			switch {
			case slices.Contains(allowed, asWord(item)):
				(*field)[index] = string(asWord(item))
			case allowed != nil:
				return useOneOf(allowed)
			case slices.Contains(items[:index], item):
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
			rows = []int{0} // refused below, like any other bad row number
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

func wholeSeats(key string, field **int) setting {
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
