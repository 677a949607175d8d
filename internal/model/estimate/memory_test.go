package estimate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

func TestOnlyWhatTakesPartIsCounted(t *testing.T) {
	x := mat.NewDense(200, 100, nil)
	datasets := []core.Dataset{{X: x}, {X: x, Name: "a"}, {X: x, Name: "b"}}
	bytes := func(count int, o core.Options) float64 { return workingBytes(datasets[:count], core.Shape{}, o) }
	assert.InDelta(t, bytes(2, core.Options{}), bytes(3, core.Options{Use: []string{"b"}}), 0)
	assert.Less(t, bytes(3, core.Options{Refine: core.RefineReweight}), bytes(3, core.Options{}))
	one := core.Fixed(1)
	assert.Less(t, bytes(3, core.Options{Lambda: one, LambdaQ: one, Tau: one}), bytes(3, core.Options{Lambda: one})/2)
}

func TestAFitWithoutRoomIsRefused(t *testing.T) {
	datasets := []core.Dataset{{X: mat.NewDense(2, 1_000_000, nil)}}
	require.NoError(t, CheckMemory(datasets, core.Shape{}, core.Options{}))
	assert.Regexp(t, `^the fit needs about 2\.\d+e\+04 GB of memory, and the limit here is `, CheckMemory(datasets, core.Shape{}, core.Options{Intervals: 0.9}).Error())
}
