package estimate

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/openblas"
)

// CheckMemory returns an error if a fit of the datasets, the target first, would exceed the memory limit. Otherwise it has
// OpenBLAS's buffers leave room for the fit. What else the process holds is its own affair.
func CheckMemory(datasets []core.Dataset, shape core.Shape, o core.Options) error {
	if need, limit := int64(residentBytes(datasets, shape, o)), tabular.MemoryLimit(); need > limit {
		return tabular.MemoryError("the fit needs about", need, limit)
	}
	openblas.Leave(int64(2 * workingBytes(datasets, shape, o))) // half is for garbage
	return nil
}

// residentBytes estimates the peak size of a process that holds the data and fits them.
func residentBytes(datasets []core.Dataset, shape core.Shape, o core.Options) float64 {
	const (
		program = 30e6 // its code, the runtime's tables, and OpenBLAS's buffers
		slack   = 1.1  // free pages that Go has yet to use again
	)
	var data float64
	for _, d := range datasets {
		n, _, stored := sizeOf(d.X)
		if _, sparse := d.X.(*core.CSR); sparse {
			stored *= 1.5
		}
		data += 8 * (stored + 4*n) // with the response and each row's place in its file
	}
	return program + slack*memory.Resident(data+workingBytes(datasets, shape, o))
}

// workingBytes estimates the most that a fit holds besides its data, of which the first is the target's.
// The counts are in 8-byte words, and those that no comment derives were measured. It leaves out what
// grows with the number of non-zero coefficients, which is not known beforehand.
func workingBytes(datasets []core.Dataset, shape core.Shape, o core.Options) float64 {
	datasets = append(datasets[:1:1], slices.DeleteFunc(slices.Clone(datasets[1:]), func(d core.Dataset) bool {
		return o.Method == core.MethodTarget || o.Use != nil && !slices.Contains(o.Use, d.Name)
	})...)
	targetRows, p, _ := sizeOf(datasets[0].X)
	folds := min(float64(foldsOf(datasets, o)), targetRows)
	predictors := float64(max(len(o.Classes), 1))
	words := predictors * (9*p + (12*folds+30)*targetRows*min(folds, 1)) // names, scales and the model; folds and scores
	if o.Intervals > 0 {
		words += 3 * p * p
	}
	if folds > 0 && o.Lambda == (core.Param{}) && cmp.Or(o.Refine, core.RefineAuto) == core.RefineAuto || o.Refine == core.RefineBlend {
		_, sparse := datasets[0].X.(*core.CSR)
		words += blendWords(targetRows, p, predictors, float64(len(datasets)), sparse)
	}
	for k, d := range datasets {
		n, _, stored := sizeOf(d.X)
		words += predictors * (3*p + 2*n + 300*folds) // moments; weights and offsets; every candidate's fits
		if families.Of(o.Family).HasEvents {
			words += 12 * (folds + 1) * n // risk sets
		}
		_, sparse := d.X.(*core.CSR)
		if sparse {
			words += 1.5 * stored // by columns
		}
		words += Norm(shape).WorkingBytes(problem.Footprint{
			Rows: n, Columns: p, Stored: stored, Predictors: predictors, Sparse: sparse, Squared: families.Of(o.Family).IsQuadratic, Target: k == 0, Folds: folds,
		}) / 8
	}
	return 8 * words
}

// blendWords returns what a blend holds: the target's bases, the sources' fit, and the projection's metric.
func blendWords(targetRows, p, predictors, datasets float64, sparse bool) float64 {
	features, projected := predictors*p, min(p, 2000)
	sources := 40 * min(datasets*features, 1<<20) // for conjugate gradients
	if features <= 200 {
		sources = datasets * features * (3*features + 60)
	}
	bases := 10*predictors*targetRows*(min(datasets, 32)+min(targetRows, features, 128)) + 6*datasets*datasets
	metric := projected * projected
	if !sparse { // a few datasets' parts of it at a time
		metric += min(datasets*metric, max(2*metric, 1<<23))
	}
	return bases + max(sources, metric)
}

// foldsOf returns the number of folds, which is 0 if the options leave nothing to validate.
func foldsOf(datasets []core.Dataset, o core.Options) int {
	open := func(p core.Param) bool { return p == core.Param{} }
	tuned := open(o.Lambda) || slices.ContainsFunc(datasets[1:], func(d core.Dataset) bool {
		return open(o.Tau) || open(o.LambdaQ) && open(d.LambdaQ)
	})
	if tuned || o.Intervals > 0 || cmp.Or(o.Refine, core.RefineNone) != core.RefineNone || cmp.Or(o.Method, core.MethodTN) != core.MethodTN {
		return cmp.Or(o.Folds, 5)
	}
	return 0
}

// sizeOf returns the rows and entries of x that are in this process, and its columns.
func sizeOf(x mat.Matrix) (rows, cols, stored float64) {
	if x == nil {
		return 0, 0, 0
	}
	n, p := x.Dims()
	if x, sparse := x.(*core.CSR); sparse {
		for i := range n {
			index, _ := x.RawRow(i)
			stored += float64(len(index))
		}
		return float64(n), float64(p), stored
	}
	return float64(n), float64(p), float64(n) * float64(p)
}
