package datafit

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/diff/fd"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

var someRows = Rows{Y: []float64{0, 1, 1, 0, 1}, Weight: []float64{1, 2, 0, 0.5, 3}, Intercept: true}

func TestFormulasAloneGiveTheSpecialLosses(t *testing.T) {
	eta := []float64{-2, 0.3, 1, 4, -0.5}
	for _, family := range []glm.Family{glm.Gaussian, glm.Binomial, glm.Poisson} {
		plain, special := exponential{family, families.Of(family).Formulas, someRows}, New(family, someRows)
		want, h := Expansion(special, eta, len(eta), true)
		got, plainH := Expansion(plain, eta, len(eta), true)
		assert.InDeltaSlice(t, want, got, 1e-12, family)
		assert.InDeltaSlice(t, h.Diagonal, plainH.Diagonal, 1e-12, family)
	}
}

// logGamma is the gamma family of some shape, with a log link, which is not its canonical one.
type logGamma struct {
	families.Formulas
	shape float64
}

func (g logGamma) Loss(y, eta float64) float64 { return g.shape * (y*math.Exp(-eta) + eta) }

func (g logGamma) Derivatives(y, eta float64) (residual, curvature float64) {
	return g.shape * (y*math.Exp(-eta) - 1), g.shape * y * math.Exp(-eta)
}

func TestAFamilyMayHaveAParameterAndAnyLink(t *testing.T) {
	with := func(shape float64) families.Formulas { return logGamma{shape: shape} }
	traits := families.Traits{Formulas: with(1), With: with}
	eta := []float64{-2, 0.3, 1, 4, -0.5}
	unit, loss := exponential{formulas: traits.At(0), Rows: someRows}, exponential{formulas: traits.At(3), Rows: someRows}
	assert.InEpsilon(t, 3*unit.Loss(eta), loss.Loss(eta), 1e-12)
	residual, _ := Expansion(loss, eta, len(eta), true)
	for i, slope := range fd.Gradient(nil, loss.Loss, eta, &fd.Settings{Formula: fd.Central}) {
		assert.InDelta(t, -slope, residual[i], 1e-6)
	}
}
