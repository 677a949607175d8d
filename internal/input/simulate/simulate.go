// Package simulate draws studies with a known truth from the paper's designs.
package simulate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Config names a design and its sizes. A size of zero means the paper's value.
type Config struct {
	Design string
	Seed   uint64

	// Family, if it is glm.Cox or glm.Multinomial, replaces the design's own.
	Family glm.Family

	Features, TargetRows, SourceRows int

	// Shape takes the place of Features in the low-rank designs.
	Shape core.Shape

	// Useful and Harmful count the sources of each kind. None asks for no source
	// of that kind.
	Useful, Harmful int
}

// None is the Config.Useful or Config.Harmful that asks for no source of that kind.
const None = -1

// Replicate is one draw from a design: the data, and the truth that a fit should recover.
type Replicate struct {
	Target  core.Dataset
	Sources []core.Dataset // the useful ones first
	Family  glm.Family
	Shape   core.Shape // zero for vectors
	Coef    []float64  // the target's coefficients; for glm.Multinomial class 0's, then class 1's and so on
	Useful  []bool     // one for each source
}

// A design generates the parts of a study.
type design interface {
	// sizes returns the paper's sizes.
	sizes() Config
	// coefficients returns θ_k for the target and then for each source.
	coefficients(rng *rand.Rand, c Config, useful []bool) [][]float64
	// classCoefficients is coefficients for a multinomial response: each θ_k has one class's after another's.
	classCoefficients(rng *rand.Rand, c Config, useful []bool) [][]float64
	covariates(rng *rand.Rand, rows, features int) *mat.Dense
	family() glm.Family
}

var designs = map[string]design{
	"ho-s": sparseDesign{},
	"ho-d": sparseDesign{denseContrast: true},
	"he-s": sparseDesign{heterogeneous: true},
	"he-d": sparseDesign{heterogeneous: true, denseContrast: true},

	"trace-linear": traceDesign{glm.Gaussian},
	"trace-logit":  traceDesign{glm.Binomial},
}

// Designs returns the designs' names, sorted.
func Designs() []string { return slices.Sorted(maps.Keys(designs)) }

// Draw returns a study. The same Config gives the same study at any number of threads.
func Draw(config Config) (*Replicate, error) {
	d, config, err := config.resolve()
	if err != nil {
		return nil, err
	}
	useful := make([]bool, config.Useful+config.Harmful)
	for k := range config.Useful {
		useful[k] = true
	}
	draw := d.coefficients
	if config.Family == glm.Multinomial {
		draw = d.classCoefficients
	}
	coefs := draw(stream(config.Seed, 0), config, useful)

	datasets := make([]core.Dataset, len(coefs))
	err = parallel.NewPool(0).Each(context.Background(), len(coefs), func(k int) error {
		rows, name := config.SourceRows, fmt.Sprintf("source%02d", k)
		if k == 0 {
			rows, name = config.TargetRows, "target"
		}
		rng := stream(config.Seed, k+1)
		datasets[k] = respond(rng, config.Family, d.covariates(rng, rows, config.Features), coefs[k])
		datasets[k].Name = name
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &Replicate{Target: datasets[0], Sources: datasets[1:], Family: config.Family, Shape: config.Shape, Coef: coefs[0], Useful: useful}, nil
}

// resolve finds the design and fills in the sizes that were left at zero.
func (c Config) resolve() (design, Config, error) {
	d, ok := designs[c.Design]
	if !ok {
		return nil, c, fmt.Errorf("unknown design %q: the designs are %s", c.Design, strings.Join(Designs(), ", "))
	}
	if min(c.Features, c.Shape.Rows, c.Shape.Cols, c.TargetRows, c.SourceRows) < 0 || min(c.Useful, c.Harmful) < None {
		return nil, c, errors.New("a design's sizes cannot be negative")
	}
	if c.Family = cmp.Or(c.Family, d.family()); c.Family != d.family() && c.Family != glm.Cox && c.Family != glm.Multinomial {
		return nil, c, fmt.Errorf("%s has no %s variant", c.Design, c.Family)
	}
	paper := d.sizes()
	if paper.Features == 0 && c.Features != 0 {
		return nil, c, fmt.Errorf("the samples of %s are matrices: give their shape instead of a number of features", c.Design)
	}
	if paper.Features != 0 && c.Shape != (core.Shape{}) {
		return nil, c, fmt.Errorf("the samples of %s are vectors, and have no shape", c.Design)
	}
	c.Shape = cmp.Or(c.Shape, paper.Shape)
	c.Features = cmp.Or(c.Features, paper.Features, min(c.Shape.Rows, math.MaxInt32)*min(c.Shape.Cols, math.MaxInt32))
	c.TargetRows = cmp.Or(c.TargetRows, paper.TargetRows)
	c.SourceRows = cmp.Or(c.SourceRows, paper.SourceRows)
	c.Useful = max(cmp.Or(c.Useful, paper.Useful), 0)
	c.Harmful = max(cmp.Or(c.Harmful, paper.Harmful), 0)
	return d, c, nil
}

// Values returns the number of values that Draw would allocate, or an error if
// Draw would refuse c. The number is capped, so that it can be counted in bytes.
func (c Config) Values() (int, error) {
	const beyondAnyMachine = math.MaxInt >> 7
	_, c, err := c.resolve()
	sources := float64(c.Useful) + float64(c.Harmful)
	values := (float64(c.TargetRows) + sources*(float64(c.SourceRows)+1)) * (float64(c.Features) + 1)
	return int(min(values, beyondAnyMachine)), err
}

// stream returns the seed's i-th generator. Each dataset has its own, so that
// they can be drawn in any order.
func stream(seed uint64, i int) *rand.Rand {
	const goldenRatio = 0x9e3779b97f4a7c15 // spreads consecutive i over all 64 bits
	return rand.New(rand.NewPCG(seed, uint64(i+1)*goldenRatio))
}
