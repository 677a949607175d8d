package prepare

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/prepare/audit"
)

// fillMeans replaces each missing feature by its weighted mean in its own part, or in the other
// parts where its own has no value. It returns the values for the target, and the features that have
// no value anywhere, which are filled with 0.
func (s *Datasets) fillMeans(targetWeights []float64) (target []float64, absent []string) {
	all := make([]moments, len(s.parts))
	for k, p := range s.parts {
		weights := p.column(weightsFlag).Values
		if k == 0 {
			weights = targetWeights
		}
		all[k] = p.moments(weights, (k > 0 || s.isSource) && !s.spec.NoCheck)
	}
	for k, p := range s.parts {
		means := make([]float64, p.Width)
		for _, j := range except(p.Width, p.absent) {
			from := all[k : k+1]
			if !all[k].has(j) {
				from = all
			}
			if !all[k].has(j) && !s.spec.NoCheck {
				from = agreeing(all, j)
			}
			var weight float64
			for _, m := range from {
				means[j], weight = means[j]+m.sum[j], weight+m.weight[j]
			}
			if weight > 0 {
				means[j] /= weight
			} else if k == 0 {
				absent = append(absent, featureName(s.Features, j))
			}
		}
		p.fill(means)
		if k == 0 {
			target = means
		}
	}
	return target, absent
}

// agreeing returns the moments of the datasets that measure feature j in the same unit: the
// target's if it has the feature, and otherwise the commonest unit, or the earliest of several.
func agreeing(all []moments, j int) (most []moments) {
	size := func(m moments) float64 { return math.Sqrt(m.squares[j] / m.weight[j]) }
	have := slices.DeleteFunc(slices.Clone(all), func(m moments) bool { return !m.has(j) })
	sizes := make([]float64, len(have))
	for k, m := range have {
		sizes[k] = size(m)
	}
	slices.Sort(sizes)
	for _, reference := range have {
		alike := slices.DeleteFunc(slices.Clone(have), func(m moments) bool { return !audit.SameUnit(sizes, size(reference), size(m)) })
		if len(alike) > len(most) {
			most = alike
		}
		if all[0].has(j) || 2*len(most) >= len(have) {
			break
		}
	}
	return most
}

// fillFirst fills the missing features of datasets that have just been read, and records the target's means.
func (s *Datasets) fillFirst() error {
	target := s.parts[0]
	means, absent := s.fillMeans(target.column(weightsFlag).Values)
	s.Preprocessing.Fill = means
	if absent != nil {
		err := errNoMean
		if len(absent) > 1 {
			err = fmt.Errorf("%w, and likewise %s", err, quoteList(absent[1:]))
		}
		return &datafile.Error{Path: target.Path, Column: absent[0], Err: err}
	}
	filled := 0
	for _, p := range s.parts {
		filled += p.filledCells
	}
	if filled > 0 {
		s.warn("filled %s with the dataset's mean", count(filled, "missing value"))
	}
	return nil
}

// Reweigh gives the target's rows other weights, and takes any means that fill missing
// values again. A row of weight 0 then has no part in a fit.
func (s *Datasets) Reweigh(weights []float64) {
	s.Target.Weights = weights
	if s.Preprocessing.Fill == nil {
		return
	}
	for _, p := range s.parts {
		for _, value := range p.filled {
			*value = math.NaN()
		}
	}
	s.Preprocessing.Fill, _ = s.fillMeans(weights)
}

// fillFromTarget fills the missing features of new rows with the target's means.
func (w *Notes) fillFromTarget(p *part, means []float64) error {
	if means == nil {
		return errors.New("--missing mean needs a model that was fitted with --missing mean")
	}
	p.fill(means)
	if p.filledCells > 0 {
		w.warn("%s: filled %s with the target's mean", p.Path, count(p.filledCells, "missing value"))
	}
	return nil
}

var errNoMean = errors.New("it has no values to take a mean of; leave it out with --ignore")

// moments has, for each feature, the weighted sums of the values that are present and of
// their squares, and the sum of their weights.
type moments struct{ sum, squares, weight []float64 }

func (m moments) has(j int) bool { return m.weight[j] > 0 }

// moments returns the part's. It may skip outliers such as -999, whose rows the fit will leave out of a source.
func (p *part) moments(weights []float64, skipOutliers bool) moments {
	m := moments{make([]float64, p.Width), make([]float64, p.Width), make([]float64, p.Width)}
	var outliers []audit.Outliers
	if skipOutliers {
		outliers = p.outliers()
	}
	total := 0.0
	for i := range p.Rows() {
		w := 1.0
		if weights != nil {
			w = max(weights[i], 0) // the fit refuses a negative one
		}
		total += w
		row := p.Row(i)
		for at, value := range row.Values {
			if j := row.Feature(at); math.IsNaN(value) || skipOutliers && outliers[j].Has(value) {
				m.weight[j] -= w
			} else {
				m.sum[j], m.squares[j] = m.sum[j]+w*value, m.squares[j]+w*value*value
			}
		}
	}
	floats.AddConst(total, m.weight) // what a sparse row does not list is present, as 0
	for _, j := range p.absent {
		m.weight[j] = 0
	}
	return m
}

// outliers returns those of each feature.
func (p *part) outliers() []audit.Outliers {
	const batch = 1 << 22 // values that are copied at a time
	outliers, step := make([]audit.Outliers, p.Width), p.Width
	if !p.Sparse {
		step = max(1, batch/p.Rows())
	}
	for from := 0; from < p.Width; from += step {
		present, listed := make([][]float64, min(step, p.Width-from)), make([]int, step)
		for i := range p.Rows() {
			row := p.Row(i)
			for at := from; at < min(from+step, len(row.Values)); at++ {
				j := row.Feature(at) - from
				listed[j]++
				if !math.IsNaN(row.Values[at]) {
					present[j] = append(present[j], row.Values[at])
				}
			}
		}
		for j, values := range present {
			if len(values) > 0 {
				outliers[from+j] = audit.FindOutliers(values, p.Rows()-listed[j])
			}
		}
	}
	return outliers
}

// fill replaces missing features by the values, and notes where they were.
func (p *part) fill(values []float64) {
	p.filled, p.filledCells = p.filled[:0], 0
	for i := range p.Rows() {
		row := p.Row(i)
		for at, value := range row.Values {
			if math.IsNaN(value) {
				row.Values[at] = values[row.Feature(at)]
				p.filled = append(p.filled, &row.Values[at])
				if !p.followers[row.Feature(at)] {
					p.filledCells++
				}
			}
		}
	}
}
