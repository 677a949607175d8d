package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/benchmarks/internal/studies"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// A lookalike simulates a kind of real data that the suite lacks. It returns datasets with a gaussian response, the target first.
type lookalike func(rng *rand.Rand) ([]core.Dataset, error)

// lookalikeCase is case real for a lookalike. The binomial response is whether the gaussian one is above the target's mean.
func lookalikeCase(what string, draw lookalike, family glm.Family) func(*bench, context.Context) error {
	return func(b *bench, ctx context.Context) error {
		data, err := draw(rand.New(rand.NewPCG(seed, 0)))
		if err != nil {
			return err
		}
		if mean := stat.Mean(data[0].Y, nil); family == glm.Binomial {
			for _, d := range data {
				for i, y := range d.Y {
					d.Y[i] = max(0, math.Copysign(1, y-mean))
				}
			}
		}
		_, features := data[0].X.Dims()
		name := fmt.Sprintf("%s, %s, %d sources, %d features", what, family, len(data)-1, features)
		_, _, err = b.race(ctx, studies.Task{Name: name, Family: family, Target: data[0], Sources: data[1:]})
		return err
	}
}

// bagsOfWords has 40 sources of 100 rows, all with a corpus's signal.
func bagsOfWords(rng *rand.Rand) ([]core.Dataset, error) {
	c, data := corpus{features: 3000, rows: 100}, make([]core.Dataset, 41)
	for k := range data {
		start, index := []int{0}, []int32{}
		for range c.rows {
			words := c.fill(rng, nil)
			for _, word := range words {
				index = append(index, int32(word-1))
			}
			start, data[k].Y = append(start, len(index)), append(data[k].Y, effect(words)+rng.NormFloat64())
		}
		ones := make([]float64, len(index))
		floats.AddConst(1, ones)
		x, err := core.NewCSR(c.rows, c.features, start, index, ones)
		if err != nil {
			return nil, err
		}
		data[k].X = x
	}
	return data, nil
}

// spectra are absorbances at 500 wavelengths, of mixtures of 25 substances with a few broad peaks each, over a sloping
// baseline. The response is one substance's concentration. Each dataset's instrument shifts the wavelengths a little.
func spectra(rng *rand.Rand) ([]core.Dataset, error) {
	const wavelengths, substances, peaksEach, noise = 500, 25, 3, 0.002
	type peak struct{ centre, width, height float64 }
	peaks := make([]peak, substances*peaksEach)
	for at := range peaks {
		peaks[at] = peak{wavelengths * rng.Float64(), 8 + 40*rng.Float64(), rng.Float64()}
	}
	var data []core.Dataset
	for _, rows := range []int{100, 300, 250, 200, 150, 100} {
		shift, pure := rng.NormFloat64()/2, mat.NewDense(substances, wavelengths, nil)
		for at, p := range peaks {
			for j := range wavelengths {
				z := (float64(j) + shift - p.centre) / p.width
				pure.RawRowView(at / peaksEach)[j] += p.height * math.Exp(-z*z/2)
			}
		}
		x, y := mat.NewDense(rows, wavelengths, nil), make([]float64, rows)
		for i := range rows {
			row, level, slope := x.RawRowView(i), rng.NormFloat64(), rng.NormFloat64()
			for j := range row {
				row[j] = level + slope*float64(j)/wavelengths + noise*rng.NormFloat64()
			}
			for s := range substances {
				concentration := rng.Float64()
				floats.AddScaled(row, concentration, pure.RawRowView(s))
				if s == 0 {
					y[i] = concentration + 0.05*rng.NormFloat64()
				}
			}
		}
		data = append(data, core.Dataset{X: x, Y: y})
	}
	return data, nil
}
