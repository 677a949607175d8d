package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// A feature that a source did not measure is zero in its rows, and has no penalty there but that on its difference
// from the target. The source's coefficient then follows the target's at no cost, and says nothing of it.

// Lacks reports whether the dataset did not measure feature j, of any predictor.
func (o *Outline) Lacks(j int) bool { return o.Absent != nil && o.Absent[j%len(o.Absent)] }

// AbsentColumns lists those that the dataset did not measure.
func (o *Outline) AbsentColumns() (columns []int) {
	for j, absent := range o.Absent {
		if absent {
			columns = append(columns, j)
		}
	}
	return columns
}

// markAbsent checks a dataset's list of them against its features' moments, and marks them.
func markAbsent(d core.Dataset, s Settings, moments matrix.Summary) ([]bool, error) {
	if len(d.Absent) == 0 {
		return nil, nil
	}
	if !s.IsSource {
		return nil, &core.DataError{Dataset: d.Name, Err: errors.New("only a source can have absent features")}
	}
	absent := make([]bool, len(s.Features))
	for _, j := range d.Absent {
		if j < 0 || j >= len(absent) {
			return nil, &core.DataError{Dataset: d.Name, Err: fmt.Errorf("its absent column %d is not among the %d, counted from 0", j, len(absent))}
		}
		if moments.Mean[j] != 0 || moments.Variance[j] != 0 {
			return nil, &core.DataError{Dataset: d.Name, Column: s.Features[j], Err: errors.New("it is listed as absent, but is not all zero")}
		}
		absent[j] = true
	}
	return absent, nil
}

// Coverage returns, for each column, the share of Σ n_k that is in the datasets which measured it. It is nil if all measured all.
func Coverage(data []Dataset) []float64 {
	first := slices.IndexFunc(data, func(d Dataset) bool { return d.Absent != nil })
	if first < 0 {
		return nil
	}
	shares, total := make([]float64, len(data[first].Absent)), 0.0
	for _, d := range data {
		total += d.Size
		for j := range shares {
			if !d.Lacks(j) {
				shares[j] += d.Size
			}
		}
	}
	for j := range shares {
		shares[j] /= total
	}
	return shares
}

// Surcharge returns what is added to n_0 in the target's penalty on each column, or nil if no feature is absent.
//
// One that N_j of the N rows have would pay N_j λ, but the noise in its gradient falls only as √N_j. The surcharge
// brings that to √(N N_j) λ, so that noise enters no more readily where few datasets have the feature.
func (p Problem) Surcharge() []float64 {
	if len(p.Data) == 1 {
		return p.surcharge
	}
	var total float64
	for _, d := range p.Data {
		total += d.Size
	}
	surcharge := Coverage(p.Data)
	for j, share := range surcharge {
		surcharge[j] = total * (math.Sqrt(share) - share)
	}
	return surcharge
}

// Measured returns coefficients without those of the features that the dataset lacks.
func (o *Outline) Measured(coef matrix.Vector) matrix.Vector {
	if o.Absent == nil {
		return coef
	}
	coef.Value = slices.Clone(coef.Value)
	for at := range coef.Value {
		if o.Lacks(coef.Position(at)) {
			coef.Value[at] = 0
		}
	}
	return coef
}

// Unmeasured returns the coefficients that Measured leaves out.
func (o *Outline) Unmeasured(coef matrix.Vector) matrix.Vector {
	return matrix.Combine(1, coef, -1, o.Measured(coef))
}

// AbsentEffect returns the mean over d's rows of what the features that a source lacks add to a single
// predictor, in the data's own units. The source's intercept has taken that up.
func (d *Data) AbsentEffect(source *Outline, coef matrix.Vector) float64 {
	if source.Absent == nil {
		return 0
	}
	lacked, eta := source.Unmeasured(coef), make([]float64, d.Rows)
	d.MulVec(eta, lacked)
	_, centring := d.study.Unscale(Fit{ID: d.ID, Coef: lacked})
	return stat.Mean(eta, d.Weight) - centring[0]
}
