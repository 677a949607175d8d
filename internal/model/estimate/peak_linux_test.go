package estimate

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/openblas"
)

var large = flag.Bool("large", false, "also hold the memory estimate to larger fits, which take minutes")

// sized is a study whose memory is measured.
type sized struct {
	target, sources, rows, cols int // rows are those of each source
	family                      glm.Family
	shape                       core.Shape
	density                     float64 // of a sparse X, or else 0
	large                       bool
}

func (s sized) draw() (datasets []core.Dataset, o core.Options) {
	rng := rand.New(rand.NewPCG(1, 2))
	for k := range 1 + s.sources {
		n := s.rows
		if k == 0 {
			n = s.target
		}
		d := core.Dataset{X: s.features(rng, n), Y: make([]float64, n)}
		for i := range d.Y {
			y := rng.NormFloat64()
			for j := range min(s.cols, 200) {
				y += d.X.At(i, j) / float64(1+j)
			}
			d.Y[i] = map[glm.Family]float64{
				glm.Gaussian: y, glm.Binomial: (math.Copysign(1, y) + 1) / 2, glm.Cox: math.Exp(y), glm.Multinomial: min(math.Floor(math.Abs(y+2)), 4),
			}[s.family]
		}
		if s.family == glm.Cox {
			d.Events = slices.Repeat([]float64{1}, n)
		}
		datasets = append(datasets, d)
	}
	o = core.Options{Family: s.family, Threads: 2}
	if s.family == glm.Multinomial {
		o.Classes = []string{"a", "b", "c", "d", "e"}
	}
	return datasets, o
}

func (s sized) features(rng *rand.Rand, n int) mat.Matrix {
	if s.density == 0 {
		x := mat.NewDense(n, s.cols, nil)
		x.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, x)
		return x
	}
	starts, index, values := []int{0}, []int32{}, []float64{}
	for range n {
		for j := rng.ExpFloat64() / s.density; j < float64(s.cols); j += 1 + rng.ExpFloat64()/s.density {
			index, values = append(index, int32(j)), append(values, 1+rng.Float64())
		}
		starts = append(starts, len(index))
	}
	x, _ := core.NewCSR(n, s.cols, starts, index, values)
	return x
}

// The default fit runs in a process of its own, under the command's settings, and its resident peak is what a scheduler sees.
func TestTheEstimateIsNearTheResidentPeak(t *testing.T) {
	for name, s := range map[string]sized{
		"Gram":          {target: 500, sources: 2, rows: 500, cols: 900},
		"sources":       {target: 30, sources: 1000, rows: 30, cols: 20},
		"words":         {target: 200, sources: 4, rows: 500, cols: 20_000, density: 0.005, family: glm.Binomial},
		"times":         {target: 3000, sources: 2, rows: 20_000, cols: 4, family: glm.Cox},
		"rows":          {target: 100_000, sources: 2, rows: 100_000, cols: 4, large: true},
		"classes":       {target: 200, sources: 20, rows: 200, cols: 300, family: glm.Multinomial, large: true},
		"features":      {target: 100, sources: 4, rows: 100, cols: 10_000, large: true},
		"matrices":      {target: 200, sources: 4, rows: 400, cols: 400, shape: core.Shape{Rows: 20, Cols: 20}, large: true},
		"binomial":      {target: 2000, sources: 5, rows: 2000, cols: 1000, family: glm.Binomial, large: true},
		"target":        {target: 5000, sources: 2, rows: 1000, cols: 4000, large: true},
		"small_sources": {target: 30, sources: 1000, rows: 30, cols: 100, large: true},
		"wide_sources":  {target: 30, sources: 250, rows: 30, cols: 500, large: true},
	} {
		t.Run(name, func(t *testing.T) {
			if s.large && !*large || testing.Short() && name != "Gram" {
				t.Skip("it is slow")
			}
			if os.Getenv("MEASURED") == "" {
				cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-large", "-test.run", "^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
				cmd.Env = append(os.Environ(), "MEASURED=1")
				out, err := cmd.CombinedOutput()
				require.NoError(t, err, "%s", out)
				t.Logf("%s", regexp.MustCompile(`estimate .*`).Find(out))
				return
			}
			openblas.Own()
			memory.CollectLess()
			datasets, options := s.draw()
			memory.LimitGarbage()
			_, err := Fit(t.Context(), datasets[0], datasets[1:], s.shape, options)
			require.NoError(t, err)
			estimate, peak := residentBytes(datasets, s.shape, options), residentPeak(t)
			t.Logf("estimate %.0f MB, peak %.0f MB", estimate/1e6, peak/1e6)
			assert.True(t, estimate > 0.85*peak && estimate < 2*peak)
		})
	}
}

func residentPeak(t *testing.T) float64 {
	status, err := os.ReadFile("/proc/self/status")
	require.NoError(t, err)
	kilobytes, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	require.NoError(t, err)
	return 1024 * kilobytes
}
