package importer_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/plan"
)

const (
	reservesFile   = "reserves.csv"
	categoriesFile = "applicant_categories.csv"
	twoReserves    = "program,category,seats/North,Low income,1/South,Faith,1"
)

func TestSpellingsOfReserves(t *testing.T) {
	for _, content := range []string{
		"program,category,seats,exclusive,on_top,position/North,Low income,1,false,true,2/South,Faith,1,t,,",
		"School;Reserved for;Reserved places;Exclusive?;On top;Order;Notes/north;Low income;1,0;No;X;2;x/" +
			"South;Faith;1;Yes;n;0;",
	} {
		require.Equal(t, []string{"North|Low income|1|false|true|2", "South|Faith|1|true|false|0"},
			mustRead(t, with(folder{reservesFile: content}), importer.Options{})[plan.Reserves], content)
	}
}

func TestSpellingsOfCategories(t *testing.T) {
	const plain = "007|Faith|, 007|Low income|"
	for name, test := range map[string]struct {
		folder
		want string
	}{
		"a row each": {
			folder{categoriesFile: "applicant,category/007,Faith/007,low  income/007,Faith/Zoë,"}, plain,
		},
		"one cell":      {folder{categoriesFile: "Pupil,Groups/007,Faith; Low income/Zoë,n⁄a"}, plain},
		"a column each": {folder{categoriesFile: "Pupil,Faith,Low income/007,x,Yes/Zoë,,no"}, plain},
		"at one program": {folder{categoriesFile: "applicant,category,program/007,Faith,South/Zoë,Far away,"},
			"007|Faith|South, Zoë|Far away|"},
		"beside the applicants": {folder{
			"applicants.csv": "applicant,Status,School/007,\"Faith, Low income\",x/Zoë,,y",
			"plan.toml":      `[applicants]/category = "Status"`}, plain},
		"beside the choices": {folder{"plan.toml": `[applicant_preferences]/category = ["Faith", "Low income"]`,
			choicesFile: "applicant,program,rank,Faith,Low income/007,North,1,1,1/007,South,2,1,1/Zoë,South,1,0,0"},
			plain},
		"as a section on their sheet": {folder{
			"applicants.csv": "applicant,category,School/007,Faith|Low income,South/Zoë,,",
			"plan.toml":      `[applicant_categories]/file = "applicants.csv"`}, plain},
	} {
		test.folder[reservesFile] = twoReserves
		require.Equal(t, test.want,
			strings.Join(mustRead(t, with(test.folder), importer.Options{})[plan.ApplicantCategories], ", "), name)
	}
}

func TestFaultsAndDoubtsAboutReserves(t *testing.T) {
	const header = "program,category,seats,exclusive,position/"
	for want, changes := range map[string]folder{
		`row 3.*reserves seats for "Faith" in row 2 too`: {
			reservesFile: header + "North,Faith,1/North,faith,1",
		},
		`row 2.*"East" is not among the programs`:                    {reservesFile: header + "East,Faith,1"},
		`row 2.*the category is blank`:                               {reservesFile: header + "North,,1"},
		`row 2.*number of seats is .*a percentage`:                   {reservesFile: header + "North,Faith,20%"},
		`row 2.*number of seats is 1.5`:                              {reservesFile: header + "North,Faith,1.5"},
		`row 2.*exclusive is "maybe"`:                                {reservesFile: header + "North,Faith,1,maybe"},
		`row 2.*the position is 0.5`:                                 {reservesFile: header + "North,Faith,1,,0.5"},
		`found no header with columns for the program, the category`: {reservesFile: "program,seats/North,1"},
		`Kind.* may say how the seats are reserved`: {
			reservesFile: "program,category,seats,Kind/North,Faith,1,on top",
		},
		`Status.* has a category of the reserves`: {
			reservesFile: twoReserves, "applicants.csv": "applicant,Status/007,Faith/Zoë,",
		},
	} {
		_, _, err := with(changes).read(t, importer.Options{})
		require.Error(t, err, want)
		require.Regexp(t, want, err.Error())
	}
}
