package delimited

import (
	"bytes"
	"errors"
	"io"
	"regexp"

	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

var geoStart = regexp.MustCompile(`(?i)^\s*"?(!(Series|Sample)_\w+"?[\t\r\n]|\^(DATABASE|SERIES|DATASET) = )`)

// openGEO opens the table of a GEO series matrix, which follows lines that describe the series and its samples.
func openGEO(f *tabular.File, records *lines.Reader) error {
	if !f.Options.Transpose {
		return setting.Error("this is a GEO file; a series matrix has a row for each probe, and is read with {transpose}, and with the response in a table given by {samples}")
	}
	_, err := records.NextWhere(new([]byte), func(text []byte) bool { return isGEOMark(text, "begin") })
	if errors.Is(err, io.EOF) {
		return errors.New("this GEO file has no series matrix; download the series' file whose name ends in _series_matrix.txt.gz")
	} else if err != nil {
		return err
	}
	return OpenWith(f, records, "\t")
}

// isGEOMark reports whether a line is the one at which a series matrix's table begins, or ends.
func isGEOMark(text []byte, which string) bool {
	rest, found := bytes.CutPrefix(text, []byte("!series_matrix_table_"))
	return found && bytes.HasPrefix(rest, []byte(which))
}
