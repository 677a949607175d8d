package problem

import (
	"context"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type twoFoldsQuestion struct{}

func (twoFoldsQuestion) Answer(context.Context, *Host, *Data) (any, error) {
	return []*Data{{Size: 1}, {Size: 2}}, nil
}

type sizeQuestion struct{}

func (sizeQuestion) Answer(_ context.Context, _ *Host, d *Data) (any, error) { return d.Size, nil }

func TestAHostDropsOnlyTheFoldsThatAreGarbage(t *testing.T) {
	var host Host
	to := &Placeholder{Send: func(r Request) (any, error) { return host.Serve(t.Context(), r) }}
	folds, err := AskRemote[[]*Data](&Data{Remote: &Remote{to: to}}, twoFoldsQuestion{})
	require.NoError(t, err)
	dropped := folds[0].Remote.fold.Handle
	require.NotNil(t, host.Kept(dropped))

	folds[0] = nil
	require.EventuallyWithT(t, func(t *assert.CollectT) {
		runtime.GC()
		size, err := AskRemote[float64](folds[1], sizeQuestion{})
		require.NoError(t, err)
		assert.Equal(t, 2.0, size)
		assert.Nil(t, host.Kept(dropped))
	}, time.Minute, time.Millisecond)
}
