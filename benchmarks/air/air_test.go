package main

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestScores(t *testing.T) {
	assert.Equal(t, 3.5/4, auc([]float64{-1, 2, 2, 3}, []float64{0, 0, 1, 1}))
	assert.InDelta(t, -math.Log(0.75*0.5)/2, logLoss([]float64{math.Log(3), 0}, []float64{1, 0}), 1e-15)
}

func TestWindowEndsBeforeTheTestDay(t *testing.T) {
	c := city{rows: map[string][]float64{"2018-12-30": {1, 0}, "2018-12-31": {2, 0}, "2019-01-30": {3, 0}, "2019-01-31": {4, 0}}}
	assert.Equal(t, []float64{2, 3}, c.days(firstDay.AddDate(0, 0, -window), firstDay).Y)
}
