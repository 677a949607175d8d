package testkit

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// fixture is some data, and another program's fits to them.
type fixture struct {
	Family   glm.Family
	Datasets []struct{ X, Y, Events, Weights, Offset []float64 }
	Cases    []fixtureCase
}

type fixtureCase struct {
	Name             string
	Options          core.Options
	Lambda, Tau      float64
	LambdaQ          float64 `json:"lambda_q"`
	Weighted, Offset bool    // whether the datasets' weights and offsets are used

	Selected   []int
	Objective  *float64
	Intercepts []float64   // of each dataset, and within it of each class
	Coefs      [][]float64 // of each dataset, class after class

	// Survival has the probabilities of the target's first rows at these times, row after row.
	Times, Survival []float64
}

func (f fixture) study(c fixtureCase) Case {
	s := Case{Options: c.Options}.Fixed(c.Lambda, c.LambdaQ, c.Tau)
	s.Options.Family = f.Family
	for _, d := range f.Datasets {
		data := core.Dataset{X: mat.NewDense(len(d.Y), len(d.X)/len(d.Y), d.X), Y: d.Y, Events: d.Events}
		if c.Weighted {
			data.Weights = d.Weights
		}
		if c.Offset {
			data.Offset = d.Offset
		}
		s.Data = append(s.Data, data)
	}
	return s
}

// CheckFixture fits each case in a fixture file, dense and sparse. It expects the same sources,
// coefficients and intercepts within tol, and any objective within tol/10 of its size.
func CheckFixture(t *testing.T, fit Fit, path string, tol float64) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	var f fixture
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	require.NoError(t, decoder.Decode(&f))
	require.NotEmpty(t, f.Cases)
	for _, c := range f.Cases {
		t.Run(c.Name, func(t *testing.T) {
			f.study(c).EachStorage(t, func(t *testing.T, s Case) {
				m := fit.Must(t, s)
				assert.ElementsMatch(t, c.Selected, Selected(m))
				if c.Objective != nil {
					assert.InDelta(t, *c.Objective, m.Objective, tol/10*math.Abs(*c.Objective))
				}
				for k, d := range m.Datasets {
					coef, intercepts := Own(d)
					assert.InDeltaSlice(t, c.Coefs[k], coef, tol, d.Name)
					assert.InDeltaSlice(t, c.Intercepts[k*len(intercepts):][:len(intercepts)], intercepts, tol, d.Name)
				}
				assert.Equal(t, m.Datasets[0].Coef, m.Coef, "fixed parameters refine nothing")
				assert.Equal(t, m.Datasets[0].Intercept, m.Intercept)
				assert.Equal(t, m.Datasets[0].Classes, m.Classes)
				if c.Times != nil {
					survival, err := m.Survival(s.Data[0].X, s.Data[0].Offset, c.Times)
					require.NoError(t, err)
					assert.InDeltaSlice(t, c.Survival, survival.RawMatrix().Data[:len(c.Survival)], tol, "survival")
				}
			})
		})
	}
}
