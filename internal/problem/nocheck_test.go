package problem_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/sparse"
)

var fit = testkit.Fit(sparse.Fit)

func TestNoCheckReportsAndChangesNothing(t *testing.T) {
	for says, c := range map[string]struct {
		spoil func(testkit.Case)
		rows  int // of the source, after the checks
	}{
		"-999 is far":                     {func(s testkit.Case) { s.X(1).Set(4, 2, -999); s.X(1).Set(4, 3, -999) }, 89},
		"its values are about 1000 times": {func(s testkit.Case) { s.MapColumn(1, 1, func(v float64) float64 { return 1000 * v }) }, 90},
		"about 1000 times":                {func(s testkit.Case) { floats.Scale(1000, s.Data[1].Y) }, 90},
		"as widely":                       {func(s testkit.Case) { s.X(1).SetCol(0, append(slices.Repeat([]float64{99999}, 50), s.Data[0].Y...)) }, 90},
		"40 copies": {func(s testkit.Case) {
			s.X(1).Slice(0, 40, 0, 12).(*mat.Dense).Copy(s.X(0))
			copy(s.Data[1].Y, s.Data[0].Y)
		}, 50},
	} {
		t.Run(says, func(t *testing.T) {
			s := testkit.Design{Rows: []int{40, 90}}.Draw().Fixed(0.04, 0.03, 2.5)
			c.spoil(s)
			checked := fit.Must(t, s)
			assert.Regexp(t, says+".*NoCheck", checked.Warnings)
			assert.Equal(t, c.rows, checked.Datasets[1].Rows)

			s.Options.NoCheck = true
			m, saved := fit.Must(t, s), new(core.Model)
			testkit.AssertOptimal(t, s, m) // for the rows as they were given
			assert.Regexp(t, says, m.Warnings)
			assert.NotRegexp(t, "left out|divided|not used|NoCheck", m.Warnings)
			assert.Equal(t, 90, m.Datasets[1].Rows)
			data, err := json.Marshal(m)
			require.NoError(t, err)
			require.NoError(t, json.Unmarshal(data, saved))
			assert.True(t, saved.Options.NoCheck)
		})
	}
}

func TestNoCheckMakesARefusedOffsetAWarning(t *testing.T) {
	s := testkit.Design{Family: glm.Poisson, Rows: []int{300}}.Draw().Fixed(0.04, 0, 0)
	d := &s.Data[0]
	d.Offset = testkit.Uniform(testkit.Rand(1), 300, 1, 20)
	for i, years := range d.Offset {
		d.Y[i] = math.Round(years * (1 + d.Y[i]))
	}
	_, err := fit.Try(t.Context(), s)
	assert.Regexp(t, "NoCheck.*give its log", err)
	s.Options.NoCheck = true
	assert.Regexp(t, "may spoil the fit: .*give its log", fit.Must(t, s).Warnings)
}
