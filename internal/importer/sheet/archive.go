package sheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
)

const (
	maxUnpackedBytes = 1 << 30
	// Real workbooks unpack to about ten times their size.
	maxUnpackedRatio = 100
	// Any workbook may unpack to this size, whatever the ratio.
	minUnpackedLimit = 8 << 20
)

func damaged(cause error) error {
	return fmt.Errorf("not a whole .xlsx workbook (%w); open it in a spreadsheet and save it again", cause)
}

// openArchive opens a workbook as a zip archive. It refuses an OpenDocument file, and an archive that would unpack to
// far more than its own size, before excelize spends memory on it.
func openArchive(content *io.SectionReader) (*zip.Reader, error) {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, damaged(err)
	}
	if _, err := fs.Stat(archive, "content.xml"); err == nil {
		return nil, errors.New("this is an OpenDocument file, which Matchday does not read; save it as .xlsx or .csv")
	}
	// The declared sizes can be trusted, because the zip reader fails on a file that is longer than it declares. Each
	// is capped so that the sum cannot overflow.
	var unpacked uint64
	for _, member := range archive.File {
		unpacked += min(member.UncompressedSize64, 1<<40)
	}
	if unpacked > min(maxUnpackedBytes, max(minUnpackedLimit, maxUnpackedRatio*uint64(content.Size()))) {
		return nil, fmt.Errorf(
			"the workbook unpacks from %d KiB to %d MiB, and the limit is %d times its size or %d MiB; "+
				"save its sheets as CSV",
			content.Size()>>10, unpacked>>20, maxUnpackedRatio, maxUnpackedBytes>>20)
	}
	return archive, nil
}

// findMember returns the archive's file at an absolute path, or nil. It ignores case and the direction of slashes,
// because some applications vary those.
func findMember(archive *zip.Reader, name string) *zip.File {
	for _, member := range archive.File {
		if strings.EqualFold(path.Join("/", strings.ReplaceAll(member.Name, `\`, "/")), name) {
			return member
		}
	}
	return nil
}

// decodeMember decodes one XML file of the archive. It reports no error if the file is missing or damaged, because
// excelize does that when it opens the workbook.
func decodeMember[T any](archive *zip.Reader, name string) (decoded T) {
	if member := findMember(archive, name); member != nil {
		if content, err := member.Open(); err == nil {
			defer content.Close()
			_ = xml.NewDecoder(content).Decode(&decoded)
		}
	}
	return decoded
}

// A link is a relationship in the workbook's package, which leads from one file of the archive to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// linksOf returns the links from one file of the archive, with each target as an absolute path.
func linksOf(archive *zip.Reader, name string) []link {
	folder, base := path.Split(name)
	links := decodeMember[struct {
		Links []link `xml:"Relationship"`
	}](archive, folder+"_rels/"+base+".rels").Links
	for index, next := range links {
		target := strings.ReplaceAll(next.Target, `\`, "/")
		if !path.IsAbs(target) {
			target = folder + target
		}
		links[index].Target = path.Clean(target)
	}
	return links
}

// targetOf returns the target of the first link of a kind, or the usual path if there is no such link.
func targetOf(links []link, kind, usual string) string {
	for _, next := range links {
		if path.Base(next.Type) == kind {
			return next.Target
		}
	}
	return usual
}

// A workbookIndex is the archive's workbook.xml, which lists the sheets and has the workbook's settings.
type workbookIndex struct {
	Sheets []struct {
		Name string `xml:"name,attr"`
		Link string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Properties struct {
		CountsFrom1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		IsDue bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

// surveyWorkbook returns a survey of each sheet, by the sheet's name. It follows the archive's links, because the files
// need not be at their usual paths.
func surveyWorkbook(archive *zip.Reader) (map[string]*survey, error) {
	indexPath := targetOf(linksOf(archive, "/"), "officeDocument", "/xl/workbook.xml")
	index, links := decodeMember[workbookIndex](archive, indexPath), linksOf(archive, indexPath)
	isDateStyle := decodeMember[styleSheet](archive, targetOf(links, "styles", "/xl/styles.xml")).dateStyles()
	surveys := map[string]*survey{}
	for _, listed := range index.Sheets {
		var member *zip.File
		if at := slices.IndexFunc(links, func(l link) bool { return l.ID == listed.Link }); at >= 0 {
			member = findMember(archive, links[at].Target)
		}
		if member == nil {
			return nil, damaged(fmt.Errorf("the sheet %q is missing", listed.Name))
		}
		found, err := surveySheet(member, listed.Name, isDateStyle)
		if err != nil {
			return nil, err
		}
		found.countsFrom1904 = index.Properties.CountsFrom1904
		if !index.Calculation.IsDue {
			found.zeros = nil // the workbook has been calculated, so its zeros are real results
		}
		surveys[listed.Name] = found
	}
	return surveys, nil
}
