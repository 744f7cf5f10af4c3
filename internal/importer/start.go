package importer

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
)

const planName = "plan.toml"

// findHome sets the folder that the plan's file names are relative to, and the path at which the plan is looked for. It
// returns the home, where detection looks for tables: "." for that folder, the name of one file in it, or "" for
// nowhere.
func (r *Round) findHome() string {
	o := r.options
	info, err := os.Stat(o.Path)
	switch {
	case o.Path == "":
		r.files.Folder, r.planPath = filepath.Dir(o.Plan), planName
		if o.Plan == "" || len(o.Files) > 0 {
			return ""
		}
		return "."
	case err == nil && info.IsDir():
		r.files.Folder, r.planPath, r.isFound = o.Path, filepath.Join(o.Path, planName), true
		return "."
	default:
		r.files.Folder, r.isFound = filepath.Dir(o.Path), true
		r.planPath = strings.TrimSuffix(o.Path, filepath.Ext(o.Path)) + "." + planName
		return filepath.Base(o.Path)
	}
}

// loadPlan reads the plan that the options name, or else the one at the default path if it exists.
func (r *Round) loadPlan() {
	if r.options.Plan != "" {
		r.planPath, r.isFound = r.options.Plan, true
	} else if _, err := os.Stat(r.planPath); !r.isFound || errors.Is(err, fs.ErrNotExist) {
		return
	}
	text, err := plan.ReadFile(r.planPath, r.options.Encoding)
	if err != nil {
		r.log.Refusef("%v", err)
		return
	}
	place := r.files.Place(r.planPath)
	loaded, err := plan.Parse(text)
	if err == nil {
		err = sheet.CheckEncoding("encoding", loaded.Encoding)
	}
	if err == nil && loaded.Glasgow != "" && len(loaded.Tables) > 0 {
		err = errors.New("it has both glasgow and sections for tables; keep one or the other")
	}
	if err != nil {
		r.log.Refusef("%s: %v", place, err)
		return
	}
	r.plan = loaded
	r.log.Notef("the plan is %s", place)
}

// applyFlags writes the options that override the plan into it. It returns the home, or "" if the home is a text file
// and so has no further tables to look for.
func (r *Round) applyFlags(home string) string {
	o, p := r.options, r.plan
	p.Encoding, p.Decimal = cmp.Or(o.Encoding, p.Encoding), cmp.Or(plan.Word(o.Decimal), p.Decimal)
	r.files.Encoding = p.Encoding
	if o.AllTied && p.Unranked != plan.Last {
		p.Unranked = plan.Tied
	}
	if home != "" && home != "." && !r.takeSingleFile(home, len(o.Files) > 0) {
		home = ""
	}
	for _, name := range plan.Names {
		if o.Files[name] == "" {
			continue
		}
		// Other tables on the same sheet move to the new file too, so that one plan also serves next year's form.
		before, after := p.Table(name).File, r.files.Name(o.Files[name])
		for other, table := range p.Tables {
			sharesSheet := before != "" && table.File == before && table.Sheet == p.Tables[name].Sheet
			if other == name || sharesSheet && o.Files[other] == "" {
				table.File = after
				p.Keep(other, "file")
			}
		}
		p.Glasgow = ""
		p.Keep("", "glasgow")
	}
	return home
}

// takeSingleFile points the plan at the single file that Options.Path names, and reports whether that file is a
// workbook. A text file is taken for the choices or for the Glasgow format, unless the plan already names a file of
// choices or hasOthers says that flags name files.
func (r *Round) takeSingleFile(name string, hasOthers bool) bool {
	file, err := r.files.Open(name)
	if err != nil {
		r.log.Refusef("%v", err)
		return false
	}
	choices := cmp.Or(r.plan.Tables[plan.ApplicantPreferences], &plan.Table{})
	switch {
	case file.Lines == nil || hasOthers || choices.File != "":
	case len(r.plan.Tables) == 0 && (r.plan.Glasgow != "" || !isATable(name, file)):
		r.plan.Glasgow = name
	default:
		r.plan.Table(plan.ApplicantPreferences).File = name
	}
	// If the plan names one workbook and no other file, this workbook replaces it, so that last year's plan serves
	// again.
	var named []string
	for _, table := range r.plan.Tables {
		if table.File != "" && !slices.Contains(named, table.File) {
			named = append(named, table.File)
		}
	}
	if len(named) == 1 && file.Lines == nil && strings.EqualFold(filepath.Ext(named[0]), ".xlsx") {
		for section, table := range r.plan.Tables {
			table.File = strings.Replace(table.File, named[0], name, 1)
			r.plan.Keep(section, "file")
		}
		for index, ignored := range r.plan.Ignore {
			r.plan.Ignore[index] = strings.Replace(ignored, named[0]+": ", name+": ", 1)
		}
		r.plan.Keep("", "ignore")
	}
	return file.Lines == nil
}

// isATable reports whether a lone text file is a table of choices. A .txt file, or one whose first line has no letter,
// is taken to be in the Glasgow format instead.
func isATable(name string, file *sheet.File) bool {
	for line, err := range file.Lines {
		return err == nil && !strings.EqualFold(filepath.Ext(name), ".txt") &&
			strings.ContainsFunc(line.Text(0), unicode.IsLetter)
	}
	return false
}
