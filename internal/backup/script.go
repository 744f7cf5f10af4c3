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
	// A later pg_restore sets a timeout that older servers lack, and psql's own commands are not SQL.
	notForTheServer = regexp.MustCompile(`^(SET transaction_timeout = 0;|\\(un)?restrict \w+)\n$`)
)

// A script is read entry by entry. The settings that come first are an entry without a kind.
type script struct {
	lines *bufio.Reader
	next  *entry // nil after the last
}

func newScript(text io.Reader) *script { return &script{bufio.NewReaderSize(text, 1<<16), &entry{}} }

// statements returns the SQL up to the next entry, or up to and with a COPY, whose rows must then be read.
func (s *script) statements(of entry) (sql string, hasRows bool, err error) {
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
		if previous = line; of.kind == "TABLE DATA" && strings.HasSuffix(line, "FROM stdin;\n") {
			return text.String(), true, nil
		}
	}
}

// copyRows reads the rows of a COPY, up to the line that ends them.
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
