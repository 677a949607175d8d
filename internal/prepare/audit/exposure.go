package audit

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

// CheckOffset finds a poisson offset that is an exposure, and not its logarithm, by comparing the models
// without features. It returns an error if the offset makes nonsense of the counts, unless the checks only report.
func (d *Dataset) CheckOffset() *core.DataError {
	const (
		absurd      = 10 // times the deviance without an offset
		significant = 20 // a fall in deviance, in units of its mean
	)
	low, high := math.Inf(1), math.Inf(-1)
	logs := make([]float64, len(d.Offset))
	for i, o := range d.Offset {
		if d.Weight[i] > 0 {
			low, high, logs[i] = min(low, o), max(high, o), math.Log(o)
		}
	}
	if !families.Of(d.Family).IsCount || low < 0 || !(low < high) {
		return nil
	}
	given, logged, none := d.nullDeviance(d.Offset), d.nullDeviance(logs), d.nullDeviance(make([]float64, len(logs)))
	// The counts' own spread justifies an offset of some ±10 at most.
	switch margin := significant * max(1, logged/floats.Sum(d.Weight)); {
	case given > absurd*none && high-low > absurd, given > 2*none && logged < none-margin:
		finding := core.DataError{Column: "offset", Err: fmt.Errorf(
			"the offset runs from %.4g to %.4g, and is added to the logarithm of the mean, so %s: if it is an exposure, give its log instead",
			low, high, d.outcome("it was refused", "it may spoil the fit"))}
		if !d.ReportOnly {
			return &finding
		}
		d.report(absurdExposure, finding)
	case logged < min(given, none)-margin:
		d.report(exposure, core.DataError{Column: "offset", Err: errors.New(
			"the offset's log fits the counts much better than the offset, which was used as given: if it is an exposure, give its log instead")})
	}
	return nil
}

// nullDeviance returns the poisson deviance of the model with only an intercept and the offset.
func (d *Dataset) nullDeviance(offset []float64) (deviance float64) {
	terms := make([]float64, len(offset))
	for i, w := range d.Weight {
		terms[i] = offset[i] + math.Log(w)
	}
	intercept := math.Log(floats.Dot(d.Weight, d.Y)) - floats.LogSumExp(terms)
	for i, w := range d.Weight {
		if w > 0 {
			deviance += w * glm.Poisson.Deviance(d.Y[i], max(offset[i]+intercept, -math.MaxFloat32))
		}
	}
	return deviance
}
