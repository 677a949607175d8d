package datafit

import (
	"math"
	"sync"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// riskSets is the partial likelihood's Coupling. A sum over a risk set is a running sum over the places, and
// S − f·T is a mix of two: (1 − f)·S + f·(S − T). Each is kept in units of e^peak, so that none overflows or vanishes.
type riskSets struct {
	*cox

	// For each place: the largest η so far, which is the same for tied events; w·e^(η − peak);
	// and the factor that brings the sum before it to its units.
	peak, risk, decay []float64

	sums  []float64 // S − f·T, for each event
	scale []float64 // √w̄ over that
	outer []float64
}

// running has spare *[]float64 for running sums.
var running = sync.Pool{New: func() any { return new([]float64) }}

// borrow returns zeros, one more than there are places.
func (h *riskSets) borrow() *[]float64 {
	sums := running.Get().(*[]float64)
	*sums = append((*sums)[:0], make([]float64, len(h.order)+1)...)
	return sums
}

func (c *cox) riskSets(eta []float64) *riskSets {
	n, events := len(c.order), len(c.terms)
	all := make([]float64, 3*n+2*events)
	h := &riskSets{cox: c, peak: all[:n], risk: all[n : 2*n], decay: all[2*n : 3*n], sums: all[3*n:][:events], scale: all[3*n+events:]}
	peak := math.Inf(-1)
	for place, i := range c.order {
		if eta[i] > peak {
			peak = eta[i]
		}
		h.peak[place], h.risk[place] = peak, eta[i]
	}
	for _, e := range c.terms {
		h.peak[e.place] = h.peak[e.last]
	}
	for place, peak := range h.peak {
		h.risk[place], h.decay[place] = h.risk[place]-peak, 1
		if place > 0 && peak != h.peak[place-1] {
			h.decay[place] = math.Exp(h.peak[place-1] - peak)
		}
	}
	blas.Exp(h.risk)
	before := h.borrow()
	defer running.Put(before)
	var sum float64
	for place, w := range c.weight {
		h.risk[place] *= w
		sum = sum*h.decay[place] + h.risk[place]
		(*before)[place+1] = sum
	}
	for at := range c.terms {
		h.sums[at] = h.mix(&c.terms[at], *before)
		h.scale[at] = c.terms[at].root / h.sums[at]
	}
	return h
}

// mix returns an event's counterpart of S − f·T, given the running sum before each place.
func (h *riskSets) mix(e *event, before []float64) float64 {
	return (1-e.fraction)*before[e.last+1] + e.fraction*h.decay[e.first]*before[e.first]
}

func (h *riskSets) loss(eta []float64) (loss float64) {
	for at, e := range h.terms {
		loss += e.weight*math.Log(h.sums[at]) + h.weight[e.place]*(h.peak[e.last]-eta[h.order[e.place]])
	}
	return loss
}

// roots returns C·1.
func (h *riskSets) roots() []float64 {
	roots := make([]float64, len(h.terms))
	for at, e := range h.terms {
		roots[at] = e.root
	}
	return roots
}

func (h *riskSets) Outer() []float64 { return h.outer }
func (h *riskSets) Terms() int       { return len(h.terms) }

func (h *riskSets) Gather(terms, v []float64, _ int) {
	scratch := h.borrow()
	defer running.Put(scratch)
	before, risk, decay := *scratch, h.risk[:len(h.order)], h.decay[:len(h.order)]
	var sum float64
	for place, i := range h.order {
		sum = sum*decay[place] + risk[place]*v[i]
		before[place+1] = sum
	}
	for at := range h.terms {
		terms[at] += h.scale[at] * h.mix(&h.terms[at], before)
	}
}

func (h *riskSets) Scatter(v, terms []float64, _ int) {
	scratch := h.borrow()
	defer running.Put(scratch)
	ending, risk, decay := *scratch, h.risk[:len(h.order)], h.decay[:len(h.order)] // the weight of the risk sets that end before each place
	for at := range h.terms {
		e, weight := &h.terms[at], h.scale[at]*terms[at]
		ending[e.last+1] += (1 - e.fraction) * weight
		ending[e.first] += e.fraction * decay[e.first] * weight
	}
	var sum float64
	for place := len(h.order) - 1; place >= 0; place-- {
		sum += ending[place+1]
		v[h.order[place]] += risk[place] * sum
		sum *= decay[place]
	}
}

// innerDiagonal returns that of CᵀC, for each place.
func (h *riskSets) innerDiagonal() []float64 {
	ending := make([]float64, len(h.order)+1)
	for at, e := range h.terms {
		weight, tied, decay := h.scale[at]*h.scale[at], (1-e.fraction)*(1-e.fraction), h.decay[e.first]
		ending[e.last+1] += tied * weight
		ending[e.first] += (1 - tied) * decay * decay * weight
	}
	var sum float64
	for place := len(h.order) - 1; place >= 0; place-- {
		sum += ending[place+1]
		ending[place+1] = h.risk[place] * h.risk[place] * sum
		sum *= h.decay[place] * h.decay[place]
	}
	return ending[1:]
}

func (h *riskSets) Image(x matrix.Vector, _ int) matrix.Vector {
	image := make([]float64, len(h.terms))
	if len(x.Value) < len(h.Y) || x.Index != nil {
		x.Value = x.Dense(len(h.Y))
	}
	h.Gather(image, x.Value, 0)
	return matrix.Vector{Value: image}
}
