package simulate

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
)

// Truth is what a fit of a study should recover. It is the layout of truth.json.
type Truth struct {
	Coef    []float64 `json:"coef"`
	Useful  []string  `json:"useful"`  // the names of the sources to select
	Harmful []string  `json:"harmful"` // and of those to reject
}

// Truth returns the study's truth.
func (s *Replicate) Truth() *Truth {
	truth := &Truth{Coef: s.Coef, Useful: []string{}, Harmful: []string{}}
	for k, source := range s.Sources {
		if s.Useful[k] {
			truth.Useful = append(truth.Useful, source.Name)
		} else {
			truth.Harmful = append(truth.Harmful, source.Name)
		}
	}
	return truth
}

// ReadTruth reads a truth.json, and checks that it describes these datasets.
func ReadTruth(path string, target core.Dataset, sources []core.Dataset) (*Truth, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	truth := new(Truth)
	if err := json.Unmarshal(data, truth); err != nil {
		return nil, fmt.Errorf("%s is not a truth file: %w", path, err)
	}
	if _, features := target.X.Dims(); features != len(truth.Coef) {
		return nil, fmt.Errorf("%s has %d coefficients, but the data have %d features", path, len(truth.Coef), features)
	}
	known := slices.Concat(truth.Useful, truth.Harmful)
	for _, source := range sources {
		if !slices.Contains(known, source.Name) {
			return nil, fmt.Errorf("%s does not say whether %q is useful or harmful", path, source.Name)
		}
	}
	return truth, nil
}

// Score compares a fit with the truth.
type Score struct {
	Error float64 // ‖θ̂ − θ_0‖₂

	Useful, UsefulSelected   int
	Harmful, HarmfulRejected int
}

// TPR is the share of the useful sources that were selected, and NaN if there are none.
func (s Score) TPR() float64 { return float64(s.UsefulSelected) / float64(s.Useful) }

// TNR is the share of the harmful sources that were rejected, and NaN if there are none.
func (s Score) TNR() float64 { return float64(s.HarmfulRejected) / float64(s.Harmful) }

// Score scores a model of the study's target, over the sources that it was given.
func (t *Truth) Score(model *core.Model) Score {
	score := Score{Error: floats.Distance(model.Coef, t.Coef, 2)}
	for _, source := range model.Datasets[1:] {
		if slices.Contains(t.Useful, source.Name) {
			score.Useful++
			if source.Selected {
				score.UsefulSelected++
			}
		} else {
			score.Harmful++
			if !source.Selected {
				score.HarmfulRejected++
			}
		}
	}
	return score
}
