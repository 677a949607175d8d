package audit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/setting"
)

// A column's standard deviation differs thirtyfold among real sites, but by degrees. Another unit shows as
// a gap with no site in it, and moves the size of the typical value too.
const (
	unitGap   = 6.5 // leaves room for chance below a factor of 10
	unitShift = 5   // of the geometric mean of the non-zero magnitudes

	// ruinousGap would, whatever its cause, make the pooled scale hide the feature from the target.
	ruinousGap = 100

	fewestValues = 8 // non-zero ones, from which a standard deviation means something
)

// Suspect is a column of a source whose spread is apart from the target's.
type Suspect struct {
	Column int
	Gap    float64 // the largest ratio of neighbouring datasets' standard deviations between the two; below 1 if the source's is less
	Target Magnitude
}

// Magnitude sums up the sizes of a column's non-zero values, without any that stand in for missing ones.
type Magnitude struct {
	LogMean, LogMeanVariance float64 // the mean of log|x|, and its sampling variance
	Values                   float64 // how many there are
	RootMeanSquare           float64
	Measured                 float64 // the share of the rows that were not filled in
	Counts                   bool    // all are whole numbers, with no common divisor
	Coded                    bool    // the largest is a code for a missing value, by its digits, and most values are that
}

// Spread is what the search for suspects needs of a dataset.
type Spread struct {
	Rows     int
	Features []float64 // their variances
	Response float64   // its variance, or 0 if it has no unit to compare
}

// Suspects returns those of each source. The first of the spreads is the target's, which is d.
func (d *Dataset) Suspects(spreads []Spread) [][]Suspect {
	suspects := make([][]Suspect, len(spreads))
	var columns []int
	variances, sorted := make([]float64, len(spreads)), []float64(nil)
	for j := Response; j < len(d.Features) && spreads[0].Rows >= fewestValues; j++ {
		wide := false
		for k, s := range spreads {
			if variances[k] = s.Response; j != Response {
				variances[k] = s.Features[j]
			}
			if s.Rows < fewestValues {
				variances[k] = 0
			}
			v, target := variances[k], variances[0]
			wide = wide || v > 0 && target > 0 && max(v, target) > unitGap*unitGap*min(v, target)
		}
		if !wide {
			continue
		}
		sorted, columns = append(sorted[:0], variances...), append(columns, j)
		slices.Sort(sorted)
		for k, v := range variances {
			if gap := math.Sqrt(largestGap(sorted, variances[0], v)); max(gap, 1/gap) > unitGap {
				suspects[k] = append(suspects[k], Suspect{Column: j, Gap: gap})
			}
		}
	}
	magnitudes := d.magnitudes(columns)
	for _, list := range suspects {
		for at := range list {
			list[at].Target = magnitudes[list[at].Column]
		}
	}
	return suspects
}

// SameUnit reports whether two datasets' values of a column may be in one unit, given their sizes and
// those of all datasets in order.
func SameUnit(sorted []float64, a, b float64) bool {
	return largestGap(sorted, min(a, b), max(a, b)) <= unitGap
}

// largestGap returns the largest ratio of neighbours in sorted between from and to, or its inverse if to is less.
// Zero is a neighbour of everything.
func largestGap(sorted []float64, from, to float64) float64 {
	gap := 1.0
	for at, _ := slices.BinarySearch(sorted, min(from, to)); sorted[at] > 0 && sorted[at] < max(from, to); at++ {
		gap = max(gap, sorted[at+1]/sorted[at])
	}
	if to < from {
		return 1 / gap
	}
	return gap
}

func (d *Dataset) magnitudes(columns []int) map[int]Magnitude {
	const prior = 1.2 // the variance of log|x| for a normal x, which counts as one more value
	all := map[int]Magnitude{}
	d.eachColumn(columns, func(j int, column matrix.Vector) {
		var n, logs, logSquares, squares, divisor, largest, ties float64
		whole := true
		filler, filled := d.filler(j, column)
		for i, v := range column.All {
			if size := math.Abs(v); size > 0 && d.Weight[i] > 0 && v != filler {
				log := math.Log(size)
				n, logs, logSquares, squares = n+1, logs+log, logSquares+log*log, squares+v*v
				if size > math.Abs(largest) {
					largest, ties = v, 0
				}
				if v == largest {
					ties++
				}
				for whole = whole && size == math.Round(size); whole && divisor != 1 && size > 0; {
					divisor, size = size, math.Mod(divisor, size)
				}
			}
		}
		all[j] = Magnitude{logs / n, (logSquares - logs*logs/n + prior) / n / n, n, math.Sqrt(squares / n), 1 - filled, whole && divisor == 1, repeatedDigits(largest) > 0 && 2*ties > n}
	})
	return all
}

// filler returns the value that most of a feature's rows have, and their share, if it is as central as a mean
// or a median that was put in place of missing values. Otherwise it returns zeros.
func (d *Dataset) filler(j int, column matrix.Vector) (value, share float64) {
	const central = 0.15 // standard deviations from the mean
	lead := 0            // in the majority vote of Boyer and Moore (1991)
	for i, v := range column.All {
		switch {
		case v == 0 || d.Weight[i] == 0:
		case lead == 0 || v == value:
			value, lead = v, lead+1
		default:
			lead--
		}
	}
	for i, v := range column.All {
		if v == value && d.Weight[i] > 0 {
			share++
		}
	}
	share /= float64(d.Rows())
	if j < 0 || value == 0 || share <= 0.5 || repeatedDigits(value) > 0 || math.Abs(value-d.Summary.Mean[j]) > central*math.Sqrt(d.Summary.Variance[j]) {
		return 0, 0
	}
	return value, share
}

// CheckUnits examines a source's suspects. It returns what to multiply each feature by, to bring it to the
// target's unit or to 0, or nil if all are 1. If the response is in another unit it returns that finding, and the
// source cannot be used: the responses' spreads include their noise, and so do not give the factor.
// It returns neither if the checks only report.
func (d *Dataset) CheckUnits(suspects []Suspect) (conversion []float64, unusable string) {
	var columns []int
	for _, s := range suspects {
		columns = append(columns, s.Column)
	}
	magnitudes := d.magnitudes(columns)
	for _, s := range suspects {
		own := magnitudes[s.Column]
		// Filled cells narrow a spread by the root of the share that is left.
		wider := s.Gap > 1
		if s.Gap *= math.Sqrt(s.Target.Measured / own.Measured); wider && s.Gap <= unitGap || !wider && s.Gap >= 1/unitGap {
			continue
		}
		// A few values may be tiny by chance, but their ratio is then no exact power of ten, as an indicator's is.
		decades := math.Log10(own.RootMeanSquare / s.Target.RootMeanSquare)
		if min(own.Values, s.Target.Values) < fewestValues && math.Abs(decades-math.Round(decades)) > 1e-9 {
			continue
		}
		ratio, isUnit := s.ratio(own)
		kind, factor, err := otherUnit, 1/ratio, fmt.Errorf("its values are about %s times the target's, as if in another unit, and were %s; "+
			"check the unit, and convert it exactly", roughly(ratio), d.outcome("divided by that", "used as they are"))
		switch {
		case !isUnit && s.Gap < ruinousGap && (!own.Coded || s.Gap < 1), s.Column == Response && families.Of(d.Family).IsCount && own.Counts && s.Target.Counts:
			continue // larger counts are no other unit
		case s.Column == Response && !d.ReportOnly:
			return nil, setting.Sprintf("is about %s times the target's, as if in another unit: convert it, or keep it with {no-check}", roughly(ratio))
		case !isUnit:
			kind, factor, err = wideSpread, 0, fmt.Errorf("it is spread at least %s times as widely as in the target, and was %s; "+
				"check its unit and its codes for missing values", roughly(s.Gap), d.outcome("not used in this source", "used as it is"))
		}
		if d.report(kind, core.DataError{Column: d.name(s.Column), Err: err}); d.ReportOnly {
			continue
		}
		if conversion == nil {
			conversion = slices.Repeat([]float64{1}, len(d.Features))
		}
		conversion[s.Column] = factor
	}
	return conversion, ""
}

// ratio returns the size of the source's values over the target's, and whether they are all larger, or smaller,
// by about that much. A ratio near a power of ten is taken to be that power.
func (s Suspect) ratio(own Magnitude) (ratio float64, isUnit bool) {
	const nearPower = 1.35 // three standard errors, at 50 rows
	ratio = own.RootMeanSquare / s.Target.RootMeanSquare
	shift := own.LogMean - s.Target.LogMean
	toward, doubt := shift*math.Copysign(1, s.Gap-1), 3*math.Sqrt(own.LogMeanVariance+s.Target.LogMeanVariance)
	isUnit = !own.Coded && !s.Target.Coded && toward > math.Log(unitShift) && toward > math.Ln2+doubt && math.Abs(shift-math.Log(ratio)) < math.Ln2+doubt
	if power := math.Pow10(int(math.Round(math.Log10(ratio)))); max(ratio/power, power/ratio) < nearPower {
		ratio = power
	}
	return ratio, isUnit
}

// roughly writes a ratio with two significant digits.
func roughly(ratio float64) string {
	if unit := math.Pow10(int(math.Log10(ratio)) - 1); ratio >= 100 && ratio < 1e9 {
		return fmt.Sprintf("%.0f", math.Round(ratio/unit)*unit)
	}
	return fmt.Sprintf("%.2g", ratio)
}

// ResponseVariance returns Spread.Response.
func (d *Dataset) ResponseVariance() float64 {
	if !families.Of(d.Family).HasSize() {
		return 0
	}
	return stat.PopVariance(d.Y, d.Weight)
}
