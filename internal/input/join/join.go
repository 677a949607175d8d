package join

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// joining is the state of one Join.
type joining struct {
	*Samples
	tables   []*pending
	rows     [][]int // for each table, each sample's row in Samples, or −1
	owned    [][]int // for each table, the rows that name its dataset; nil if no column does
	key      int     // the column by which any table was joined, or −1
	warnings []string
}

// Join fills in the columns that the tables take from s, which is where their files were opened with it. datasets has their names.
// unused says which rows of s no table has, and is empty if there are none.
func (s *Samples) Join(read []*tabular.Table, datasets []string) (warnings []string, unused string, err error) {
	var tables []*pending
	for _, t := range read {
		request, attached := s.requests.LoadAndDelete(t)
		if !attached { // it has no need of a borrowed table
			return nil, "", nil
		}
		tables = append(tables, request.(*pending))
	}
	j := &joining{Samples: s, tables: tables, rows: make([][]int, len(tables)), owned: s.rowsByDataset(tables, datasets), key: -1}
	for _, warning := range s.table.Warnings {
		j.warn(s.Path, "%s", warning)
	}
	counting := !slices.ContainsFunc(tables, func(t *pending) bool { return t.names != nil && !celltext.IsCounting(t.names) })
	for k, t := range tables {
		m, ok, err := s.matchNames(t, counting)
		if ok && err == nil {
			j.rows[k], err = j.byName(k, m, counting)
		} else if err == nil {
			err = s.checkUnnamed(t)
		}
		if err != nil {
			return nil, "", tabular.InFile(t.Path, err)
		}
	}
	if err := j.byPosition(); err != nil {
		return nil, "", err
	}
	if unused, err = j.checkUse(); err != nil {
		return nil, "", err
	}
	for k, t := range tables {
		if err := s.fill(t, j.rows[k]); err != nil {
			return nil, "", err
		}
	}
	return j.warnings, unused, nil
}

func (j *joining) warn(path, format string, args ...any) {
	j.warnings = append(j.warnings, path+": "+setting.Sprintf(format, args...))
}

// rowsByDataset returns each table's rows, if there are several tables and a column names them all, as datasets or as files.
func (s *Samples) rowsByDataset(tables []*pending, datasets []string) [][]int {
	if len(tables) < 2 {
		return nil
	}
	tableOf := map[string]int{} // counted from 1
	for k, t := range tables {
		for _, name := range []string{datasets[k], t.Path, filepath.Base(t.Path), filepath.Base(filepath.Dir(t.Path))} {
			if other, seen := tableOf[celltext.Fold(name)]; !seen {
				tableOf[celltext.Fold(name)] = k + 1
			} else if other != k+1 {
				tableOf[celltext.Fold(name)] = 0
			}
		}
	}
	for column, name := range s.Columns {
		if name == tabular.RowNames || s.roles.Has(name) && !celltext.AreWords(s.table.Side[column].Text) {
			continue
		}
		owned := make([][]int, 1+len(tables))
		for row, cell := range s.table.Side[column].Text {
			k := tableOf[celltext.Fold(cell)]
			owned[k] = append(owned[k], row)
		}
		if !slices.ContainsFunc(owned[1:], func(rows []int) bool { return rows == nil }) && !celltext.MostlyDistinct(s.table.Side[column].Text) {
			return owned[1:]
		}
	}
	return nil
}

// byName returns the one row of each sample of table k.
func (j *joining) byName(k int, m match, counting bool) ([]int, error) {
	t := j.tables[k]
	names := t.names
	if m.found == 0 {
		return nil, j.noMatchError(t)
	}
	if at := slices.Index(names, ""); at >= 0 {
		return nil, t.Locate(&tabular.Error{Column: t.key, Err: errors.New("the sample has no name")}, at)
	}
	if repeated := celltext.Repeats(names); repeated != nil {
		return nil, fmt.Errorf("more than one sample is named %s, so they cannot be found in %s; give each its own name", tabular.QuoteList(repeated), j.Path)
	}
	rows := make([]int, len(names))
	var lacking, repeated []string
	for i, found := range m.rows {
		if len(found) > 1 && j.owned != nil {
			found = slices.DeleteFunc(slices.Clone(found), func(row int) bool {
				_, owns := slices.BinarySearch(j.owned[k], row)
				return !owns
			})
		}
		switch rows[i] = -1; len(found) {
		case 0:
			lacking = append(lacking, names[i])
		case 1:
			rows[i] = found[0]
		default:
			repeated = append(repeated, names[i])
		}
	}
	j.key = m.column
	where := fmt.Sprintf("%s (%s)", j.Path, j.describe(m.column))
	switch {
	case repeated != nil:
		return nil, fmt.Errorf("%s has more than one row for the samples %s; keep one of each", where, tabular.QuoteList(repeated))
	case lacking != nil && !j.Lenient:
		return nil, setting.Errorf("%s has no row for %d of its %d samples, %s%s; correct the names, or leave those samples out with {missing drop}",
			where, len(lacking), len(names), tabular.QuoteList(lacking), j.leftOver(rows))
	case lacking != nil:
		j.warn(t.Path, "%s has no row for %d of its %d samples, %s", where, len(lacking), len(names), tabular.QuoteList(lacking))
	}
	if at := slices.IndexFunc(m.respelt, func(i int) bool { return rows[i] >= 0 }); at >= 0 {
		i := m.respelt[at]
		j.warn(t.Path, "samples were matched by the names that R's make.names gives them (%d), such as %q with %q in %s; read.csv(check.names = FALSE) keeps names",
			len(m.respelt), names[i], j.table.Side[m.column].Text[rows[i]], j.Path)
	}
	if counting && j.Key == "" && !t.transposed && t.key != j.Columns[m.column] {
		j.warn(t.Path, "its row numbers were matched with %s; confirm that with {sample-id}, or give {sample-id %s} if the rows are in the same order", where, ByPosition)
	}
	return rows, nil
}

func (s *Samples) describe(column int) string {
	if s.Columns[column] == tabular.RowNames {
		return "row names"
	}
	return fmt.Sprintf("column %q", s.Columns[column])
}

// leftOver tells of the table's samples that are not among the rows, if it is for one file, since a misspelt name is among them.
func (j *joining) leftOver(rows []int) string {
	names := slices.Clone(j.table.Side[j.key].Text)
	for _, row := range rows {
		if row >= 0 {
			names[row] = ""
		}
	}
	if names = slices.DeleteFunc(names, func(name string) bool { return name == "" }); len(names) == 0 || len(j.tables) > 1 {
		return ""
	}
	return ", while its rows for " + tabular.QuoteList(names) + " match none"
}

func (s *Samples) noMatchError(r *pending) error {
	advice := setting.Sprintf("name the column that has them with {sample-id}, or give {sample-id %s} if the rows are in the same order", ByPosition)
	named := slices.IndexFunc(s.table.Side, func(c tabular.Column) bool {
		return !s.roles.Has(c.Name) && (celltext.AreWords(c.Text) || idName.MatchString(c.Name)) && celltext.MostlyDistinct(c.Text)
	})
	switch numbers := slices.Index(s.Columns, tabular.RowNames); {
	case numbers >= 0 && s.matchColumn(r.names, numbers, true).found == len(r.names):
		return setting.Errorf("its samples, %s, are only among the row numbers of %s; give {sample-id %s} if those name them, or {sample-id %s} if the rows are in the same order",
			tabular.QuoteList(r.names), s.Path, tabular.RowNames, ByPosition)
	case r.transposed && s.mentionsMost(r.columns):
		advice = setting.Sprintf("its rows are the samples, so leave out {transpose}")
	case !r.transposed && (len(r.columns)-1 == s.table.Rows() && len(r.names) != s.table.Rows() || s.mentionsMost(r.columns)):
		advice = setting.Sprintf("its columns seem to be the samples, so give {transpose}")
	case named >= 0:
		advice = fmt.Sprintf("that has %s in its %s; correct the names, or %s", tabular.QuoteList(s.table.Side[named].Text), s.describe(named), advice)
	}
	return fmt.Errorf("none of its samples, %s, is in %s; %s", tabular.QuoteList(r.names), s.Path, advice)
}

// checkUse refuses a row that two samples have, and tells of those that none has.
func (j *joining) checkUse() (unused string, err error) {
	type user struct{ table, sample int }
	users := map[int]user{}
	for k, rows := range j.rows {
		for i, row := range rows {
			if other, used := users[row]; used && row >= 0 {
				return "", j.table.Locate(&tabular.Error{Err: setting.Errorf(
					"this row is for both %s and %s; give each sample its own name, or each file its own {samples}",
					j.tables[other.table].describeSample(other.sample), j.tables[k].describeSample(i))}, row)
			}
			users[row] = user{k, i}
		}
	}
	var names []string
	for row := range j.table.Rows() {
		if _, used := users[row]; !used && j.key >= 0 {
			names = append(names, j.table.Side[j.key].Text[row])
		} else if !used {
			names = append(names, fmt.Sprint("row ", row+1))
		}
	}
	if names == nil {
		return "", nil
	}
	return fmt.Sprintf("%s: no file has the samples in %d of its %d rows, %s", j.Path, len(names), j.table.Rows(), tabular.QuoteList(names)), nil
}

func (t *pending) describeSample(i int) string {
	if t.names == nil {
		return fmt.Sprintf("sample %d of %s", i+1, t.Path)
	}
	return fmt.Sprintf("%q of %s", t.names[i], t.Path)
}

// fill copies the rows' cells to a table, and records where they came from.
func (s *Samples) fill(t *pending, rows []int) error {
	t.Origin.Joined, t.Origin.Rows = s.table, rows
	for _, slot := range slices.Sorted(maps.Keys(t.sides)) {
		side := t.sides[slot]
		from, column := s.table.Side[side.Column], &t.Side[slot]
		t.Origin.Columns = append(t.Origin.Columns, from.Name)
		if column.Doubt = from.Doubt; from.Doubt != "" {
			t.Warnings = append(t.Warnings, fmt.Sprintf("in column %q of %s, %s", from.Name, s.Path, from.Doubt))
		}
		for i, row := range rows {
			cell := ""
			if row >= 0 {
				cell = from.Text[row]
			}
			if err := column.Add([]byte(cell), side, cmp.Or(s.table.Decimal, '.')); err != nil {
				return t.Locate(&tabular.Error{Column: from.Name, Err: err}, i)
			}
			if row >= 0 && !math.IsNaN(from.Values[row]) {
				column.Values[i] = from.Values[row] // a float32 is not quite its text
			}
		}
		if err := t.SettleSide(slot, from.Name); err != nil {
			return err
		}
	}
	return nil
}
