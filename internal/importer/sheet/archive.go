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
	smallEnough      = 8 << 20
)

func damaged(cause error) error {
	return fmt.Errorf("not a whole .xlsx workbook (%w); open it in a spreadsheet and save it again", cause)
}

// openArchive refuses what excelize would unpack at any cost.
func openArchive(content *io.SectionReader) (*zip.Reader, error) {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, damaged(err)
	}
	if _, err := fs.Stat(archive, "content.xml"); err == nil {
		return nil, errors.New("this is an OpenDocument file, which Matchday does not read; save it as .xlsx or .csv")
	}
	// The zip reader holds each part to the size that it declares.
	var unpacked uint64
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, 1<<40)
	}
	if unpacked > min(maxUnpackedBytes, max(smallEnough, maxUnpackedRatio*uint64(content.Size()))) {
		return nil, fmt.Errorf("the workbook unpacks from %d KiB to %d MiB, "+
			"and the limit is %d times its size or %d MiB; save its sheets as CSV",
			content.Size()>>10, unpacked>>20, maxUnpackedRatio, maxUnpackedBytes>>20)
	}
	return archive, nil
}

// findPart returns nil if the archive has no such part. Some programs vary the case and the slashes of its name.
func findPart(archive *zip.Reader, name string) *zip.File {
	for _, part := range archive.File {
		if strings.EqualFold(path.Join("/", strings.ReplaceAll(part.Name, `\`, "/")), name) {
			return part
		}
	}
	return nil
}

// decodePart leaves a part that is missing or damaged for excelize to report.
func decodePart[T any](archive *zip.Reader, name string) (decoded T) {
	if part := findPart(archive, name); part != nil {
		if content, err := part.Open(); err == nil {
			defer content.Close()
			_ = xml.NewDecoder(content).Decode(&decoded)
		}
	}
	return decoded
}

// A link leads from one part of the archive to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// linksOf returns a part's links, with each target as a path from the archive's root.
func linksOf(archive *zip.Reader, name string) []link {
	folder, base := path.Split(name)
	links := decodePart[struct {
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

func targetOf(links []link, kind, usual string) string {
	for _, next := range links {
		if path.Base(next.Type) == kind {
			return next.Target
		}
	}
	return usual
}

// A workbookIndex is the part that lists the sheets.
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

// surveyWorkbook returns a survey of each sheet by its name, wherever the archive keeps it.
func surveyWorkbook(archive *zip.Reader) (map[string]*survey, error) {
	indexPart := targetOf(linksOf(archive, "/"), "officeDocument", "/xl/workbook.xml")
	index, links := decodePart[workbookIndex](archive, indexPart), linksOf(archive, indexPart)
	isDateStyle := decodePart[styleSheet](archive, targetOf(links, "styles", "/xl/styles.xml")).dateStyles()
	surveys := map[string]*survey{}
	for _, listed := range index.Sheets {
		var part *zip.File
		if at := slices.IndexFunc(links, func(l link) bool { return l.ID == listed.Link }); at >= 0 {
			part = findPart(archive, links[at].Target)
		}
		if part == nil {
			return nil, damaged(fmt.Errorf("the sheet %q is missing", listed.Name))
		}
		found, err := surveySheet(part, listed.Name, isDateStyle)
		if err != nil {
			return nil, err
		}
		if found.countsFrom1904 = index.Properties.CountsFrom1904; !index.Calculation.IsDue {
			found.zeros = nil
		}
		surveys[listed.Name] = found
	}
	return surveys, nil
}
