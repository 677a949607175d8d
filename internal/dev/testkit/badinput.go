package testkit

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// CheckBadData spoils each dataset in turn, in many ways, and expects an error that names the
// place. The study must have default names, and at least 5 rows and 3 features.
func CheckBadData(t *testing.T, fit Fit, s Case) {
	type spoiler struct {
		spoil        func(d *core.Dataset)
		row          int
		column, says string
	}
	fifth := func(d *core.Dataset, others, v float64) []float64 {
		values := slices.Repeat([]float64{others}, len(d.Y))
		values[4] = v
		return values
	}
	set := func(d *core.Dataset, v float64) { d.X.(*mat.Dense).Set(4, 2, v) }
	nan, inf := math.NaN(), math.Inf(1)
	cases := map[string]spoiler{
		"nil matrix":         {func(d *core.Dataset) { d.X = nil }, 0, "", "nil"},
		"nil dense pointer":  {func(d *core.Dataset) { d.X = (*mat.Dense)(nil) }, 0, "", "nil"},
		"nil sparse pointer": {func(d *core.Dataset) { d.X = (*core.CSR)(nil) }, 0, "", "nil"},
		"nil transposed":     {func(d *core.Dataset) { d.X = (*mat.Dense)(nil).T() }, 0, "", "nil"},
		"huge alpha":         {func(d *core.Dataset) { d.Alpha = 1e308 }, 0, "", "alpha"},
		"empty dense":        {func(d *core.Dataset) { d.X, d.Y = &mat.Dense{}, nil }, 0, "", "0 rows"},
		"empty sparse":       {func(d *core.Dataset) { d.X, d.Y = &core.CSR{}, nil }, 0, "", "0 rows"},
		"short y":            {func(d *core.Dataset) { d.Y = d.Y[:3] }, 0, "", "3 responses"},
		"short weights":      {func(d *core.Dataset) { d.Weights = []float64{1, 1} }, 0, "", "2 weights"},
		"empty offset":       {func(d *core.Dataset) { d.Offset = []float64{} }, 0, "", "0 offsets"},
		"negative alpha":     {func(d *core.Dataset) { d.Alpha = -1 }, 0, "", "alpha"},
		"NaN alpha":          {func(d *core.Dataset) { d.Alpha = nan }, 0, "", "alpha"},
		"negative lambda-q":  {func(d *core.Dataset) { d.LambdaQ = core.Fixed(-1) }, 0, "", "lambda-q"},
		"NaN feature":        {func(d *core.Dataset) { set(d, nan) }, 5, "x3", "NaN"},
		"infinite feature":   {func(d *core.Dataset) { set(d, -inf) }, 5, "x3", "-Inf"},
		"huge feature":       {func(d *core.Dataset) { set(d, 1e200) }, 0, "x3", "too large"},
		"NaN sparse feature": {func(d *core.Dataset) { set(d, nan); d.X = Compress(d.X) }, 5, "x3", "NaN"},
		"Inf sparse feature": {func(d *core.Dataset) { set(d, inf); d.X = Compress(d.X) }, 5, "x3", "+Inf"},
		"NaN at weight 0":    {func(d *core.Dataset) { set(d, nan); d.Weights = fifth(d, 1, 0) }, 5, "x3", "NaN"},
		"NaN response":       {func(d *core.Dataset) { d.Y[4] = nan }, 5, "y", "NaN"},
		"infinite response":  {func(d *core.Dataset) { d.Y[4] = inf }, 5, "y", "+Inf"},
		"huge response":      {func(d *core.Dataset) { d.Y[4] = 1e200 }, 5, "y", "too large"},
		"NaN offset":         {func(d *core.Dataset) { d.Offset = fifth(d, 0, nan) }, 5, "offset", "NaN"},
		"infinite weight":    {func(d *core.Dataset) { d.Weights = fifth(d, 1, inf) }, 5, "weights", "+Inf"},
		"negative weight":    {func(d *core.Dataset) { d.Weights = fifth(d, 1, -1) }, 5, "weights", "negative"},
		"no weight":          {func(d *core.Dataset) { d.Weights = fifth(d, 0, 0) }, 0, "weights", "every weight is zero"},
	}
	switch s.Options.Family {
	case glm.Binomial:
		cases["third class"] = spoiler{func(d *core.Dataset) { d.Y[4] = 2 }, 5, "y", "0 or 1"}
	case glm.Poisson:
		cases["negative count"] = spoiler{func(d *core.Dataset) { d.Y[4] = -1 }, 5, "y", "negative"}
	case glm.Cox:
		cases["negative time"] = spoiler{func(d *core.Dataset) { d.Y[4] = -1 }, 5, "y", "negative"}
		cases["event of 2"] = spoiler{func(d *core.Dataset) { d.Events[4] = 2 }, 5, "events", "1 for an event"}
		cases["half an event"] = spoiler{func(d *core.Dataset) { d.Events[4] = 0.5 }, 5, "events", "1 for an event"}
		cases["NaN event"] = spoiler{func(d *core.Dataset) { d.Events[4] = nan }, 5, "events", "NaN"}
		cases["short events"] = spoiler{func(d *core.Dataset) { d.Events = d.Events[:3] }, 0, "", "3 events"}
		cases["nil events"] = spoiler{func(d *core.Dataset) { d.Events = nil }, 0, "", "needs its events"}
	case glm.Multinomial:
		delete(cases, "huge response") // it is only a label
		cases["NaN offset"] = spoiler{cases["NaN offset"].spoil, 0, "", "takes no offset"}
	}
	if s.Options.Family != glm.Cox {
		cases["events"] = spoiler{func(d *core.Dataset) { d.Events = fifth(d, 0, 1) }, 0, "", "only the cox family"}
	}
	expect := func(t *testing.T, s Case, dataset string, c spoiler) {
		m, err := fit.Try(t.Context(), s)
		assert.Nil(t, m)
		var place *core.DataError
		require.ErrorAs(t, err, &place)
		assert.Equal(t, core.DataError{Dataset: dataset, Row: c.row, Column: c.column, Err: place.Err}, *place)
		assert.ErrorContains(t, err, c.says)
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			for k, dataset := range []string{"target", "source1"} {
				s := s.Clone()
				c.spoil(&s.Data[k])
				expect(t, s, dataset, c)
			}
		})
	}
	t.Run("too few columns", func(t *testing.T) {
		s := s.Clone()
		s.Data[1].Name, s.Data[1].X = "drama", s.X(1).Slice(0, len(s.Data[1].Y), 0, 2)
		expect(t, s, "drama", spoiler{says: "2 columns"})
	})
}

// CheckBadOptions expects an error that names each bad option.
func CheckBadOptions(t *testing.T, fit Fit, s Case) {
	nan := math.NaN()
	for i, c := range []struct {
		says  string
		spoil func(o *core.Options)
	}{
		{"family", func(o *core.Options) { o.Family = 99 }},
		{"family", func(o *core.Options) { o.Family = -1 }},
		{"unknown ties", func(o *core.Options) { o.Ties = "exact" }},
		{"ties are for the cox family", func(o *core.Options) { o.Family, o.Ties = glm.Multinomial, core.TiesEfron }},
		{"classes are for the multinomial", func(o *core.Options) { o.Family, o.Classes = glm.Binomial, []string{"a", "b"} }},
		{"no intercept to drop", func(o *core.Options) { o.Family, o.NoIntercept = glm.Cox, true }},
		{"confidence intervals", func(o *core.Options) { o.Family, o.Intervals = glm.Multinomial, 0.9 }},
		{"refinement", func(o *core.Options) { o.Refine = "polish" }},
		{"unknown method", func(o *core.Options) { o.Method = "lasso" }},
		{"unknown solver", func(o *core.Options) { o.Solver = "newton" }},
		{"no source", func(o *core.Options) { o.Use = []string{"target"} }},
		{"intervals", func(o *core.Options) { o.Intervals = 95 }},
		{"intervals", func(o *core.Options) { o.Intervals = nan }},
		{"lambda must", func(o *core.Options) { o.Lambda = core.Fixed(-1) }},
		{"lambda must", func(o *core.Options) { o.Lambda = core.Fixed(nan) }},
		{"lambda must", func(o *core.Options) { o.Lambda = core.Fixed(math.Inf(1)) }},
		{"lambda must", func(o *core.Options) { o.Lambda = core.Fixed(1e308) }},
		{"lambda-q", func(o *core.Options) { o.LambdaQ = core.Fixed(-1) }},
		{"lambda-q", func(o *core.Options) { o.LambdaQ = core.Fixed(nan) }},
		{"tau", func(o *core.Options) { o.Tau = core.Fixed(math.Inf(-1)) }},
		{"tau", func(o *core.Options) { o.Tau = core.Fixed(nan) }},
		{"ridge", func(o *core.Options) { o.Ridge = 1 }},
		{"ridge", func(o *core.Options) { o.Ridge = nan }},
		{"tol", func(o *core.Options) { o.Tol = -1 }},
		{"tol", func(o *core.Options) { o.Tol = nan }},
		{"iteration limit", func(o *core.Options) { o.MaxIter = -1 }},
		{"folds", func(o *core.Options) { o.Folds = 1 }},
		{"folds", func(o *core.Options) { o.Folds = -1 }},
		{"threads", func(o *core.Options) { o.Threads = -1 }},
		{"feature names", func(o *core.Options) { o.Features = []string{"a"} }},
		{"penalty factors", func(o *core.Options) { o.PenaltyFactors = []float64{1} }},
	} {
		s := s
		c.spoil(&s.Options)
		m, err := fit.Try(t.Context(), s)
		assert.Nil(t, m, "case %d", i)
		assert.ErrorContains(t, err, c.says, "case %d", i)
	}
}
