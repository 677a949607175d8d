package core

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/sys/families"
)

// Probabilities returns a multinomial model's e^(η_c) / Σ_d e^(η_d), with a row for each row of x and
// a column for each of Classes.
func (m *Model) Probabilities(x mat.Matrix) (*mat.Dense, error) {
	if m == nil || !families.Of(m.Family).HasClasses {
		return nil, errors.New("only a multinomial model has a probability for each class: use Predict")
	}
	eta, err := m.predictors(x, nil)
	if err != nil {
		return nil, err
	}
	for row := range slices.Chunk(eta, len(m.Classes)) {
		largest := floats.Max(row)
		for c, e := range row {
			row[c] = math.Exp(e - largest)
		}
		floats.Scale(1/floats.Sum(row), row)
	}
	return byRows(eta, len(m.Classes)), nil
}

// likeliest returns, for each row's linear predictors, the response of the class with the largest.
func (m *Model) likeliest(eta []float64) []float64 {
	responses := make([]float64, 0, len(eta)/len(m.Classes))
	for row := range slices.Chunk(eta, len(m.Classes)) {
		responses = append(responses, m.Classes[floats.MaxIdx(row)].Response)
	}
	return responses
}
