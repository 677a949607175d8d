package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model/estimate"
)

// table crosses cases, which are its columns, with arms, which are its rows.
type table struct {
	name, title string
	cases       []testCase
	arms        []arm
	show        []string // the values in each cell

	// most, if not nil, bounds each case's mean error under the last arm.
	most []float64
}

func (t table) String() string { return t.name }

type testCase struct {
	name string
	draw func(seed uint64) (*sample, error)
}

// sample is a replicate, with fresh rows of the target if the table shows a test loss.
type sample struct {
	*simulate.Replicate
	test core.Dataset
}

// arm is a way of fitting.
type arm struct {
	name    string
	options core.Options
	oracle  bool // it is told the useful sources
}

func (t table) measure(ctx context.Context, c testCase, seed uint64) ([]record, error) {
	s, err := c.draw(seed)
	if err != nil {
		return nil, err
	}
	var records []record
	for _, a := range t.arms {
		values, err := a.measure(ctx, s)
		if err != nil {
			return nil, fmt.Errorf("%s, %s, seed %d: %w", c.name, a.name, seed, err)
		}
		records = append(records, record{t.name, c.name, a.name, seed, values})
	}
	return records, nil
}

func (a arm) measure(ctx context.Context, s *sample) (map[string]float64, error) {
	o := a.options
	o.Family, o.Threads = s.Family, 1
	if a.oracle {
		o.Use = s.Truth().Useful
	}
	m, err := estimate.Fit(ctx, s.Target, s.Sources, s.Shape, o)
	if err != nil {
		return nil, err
	}
	score := s.Truth().Score(m)
	values := map[string]float64{"error": score.Error, "lambda": m.Lambda}
	if !m.Converged {
		values["unconverged"] = 1
	}
	if o.Refine == core.RefineFineTune {
		values["before"] = floats.Distance(unrefined(m), s.Coef, 2)
	}
	if selects[m.Method] && score.Useful > 0 && score.Harmful > 0 {
		values["TPR"] = score.TPR()
		values["TNR"] = score.TNR()
	}
	if m.Intervals != nil {
		addCoverage(values, m.Intervals, s.Coef)
	}
	if s.test.X != nil {
		eta, err := m.LinearPredictor(s.test.X, nil)
		if err != nil {
			return nil, err
		}
		for i, y := range s.test.Y {
			values["loss"] += m.Family.Deviance(y, eta[i]) / float64(len(eta))
		}
	}
	return values, nil
}

var selects = map[core.Method]bool{core.MethodTN: true, core.MethodDetect: true, core.MethodGLMTrans: true}

// unrefined returns the estimate before fine-tuning, which saves fitting each method twice.
func unrefined(m *core.Model) []float64 {
	if m.Method != core.MethodTransFusion {
		return m.Datasets[0].Coef
	}
	mean, rows := make([]float64, len(m.Coef)), 0.0
	for k, d := range m.Datasets {
		if k == 0 || d.Selected {
			floats.AddScaled(mean, float64(d.Rows), d.Coef)
			rows += float64(d.Rows)
		}
	}
	floats.Scale(1/rows, mean)
	return mean
}

func addCoverage(values map[string]float64, in *core.Intervals, truth []float64) {
	covered := map[string][]float64{}
	for j, value := range truth {
		kind, hit := "non-zero", 0.0
		if value == 0 {
			kind = "zero"
		}
		if in.Lower[j] <= value && value <= in.Upper[j] {
			hit = 1
		}
		covered[kind] = append(covered[kind], hit)
		values["width"] += (in.Upper[j] - in.Lower[j]) / float64(len(truth))
	}
	for kind, hits := range covered {
		values[kind] = stat.Mean(hits, nil)
	}
}
