package studies

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

// Table is a gzipped CSV file whose first column names each row's group.
type Table struct {
	Header []string
	Rows   [][]string
}

// ReadTable reads a table that has rows.
func ReadTable(path string) (Table, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Table{}, err
	}
	text, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return Table{}, fmt.Errorf("%s: %w", path, err)
	}
	records, err := csv.NewReader(text).ReadAll()
	if len(records) < 2 {
		return Table{}, fmt.Errorf("%s: %w", path, cmp.Or(err, errors.New("it has no rows")))
	}
	return Table{records[0], records[1:]}, nil
}

// Groups returns the given group, and then the others in the order of their first rows.
func (t Table) Groups(first string) []string {
	groups := []string{first}
	for _, row := range t.Rows {
		if !slices.Contains(groups, row[0]) {
			groups = append(groups, row[0])
		}
	}
	return groups
}

// Dataset returns those of a group's rows that are to be kept, by their places in the table. The columns that follow
// the response are the features, but for any event and offset. X is nil if no row is kept.
func (t Table) Dataset(group, response string, keep func(row int) bool) (core.Dataset, error) {
	d, first := core.Dataset{Name: group}, slices.Index(t.Header, response)
	if first < 0 {
		return d, fmt.Errorf("the table has no column %s", response)
	}
	var x []float64
	roles := map[string]*[]float64{response: &d.Y, "event": &d.Events, "offset": &d.Offset}
	for i, row := range t.Rows {
		if row[0] != group || !keep(i) {
			continue
		}
		for j := first; j < len(row); j++ {
			value, err := strconv.ParseFloat(row[j], 64)
			if err != nil {
				return d, fmt.Errorf("row %d: %w", i+1, err)
			}
			to := cmp.Or(roles[t.Header[j]], &x)
			*to = append(*to, value)
		}
	}
	if x != nil {
		d.X = mat.NewDense(len(d.Y), len(x)/len(d.Y), x)
	}
	return d, nil
}
