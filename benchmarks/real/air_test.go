package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAUC(t *testing.T) {
	assert.Equal(t, 3.5/4, auc([]float64{-1, 2, 2, 3}, []float64{0, 0, 1, 1}))
}

func TestWindowEndsBeforeTheTestDay(t *testing.T) {
	c := city{rows: map[string][]float64{"2018-12-30": {1, 0}, "2018-12-31": {2, 0}, "2019-01-30": {3, 0}, "2019-01-31": {4, 0}}}
	assert.Equal(t, []float64{2, 3}, c.days(firstDay.AddDate(0, 0, -window), firstDay).Y)
}
