package lasso

import "math"

// term is one dataset's part in a block, which is one feature across all datasets:
//
//	minimize Σ_k ( h_k t_k²/2 − c_k t_k + a_k |t_k| ) + Σ_{k≥1} q_k |t_k − t_0|.
//
// h is 0 for a feature that a dataset lacks, and then c is 0 too. q may be +Inf.
type term struct {
	h, c, a, q float64

	invH     float64 // 1/h, or 0
	ridge    float64 // the part of h that comes from the penalty
	proxTerm float64 // ρ·centre, the part of c that comes from ADMM's proximal term
	kktScale float64 // turns a change in t into a violation of optimality

	// A source follows t_0 while that lies in [low, high], and otherwise stays at the nearer end.
	low, high float64
}

// linear returns c, given the loss's negative gradient at the coefficient theta.
func (s *term) linear(negGrad, theta float64) float64 {
	return negGrad + (s.h-s.ridge)*theta + s.proxTerm
}

// argmin is the coordinate update (Friedman et al. 2007): the t that minimizes h t²/2 − c t + a|t|.
// With q|t − t_0| added, that is t_0 clipped to interval(c). The sweeps rely on all three being inlined.
func (s *term) argmin(c float64) float64               { return soft(c, s.a) * s.invH }
func (s *term) interval(c float64) (low, high float64) { return s.argmin(c - s.q), s.argmin(c + s.q) }

// solveBlock replaces t by the block's exact minimizer.
func solveBlock(terms []term, t []float64) {
	target := &terms[0]
	if len(terms) == 1 {
		t[0] = target.argmin(target.c)
		return
	}
	// up and down are the derivatives just above and just below t_0 = 0.
	up, down := target.a-target.c, -target.a-target.c
	sources := terms[1:]
	for k := range sources {
		s := &sources[k]
		up += clip(s.a-s.c, -s.q, s.q)
		down += clip(-s.a-s.c, -s.q, s.q)
	}
	if !(up < 0 || down > 0) {
		clear(t)
		for k := range sources {
			if s := &sources[k]; math.Abs(s.c) > s.a+s.q {
				t[k+1] = soft(s.c, s.a+s.q) * s.invH
			}
		}
		return
	}
	for k := range sources {
		switch s := &sources[k]; {
		case s.h > 0:
			s.low, s.high = s.interval(s.c)
		case s.q > s.a:
			s.low, s.high = math.Inf(-1), math.Inf(1)
		default:
			s.low, s.high = 0, 0
		}
	}
	side := -1.0
	if up < 0 {
		side = 1
	}
	t[0] = root(terms, side, t[0])
	for k := range sources {
		t[k+1] = clip(t[0], sources[k].low, sources[k].high)
	}
}

// root returns the zero, on the side of 0 that sign gives, of the block's derivative in t_0
// once the sources are minimized out:
//
//	F(t) = h_0 t − c_0 + sign·a_0 + Σ_{k≥1} clip(h_k t − c_k + sign·a_k, −q_k, q_k).
//
// F is increasing and piecewise linear. The search goes piece by piece from t, so that
// a good start costs one evaluation.
func root(terms []term, sign, t float64) float64 {
	if sign*t < 0 {
		t = 0
	}
	value := terms[0].h*t - terms[0].c + sign*terms[0].a
	for k := 1; k < len(terms); k++ {
		s := &terms[k]
		value += clip(s.h*t-s.c+sign*s.a, -s.q, s.q)
	}
	// Mirrored by dir, the search always runs upward from a negative value.
	dir := math.Copysign(1, -value)
	t, value = dir*t, dir*value
	limit := math.Inf(1)
	if dir != sign {
		limit = 0
	}
	for value < 0 && t < limit {
		slope, end := terms[0].h, limit
		for k := 1; k < len(terms); k++ {
			low, high := terms[k].low, terms[k].high
			if dir < 0 {
				low, high = -high, -low
			}
			if t < low {
				end = min(end, low)
			} else if t < high {
				slope, end = slope+terms[k].h, min(end, high)
			}
		}
		if zero := t - value/slope; zero < end {
			return dir * zero
		}
		if math.IsInf(end, 1) { // F is constant from here on, so value is round-off
			break
		}
		t, value = end, value+slope*(end-t)
	}
	return dir * t
}

// soft is soft thresholding, sign(x)·max(|x| − a, 0).
func soft(x, a float64) float64 { return x - clip(x, -a, a) }

func clip(x, low, high float64) float64 { return min(max(x, low), high) }

func signOf(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}
