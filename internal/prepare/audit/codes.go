package audit

import (
	"fmt"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// CheckCodes finds the values that are far from the rest of their column, as codes for missing values are.
// A source loses those rows. The target keeps them, since it has few, and new rows may have the same values.
func (d *Dataset) CheckCodes(isSource bool) {
	columns := []int{offset}
	if families.Of(d.Family).HasSize() {
		columns = append(columns, Response)
	}
	for j := range d.Features {
		if mayHaveOutliers(d.Summary, j) {
			columns = append(columns, j)
		}
	}
	found, heavy := map[int]Outliers{}, 0
	var suspects []int
	var values []float64
	total := d.Rows()
	d.eachColumn(columns, func(j int, column matrix.Vector) {
		values = values[:0]
		for i, v := range column.All {
			if v != 0 && d.Weight[i] > 0 {
				values = append(values, v)
			}
		}
		switch o := FindOutliers(values, total-len(values)); {
		case o.odds > 0:
			found[j], suspects = o, append(suspects, j)
		case o.isolated:
			heavy++
		}
	})

	var all []int
	d.eachColumn(suspects, func(j int, column matrix.Vector) {
		// Where many columns have isolated values, one of them will be extreme, or spell a code, by chance.
		if found[j].odds < leastOdds*float64(1+heavy*heavy) {
			return
		}
		var rows []int
		for i, v := range column.All {
			if d.Weight[i] > 0 && v != 0 && found[j].Has(v) {
				rows = append(rows, i)
			}
		}
		if rows != nil {
			d.report(codes, core.DataError{Row: rows[0] + 1, Column: d.name(j), Err: d.codeFinding(column.At(rows[0]), len(rows), isSource)})
			all = append(all, rows...)
		}
	})
	if isSource {
		d.leaveOut(all)
	}
}

func (d *Dataset) codeFinding(value float64, rows int, isSource bool) error {
	more, done := "", "kept, which may spoil the fit"
	if rows > 1 {
		more = fmt.Sprintf(", as in %s", count(rows-1, "more row"))
	}
	if isSource {
		done = d.outcome("left out", done)
	}
	return fmt.Errorf("%v is far from the column's other values%s, and may be a code for a missing value: %s %s; if it is a code, mark it as missing",
		value, more, count(rows, "row"), done)
}
