package main

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/benchmarks/internal/studies"
)

func TestAUC(t *testing.T) {
	assert.Equal(t, 3.5/4, auc([]float64{-1, 2, 2, 3}, []float64{0, 0, 1, 1}))
}

func TestWindowEndsBeforeTheTestDay(t *testing.T) {
	table := studies.Table{Header: []string{"city", "date", "polluted", "x"}}
	for at, date := range []string{"2018-12-30", "2018-12-31", "2019-01-30", "2019-01-31"} {
		table.Rows = append(table.Rows, []string{beijing, date, fmt.Sprint(at + 1), "0"})
	}
	d, err := days(table, beijing, firstDay, -window, 0)
	require.NoError(t, err)
	assert.Equal(t, []float64{2, 3}, d.Y)
}
