package view

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/setting"
)

func TestVerdicts(t *testing.T) {
	// losses sets the model's, the target's alone and that without features, whose differences have a standard error of 0.1.
	losses := func(m *core.Model, final, alone, null float64) {
		m.Validation = &core.Validation{
			Final: core.Loss{Mean: final}, TargetAlone: core.Loss{Mean: alone},
			Gain: &core.Loss{Mean: alone - final, StdErr: 0.1}, GainOverNull: &core.Loss{Mean: null - final, StdErr: 0.1},
		}
	}
	for _, c := range []struct {
		want   Outcome
		says   string
		change func(m *core.Model)
	}{
		{Helped, "25% lower than for the target alone: a gain of 0.5, with a 95% interval of 0.304 to 0.696. It is 50% lower than with no features", func(*core.Model) {}},
		{Unclear, "interval of -0.0182 to 0.618", func(m *core.Model) { losses(m, 1, 1.3, 3); m.Validation.Units = 4 }}, // t = 3.18
		{Unclear, "may have helped", func(m *core.Model) { losses(m, 1.85, 2, 3) }},
		{Unclear, "no clear difference. The held-out mean squared error is 5.0% higher than for the target alone", func(m *core.Model) { losses(m, 2.1, 2, 3) }},
		{Hurt, "25% higher than for the target alone: a gain of -0.5,", func(m *core.Model) { losses(m, 2.5, 2, 3) }},
		{Hurt, "not clearly better than one with no features", func(m *core.Model) { losses(m, 3.5, 2, 3) }},
		{Helped, "not clearly better than one with no features", func(m *core.Model) { losses(m, 2.9, 4, 3) }},
		{NoSignal, "with or without the sources", func(m *core.Model) { losses(m, 3.1, 4, 3) }},
		{NoSignal, "beyond the offset: with or without", func(m *core.Model) { losses(m, 3.1, 4, 3); m.HasOffset = true }},
		{Helped, "50% lower than with the offset alone", func(m *core.Model) { m.HasOffset = true }},
		{Helped, "not clearly better than the offset alone", func(m *core.Model) { losses(m, 2.9, 4, 3); m.HasOffset = true }},
		{NoSignal, "No source was given", func(m *core.Model) { losses(m, 3, 3, 3); m.Datasets = m.Datasets[:1] }},
		{NoSource, "No source was selected. The held-out mean squared error is 33% lower than with no", func(m *core.Model) {
			losses(m, 2, 2, 3)
			m.Datasets[1].Selected = false
		}},
		{Unknown, "No rows were held out", func(m *core.Model) { m.Validation = nil }},
		{Unknown, "25% lower than for the target alone, with no standard error", func(m *core.Model) { m.Validation.Gain = nil }},
		{Unknown, "whether transfer helped. The held-out", func(m *core.Model) { m.Validation.Units = 1 }},
		{Hurt, "is 1 higher", func(m *core.Model) { losses(m, 1, 0, 3) }},
		{Helped, "kept each group's rows together", func(m *core.Model) { m.Validation.KeptTogether = true }},
		{Helped, "tested on later rows", func(m *core.Model) { m.Validation.TimeOrdered = true }},
	} {
		m := &core.Model{Datasets: []core.DatasetFit{{Rows: 1000}, {Selected: true}}}
		losses(m, 1.5, 2, 3)
		c.change(m)
		got := Judge(m, setting.Flags)
		assert.Equal(t, c.want, got.Outcome, c.says)
		assert.Contains(t, got.Headline+" "+got.Detail, c.says)
	}
}
