package sheet_test

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/matchday/internal/importer/sheet"
)

// read returns the first sheet's rows, with bars between cells and a cell's stored number after "=".
func read(content, encoding string) (rows []string, err error) {
	file, err := sheet.Read("f", io.NewSectionReader(strings.NewReader(content), 0, int64(len(content))), encoding)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	for _, first := range file.Sheets[:min(1, len(file.Sheets))] {
		for row, err := range first.Rows {
			if err != nil {
				return nil, err
			}
			for column := range row.Cells {
				if value, isNumber := row.Value(column); isNumber && value != row.Text(column) {
					row.Cells[column] += "=" + value
				}
			}
			rows = append(rows, strings.Join(row.Cells, "|"))
		}
	}
	return rows, nil
}

func encode(t *testing.T, to encoding.Encoding, text string) string {
	encoded, err := to.NewEncoder().String(text)
	require.NoError(t, err)
	return encoded
}

func TestSpellingsOfOneTable(t *testing.T) {
	const clean = "name,rank\nZoë,1\n\"Doe, J\",007\n"
	for name, content := range map[string]string{
		"clean":                 clean,
		"byte-order mark":       "\ufeff" + clean,
		"UTF-16":                encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"UTF-16, big, unmarked": encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows code page":     encode(t, charmap.Windows1252, clean),
		"Windows line ends":     strings.ReplaceAll(clean, "\n", "\r\n"),
		"old Mac line ends":     strings.ReplaceAll(clean, "\n", "\r"),
		"decomposed accent":     strings.ReplaceAll(clean, "ë", "e\u0308"),
		"semicolons":            "name;rank\nZoë;1\nDoe, J;007",
		"tabs":                  "name\trank\nZoë\t1\nDoe, J\t007\n",
		"spaces and empty rows": "\n name , rank\n,\nZoë\u00a0, 1\n   \n \"Doe,\u00a0J\",007\n,,,\n",
	} {
		rows, err := read(content, "")
		require.NoError(t, err, name)
		require.Equal(t, []string{"name|rank", "Zoë|1", "Doe, J|007"}, rows, name)
	}
}

func TestACodePageInDoubtIsAskedFor(t *testing.T) {
	for name, page := range map[string]struct {
		*charmap.Charmap
		word string
	}{
		"windows-1250": {charmap.Windows1250, "Dvořák"},
		"windows-1251": {charmap.Windows1251, "Юля"},
		"windows-1252": {charmap.Windows1252, "Muñoz"},
	} {
		content := encode(t, page.Charmap, "name\n"+page.word)
		_, err := read(content, "")
		require.ErrorContains(t, err, "f, row 2: the file is not UTF-8")
		rows, err := read(content, name)
		require.NoError(t, err)
		require.Equal(t, page.word, rows[1])
	}
}

func workbook(t testing.TB, fill func(book *excelize.File, set func(cell string, value any, format string))) string {
	book := excelize.NewFile()
	fill(book, func(cell string, value any, format string) {
		require.NoError(t, book.SetCellValue("Sheet1", cell, value))
		if format != "" {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
			require.NoError(t, err)
			require.NoError(t, book.SetCellStyle("Sheet1", cell, cell, style))
		}
	})
	content, err := book.WriteToBuffer()
	require.NoError(t, err)
	return content.String()
}

func TestAWorkbookKeepsLeadingZerosAndHiddenDecimals(t *testing.T) {
	rows, err := read(workbook(t, func(_ *excelize.File, set func(string, any, string)) {
		set("A1", 42, "00000")
		set("B1", "007", "")
		set("C1", 0.4349, "0.00")
		set("D1", 0.30000000000000004, "")
		set("E1", 1250, "#,##0")
		set("B3", 1234567890123456, "")
	}), "")
	require.NoError(t, err)
	require.Equal(t, []string{"00042=42|007|0.4349|0.3|1,250=1250", "|1234567890123456"}, rows)
}

func zipped(t *testing.T, name, content string) string {
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	part, err := archive.Create(name)
	require.NoError(t, err)
	_, err = io.WriteString(part, content)
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	return buffer.String()
}

func TestWhatCannotBeReadIsRefused(t *testing.T) {
	for want, content := range map[string]string{
		"f, row 3, column B: a quote is out of place": "a,b\n1,2\n3,\"4\n5,6\n",
		"f, row 3: the byte 0xEB is not UTF-8":        "a\nÖst\nZo\xeb\n",
		"longer than the limit of 32 MiB":             "a,b\n\"" + strings.Repeat("x", 33<<20),
		"old .xls workbook":                           "\xd0\xcf\x11\xe0\xa1\xb1",
		"the limit is 100 times its size": zipped(t, "xl/worksheets/sheet1.xml",
			strings.Repeat(" ", 16<<20)),
		"not a whole .xlsx workbook (XML": byHand(t, "", "", "<row>"),
		"not a whole .xlsx workbook (zip": "PK\x03\x04 and no more",
		"cell B2 of the sheet \"Sheet1\" has never been calculated": workbook(t,
			func(book *excelize.File, _ func(string, any, string)) {
				require.NoError(t, book.SetCellFormula("Sheet1", "B2", "1+1"))
			}),
	} {
		_, err := read(content, "")
		require.ErrorContains(t, err, want)
	}

	huge := filepath.Join(t.TempDir(), "huge.csv")
	require.NoError(t, os.WriteFile(huge, nil, 0o600))
	require.NoError(t, os.Truncate(huge, 3<<30))
	_, err := sheet.Open(huge, "place", "")
	require.ErrorContains(t, err, "has 3072 MiB, and the limit is 2048 MiB")
}

func TestClean(t *testing.T) {
	require.Equal(t, "Zoë  Doe", sheet.Clean("\ufeff Zoe\u0308\u00a0 Doe\u200b\t\u200e"))
}

func TestColumnName(t *testing.T) {
	for column, name := range map[int]string{0: "A", 25: "Z", 26: "AA", 52: "BA", 16383: "XFD"} {
		require.Equal(t, name, sheet.ColumnName(column))
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{
		"a,b\r\n1,\"2\"\r", "\xff\xfea\x00\t\x00b\x00", "sep=;\na;Zo\xeb\n", "\ufeff,,\n\"\"\"\"|\x00",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		rows, err := read(content, "")
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "f"), "an error names the file: %v", err)
		}
		for _, row := range rows {
			require.True(t, utf8.ValidString(row) && !strings.Contains(row, "\r") && row == strings.TrimSpace(row),
				"%q", row)
		}
	})
}
