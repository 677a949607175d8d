package core

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/timefix"
)

// Survival returns a cox model's probability exp(−H(t)·e^η) that a row survives beyond a time, with a row for each
// row of x and a column for each of the times. The offset is as for LinearPredictor. Beyond Baseline.FollowUp
// the probability stays at its last value, for which the data give no evidence. Times that differ only by round-off are the same.
func (m *Model) Survival(x mat.Matrix, offset, times []float64) (*mat.Dense, error) {
	if m == nil || !families.Of(m.Family).HasEvents {
		return nil, errors.New("only a cox model has survival probabilities")
	}
	if err := m.Baseline.check(); err != nil {
		return nil, fmt.Errorf("the model is damaged: %w", err)
	}
	if len(times) == 0 {
		return nil, errors.New("there are no times to give the survival at")
	}
	logHazards := make([]float64, len(times))
	for at, time := range times {
		if err := m.Family.Check(time); err != nil {
			return nil, fmt.Errorf("time %d: %w", at+1, err)
		}
		logHazards[at] = m.Baseline.at(time)
	}
	eta, err := m.predictors(x, offset)
	if err != nil {
		return nil, err
	}
	survival := make([]float64, 0, len(eta)*len(times))
	for _, e := range eta {
		for _, logHazard := range logHazards {
			survival = append(survival, math.Exp(-math.Exp(logHazard+e)))
		}
	}
	return byRows(survival, len(times)), nil
}

// at returns log H(time).
func (b *Baseline) at(time float64) float64 {
	steps := timefix.Reached(b.Times, time)
	if steps == 0 {
		return math.Inf(-1)
	}
	return b.LogHazard[steps-1]
}

func (b *Baseline) check() error {
	switch {
	case b == nil || len(b.Times) == 0:
		return errors.New("it lacks its baseline")
	case len(b.LogHazard) != len(b.Times):
		return fmt.Errorf("its baseline has %d hazards for %d times", len(b.LogHazard), len(b.Times))
	case b.Times[0] < 0 || !slices.IsSorted(b.Times) || b.FollowUp < b.Times[len(b.Times)-1]:
		return errors.New("its baseline's times do not rise from 0 to follow_up")
	case !slices.IsSorted(b.LogHazard):
		return errors.New("its baseline's cumulative hazard falls")
	}
	return nil
}

// relativeRisks replaces each η by e^η.
func relativeRisks(eta []float64) ([]float64, error) {
	const leastNormal = 0x1p-1022 // below it a float64 loses digits
	for i, e := range eta {
		if eta[i] = math.Exp(e); eta[i] < leastNormal || math.IsInf(eta[i], 1) {
			return nil, &DataError{Row: i + 1, Err: fmt.Errorf(
				"the relative risk, exp(%.6g), is too far from 1 to be held as a number: use the linear predictor, which is its log", e)}
		}
	}
	return eta, nil
}
