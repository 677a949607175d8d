package datafit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// multinomial is Σ w_i (log Σ_c e^η_ic − η_iy), with a predictor for every class (Friedman, Hastie and Tibshirani 2010).
// The best intercept of a class without rows is −∞, so the sum runs over the others.
type multinomial struct {
	Rows
	totals  []float64 // of each class's weights
	present []int     // the classes in the sum
	root    []float64 // of each weight
}

func newMultinomial(r Rows) *multinomial {
	m := &multinomial{Rows: r, totals: make([]float64, r.Classes), root: make([]float64, len(r.Y))}
	for i, w := range r.Weight {
		m.totals[int(r.Y[i])] += w
		m.root[i] = math.Sqrt(w)
	}
	for c, total := range m.totals {
		if total > 0 || !r.Intercept {
			m.present = append(m.present, c)
		}
	}
	return m
}

func (m *multinomial) Len() int                 { return len(m.Y) * m.Classes }
func (m *multinomial) Strata() []float64        { return m.Y }
func (m *multinomial) LeastDispersion() float64 { return 1 }
func (m *multinomial) HasDispersion() bool      { return false }
func (m *multinomial) CurvatureBound() float64  { return floats.Sum(m.Weight) }

func (m *multinomial) Reweighted(weight []float64) Datafit {
	r := m.Rows
	r.Weight = weight
	return newMultinomial(r)
}

func (m *multinomial) Events() Events {
	rows, all := make([]int, m.Classes), 0
	for i, w := range m.Weight {
		if w > 0 {
			rows[int(m.Y[i])]++
			all++
		}
	}
	if !m.Intercept {
		return Events{Count: math.MaxInt}
	}
	return Events{all - slices.Max(rows), "outside its commonest class", "its response has only one class"}
}

// Seen divides held-out rows into those whose class a loss has had a chance to learn, and the others: those of a class
// that has fewer rows in the loss than among them, and under a fifth of the share. All are seen unless it is multinomial.
func Seen(f Datafit, rows []int) (seen, unseen []int) {
	m, ok := f.(*multinomial)
	if !ok {
		return rows, nil
	}
	trained, held := make([]float64, m.Classes), make([]float64, m.Classes)
	for i, w := range m.Weight {
		if w > 0 {
			trained[int(m.Y[i])]++
		}
	}
	for _, i := range rows {
		held[int(m.Y[i])]++
	}
	all := floats.Sum(trained)
	for _, i := range rows {
		if c := int(m.Y[i]); trained[c] >= held[c] || 5*trained[c]/all >= held[c]/float64(len(rows)) {
			seen = append(seen, i)
		} else {
			unseen = append(unseen, i)
		}
	}
	return seen, unseen
}

// Unlearnt reports whether a loss of two classes has had no chance to learn one that some held-out rows have, as in Seen.
func Unlearnt(f Datafit, rows []int) bool {
	b, ok := f.(binomial)
	if !ok {
		return false
	}
	_, unseen := Seen(newMultinomial(Rows{Y: b.Y, Weight: b.Weight, Classes: 2}), rows)
	return unseen != nil
}

// exponentials sets each present class's part of dst to e^(η − peak), and returns each row's peak, its largest η, and their sum.
func (m *multinomial) exponentials(dst, eta []float64) (peak, sum []float64) {
	peak, sum = slices.Clone(Part(eta, m.present[0], m.Classes)), make([]float64, len(m.Y))
	for _, c := range m.present[1:] {
		for i, e := range Part(eta, c, m.Classes)[:len(peak)] {
			peak[i] = max(peak[i], e)
		}
	}
	for _, c := range m.present {
		part := floats.SubTo(Part(dst, c, m.Classes), Part(eta, c, m.Classes), peak)
		blas.Exp(part)
		floats.Add(sum, part)
	}
	return peak, sum
}

func (m *multinomial) Loss(eta []float64) (loss float64) {
	peak, sum := m.exponentials(make([]float64, len(eta)), eta)
	for i, w := range m.Weight {
		if w > 0 {
			loss += w * (peak[i] - eta[int(m.Y[i])*len(m.Y)+i] + math.Log(sum[i]))
		}
	}
	return loss
}

func (m *multinomial) Deviances(eta []float64, rows []int) []float64 {
	deviances, row := make([]float64, len(rows)), make([]float64, m.Classes)
	for at, i := range rows {
		for c := range row {
			row[c] = eta[c*len(m.Y)+i]
		}
		deviances[at] = 2 * (floats.LogSumExp(row) - row[int(m.Y[i])])
	}
	return deviances
}

func (m *multinomial) Expand(residual, curvature, eta []float64) { m.Couple(residual, curvature, eta) }

func (m *multinomial) Couple(residual, curvature, eta []float64) Coupling {
	h := &softmax{outer: make([]float64, len(eta)), shares: make([]float64, len(eta)), classes: m.Classes}
	_, inverse := m.exponentials(h.shares, eta)
	for i, sum := range inverse {
		inverse[i] = 1 / sum
	}
	clear(residual)
	clear(curvature)
	n := len(inverse)
	weight, root := m.Weight[:n], m.root[:n]
	for _, c := range m.present {
		shares, outer, r, v := h.shares[c*n:][:n], h.outer[c*n:][:n], residual[c*n:][:n], curvature[c*n:][:n]
		for i, w := range weight {
			p := shares[i] * inverse[i]
			shares[i], outer[i], r[i], v[i] = root[i]*p, w*p, -w*p, w*floored(p*(1-p))
		}
	}
	for i, w := range weight {
		residual[int(m.Y[i])*n+i] += w
	}
	return h
}

// BestIntercept takes Newton steps. While a class's expected weight is far from its own, it matches
// the two instead, which always lowers the loss (Darroch and Ratcliff 1972).
func (m *multinomial) BestIntercept(eta []float64) Intercept {
	const steps = 100
	b := make(Intercept, m.Classes)
	if !m.Intercept {
		return b
	}
	total := floats.Sum(m.Weight)
	for c, own := range m.totals {
		b[c] = absent
		if own > 0 {
			b[c] = math.Log(own/total) - blas.Dot(m.Weight, Part(eta, c, m.Classes))/total
		}
	}
	moved, last, maxStep := make([]float64, len(eta)), make([]float64, m.Classes), 2.0
	for range steps {
		copy(moved, eta)
		b.AddTo(moved)
		residual, h := Expansion(m, moved, len(m.Y), true)
		sums, step := Sums(residual, m.Classes), make([]float64, m.Classes)
		for _, c := range m.present {
			step[c] = math.Log(m.totals[c] / max(floats.Sum(Part(h.Outer(), c, m.Classes)), 1e-300))
		}
		if matrix.MaxAbs(step) > 1 {
			floats.Add(b, step)
			continue
		}
		copy(step, sums)
		size := matrix.MaxAbs(h.Shift(step))
		if size > maxStep && blas.Dot(sums, last) < 0 { // the last step went too far
			maxStep /= 2
		}
		floats.AddScaled(b, min(1, maxStep/size), step)
		if last = step; blas.Dot(sums, step) < 1e-14*total { // the next would be about its square
			break
		}
	}
	return b
}

// Complete returns the intercept with which to predict new rows, given a fit's own, and η with that. A class that the
// rows lack may yet come, so it gets the intercept at which half a row of it is expected, or one row of all such classes.
func Complete(f Datafit, b Intercept, eta []float64) Intercept {
	m, b := f.(*multinomial), slices.Clone(b)
	peak, sum := m.exponentials(make([]float64, len(eta)), eta)
	rows := float64(floats.Count(func(w float64) bool { return w > 0 }, m.Weight))
	expected := floats.Sum(m.Weight) / rows / float64(max(2, m.Classes-len(m.present)))
	logs := make([]float64, len(m.Y))
	for c := range b {
		if b.Lacks(c) {
			for i, e := range Part(eta, c, m.Classes) {
				logs[i] = e - peak[i] + math.Log(m.Weight[i]/sum[i])
			}
			b[c] += math.Log(expected) - floats.LogSumExp(logs)
		}
	}
	return b
}

// softmax is the multinomial's Coupling, with a term for each row: D is w·p, and C has √w·p.
type softmax struct {
	outer, shares []float64
	classes       int
}

func (h *softmax) Outer() []float64 { return h.outer }
func (h *softmax) Terms() int       { return len(h.outer) / h.classes }

func (h *softmax) Gather(terms, v []float64, c int) {
	blas.AxpyMul(1, Part(h.shares, c, h.classes), v, terms)
}

func (h *softmax) Scatter(v, terms []float64, c int) { h.Gather(v, terms, c) }

func (h *softmax) Image(x matrix.Vector, c int) matrix.Vector {
	shares, image := Part(h.shares, c, h.classes), matrix.Vector{Index: x.Index, Value: make([]float64, 0, x.Len())}
	if x.Index == nil {
		return matrix.Vector{Value: floats.MulTo(image.Value[:x.Len()], x.Value, shares[:x.Len()])}
	}
	for i, value := range x.All {
		image.Value = append(image.Value, value*shares[i])
	}
	return image
}
