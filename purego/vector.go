package purego

import "math"

// Dot returns Σ xᵢyᵢ. The slices must have equal lengths.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	var s0, s1, s2, s3 float64
	i := 0
	for ; i < len(x)-3; i += 4 {
		s0 += x[i] * y[i]
		s1 += x[i+1] * y[i+1]
		s2 += x[i+2] * y[i+2]
		s3 += x[i+3] * y[i+3]
	}
	for ; i < len(x); i++ {
		s0 += x[i] * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Axpy adds alpha·x to y. The slices must have equal lengths.
func Axpy(alpha float64, x, y []float64) {
	y = y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		y[i] += alpha * x[i]
		y[i+1] += alpha * x[i+1]
		y[i+2] += alpha * x[i+2]
		y[i+3] += alpha * x[i+3]
	}
	for ; i < len(x); i++ {
		y[i] += alpha * x[i]
	}
}

// AxpyMul adds alpha·wᵢxᵢ to each yᵢ. The slices must have equal lengths.
func AxpyMul(alpha float64, w, x, y []float64) {
	w, y = w[:len(x)], y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		y[i] += alpha * (w[i] * x[i])
		y[i+1] += alpha * (w[i+1] * x[i+1])
		y[i+2] += alpha * (w[i+2] * x[i+2])
		y[i+3] += alpha * (w[i+3] * x[i+3])
	}
	for ; i < len(x); i++ {
		y[i] += alpha * (w[i] * x[i])
	}
}

// Moments returns Σ wᵢxᵢ and Σ wᵢxᵢ². The slices must have equal lengths.
func Moments(w, x []float64) (wx, wxx float64) {
	w = w[:len(x)]
	var wxOdd, wxxOdd float64
	i := 0
	for ; i < len(x)-1; i += 2 {
		even, odd := w[i]*x[i], w[i+1]*x[i+1]
		wx += even
		wxx += even * x[i]
		wxOdd += odd
		wxxOdd += odd * x[i+1]
	}
	if i < len(x) {
		last := w[i] * x[i]
		wx += last
		wxx += last * x[i]
	}
	return wx + wxOdd, wxx + wxxOdd
}

// Exp replaces each xᵢ, clipped to ±708, by its exponential.
func Exp(x []float64) {
	const limit = 708
	for i, v := range x {
		x[i] = math.Exp(max(-limit, min(limit, v)))
	}
}
