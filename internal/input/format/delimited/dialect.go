package delimited

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
)

// delimiters lists the delimiters by preference. The comma is last, because it may
// be a decimal mark instead.
const delimiters = "\t;|,"

// A sample ends after SampleRows records, or a few records past sampleBytes.
const sampleBytes = 32 << 10

// sample is the start of a delimited file, from which its dialect is judged.
type sample struct {
	records   []lines.Record
	delimiter byte
	cells     [][][]byte // of each record
}

// readSample reads the first records, and settles on one of the delimiters.
func readSample(records *lines.Reader, delimiters, expect string, size int) (*sample, error) {
	records.Delimiters = delimiters
	var (
		store []byte
		start []lines.Record
	)
	for spare := 3; spare > 0 && len(start) < tabular.SampleRows; {
		next, err := records.Next(&store)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		for _, delimiter := range []byte(delimiters) {
			const perColumn = 400 // bytes, for its cells in the sample, and its name in the indexes of names
			columns := bytes.Count(next.Text, []byte{delimiter})
			if columns > tabular.MaxColumns {
				return nil, &tabular.Error{Place: next.Place, Err: tabular.ErrColumns}
			}
			if err := tabular.CheckRoom("so many columns need", perColumn*int64(columns)); err != nil {
				return nil, &tabular.Error{Place: next.Place, Err: err}
			}
		}
		start = append(start, next)
		if len(store) > size {
			spare--
		}
	}
	if len(start) == 0 {
		return nil, tabular.ErrEmpty
	}
	s := splitSample(start, delimiters, expect)
	records.Delimiters = string(s.delimiter)
	return s, nil
}

// splitSample splits records at the delimiter that reveals the expected name, and
// among equals at the one that yields the most numbers.
func splitSample(records []lines.Record, delimiters, expect string) *sample {
	var best *sample
	var bestScore []int
	for _, delimiter := range []byte(delimiters) {
		s := &sample{records: records, delimiter: delimiter}
		for _, r := range records {
			cells, _ := lines.SplitCells(r.Text, delimiter) // parsing the row reports the fault
			s.cells = append(s.cells, cells)
		}
		if score := s.score(expect); best == nil || slices.Compare(score, bestScore) > 0 {
			best, bestScore = s, score
		}
	}
	return best
}

// score says, in falling order of weight, whether the sample is split at all,
// whether it shows the expected name, and how many numbers it has.
func (s *sample) score(expect string) []int {
	var split, named, numbers int
	for _, cells := range s.cells {
		if len(cells) < 2 {
			continue
		}
		split = 1
		if named == 0 && hasName(cells, expect) {
			named = 1
		}
		for _, cell := range cells {
			if celltext.IsEitherNumber(cell) {
				numbers++
			}
		}
	}
	return []int{split, named, numbers}
}

func hasName(cells [][]byte, name string) bool {
	name = celltext.Fold(name)
	return name != "" && slices.ContainsFunc(cells, func(cell []byte) bool { return celltext.Fold(string(cell)) == name })
}

// findHeader returns the record that names the columns. Lines at the top that start
// with # are comments, unless the header is among them, as numpy.savetxt writes it.
func (s *sample) findHeader(expect string) int {
	comments := slices.IndexFunc(s.records, func(r lines.Record) bool { return r.Text[0] != '#' })
	if comments <= 0 {
		return skipTitles(s.cells, expect)
	}
	below := comments + skipTitles(s.cells[comments:], expect)
	named, numbers := hasName(s.cells[below], expect), slices.ContainsFunc(s.cells[below], celltext.IsEitherNumber)
	namedAbove := slices.ContainsFunc(s.cells[:comments], func(cells [][]byte) bool { return hasName(cells, expect) })
	switch last := s.cells[comments-1]; {
	case named && !numbers, !namedAbove && (named || !numbers):
		return below
	case hasName(last, expect) && !slices.ContainsFunc(last, celltext.IsEitherNumber):
		return comments - 1
	}
	return skipTitles(s.cells, expect)
}

// uncomment drops the "# " with which numpy.savetxt opens a header. It stays where it
// may mean "number of": before several words, or where other names show that it does.
func uncomment(names [][]byte) {
	name, commented := bytes.CutPrefix(names[0], []byte("# "))
	if commented && !bytes.ContainsRune(name, ' ') && !hasName(names[1:], string(name)) &&
		!slices.ContainsFunc(names[1:], func(other []byte) bool { return bytes.ContainsAny(other, "# ") }) {
		names[0] = name
	}
}

// skipTitles returns the header's place among the records' cells. A title fills few cells,
// so the header is the first well-filled record that has the expected name, or
// failing that the first well-filled one. A later record with numbers is a row of data,
// even if a cell of it spells the name, as the "y" of a y/n column does.
func skipTitles(records [][][]byte, expect string) int {
	filled := make([]int, len(records))
	for i, cells := range records {
		for _, cell := range cells {
			filled[i] += min(len(cell), 1)
		}
	}
	most, first := slices.Max(filled), -1
	for i, cells := range records {
		if 2*filled[i] <= most && (most > 2 || !hasName(cells, expect)) { // but one name may head a column beside row names
			continue
		}
		if first >= 0 && filled[first] >= filled[i]-1 && slices.ContainsFunc(cells, celltext.IsEitherNumber) { // the header may lack a cell above the row names
			break
		}
		if hasName(cells, expect) {
			return i
		}
		if first < 0 {
			first = i
		}
	}
	return max(first, 0)
}

// isFiller reports whether a record holds no row.
func (s *sample) isFiller(text []byte) bool {
	return allEmpty(text, s.delimiter) || isGEOMark(text, "end")
}

// dropThrough removes records 0 to i.
func (s *sample) dropThrough(i int) { s.records, s.cells = s.records[i+1:], s.cells[i+1:] }

// hasBareRowNames reports whether the rows start with a row name for which the header
// has no cell, as R's write.table writes them. It is doubtful if they could be data as well.
func (s *sample) hasBareRowNames(header [][]byte) (bare, doubtful bool) {
	width, last := len(header), len(header) // the cell of a row that would be under the last name
	for last > 1 && len(header[last-1]) == 0 {
		last--
	}
	seen, rows, lastFilled := map[string]bool{}, 0, false
	for i, cells := range s.cells {
		if s.isFiller(s.records[i].Text) {
			continue
		}
		rows++
		if len(cells) != width+1 {
			return false, false
		}
		name, quoted := string(cells[0]), s.records[i].Text[0] == '"'
		if width < 2 && !quoted && s.delimiter != ' ' { // the delimiter may be a decimal comma
			return false, false
		}
		if _, isValue := celltext.Parse(cells[0], '.'); isValue && !quoted && name != strconv.Itoa(rows) && name != "NA" {
			if s.delimiter == ',' || seen[name] || !celltext.IsWhole(name) {
				return false, false
			}
			doubtful = true
		}
		seen[name], lastFilled = true, lastFilled || len(cells[last]) > 0
	}
	return lastFilled && 2*len(seen) > rows, doubtful // the rows of a matrix may share names
}

// decimalMark returns the mark that most numbers in the used columns show beyond
// doubt. Without such numbers it is the one that goes with the delimiter, so that
// a doubtful number with the other mark is refused rather than guessed at.
func (s *sample) decimalMark(used func(cell int) bool) byte {
	commaLead := 0
	for _, cells := range s.cells {
		for j, cell := range cells {
			point, comma := celltext.IsNumber(cell, '.'), celltext.IsNumber(cell, ',')
			switch {
			case point == comma || !used(j) || celltext.MaybeThousands.Match(bytes.TrimSpace(cell)):
			case comma:
				commaLead++
			default:
				commaLead--
			}
		}
	}
	if commaLead > 0 || commaLead == 0 && s.delimiter == ';' {
		return ','
	}
	return '.'
}

// allEmpty reports whether text has nothing but delimiters and padding.
func allEmpty(text []byte, delimiter byte) bool {
	for _, c := range text {
		if c != delimiter && c != ' ' && c != '\t' {
			return false
		}
	}
	return true
}
