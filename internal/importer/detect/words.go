package detect

import (
	"regexp"
	"slices"

	"example.com/matchday/internal/importer/spelling"
)

// These are fragments of the patterns below, which are matched against the [spelling.Key] of a title.
const (
	applicantWords = `(applicant|student|pupil|child|candidate|resident|doctor|learner)s?`
	programWords   = `(program|programme|school|project|projectcent(er|re)|course|hospital|college|` +
		`university|placement)s?`
	idWords       = `(id|code|number|no|nr)`
	rankWords     = `(rank|ranking|position|order|rankorder)`
	priorityWords = `(priority|tier)(group|class|level|rank)?`
	scoreWords    = `(score|points|rating|marks?)`
	seatWords     = `(capacity|seats|places|spots|slots|quota|vacancies|spaces)`
	choiceWords   = spelling.ChoiceWords
	ordinalWords  = spelling.OrdinalWords
)

// These patterns are matched against the key of a title. In a list, the first pattern that matches any column decides.
var (
	// ownApplicantTitles and ownProgramTitles cannot mean the other side. applicantTitles and programTitles add titles
	// that could, such as "Name".
	ownApplicantTitles = spelling.Patterns(`applicant`, applicantWords+idWords, applicantWords,
		applicantWords+`(full)?name`)
	applicantTitles = slices.Concat(ownApplicantTitles, spelling.Patterns(
		`id`, `(full|your)?name`, `(your)?email(address)?|username`,
		`(your|whatisyour|pleaseenteryour)?`+applicantWords+`(id|code|ref|reference)?(number|no)?`,
		`(whatis|(please)?enter)?(your|yourchilds|childs)(full)?name|nameof(the)?`+applicantWords+`|name\d`,
		`(whatisyour|recipient|`+applicantWords+`)email(address)?`))
	firstNameTitle = spelling.Pattern(`(your|recipient|` + applicantWords + `)?((first|given|fore)names?|name)`)
	lastNameTitle  = spelling.Pattern(`(your|recipient|` + applicantWords + `)?(last|family|sur)name`)
	emailTitle     = spelling.Pattern(`(your|recipient|` + applicantWords + `)?email(address)?`)
	nameTitle      = spelling.Pattern(`(full|your|` + applicantWords + `(full)?)?name`)

	ownProgramTitles = spelling.Patterns(`program`, programWords+idWords, programWords, programWords+`name`)
	programTitles    = slices.Concat(ownProgramTitles, spelling.Patterns(`id|code`, `name`))

	aliasTitle = spelling.Pattern(`(short|full|` + programWords + `)?(name|title|label|abbreviation|` + idWords + `)?`)

	capacityTitles = spelling.Patterns(`capacity`,
		`(numberof|total|available|max|maximum)?`+seatWords+`(available)?`,
		`(max|maximum|upper)(number|no|num)?(of)?(`+applicantWords+`|participants|people|(class|group|team)?size|`+
			`enroll?ment|intake|limit|bound|quota)?|`+applicantWords+`(limit|max|maximum)`,
		`(no|num|nr|n)(of)?`+seatWords+`|`+programWords+seatWords+`|`+seatWords+`(offered|\d+)|`+
			`intake|limit|cap|positions|openings|pan|(published)?admissionnumber`,
		`max.*(`+applicantWords+`|`+seatWords+`).*|`+applicantWords+seatWords)
	lotteryTitles = spelling.Patterns(`lotterynumber`,
		`(lottery|draw|random|tiebreak|tiebreaker)(number|no|nr|position|order|rank)?`)

	applicantRankTitles = spelling.Patterns(`applicantrank`, applicantWords+`(`+rankWords+`|`+choiceWords+`)`, `rank`,
		choiceWords+`(`+rankWords+`|number|no)?`, rankWords, `applicantscore`)
	programRankTitles = spelling.Patterns(`programrank`, programWords+`(`+rankWords+`|`+priorityWords+`)`,
		priorityWords, `programscore`, programWords+scoreWords)
	// anyRankTitles do not say whose rank it is. On a sheet with only one side, they can only mean that side's.
	anyRankTitles = spelling.Patterns(`rank`, priorityWords+`|`+rankWords+`|`+choiceWords,
		`score`, `(total|priority|test|exam)?`+scoreWords)

	// A bare "Choice 2" is preferred to a question that mentions it, such as "Why is this your 2nd choice?".
	listWords           = `(?:` + choiceWords + `|rank|priority|` + programWords + `|` + applicantWords + `)+`
	plainChoiceTitles   = spelling.Patterns(ordinalWords+listWords, listWords+`(?:no|number)?`+ordinalWords)
	wordierChoiceTitles = spelling.Patterns(`.*?`+ordinalWords+`(?:`+programWords+`)?`+choiceWords+`.*`,
		`.*`+choiceWords+`(?:no|number)?`+ordinalWords+`\D*`)
	numberedTitles = spelling.Patterns(`.*?`+ordinalWords, ordinalWords+`\D+`)

	startsAsApplicant = regexp.MustCompile(`^` + applicantWords)
	startsAsChoice    = regexp.MustCompile(`^` + choiceWords)
	startsAsProgram   = regexp.MustCompile(`^` + programWords)
	// presentProgramTitle matches a column that says where an applicant is already, and so is not a choice.
	presentProgramTitle = spelling.Pattern(
		`((current|present|previous|prior|home|last|old)(primary|secondary|high|middle)?)?` + programWords +
			`(name|attended|` + idWords + `)?|(feeder|catchment|sibling).*`)
	ruleTitle   = spelling.Pattern(`orderby|categories|measure|rule|timezone|deadlinetime`)
	moodleTitle = spelling.Pattern(`response|institution|department|course|group|state|status|started|complete(d)?|` +
		`timetaken|grade\d+|(question|rightanswer)\d+`)
	// formTitle matches the columns that form tools add to the answers.
	formTitle = spelling.Pattern(`timestamp|(start|completion|lastmodified|submission)(time|date)|(end|recorded)date|` +
		`submitted(at|on)?|startedon|(response|respondent|collector|submission)id|respondent|ipaddress|progress|` +
		`status|finished|duration|location(latitude|longitude)|distributionchannel|userlanguage`)
	// extraTitle matches totals, notes and the like, which are not the name of a program or an applicant.
	extraTitle = spelling.Pattern(seatWords +
		`|(grand)?totals?|sum|count|average|mean|min|max|notes?|comments?|remarks?`)
)

// These patterns are matched against a title in lower case, and may occur anywhere in it.
var (
	saysRank      = regexp.MustCompile(`rank|\b(order|position|merit)\b`)
	saysPriority  = regexp.MustCompile(`priorit|\b(tier|choices?|pref(erences?)?|options?|wish(es)?)\b`)
	saysScore     = regexp.MustCompile(`score|rating|\b(rate|points|pts|marks?|gpa|percent(age|ile)?|average|result)\b`)
	saysDistance  = regexp.MustCompile(`distance`)
	saysLottery   = regexp.MustCompile(`lottery|random|tie.?break|\bdraw\b`)
	asksAnOpinion = regexp.MustCompile(`\?|\b(rate|rating|how|choices?|pref(erences?)?|options?|wish(es)?)\b`)
	saysRefusal   = regexp.MustCompile(`\b(avoid|not|least|never|veto|exclude|worst|dislike)\b`)
	lengthUnit    = regexp.MustCompile(`\b(m|km|mi|miles|(kilo)?met(re|er)s|feet|ft)\b`)
)
