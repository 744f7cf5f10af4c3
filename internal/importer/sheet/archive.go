package sheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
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

// inspectArchive refuses what excelize would unpack at any cost, or misread without a word.
// It returns each sheet's merged cells, for which excelize would hold the whole sheet in memory.
func inspectArchive(content *io.SectionReader) (map[string][]merge, error) {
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
	sheetIn, merges := sheetsByPart(archive), map[string][]merge{}
	for _, part := range archive.File {
		if matched, _ := path.Match("xl/worksheets/*.xml", strings.ToLower(part.Name)); matched {
			if merges[sheetIn[path.Base(part.Name)]], err = inspectSheet(part); err != nil {
				return nil, err
			}
		}
	}
	return merges, nil
}

// sheetsByPart gives the name of the sheet in each part. It leaves damage for excelize to report.
func sheetsByPart(archive *zip.Reader) map[string]string {
	var index struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			Link string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Links []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	for _, name := range []string{"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} {
		if content, err := fs.ReadFile(archive, name); err == nil {
			_ = xml.Unmarshal(content, &index)
		}
	}
	partOf, names := map[string]string{}, map[string]string{}
	for _, link := range index.Links {
		partOf[link.ID] = path.Base(link.Target)
	}
	for _, sheet := range index.Sheets {
		names[partOf[sheet.Link]] = sheet.Name
	}
	return names
}

// inspectSheet finds XML that breaks off, and formulas without a stored result. Both would read as blanks.
func inspectSheet(part *zip.File) (merges []merge, err error) {
	content, err := part.Open()
	if err != nil {
		return nil, damaged(err)
	}
	defer content.Close()
	var (
		reference, inside             string
		isText, hasFormula, hasResult bool
	)
	for decoder := xml.NewDecoder(content); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return merges, nil
		} else if err != nil {
			return nil, damaged(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if inside = token.Name.Local; inside == "c" {
				reference, isText = attribute(token, "r"), attribute(token, "t") == "str"
				hasFormula, hasResult = false, false
			}
			if inside == "mergeCell" {
				merges = appendMerge(merges, attribute(token, "ref"))
			}
			hasFormula, hasResult = hasFormula || inside == "f", hasResult || inside == "v" && isText
		case xml.CharData:
			hasResult = hasResult || inside == "v" || inside == "t"
		case xml.EndElement:
			if inside = ""; token.Name.Local == "c" && hasFormula && !hasResult {
				return nil, fmt.Errorf("the formula in cell %s of %s has never been calculated; "+
					"open the workbook in a spreadsheet and save it",
					reference, strings.TrimSuffix(path.Base(part.Name), ".xml"))
			}
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, attribute := range element.Attr {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}
