package purego

import "gonum.org/v1/gonum/blas/blas64"

// Gemv sets y to A·x, or to Aᵀ·x if trans. The shapes must agree, and y must
// not overlap x or a.
func Gemv(trans bool, a blas64.General, x, y []float64) {
	switch {
	case a.Rows == 0 || a.Cols == 0:
		clear(y)
	case trans:
		combineRows(a, x, y)
	default:
		dotRows(a, x, y)
	}
}

// dotRows sets y to A·x, reading x once for every four rows.
func dotRows(a blas64.General, x, y []float64) {
	i := 0
	for ; i < a.Rows-3; i += 4 {
		r0, r1, r2, r3 := row(a, i)[:len(x)], row(a, i+1)[:len(x)], row(a, i+2)[:len(x)], row(a, i+3)[:len(x)]
		var s0, s1, s2, s3 float64
		for j, v := range x {
			s0 += r0[j] * v
			s1 += r1[j] * v
			s2 += r2[j] * v
			s3 += r3[j] * v
		}
		y[i], y[i+1], y[i+2], y[i+3] = s0, s1, s2, s3
	}
	for ; i < a.Rows; i++ {
		y[i] = Dot(row(a, i), x)
	}
}

// combineRows sets y to Aᵀ·x, writing y once for every four rows.
func combineRows(a blas64.General, x, y []float64) {
	clear(y)
	i := 0
	for ; i < a.Rows-3; i += 4 {
		r0, r1, r2, r3 := row(a, i)[:len(y)], row(a, i+1)[:len(y)], row(a, i+2)[:len(y)], row(a, i+3)[:len(y)]
		x0, x1, x2, x3 := x[i], x[i+1], x[i+2], x[i+3]
		for j := range y {
			y[j] += (x0*r0[j] + x1*r1[j]) + (x2*r2[j] + x3*r3[j])
		}
	}
	for ; i < a.Rows; i++ {
		Axpy(x[i], row(a, i), y)
	}
}
