package join

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// byPosition gives the tables that were not joined by name the rows of their datasets, or else all rows, one table after another.
func (j *joining) byPosition() error {
	total, unnamed := 0, 0
	for k, t := range j.tables {
		if total += t.Rows(); j.rows[k] != nil {
			continue
		}
		switch unnamed++; {
		case j.Borrowed:
			return tabular.InFile(t.Path, setting.Errorf("its samples have no names to find them by in %s; give its own table with {test-samples}", j.Path))
		case j.owned != nil && len(j.owned[k]) != t.Rows():
			return tabular.InFile(t.Path, fmt.Errorf("it has %d samples, but %s has %d rows for it", t.Rows(), j.Path, len(j.owned[k])))
		case j.owned != nil:
			j.rows[k] = j.owned[k]
		}
	}
	others := setting.Sprintf("give {samples} once for each file, or add a column that names each row's dataset")
	first := j.tables[0]
	switch {
	case unnamed == 0 || j.owned != nil:
		return nil
	case unnamed < len(j.tables):
		return tabular.InFile(j.tables[slices.IndexFunc(j.rows, func(rows []int) bool { return rows == nil })].Path,
			fmt.Errorf("its samples have no names to find them by in %s, though other files' do; %s", j.Path, others))
	case total != j.table.Rows() && len(j.tables) == 1:
		return tabular.InFile(first.Path, j.countError(total, first.Width, first.transposed))
	case total != j.table.Rows():
		return tabular.InFile(j.Path, setting.Errorf("it has %d rows, but the files have %d samples in all, and no names for them; check {transpose}, or %s", j.table.Rows(), total, others))
	}
	var shares []string
	next := 0
	for k, t := range j.tables {
		shares = append(shares, fmt.Sprintf("%d to %d for %s", next+1, next+t.Rows(), t.Path))
		for range t.Rows() {
			j.rows[k], next = append(j.rows[k], next), next+1
		}
	}
	if len(shares) > 1 {
		const shown = 3
		if len(shares) > shown {
			shares = append(shares[:shown], "and so on")
		}
		j.warn(j.Path, "the samples have no names, so its rows are taken in the order of the files: %s; to be sure of that, %s", strings.Join(shares, ", "), others)
	}
	return nil
}

// countError says that a file without names has not one sample for each row.
func (s *Samples) countError(samples, features int, transposed bool) error {
	advice := "the samples have no names, so there must be one row for each, in their order"
	if features == s.table.Rows() && transposed {
		advice = setting.Sprintf("it has that many rows, so leave out {transpose}")
	} else if features == s.table.Rows() {
		advice = setting.Sprintf("it has that many columns, so give {transpose}")
	}
	return fmt.Errorf("it has %d samples, but %s has %d rows; %s", samples, s.Path, s.table.Rows(), advice)
}

// checkUnnamed refuses to join a table by position if its first feature has the values of a column of s in another
// order. They are then likely to be the samples' numbers, under a name that did not show it.
func (s *Samples) checkUnnamed(t *pending) error {
	const fewest = 8 // rows, which seldom have the same distinct numbers by chance
	if s.Key != "" || t.firstFeature == "" || t.Sparse || t.Rows() < fewest {
		return nil
	}
	codes := make([]string, t.Rows())
	for i := range codes {
		codes[i] = strconv.FormatFloat(t.Row(i).Values[0], 'f', -1, 64)
	}
	if !celltext.AreWhole(codes) || celltext.Repeats(codes) != nil {
		return nil
	}
	for column, side := range s.table.Side {
		if side.Name != tabular.RowNames && !slices.Equal(side.Text, codes) && s.matchColumn(codes, column, true).found == len(codes) {
			return setting.Errorf("its column %q has the numbers that %s has in %q, in another order; if they name the samples give {sample-id %q}, and otherwise {sample-id %s}",
				t.firstFeature, s.Path, side.Name, t.firstFeature, ByPosition)
		}
	}
	return nil
}
