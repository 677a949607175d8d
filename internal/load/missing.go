package load

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/datafile"
	"github.com/kindred/kindred/internal/valid"
)

// gaps records a table's missing values.
type gaps struct {
	inColumn map[string]int
	first    *datafile.Error // only its place is set
	inRow    []gap
}

// gap says what a row lacks. A greater value hides a lesser one.
type gap uint8

const (
	noGap gap = iota
	featureGap
	sideGap // which no mean can fill
)

func (m Missing) refuses() bool { return m != MissingDrop && m != MissingMean }

// keeps reports whether a row with that gap stays in the data.
func (m Missing) keeps(g gap) bool { return g == noGap || g == featureGap && m == MissingMean }

// findGaps finds the missing values, and refuses an infinite feature.
func (p *part) findGaps(features []string) error {
	p.gaps = gaps{inColumn: map[string]int{}, inRow: make([]gap, p.Rows())}
	for i := range p.Rows() {
		for s, column := range p.Side {
			if p.roles[s].lacks(column, i) {
				p.noteGap(i, column.Name, p.roles[s].gap())
			}
		}
		row := p.Row(i)
		if sum := floats.Sum(row.Values); !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			continue
		}
		for at, value := range row.Values {
			switch {
			case math.IsNaN(value):
				p.noteGap(i, featureName(features, row.Feature(at)), featureGap)
			case math.IsInf(value, 0):
				return p.fault(i, featureName(features, row.Feature(at)), valid.Number(value))
			}
		}
	}
	return nil
}

func (p *part) noteGap(i int, column string, g gap) {
	if p.gaps.first == nil {
		p.gaps.first = p.fault(i, column, nil)
	}
	p.gaps.inColumn[column]++
	p.gaps.inRow[i] = max(p.gaps.inRow[i], g)
}

// gap says what a row lacks if it has no value for the role.
func (r role) gap() gap {
	if r.flag == categoricalFlag {
		return featureGap
	}
	return sideGap
}

// lacks reports whether the role's column has no value in row i.
func (r role) lacks(column datafile.Column, i int) bool {
	switch {
	case r.flag == idFlag:
		return false
	case r.flag == groupFlag:
		return column.Text[i] == "" // NA is a fair name for a region
	case r.text:
		return math.IsNaN(column.Values[i]) && datafile.IsMissing(column.Text[i])
	}
	return math.IsNaN(column.Values[i])
}

const missingAdvice = "use --missing drop to leave out such rows, or --missing mean to fill in features"

// check returns an error, ending with the advice, if m refuses the parts' gaps.
func (m Missing) check(parts []*part, advice string) error {
	if !m.refuses() {
		return nil
	}
	var first *datafile.Error
	total, inColumn := 0, map[string]int{}
	for _, p := range parts {
		first = cmp.Or(first, p.gaps.first)
		for column, n := range p.gaps.inColumn {
			inColumn[column] += n
			total += n
		}
	}
	switch total {
	case 0:
		return nil
	case 1:
		first.Err = fmt.Errorf("1 missing value; %s", advice)
	default:
		columns := slices.SortedFunc(maps.Keys(inColumn), func(a, b string) int {
			return cmp.Or(cmp.Compare(inColumn[b], inColumn[a]), cmp.Compare(a, b))
		})
		first.Err = fmt.Errorf("the first of %d missing values (in %s); %s", total, quoteList(columns), advice)
	}
	return first
}

// fillMeans replaces each missing feature by its weighted mean in its own part, or
// in all parts where its own has no value. It returns the values for the target, and
// a feature that has no value anywhere, or −1. Such a feature is filled with 0.
func (s *Study) fillMeans(targetWeights []float64) (target []float64, absent int) {
	momentsOf := func(k int) moments {
		if k == 0 {
			return s.parts[0].moments(targetWeights)
		}
		return s.parts[k].moments(s.parts[k].column(weightsFlag).Values)
	}
	pooled := momentsOf(0)
	for k := 1; k < len(s.parts); k++ {
		own := momentsOf(k)
		floats.Add(pooled.sum, own.sum)
		floats.Add(pooled.weight, own.weight)
	}
	for k, p := range s.parts {
		own := momentsOf(k)
		means := own.sum
		for j := range means {
			switch {
			case own.weight[j] > 0:
				means[j] /= own.weight[j]
			case pooled.weight[j] > 0:
				means[j] = pooled.sum[j] / pooled.weight[j]
			}
		}
		if p.fill(means); k == 0 {
			target = means
		}
	}
	return target, slices.IndexFunc(pooled.weight, func(w float64) bool { return w <= 0 })
}

// fillFirst fills the features of a study that has just been read.
func (s *Study) fillFirst() error {
	target := s.parts[0]
	var absent int
	if s.Recipe.Fill, absent = s.fillMeans(target.column(weightsFlag).Values); absent >= 0 {
		return &datafile.Error{Path: target.Path, Column: featureName(s.Features, absent), Err: errNoMean}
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
func (s *Study) Reweigh(weights []float64) {
	s.Target.Weights = weights
	if s.Recipe.Fill == nil {
		return
	}
	for _, p := range s.parts {
		for _, value := range p.filled {
			*value = math.NaN()
		}
	}
	s.Recipe.Fill, _ = s.fillMeans(weights)
}

// fillFromTarget fills the missing features of new rows with the target's means.
func (w *notes) fillFromTarget(p *part, means []float64) error {
	if means == nil {
		return errors.New("--missing mean needs a model that was fitted with --missing mean")
	}
	if p.fill(means); p.filledCells > 0 {
		w.warn("%s: filled %s with the target's mean", p.Path, count(p.filledCells, "missing value"))
	}
	return nil
}

var errNoMean = errors.New("it has no values to take a mean of; leave it out with --ignore")

// moments has, for each feature, the weighted sum of the values that are present
// and the sum of their weights.
type moments struct{ sum, weight []float64 }

func (p *part) moments(weights []float64) moments {
	m := moments{make([]float64, p.Width), make([]float64, p.Width)}
	total := 0.0
	for i := range p.Rows() {
		w := 1.0
		if weights != nil {
			w = max(weights[i], 0) // the fit refuses a negative one
		}
		total += w
		row := p.Row(i)
		for at, value := range row.Values {
			if j := row.Feature(at); math.IsNaN(value) {
				m.weight[j] -= w
			} else {
				m.sum[j] += w * value
			}
		}
	}
	floats.AddConst(total, m.weight) // what a sparse row does not list is present, as 0
	return m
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
