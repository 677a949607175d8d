package datafit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/timefix"
)

// cox is minus the log partial likelihood (Cox 1972), with a term for each event e:
//
//	Σ_e [ w̄_e log(S_e − f_e T_e) − w_e η_e ].
//
// S_e is the sum of w·e^η over the rows at risk at its time, T_e that over the d events at that time, and w̄_e their
// mean weight. For Efron's ties f_e runs through 0, 1/d, …, (d−1)/d, and for Breslow's it is 0.
type cox struct {
	Rows
	sorted []int32 // all rows, by falling time

	// order has those with weight that are at risk at some event. An index into it is a place, and every risk set is a run of places from 0.
	order  []int32
	weight []float64 // of each place
	terms  []event
	floor  float64 // the loss if each event outranked all that outlive it
}

// event is one term of the partial likelihood.
type event struct {
	place, first, last int32 // its own, and the ends of the events at its time
	fraction           float64
	weight, root       float64 // w̄, and its root
}

// coxOf ties the times that differ only by round-off.
func coxOf(r Rows) Datafit {
	r.Y = timefix.Merged(r.Y)
	return newCox(r, byFallingTime(r))
}

// byFallingTime orders the rows. At one time, the censored come first.
func byFallingTime(r Rows) []int32 {
	sorted := make([]int32, len(r.Y))
	for i := range sorted {
		sorted[i] = int32(i)
	}
	slices.SortFunc(sorted, func(a, b int32) int {
		if r.Y[a] != r.Y[b] {
			return cmp.Compare(r.Y[b], r.Y[a])
		}
		return cmp.Or(cmp.Compare(r.Events[a], r.Events[b]), cmp.Compare(a, b))
	})
	return sorted
}

func newCox(r Rows, sorted []int32) *cox {
	c := &cox{Rows: r, sorted: sorted, order: make([]int32, 0, len(sorted)), weight: make([]float64, 0, len(sorted))}
	for _, i := range sorted {
		if r.Weight[i] > 0 {
			c.order, c.weight = append(c.order, i), append(c.weight, r.Weight[i])
		}
	}
	end := 0
	for first := 0; first < len(c.order); first = max(first+1, end) {
		if r.Events[c.order[first]] == 0 {
			continue
		}
		for end = first + 1; end < len(c.order) && r.Y[c.order[end]] == r.Y[c.order[first]]; {
			end++
		}
		tied, total := float64(end-first), floats.Sum(c.weight[first:end])
		for place := first; place < end; place++ {
			e := event{place: int32(place), first: int32(first), last: int32(end - 1), weight: total / tied, root: math.Sqrt(total / tied)}
			if r.Ties != core.TiesBreslow {
				e.fraction = float64(place-first) / tied
			}
			c.terms, c.floor = append(c.terms, e), c.floor+e.weight*math.Log(total*(1-e.fraction))
		}
	}
	c.order, c.weight = c.order[:end], c.weight[:end]
	return c
}

func (c *cox) Len() int                        { return len(c.Y) }
func (*cox) LeastDispersion() float64          { return 1 }
func (*cox) HasDispersion() bool               { return false }
func (*cox) BestIntercept([]float64) Intercept { return Intercept{0} }
func (c *cox) CurvatureBound() float64         { return floats.Dot(c.Weight, c.Rows.Events) }

func (c *cox) Reweighted(weight []float64) Datafit {
	r := c.Rows
	r.Weight = weight
	return newCox(r, c.sorted)
}

// Strata puts the events above the censored rows, and orders each by time.
func (c *cox) Strata() []float64 {
	strata := make([]float64, len(c.Y))
	for place, i := range c.sorted {
		strata[i] = float64(place) + c.Rows.Events[i]*float64(len(strata))
	}
	return strata
}

// Events counts those that some row outlives. The others say nothing of who is at greater risk.
func (c *cox) Events() Events {
	events := Events{Kind: "with an event", None: "it has no events"}
	for _, e := range c.terms {
		events.None = "no row outlives its events, as when all its times are equal"
		if e.first > 0 {
			events.Count++
		}
	}
	return events
}

func (c *cox) Loss(eta []float64) float64 { return c.riskSets(eta).loss(eta) }

func (c *cox) Expand(residual, curvature, eta []float64) { c.Couple(residual, curvature, eta) }

// Couple gives the martingale residuals, and as the curvature each row's expected events, D. That bounds the whole
// Hessian, and so does twice its diagonal, which is the smaller where a row dominates its risk sets.
func (c *cox) Couple(residual, curvature, eta []float64) Coupling {
	h := c.riskSets(eta)
	h.outer = make([]float64, len(eta))
	h.Scatter(h.outer, h.roots(), 0)
	inner := h.innerDiagonal()
	clear(curvature)
	for place, i := range c.order {
		curvature[i] = max(min(h.outer[i], 2*(h.outer[i]-inner[place])), minVariance*c.weight[place])
	}
	floats.MulTo(residual, c.Weight, c.Rows.Events)
	floats.Sub(residual, h.outer)
	return h
}

// Deviances sum, under the weights, to twice the rise in the loss when the given rows join the others (Verweij and
// van Houwelingen 1993). Each row has the derivative of that in its own weight, and all share the small remainder.
func (c *cox) Deviances(eta []float64, rows []int) []float64 {
	h, own := c.riskSets(eta), make([]float64, len(eta))
	h.Scatter(own, h.roots(), 0)
	for at, e := range c.terms {
		i, tied := c.order[e.place], e.weight*float64(e.last-e.first+1)
		own[i] += c.Weight[i] * (h.peak[e.last] - eta[i] + math.Log(h.sums[at]/tied/(1-e.fraction)) - 1)
	}
	others, deviances := slices.Clone(c.Weight), make([]float64, len(rows))
	remainder, total := h.loss(eta)-c.floor, 0.0
	for at, i := range rows {
		if w := c.Weight[i]; w > 0 {
			deviances[at], others[i], remainder, total = 2*own[i]/w, 0, remainder-own[i], total+w
		}
	}
	rest := c.Reweighted(others).(*cox)
	floats.AddConst(2*(remainder-(rest.Loss(eta)-rest.floor))/cmp.Or(total, 1), deviances)
	return deviances
}

// NoiseUnit returns the size of the noise in a loss's deviances, or 0 if that is their mean. A partial likelihood's
// grow with the logarithm of the number of rows, which says nothing of the noise. Its unit is the share of events.
func NoiseUnit(f Datafit) float64 {
	if c, ok := f.(*cox); ok {
		return c.CurvatureBound() / floats.Sum(c.Weight)
	}
	return 0
}

// Excess returns by how much a loss whose weights were all multiplied by alpha exceeds alpha times what it was.
// Only a partial likelihood does, since its weights are inside the logarithms too.
func Excess(f Datafit, alpha float64) float64 {
	if c, ok := f.(*cox); ok {
		return c.CurvatureBound() * math.Log(alpha)
	}
	return 0
}

// Baseline returns the cumulative hazard at η = 0, to which each event adds w̄/(S − f·T) (Breslow 1972). It is nil for another loss.
func Baseline(f Datafit, eta []float64) *core.Baseline {
	c, ok := f.(*cox)
	if !ok {
		return nil
	}
	h, b, log := c.riskSets(eta), &core.Baseline{FollowUp: c.Y[c.order[0]]}, math.Inf(-1)
	for at, e := range slices.Backward(c.terms) {
		log = floats.LogSumExp([]float64{log, math.Log(e.weight/h.sums[at]) - h.peak[e.last]})
		if e.place == e.first {
			b.Times, b.LogHazard = append(b.Times, c.Y[c.order[e.place]]), append(b.LogHazard, log)
		}
	}
	return b
}
