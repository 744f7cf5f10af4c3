package sheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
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
func inspectArchive(content *io.SectionReader) error {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return damaged(err)
	}
	// The zip reader holds each part to the size that it declares.
	var unpacked uint64
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, 1<<40)
	}
	if unpacked > min(maxUnpackedBytes, max(smallEnough, maxUnpackedRatio*uint64(content.Size()))) {
		return fmt.Errorf("the workbook unpacks from %d KiB to %d MiB, and the limit is %d times its size or %d MiB; save its sheets as CSV",
			content.Size()>>10, unpacked>>20, maxUnpackedRatio, maxUnpackedBytes>>20)
	}
	for _, part := range archive.File {
		if matched, _ := path.Match("xl/worksheets/*.xml", strings.ToLower(part.Name)); matched {
			if err := inspectSheet(part); err != nil {
				return err
			}
		}
	}
	return nil
}

// inspectSheet finds XML that breaks off, and formulas without a stored result. Both would read as blanks.
func inspectSheet(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	var (
		reference, inside             string
		isText, hasFormula, hasResult bool
	)
	for decoder := xml.NewDecoder(content); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return damaged(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if inside = token.Name.Local; inside == "c" {
				reference, isText, hasFormula, hasResult = attribute(token, "r"), attribute(token, "t") == "str", false, false
			}
			hasFormula, hasResult = hasFormula || inside == "f", hasResult || inside == "v" && isText
		case xml.CharData:
			hasResult = hasResult || inside == "v" || inside == "t"
		case xml.EndElement:
			if inside = ""; token.Name.Local == "c" && hasFormula && !hasResult {
				return fmt.Errorf("the formula in cell %s of %s has never been calculated; open the workbook in a spreadsheet and save it",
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
