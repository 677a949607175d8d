package core

import (
	"fmt"
	"slices"
)

// Shape gives the sizes of a matrix whose entries, row by row, are a sample's features.
type Shape struct{ Rows, Cols int }

// Check returns an error unless the matrix has as many entries as there are features.
func (s Shape) Check(features int) error {
	if s.Rows < 1 || s.Cols < 1 {
		return fmt.Errorf("the shape %dx%d has no entries", s.Rows, s.Cols)
	}
	if features%s.Rows != 0 || features/s.Rows != s.Cols {
		return fmt.Errorf("the shape %dx%d has %.0f entries, but there are %d features",
			s.Rows, s.Cols, float64(s.Rows)*float64(s.Cols), features)
	}
	return nil
}

// Factors is the singular value decomposition of a matrix of coefficients,
// Σ_r SingularValues[r]·Left[r]·Right[r]ᵀ, without its zero terms. The values fall,
// and the largest entry of each left vector is positive.
type Factors struct {
	SingularValues []float64   `json:"singular_values"`
	Left           [][]float64 `json:"left"`  // orthonormal, of length Shape.Rows
	Right          [][]float64 `json:"right"` // orthonormal, of length Shape.Cols
}

// Rank returns the number of terms, which is 0 if f is nil.
func (f *Factors) Rank() int {
	if f == nil {
		return 0
	}
	return len(f.SingularValues)
}

func (f *Factors) fit(s Shape) bool {
	all := func(vectors [][]float64, length int) bool {
		return len(vectors) == f.Rank() && !slices.ContainsFunc(vectors, func(v []float64) bool { return len(v) != length })
	}
	return all(f.Left, s.Rows) && all(f.Right, s.Cols)
}
