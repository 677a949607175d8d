package estimate_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// visited repeats each of the target's rows, and keeps the copies together.
func visited(s testkit.Case, visits int) testkit.Case {
	s = s.Clone()
	once := s.Data[0]
	rows, cols := once.X.Dims()
	x, d := mat.NewDense(rows*visits, cols, nil), core.Dataset{}
	for i := range rows * visits {
		x.SetRow(i, mat.Row(nil, i%rows, once.X))
		d.Y, d.KeepTogether = append(d.Y, once.Y[i%rows]), append(d.KeepTogether, i%rows)
	}
	d.X = x
	s.Data[0] = d
	return s
}

func TestRepeatedRowsThatAreKeptTogetherCountOnce(t *testing.T) {
	n := normOf(core.Shape{})
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: 20, Rows: []int{100}}.Draw()
		s.Options.Intervals = 0.95
		once, repeated := n.Must(t, s), n.Must(t, visited(s, 6))
		assert.True(t, repeated.Validation.KeptTogether)
		assert.InEpsilon(t, once.Validation.Final.Mean, repeated.Validation.Final.Mean, 0.1)
		assert.InEpsilon(t, once.Validation.Final.StdErr, repeated.Validation.Final.StdErr, 0.2)
		width := func(m *core.Model) float64 {
			return stat.Mean(m.Intervals.Upper, nil) - stat.Mean(m.Intervals.Lower, nil)
		}
		assert.InEpsilon(t, width(once), width(repeated), 0.2)
	})
}

func TestTimeOrderScoresEachLaterBlockByTheRowsBefore(t *testing.T) {
	eachNorm(t, func(t *testing.T, n norm) {
		s := testkit.Design{Rows: []int{100}}.Draw()
		s.Options = core.Options{Method: core.MethodTarget, Lambda: core.Fixed(0.05), NoStandardize: true}
		x, y, want := s.X(0), s.Data[0].Y, 0.0
		for start := 50; start < 100; start += 10 {
			before := testkit.Case{Data: []core.Dataset{{X: x.Slice(0, start, 0, 12), Y: y[:start]}}, Options: s.Options}
			want += math.Pow(floats.Distance(predict(t, n.Must(t, before), x.Slice(start, start+10, 0, 12)), y[start:start+10], 2), 2) / 50
		}
		s.Data[0].TimeOrder = floats.Span(make([]float64, 100), 1990, 2020)
		got := n.Must(t, s).Validation
		assert.True(t, got.TimeOrdered)
		assert.InEpsilon(t, want, got.Final.Mean, 1e-3)
	})
}

func TestRowsThatCannotBeHeldOut(t *testing.T) {
	for says, spoil := range map[string]func(d *core.Dataset){
		"2 groups":      func(d *core.Dataset) { d.KeepTogether = []int{1, 2} },
		"2 times":       func(d *core.Dataset) { d.TimeOrder = []float64{1, 2} },
		"kept together": func(d *core.Dataset) { d.KeepTogether = make([]int, len(d.Y)) },
		"one time":      func(d *core.Dataset) { d.TimeOrder = make([]float64, len(d.Y)) },
		"time order":    func(d *core.Dataset) { d.TimeOrder = append(make([]float64, len(d.Y)-1), inf) },
	} {
		s := testkit.Design{}.Draw()
		spoil(&s.Data[0])
		_, err := normOf(core.Shape{}).Try(t.Context(), s)
		require.ErrorContains(t, err, says)
	}
}

func TestProportionsAreTheirTrials(t *testing.T) {
	s := testkit.Design{Family: glm.Binomial}.Draw().Fixed(0.02, 0.03, inf)
	trials := visited(s, 3)
	d := &s.Data[0]
	for i, y := range d.Y { // of which one in three goes the other way
		trials.Data[0].Y[i], d.Y[i], d.Weights = 1-y, (1+y)/3, append(d.Weights, 3)
	}
	eachNorm(t, func(t *testing.T, n norm) {
		assert.InDeltaSlice(t, n.Must(t, trials).Coef, n.Must(t, s).Coef, n.tol)
	})
}

func TestAGroupWithMostRowsGivesAWarningAndFewUnits(t *testing.T) {
	s := testkit.Design{Rows: []int{80, 100}}.Draw()
	s.Data[0].KeepTogether = append(make([]int, 77), 1, 2, 3)
	m := normOf(core.Shape{}).Must(t, s)
	assert.Equal(t, 2, m.Validation.Units)
	require.Len(t, m.Warnings, 1)
	assert.Contains(t, m.Warnings[0], "77 of the target's 80 rows")
}
