package sheet_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/importer/sheet"
)

// byHand writes a workbook's XML directly, with its one sheet at an unusual path. settings goes into workbook.xml, and
// rows into the sheet. Cell style 1 has the given number format, which is a built-in id or a format code.
func byHand(t *testing.T, settings, format, rows string) string {
	const office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	const main = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	links := func(pairs ...string) string {
		text := `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
		for index := 0; index < len(pairs); index += 2 {
			text += fmt.Sprintf(`<Relationship Id="r%d" Type="%s/%s" Target="%s"/>`,
				index, office, pairs[index], pairs[index+1])
		}
		return text + "</Relationships>"
	}
	id, codes := format, ""
	if strings.Trim(format, "0123456789") != "" || format == "" {
		id, codes = "164", `<numFmts><numFmt numFmtId="164" formatCode="`+html.EscapeString(format)+`"/></numFmts>`
	}
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range map[string]string{
		"_rels/.rels":                links("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": links("worksheet", "/data/only.xml", "styles", "styles.xml"),
		"xl/workbook.xml": `<workbook ` + main + ` xmlns:r="` + office + `">` + settings +
			`<sheets><sheet name="S" sheetId="1" r:id="r0"/></sheets></workbook>`,
		"xl/styles.xml": `<styleSheet ` + main + `>` + codes + `<cellXfs><xf numFmtId="0"/><xf numFmtId="` + id +
			`"/></cellXfs></styleSheet>`,
		"data/only.xml": `<worksheet ` + main + `><sheetData>` + rows + `</sheetData></worksheet>`,
	} {
		part, err := archive.Create(name)
		require.NoError(t, err)
		_, err = io.WriteString(part, text)
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return content.String()
}

func rowsOf(t *testing.T, content string) (rows []sheet.Row) {
	file, err := sheet.Read("f", io.NewSectionReader(strings.NewReader(content), 0, int64(len(content))), "")
	require.NoError(t, err)
	defer file.Close()
	for row, err := range file.Sheets[0].Rows {
		require.NoError(t, err)
		rows = append(rows, row.Clone())
	}
	return rows
}

func TestACellIsADateByItsFormatInAnyLanguage(t *testing.T) {
	const cell = `<row><c><v>7</v></c><c s="1"><v>42067</v></c></row>`
	for _, format := range []string{
		"14", "16", "31", "56", "58", "71", `[$-407]d\.\ mmm`, "[$-40C]d-mmm", "[$-419]d mmm", `dd\.mm`, "yyyy",
	} {
		row := rowsOf(t, byHand(t, "", format, cell))[0]
		require.Equal(t, []bool{false, true}, []bool{row.IsDate(0), row.IsDate(1)}, format)
		require.Equal(t, "2015-03-04", row.Plain(1), format)
	}
	for _, format := range []string{
		"0", "2", "12", "General", `0 "metres"`, `0\ \m`, "00-000", "[Red]0;[Magenta]0", "0.00E+00", "[$-409]0",
	} {
		require.False(t, rowsOf(t, byHand(t, "", format, cell))[0].IsDate(1), format)
	}
	require.Equal(t, "2019-03-05", rowsOf(t, byHand(t, `<workbookPr date1904="1"/>`, "14", cell))[0].Plain(1))
	times := rowsOf(t, byHand(t, "", "22",
		`<row><c s="1"><v>42067.75</v></c><c s="1"><v>0.75</v></c><c t="d"><v>2015-03-04T00:00:00</v></c></row>`))[0]
	require.Equal(t, []string{"2015-03-04 18:00:00", "18:00:00", "2015-03-04"},
		[]string{times.Plain(0), times.Plain(1), times.Plain(2)})
}

func TestAZeroThatStandsInForAFormulaIsMarked(t *testing.T) {
	const rows = `<row><c><f>1+1</f><v>0</v></c><c><f>1-1</f><v>0</v></c><c><v>0</v></c></row>` +
		`<row><c><f>2+2</f><v>0</v></c><c><f>2+2</f><v>4</v></c></row>`
	require.Equal(t, []int{0}, rowsOf(t, byHand(t, `<calcPr fullCalcOnLoad="1"/>`, "0", rows))[0].Uncalculated)
	require.Empty(t, rowsOf(t, byHand(t, "", "0", rows))[0].Uncalculated)

	_, err := read(byHand(t, "", "0", `<row r="3"><c r="B3"><f>1+1</f></c></row>`), "")
	require.ErrorContains(t, err, `cell B3 of the sheet "S" has never been calculated`)
}
