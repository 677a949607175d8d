package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/setting"
)

func init() { setting.Use(setting.Flags) }

// onCluster reads a study with goroutines for ranks, and hands it to use.
func onCluster(t *testing.T, ranks int, spec prepare.Spec, use func(context.Context, *prepare.Datasets) error) (rounds.Traffic, error) {
	t.Helper()
	links := testkit.Links(ranks)
	return onLinks(t, links[0], links[1:], spec, use)
}

func onLinks(t *testing.T, own rounds.Link, others []testkit.Link, spec prepare.Spec, use func(context.Context, *prepare.Datasets) error) (rounds.Traffic, error) {
	t.Helper()
	spec.Response = cmp.Or(spec.Response, "y")
	job, abort := context.WithCancel(t.Context())
	defer abort()
	var workers sync.WaitGroup
	defer workers.Wait()
	for _, link := range others {
		workers.Go(func() {
			if err := Serve(job, link, 1, func() {}); job.Err() == nil {
				assert.NoError(t, err)
			}
		})
	}
	leader, ctx := NewLeader(job, own, 0)
	study, err := leader.Read(ctx, spec)
	if err == nil {
		err = use(ctx, study)
	}
	traffic, err := leader.Close(err)
	if err != nil {
		abort()
	}
	return traffic, err
}

// fitBothWays returns the model of one process, and that of three ranks. adjust, if not nil, changes the study.
func fitBothWays(t *testing.T, spec prepare.Spec, o core.Options, adjust func(*prepare.Datasets)) (want, got model.Model) {
	t.Helper()
	fit := func(m *model.Model) func(context.Context, *prepare.Datasets) error {
		return func(ctx context.Context, s *prepare.Datasets) (err error) {
			if adjust != nil {
				adjust(s)
			}
			o.Family, o.Features, o.Classes, m.Preprocessing = spec.Family, s.Features, s.Classes, s.Preprocessing
			m.Model, err = estimate.FitPrepared(ctx, s, o)
			return err
		}
	}
	spec.Response = "y"
	study, err := prepare.Read(t.Context(), spec)
	require.NoError(t, err)
	require.NoError(t, fit(&want)(t.Context(), study))
	_, err = onCluster(t, 3, spec, fit(&got))
	require.NoError(t, err)
	return want, got
}

// writeStudy writes a CSV file for each dataset. Each starts its columns at another feature.
func writeStudy(t *testing.T, design testkit.Design) prepare.Spec {
	t.Helper()
	return writeCase(t, design.Draw())
}

func writeCase(t *testing.T, s testkit.Case) prepare.Spec {
	t.Helper()
	var files []string
	for k, d := range s.Data {
		rows, cols := d.X.Dims()
		var text strings.Builder
		for j := range cols {
			fmt.Fprintf(&text, "f%d,", (j+k)%cols)
		}
		if d.Events != nil {
			text.WriteString("event,")
		}
		text.WriteString("y\n")
		for i := range rows {
			for j := range cols {
				fmt.Fprint(&text, d.X.At(i, (j+k)%cols), ",")
			}
			if d.Events != nil {
				fmt.Fprint(&text, d.Events[i], ",")
			}
			fmt.Fprintln(&text, d.Y[i])
		}
		files = append(files, fmt.Sprintf("site%d.csv", k), text.String())
	}
	spec := prepare.Spec{Paths: testkit.WriteFiles(t, files...), Family: s.Options.Family}
	if spec.Family == glm.Cox {
		spec.Event = "event"
	}
	return spec
}

var shapes = map[string]core.Shape{"sparse": {}, "lowrank": {Rows: 3, Cols: 4}}

func TestClusterTunesAsOneProcessDoes(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		spec := writeStudy(t, testkit.Design{Family: family, Rows: []int{100, 90, 80, 70, 110, 60}})
		want, got := fitBothWays(t, spec, core.Options{}, nil)
		testkit.AssertClose(t, want.Model, got.Model, 1e-6)
		assert.NotEmpty(t, testkit.Selected(got.Model))
		assert.True(t, got.Converged)
		assert.InEpsilon(t, want.Objective, got.Objective, 1e-8)
		for k, d := range want.Datasets {
			for j, c := range d.Coef {
				assert.Equal(t, c == 0, got.Datasets[k].Coef[j] == 0, "zeros are exact")
			}
		}

		spec.Shape = shapes["lowrank"]
		want, got = fitBothWays(t, spec, core.Options{}, nil)
		assert.Equal(t, want, got, "low-rank fits take the same steps")
	})
}

func TestClusterTakesEveryMethodAndOption(t *testing.T) {
	spec := writeStudy(t, testkit.Design{Rows: []int{100, 90, 80, 70, 3}})
	cases := map[string]core.Options{
		"fixed":        {Lambda: core.Fixed(0.05), LambdaQ: core.Fixed(0.03), Tau: core.Fixed(2)},
		"pooled":       {LambdaQ: core.Fixed(math.Inf(1)), Refine: core.RefineFineTune},
		"tau":          {Tau: core.Fixed(2), Refine: core.RefineReweight},
		"raw":          {NoIntercept: true, NoStandardize: true, Seed: 7},
		"elastic":      {Ridge: 0.3, PenaltyFactors: []float64{0, 1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 0.5}},
		"some sources": {Use: []string{"site2", "site3"}},
		"all rows":     {Method: core.MethodPool, ValidateAllRows: true},
	}
	for _, method := range core.Methods()[1:] {
		cases[string(method)] = core.Options{Method: method}
	}
	for name, options := range cases {
		t.Run(name, func(t *testing.T) {
			want, got := fitBothWays(t, spec, options, func(s *prepare.Datasets) { s.Sources[0].Alpha = 0.5 })
			// How far the intercept is shared goes by the trial fits' loss, and those are only rough.
			assert.InDelta(t, want.Intercept, got.Intercept, 1e-5)
			got.Intercept = want.Intercept
			testkit.AssertClose(t, want.Model, got.Model, 1e-6)
		})
	}
}

func TestClusterMatchesFilesAsOneProcessDoes(t *testing.T) {
	fixed := core.Options{Lambda: core.Fixed(0.02), LambdaQ: core.Fixed(0.05), Tau: core.Fixed(math.Inf(1))}
	for name, c := range map[string]struct {
		prepare.Spec
		files []string
	}{
		"classes": {prepare.Spec{Family: glm.Binomial, Positive: "ill"}, []string{
			"t.csv", "a,y\n1,ill\n2,well\n3,ill\n0,well\n", "u.csv", "Y,A\nWELL,1\nill,4\nill,0\n", "v.csv", "a,y\n1,well\n2,well\n"}},
		"levels": {prepare.Spec{Categorical: []string{"c", "d"}, Reading: prepare.Reading{Missing: prepare.MissingMean}}, []string{
			"t.csv", "a,c,d,y\n1,red,1,1\n2,blue,2,2\n4,red,2.0,5\n0,,1,3\n", "u.csv", "D;c;a;y\n2;green;1;1\n1;green;2,5;4\n;blue;0;2\n",
			"v.csv", "a,c,d,y\n1,pink,1,1\n3,red,1,2\n2,red,1,0\n"}},
		"only levels": {prepare.Spec{Family: glm.Binomial, Categorical: []string{"c"}}, []string{
			"t.csv", "c,y\np,1\nq,0\np,0\nq,1\np,1\n", "u.csv", "c,y\nr,1\nq,0\nr,0\np,1\n"}},
		"widths": {prepare.Spec{}, []string{
			"t.svm", "1 1:1\n2 2:1\n4 1:2 2:1\n", "u.svm", "1 3:1\n3 1:2\n0 2:1\n", "v.svm", "1 1:1\n2 1:3\n"}},
		"means": {prepare.Spec{Columns: prepare.Columns{Weights: "w", Offset: "o"}, Ignore: []string{"id"}, Reading: prepare.Reading{Missing: prepare.MissingMean}}, []string{
			"t.csv", "a,w,o,y\n1,1,0,1\n,2,1,2\n3,1,0,5\n", "u.csv", "id,a,w,o,y\np,NA,1,0,1\nq,2,3,1,\nr,4,1,2,6\ns,1,2,0,2\n"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.Paths = testkit.WriteFiles(t, c.files...)
			c.Paths = append(c.Paths[:1:1], c.Paths...) // the target twice, as a pattern would give it
			want, got := fitBothWays(t, c.Spec, fixed, nil)
			testkit.AssertClose(t, want.Model, got.Model, 1e-6)
			assert.Equal(t, want.Preprocessing, got.Preprocessing)
			assert.Equal(t, want.Features, got.Features)
			assert.Equal(t, want.Warnings, got.Warnings)
		})
	}
}

func TestClusterNamesTheCauseOfAFailure(t *testing.T) {
	const good = "a,b,y\n1,2,0\n2,1,1\n3,5,1\n"
	manyLevels := "a,b,y\n"
	for level := range prepare.MaxLevels + 1 {
		manyLevels += strconv.Itoa(level) + ",1,1\n"
	}
	for _, c := range []struct {
		prepare.Spec
		bad, says string
	}{
		{prepare.Spec{}, "a,b,y\n1,2,0\n1,oops,1\n", `rank 2: bad.csv, row 2 (line 3), column "b": "oops" is not a number`},
		{prepare.Spec{}, "a,c,y\n1,2,0\n", `bad.csv: no column is named "b"`},
		{prepare.Spec{}, "a,b,c,y\n1,2,3,0\n", `t.csv lacks this file's "c"`},
		{prepare.Spec{}, "", "rank 2: bad.csv: the file is empty"},
		{prepare.Spec{Family: glm.Poisson}, "a,b,y\n1,2,-1\n", `rank 2: bad.csv, row 1 (line 2), column "y"`},
		{prepare.Spec{Family: glm.Binomial}, "a,b,y\n1,2,maybe\n", `bad.csv, column "y": "maybe" is a third class`},
		{prepare.Spec{Family: glm.Binomial}, "a,b,y\n1,2,0\n1,2,1\n1,2,7\n", `rank 2: bad.csv, row 3 (line 4), column "y": "7" is a third class`},
		{prepare.Spec{Reading: prepare.Reading{Missing: prepare.MissingMean}}, "a,b,y\n1,,0\n", `rank 2: bad.csv, column "b": it has no values`},
		{prepare.Spec{Reading: prepare.Reading{Missing: prepare.MissingDrop}}, "a,b,y\n1,,0\n", "rank 2: bad.csv: every row has a missing value"},
		{prepare.Spec{Categorical: []string{"a"}}, manyLevels, `rank 2: bad.csv, column "a": more levels than the limit`},
	} {
		c.Paths = testkit.WriteFiles(t, "t.csv", good, "u.csv", good, "bad.csv", c.bad)
		_, err := onCluster(t, 3, c.Spec, func(ctx context.Context, s *prepare.Datasets) error {
			_, err := estimate.FitPrepared(ctx, s, core.Options{Family: c.Family})
			return err
		})
		assert.ErrorContains(t, err, c.says)
	}
}

func TestClusterStopsWhereverItIsCancelled(t *testing.T) {
	spec := writeStudy(t, testkit.Design{})
	for _, method := range []core.Method{core.MethodTN, core.MethodTransLasso} {
		for _, from := range []float64{0, 0.1, 0.6} {
			_, err := onCluster(t, 3, spec, func(ctx context.Context, s *prepare.Datasets) error {
				ctx, cancel := context.WithCancel(ctx)
				defer cancel()
				_, err := estimate.FitPrepared(ctx, s, core.Options{Method: method, Progress: func(p core.Progress) {
					if p.Fraction >= from {
						cancel()
					}
				}})
				return err
			})
			assert.ErrorIs(t, err, context.Canceled)
		}
	}
}

var errBroken = errors.New("the link is broken")

// breakingLink fails after a number of sends.
type breakingLink struct {
	rounds.Link
	left int
}

func (l *breakingLink) Send(to int, message []byte) error {
	if l.left--; l.left < 0 {
		return errBroken
	}
	return l.Link.Send(to, message)
}

func TestClusterReportsAFailureInAnyRound(t *testing.T) {
	for _, design := range []testkit.Design{{Rows: []int{40, 40}}, {Rows: []int{40, 40}, Family: glm.Poisson}, {Rows: []int{20, 20}, Features: 110}} {
		spec := writeStudy(t, design)
		for sends := 0; ; sends += 1 + sends/10 {
			links := testkit.Links(2)
			_, err := onLinks(t, &breakingLink{links[0], sends}, links[1:], spec, func(ctx context.Context, s *prepare.Datasets) error {
				_, err := estimate.FitPrepared(ctx, s, core.Options{Family: design.Family, Tau: core.Fixed(math.Inf(1)), Refine: core.RefineBlend, Intervals: 0.9})
				return err
			})
			if err == nil {
				require.Greater(t, sends, 10)
				break
			}
			require.ErrorIs(t, err, errBroken)
		}
	}
}

// A round has at most one call to a dataset for each fold and candidate, so it is enough to bound an answer.
func TestWhatARankSendsDoesNotGrowWithItsRows(t *testing.T) {
	for name, c := range map[string]prepare.Spec{"sparse": {}, "binomial": {Family: glm.Binomial}, "lowrank": {Shape: shapes["lowrank"]}} {
		t.Run(name, func(t *testing.T) {
			largest := func(rows int) float64 {
				spec := writeStudy(t, testkit.Design{Family: c.Family, Rows: []int{60, rows}})
				spec.Shape = c.Shape
				traffic, err := onCluster(t, 2, spec, func(ctx context.Context, s *prepare.Datasets) error {
					_, err := estimate.FitPrepared(ctx, s, core.Options{Family: c.Family, Refine: core.RefineBlend, Tau: core.Fixed(math.Inf(1))})
					return err
				})
				require.NoError(t, err)
				require.Positive(t, traffic.Rounds)
				return float64(traffic.LargestPerAnswer)
			}
			const slack = 32 // numbers are coded in varying lengths
			few, many := largest(200), largest(20_000)
			assert.InDelta(t, few, many, slack)
			assert.Less(t, many, 3000.0, "the Hessian of 12 features, and a few vectors")
		})
	}
}

func TestClusterBlendsManyFeaturesAsOneProcessDoes(t *testing.T) {
	spec := writeStudy(t, testkit.Design{Family: glm.Binomial, Features: 210, Rows: []int{60, 90, 80}})
	want, got := fitBothWays(t, spec, core.Options{Refine: core.RefineBlend, Lambda: core.Fixed(0.08), LambdaQ: core.Fixed(0.1), Tau: core.Fixed(100)}, nil)
	require.Positive(t, got.Refined.RidgeShare)
	testkit.AssertClose(t, want.Model, got.Model, 1e-6)
}
