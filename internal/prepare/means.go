package prepare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/prepare/audit"
	"github.com/kindred/kindred/internal/sys/setting"
)

// filling records how a dataset's missing features were filled.
type filling struct {
	moments moments
	means   []float64
	filled  []int // the places among the table's Values of those that were missing
	repeats int   // those of them that are not the first indicator of their cell in the file
	borrows bool  // some mean is that of other datasets
}

// fillMeans fills the missing features of the site's datasets. No mean leaves the site.
func (s *Site) fillMeans() error {
	if s.spec.Missing != MissingMean {
		return nil
	}
	for _, p := range s.parts {
		p.measure(p.column(weights).Values, p.isSource && !s.spec.NoCheck)
	}
	cells, place := 0, ""
	for _, p := range s.parts {
		if none := each(p.findMeans(s.parts, s.spec.NoCheck), func(j int) string { return featureName(s.Features, j) }); none != nil && p == s.parts[0] {
			likewise := ""
			if len(none) > 1 {
				likewise = ", and likewise " + quoteList(none[1:])
			}
			return standIn("", p.Path, 0).fault(-1, none[0], setting.Errorf("it has no values to take a mean of; leave it out[ with {ignore}]%s", likewise))
		}
		if cells += p.fill(p.means); s.apart {
			place = p.Path + ": "
		}
	}
	if cells > 0 {
		s.warn("%sfilled %s with the dataset's mean", place, count(cells, "missing value"))
	}
	return nil
}

// fillMeans fills the missing features of new rows with the target's means, or with 0 if their rows are left out.
func (n *newRows) fillMeans() error {
	switch p, means := n.parts[0], n.Preprocessing.Fill; {
	case p.gaps.first == nil:
	case n.spec.Missing == MissingDrop:
		p.fill(make([]float64, p.Width))
	case means == nil:
		return setting.Error("{missing mean} needs a model that was fitted with {missing mean}")
	default:
		if cells := p.fill(means); cells > 0 {
			n.warn("%s: filled %s with the target's mean", p.Path, count(cells, "missing value"))
		}
	}
	return nil
}

// Reweighted returns a view in which the target's rows have other weights, and the means that fill missing
// values are taken by those. A row of weight 0 then has no part in a fit. Only the datasets whose means change are copied.
func (d *Datasets) Reweighted(weights []float64) (view *Datasets, err error) {
	view = d.View()
	view.Target.Weights = weights
	for k, own := range d.parts {
		if d.Preprocessing.Fill == nil || k > 0 && !own.borrows {
			continue
		}
		p, table := *own, *own.Table
		if p.Table, view.parts[k] = &table, &p; p.filled != nil {
			p.Values = slices.Clone(p.Values)
		}
		for _, at := range p.filled {
			p.Values[at] = math.NaN()
		}
		if k == 0 {
			p.measure(weights, false)
		}
		p.findMeans(view.parts, d.spec.NoCheck)
		p.fill(p.means)
		if view.dataset(k).X, err = p.Matrix(); err != nil {
			return nil, err
		}
		view.Preprocessing.Fill = view.parts[0].means
	}
	return view, nil
}

// findMeans takes each feature's weighted mean in the part, or in all parts where it has no value of its own.
// It returns the features that have no value anywhere, whose means are 0.
func (p *part) findMeans(parts []*part, anyUnit bool) (none []int) {
	all := each(parts, func(p *part) moments { return p.moments })
	p.means = make([]float64, p.Width)
	for _, j := range except(p.Width, p.absent) {
		from := []moments{p.moments}
		if !p.moments.has(j) {
			if from, p.borrows = all, true; !anyUnit {
				from = agreeing(all, j)
			}
		}
		var weight float64
		for _, m := range from {
			p.means[j], weight = p.means[j]+m.sum[j], weight+m.weight[j]
		}
		if weight > 0 {
			p.means[j] /= weight
		} else {
			none = append(none, j)
		}
	}
	return none
}

// agreeing returns the moments of the datasets that measure feature j in the same unit: the
// target's if it has the feature, and otherwise the commonest unit, or the earliest of several.
func agreeing(all []moments, j int) (most []moments) {
	size := func(m moments) float64 { return math.Sqrt(m.squares[j] / m.weight[j]) }
	have := where(all, func(m moments) bool { return m.has(j) })
	sizes := slices.Sorted(slices.Values(each(have, size)))
	for _, reference := range have {
		alike := where(have, func(m moments) bool { return audit.SameUnit(sizes, size(reference), size(m)) })
		if len(alike) > len(most) {
			most = alike
		}
		if all[0].has(j) || 2*len(most) >= len(have) {
			break
		}
	}
	return most
}

// moments has, for each feature, the weighted sums of the values that are present and of
// their squares, and the sum of their weights.
type moments struct{ sum, squares, weight []float64 }

func (m moments) has(j int) bool { return m.weight[j] > 0 }

// measure sets the part's moments. It may skip outliers such as -999, whose rows the fit will leave out of a source.
func (p *part) measure(weights []float64, skipOutliers bool) {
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
	p.moments = m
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

// fill replaces missing features by the values, notes where they were, and returns how many cells of the file they came from.
func (p *part) fill(values []float64) (cells int) {
	p.filled = nil
	for i, start := 0, 0; i < p.Rows(); i, start = i+1, start+len(p.Row(i).Values) {
		row := p.Row(i)
		for at, value := range row.Values {
			if math.IsNaN(value) {
				row.Values[at], p.filled = values[row.Feature(at)], append(p.filled, start+at)
			}
		}
	}
	return len(p.filled) - p.repeats
}
