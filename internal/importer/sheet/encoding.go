package sheet

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// CheckEncoding refuses the name of an encoding that [Open] would not know. setting is the flag or the plan's key that
// gave the name, for the message.
func CheckEncoding(setting, name string) error {
	if _, err := htmlindex.Get(cmp.Or(name, "utf-8")); err != nil {
		return fmt.Errorf("%s is %q; give a name such as windows-1252, windows-1251 or shift_jis", setting, name)
	}
	return nil
}

// Decode returns the content of a small text file as UTF-8. named is the code page to use if the content is not
// Unicode, and may be empty.
func Decode(place string, content []byte, named string) (string, error) {
	found, _, err := detectEncoding(place, io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), named)
	if err != nil {
		return "", err
	}
	return found.NewDecoder().String(string(content))
}

// detectEncoding works out a text file's encoding. It prefers UTF-16 or UTF-32 if the file looks like one, then UTF-8
// if the file is valid in it, and only then the code page that the user named. One --encoding flag therefore serves a
// folder in which only some files use a code page. If the encoding had to be guessed, remark says so.
func detectEncoding(
	place string, content *io.SectionReader, named string,
) (found encoding.Encoding, remark string, err error) {
	if found := wideEncoding(head(content, wideEncodingBytes)); found != nil {
		return found, "", nil
	}
	survey, err := surveyBytes(io.NewSectionReader(content, 0, content.Size()))
	switch {
	case err != nil:
		return nil, "", fmt.Errorf("%s: %w", place, err)
	case survey.firstStray.line == 0:
		return unicode.UTF8BOM, "", nil
	case named != "":
		found, err := htmlindex.Get(named)
		return found, "", err
	case survey.hasUTF8:
		return nil, "", fmt.Errorf("%s, row %d: the byte 0x%X is not UTF-8, though other text is; "+
			"save the whole file as UTF-8, or name its code page with --encoding",
			place, survey.firstStray.line, survey.firstStray.value)
	case survey.firstAmbiguous.line == 0:
		return charmap.Windows1252, "is not UTF-8, and was read as windows-1252; " +
			"if names look wrong, save it as UTF-8, or name its code page with --encoding", nil
	}
	ambiguous := survey.firstAmbiguous
	return nil, "", fmt.Errorf("%s, row %d: the file is not UTF-8, and its byte 0x%X is %q in windows-1252, "+
		"%q in windows-1250 and %q in windows-1251; "+
		"save the file as UTF-8, or name the code page, as in --encoding windows-1252",
		place, ambiguous.line, ambiguous.value,
		charmap.Windows1252.DecodeByte(ambiguous.value), charmap.Windows1250.DecodeByte(ambiguous.value),
		charmap.Windows1251.DecodeByte(ambiguous.value))
}

// wideEncodingBytes is how much of a file's start is examined for the zero bytes of UTF-16.
const wideEncodingBytes = 4096

// wideEncoding recognises UTF-32 by its byte-order mark, and UTF-16 by its mark or by its many zero bytes. It returns
// nil for any other text.
func wideEncoding(start []byte) encoding.Encoding {
	var zeros [2]int
	for index, value := range start {
		if value == 0 {
			zeros[index%2]++
		}
	}
	switch {
	case bytes.HasPrefix(start, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(start, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(start, []byte("\xff\xfe")), bytes.HasPrefix(start, []byte("\xfe\xff")),
		zeros[1] > len(start)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(start)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// A byteSurvey describes a file's bytes beyond ASCII. A stray byte is one that is not part of valid UTF-8.
type byteSurvey struct {
	hasUTF8    bool
	firstStray strayByte
	// firstAmbiguous is the first stray byte that cannot safely be read as windows-1252. A byte is safe if it is next
	// to an ASCII letter, and windows-1252 and windows-1250 give it the same character.
	firstAmbiguous strayByte
}

type strayByte struct {
	line  int // from 1, or 0 if the file has no such byte
	value byte
}

func surveyBytes(content io.Reader) (survey byteSurvey, err error) {
	reader := bufio.NewReaderSize(content, 1<<16)
	isLetter := func(r rune) bool { return 'a' <= r|0x20 && r|0x20 <= 'z' }
	var previous rune
	for line := 1; ; {
		r, size, err := reader.ReadRune()
		switch {
		case errors.Is(err, io.EOF):
			return survey, nil
		case err != nil:
			return survey, err
		case r == '\r', r == '\n' && previous != '\r':
			line++
		case size > 1:
			survey.hasUTF8 = true
		case r == utf8.RuneError:
			_ = reader.UnreadRune() // cannot fail straight after ReadRune
			value, _ := reader.ReadByte()
			next, _ := reader.Peek(1)
			survey.firstStray = cmp.Or(survey.firstStray, strayByte{line, value})
			inWord := isLetter(previous) || len(next) == 1 && isLetter(rune(next[0]))
			western := charmap.Windows1252.DecodeByte(value)
			if !inWord || western != charmap.Windows1250.DecodeByte(value) || western == utf8.RuneError {
				survey.firstAmbiguous = cmp.Or(survey.firstAmbiguous, strayByte{line, value})
			}
		}
		previous = r
	}
}
