package join

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// rName returns a name as R's make.names changes it, which read.csv and data.frame do to a header.
func rName(name string) string {
	if first, _ := utf8.DecodeRuneInString(name); name != "" && !unicode.IsLetter(first) && (first != '.' || len(name) > 1 && celltext.IsDigit(name[1])) {
		name = "X" + name
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
			return r
		}
		return '.'
	}, name)
}

// match has, for each of a file's samples, the rows of the table that have its name in one column.
type match struct {
	column  int
	rows    [][]int
	found   int
	respelt []int // the samples whose names R has changed, in either file
}

// matchColumn finds each name exactly if it can, or else in any spelling, or else as one side has been through R.
func (s *Samples) matchColumn(names []string, column int, exactly bool) match {
	m, cells := match{column: column, rows: make([][]int, len(names))}, s.table.Side[column].Text
	same := func(name string) string { return name }
	stages := []struct{ ofName, ofCell func(string) string }{{same, same}, {celltext.Fold, celltext.Fold}, {same, rName}, {rName, same}}
	for stage, spell := range stages {
		if m.found == len(names) || exactly && stage > 0 {
			break
		}
		rowsOf := make(map[string][]int, len(cells))
		for row, cell := range cells {
			if key := spell.ofCell(cell); cell != "" {
				rowsOf[key] = append(rowsOf[key], row)
			}
		}
		for i, name := range names {
			if m.rows[i] != nil {
				continue
			}
			if m.rows[i] = rowsOf[spell.ofName(name)]; m.rows[i] == nil {
				continue
			}
			if m.found++; stage > 1 {
				m.respelt = append(m.respelt, i)
			}
		}
	}
	return m
}

// bestMatch returns the match with the one of the columns that has the most of the names. It is an error if two have
// equally many, and join the samples differently.
func (s *Samples) bestMatch(names []string, columns []int) (best match, err error) {
	for _, exactly := range []bool{true, false} {
		best, err = match{rows: make([][]int, len(names))}, nil
		for _, column := range columns {
			switch m := s.matchColumn(names, column, exactly); {
			case m.found > best.found || m.found == best.found && m.found > 0 && m.surplus() < best.surplus():
				best, err = m, nil
			case m.found == best.found && m.found > 0 && m.surplus() == best.surplus() && !slices.EqualFunc(m.rows, best.rows, slices.Equal):
				err = setting.Errorf("its samples' names are in both columns %q and %q of %s, in different orders; choose one with {sample-id}",
					s.Columns[best.column], s.Columns[column], s.Path)
			}
		}
		if best.found == len(names) {
			break
		}
	}
	return best, err
}

// surplus counts the samples that have several rows.
func (m match) surplus() (n int) {
	for _, rows := range m.rows {
		if len(rows) > 1 {
			n++
		}
	}
	return n
}

// keyColumns returns the columns of the table that may name a file's samples. The one that Key names, or
// that has the name of the file's own, is the only one. Row numbers are no names, unless nothing else is.
func (s *Samples) keyColumns(r *pending) (named, numbering []int, err error) {
	if at := celltext.FindName(s.Columns, s.Key); at >= 0 {
		return []int{at}, nil, nil
	}
	if s.Key != "" && celltext.Fold(s.Key) != celltext.Fold(r.key) {
		return nil, nil, setting.Errorf("{sample-id}: %s has no column %q, only %s", s.Path, s.Key, tabular.QuoteList(s.Columns))
	}
	if at := celltext.FindName(s.Columns, r.key); at >= 0 && r.key != tabular.RowNames {
		return []int{at}, nil, nil
	}
	for column, name := range s.Columns {
		cells := s.table.Side[column].Text
		switch {
		case name == tabular.RowNames && celltext.IsCounting(cells):
			numbering = append(numbering, column)
		case !s.roles.Has(name) || celltext.AreWords(cells) || idName.MatchString(name): // a response may have any numbers
			named = append(named, column)
		}
	}
	return named, numbering, nil
}

// matchNames finds the rows for a file's samples. ok is false if the samples are to be joined by position: they have
// no names, or names that merely count them, and no column of the table has those numbers in another order.
func (s *Samples) matchNames(r *pending, counting bool) (m match, ok bool, err error) {
	if r.names == nil && s.Key != "" && s.Key != ByPosition {
		return m, false, setting.Errorf("it has no column %q, nor other names for its samples; leave out {sample-id} to join by position", s.Key)
	}
	if r.names == nil || s.Key == ByPosition {
		return m, false, nil
	}
	named, numbering, err := s.keyColumns(r)
	if err != nil {
		return m, false, err
	}
	if counting && s.Key == "" && (r.key == tabular.RowNames || celltext.FindName(s.Columns, r.key) < 0) {
		first := slices.IndexFunc(s.Columns, func(name string) bool { return name != tabular.RowNames })
		named = slices.DeleteFunc(named, func(column int) bool {
			name, cells := s.Columns[column], s.table.Side[column].Text
			return name != tabular.RowNames && column != first && !idName.MatchString(name) || !celltext.MostlyDistinct(cells) ||
				celltext.IsCounting(cells) && (!r.transposed || len(cells) == len(r.names))
		})
		m, err = s.bestMatch(r.names, named)
		return m, 2*m.found > len(r.names), err
	}
	if m, err = s.bestMatch(r.names, named); 2*m.found <= len(r.names) && !r.transposed && r.key == tabular.RowNames {
		if byNumber, _ := s.bestMatch(r.names, numbering); byNumber.found == len(r.names) { // the file has some rows of a data frame
			return byNumber, true, nil
		}
	}
	return m, true, err
}
