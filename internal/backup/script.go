package backup

import (
	"bufio"
	"io"
	"regexp"
	"strings"
)

// An entry is one object in the script that pg_restore writes.
type entry struct{ name, kind, schema string }

var (
	entryHeader = regexp.MustCompile(`^-- (?:Data for )?Name: (.*); Type: ([A-Z ]+); Schema: (.*); Owner: .*\n$`)
	// notForTheServer matches lines to drop: a timeout setting that older servers lack, and psql's own commands.
	notForTheServer = regexp.MustCompile(`^(SET transaction_timeout = 0;|\\(un)?restrict \w+)\n$`)
)

// A script reads the output of pg_restore entry by entry. The SET statements at its start count as an entry with an
// empty kind.
type script struct {
	lines *bufio.Reader
	next  *entry // the entry to read next, or nil at the end of the script
}

func newScript(text io.Reader) *script { return &script{bufio.NewReaderSize(text, 1<<16), &entry{}} }

// statements reads the current entry's SQL up to the header of the next entry. If it meets a COPY, it stops after that
// line and sets hasRows, and the caller must then read the rows with a copyRows.
func (s *script) statements(current entry) (sql string, hasRows bool, err error) {
	var text strings.Builder
	for previous := ""; ; {
		line, err := s.lines.ReadString('\n')
		if err == io.EOF {
			s.next = nil
			return text.String(), false, nil
		} else if err != nil {
			return "", false, err
		}
		if header := entryHeader.FindStringSubmatch(line); header != nil && previous == "--\n" {
			s.next = &entry{name: header[1], kind: header[2], schema: header[3]}
			return text.String(), false, nil
		}
		if !notForTheServer.MatchString(line) {
			text.WriteString(line)
		}
		if previous = line; current.kind == "TABLE DATA" && strings.HasSuffix(line, "FROM stdin;\n") {
			return text.String(), true, nil
		}
	}
}

// copyRows is an io.Reader of the rows of one COPY, up to the line `\.` that ends them.
type copyRows struct {
	lines   *bufio.Reader
	pending []byte
	ended   bool
}

func (c *copyRows) Read(buffer []byte) (filled int, err error) {
	for filled < len(buffer) && !c.ended {
		if len(c.pending) == 0 {
			if c.pending, err = c.lines.ReadBytes('\n'); err != nil {
				return filled, io.ErrUnexpectedEOF
			}
			c.ended = string(c.pending) == "\\.\n"
			continue
		}
		copied := copy(buffer[filled:], c.pending)
		c.pending, filled = c.pending[copied:], filled+copied
	}
	if filled == 0 && c.ended {
		return 0, io.EOF
	}
	return filled, nil
}
