package simulate

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// Truth is what a fit of a study should recover. It is the layout of truth.json.
type Truth struct {
	Coef    []float64 `json:"coef"`
	Classes int       `json:"classes,omitempty"` // of a multinomial response, whose Coef has one class's after another's
	Useful  []string  `json:"useful"`            // the names of the sources to select
	Harmful []string  `json:"harmful"`           // and of those to reject
}

// Truth returns the study's truth.
func (s *Replicate) Truth() *Truth {
	truth := &Truth{Coef: s.Coef, Useful: []string{}, Harmful: []string{}}
	if s.Family == glm.Multinomial {
		truth.Classes = classes
	}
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
// They have no classes unless they are multinomial.
func ReadTruth(path string, target core.Dataset, sources []core.Dataset, classes int) (*Truth, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	truth := new(Truth)
	if err := json.Unmarshal(data, truth); err != nil {
		return nil, fmt.Errorf("%s is not a truth file: %w", path, err)
	}
	if truth.Classes != classes {
		return nil, fmt.Errorf("%s has coefficients for %d multinomial classes, but the fit has %d", path, truth.Classes, classes)
	}
	if _, features := target.X.Dims(); features*max(classes, 1) != len(truth.Coef) {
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
	Error float64 // ‖θ̂ − θ_0‖₂, less each feature's mean over any classes, which changes no probability

	Useful, UsefulSelected   int
	Harmful, HarmfulRejected int
}

// TPR is the share of the useful sources that were selected, and NaN if there are none.
func (s Score) TPR() float64 { return float64(s.UsefulSelected) / float64(s.Useful) }

// TNR is the share of the harmful sources that were rejected, and NaN if there are none.
func (s Score) TNR() float64 { return float64(s.HarmfulRejected) / float64(s.Harmful) }

// Score scores a model of the study's target, over the sources that it was given.
func (t *Truth) Score(model *core.Model) Score {
	score := Score{Error: t.distance(model)}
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

func (t *Truth) distance(model *core.Model) float64 {
	if t.Classes == 0 {
		return floats.Distance(model.Coef, t.Coef, 2)
	}
	features := len(t.Coef) / t.Classes
	squares, errs := 0.0, make([]float64, t.Classes)
	for j := range features {
		for c, class := range model.Classes {
			errs[c] = class.Coef[j] - t.Coef[c*features+j]
		}
		floats.AddConst(-floats.Sum(errs)/float64(t.Classes), errs)
		squares += floats.Dot(errs, errs)
	}
	return math.Sqrt(squares)
}
