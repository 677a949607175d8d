// Package audit finds the faults of data from several sites that would spoil a fit without making it
// fail: codes for missing values, columns in another unit, copies of the target's rows, and exposures
// given as offsets. Each check takes time linear in the data.
package audit

import (
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/setting"
	"github.com/kindred/kindred/internal/sys/timefix"
)

// Dataset is one dataset under audit. The checks change only Weight, Summary and what follows them.
type Dataset struct {
	Family    glm.Family
	Features  []string
	X         matrix.Raw
	Y, Offset []float64
	Weight    []float64 // a row that is left out gets 0
	Summary   matrix.Summary

	// ReportOnly makes the checks change nothing. LeftOut counts the rows whose weight they took.
	ReportOnly bool
	LeftOut    int

	// Findings lack the dataset's name.
	Findings []Finding
}

// Finding is a fault, and what was done about it.
type Finding struct {
	Kind
	core.DataError
}

// Kind is the same for findings that say the same of different places.
type Kind int

const (
	codes Kind = iota + 1
	otherUnit
	wideSpread
	copies
	exposure
	absurdExposure
	equalTimes
)

func (d *Dataset) report(kind Kind, finding core.DataError) {
	d.Findings = append(d.Findings, Finding{kind, finding})
}

// outcome words what became of a fault: what was done about it and how to prevent that, or else what was left as it is.
func (d *Dataset) outcome(done, notDone string) string {
	if d.ReportOnly {
		return notDone
	}
	return setting.Sprintf("%s ({no-check} prevents that)", done)
}

// leaveOut gives the rows no weight, unless the checks only report.
func (d *Dataset) leaveOut(rows []int) {
	if d.ReportOnly {
		return
	}
	for _, i := range rows {
		if d.Weight[i] > 0 {
			d.Weight[i], d.LeftOut = 0, d.LeftOut+1
		}
	}
	if len(rows) > 0 && d.Rows() > 0 {
		d.Summary = d.X.Summarize(d.Weight)
	}
}

// CheckTimes finds survival times that are all the same, as they are if another column was named.
func (d *Dataset) CheckTimes() {
	if families.Of(d.Family).HasEvents && len(d.Y) > 1 && !timefix.Before(slices.Min(d.Y), slices.Max(d.Y)) {
		d.report(equalTimes, core.DataError{
			Column: "y", Err: fmt.Errorf("every time is %v, so only the events tell the rows apart: check that this column has the times", d.Y[0]),
		})
	}
}

// Rows returns the number of rows that have weight.
func (d *Dataset) Rows() (rows int) {
	for _, w := range d.Weight {
		if w > 0 {
			rows++
		}
	}
	return rows
}

// Response is the column number of the response, where columns are features otherwise.
const Response = -1

// offset is the like number of the offset.
const offset = -2

func (d *Dataset) name(column int) string {
	switch column {
	case Response:
		return "y"
	case offset:
		return "offset"
	}
	return d.Features[column]
}

// eachColumn calls do with the values of each of the columns, which are in rising order.
func (d *Dataset) eachColumn(columns []int, do func(column int, values matrix.Vector)) {
	for ; len(columns) > 0 && columns[0] < 0; columns = columns[1:] {
		do(columns[0], matrix.Vector{Value: map[int][]float64{Response: d.Y, offset: d.Offset}[columns[0]]})
	}
	d.X.EachColumn(columns, do)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
