package stream

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/input/tabular"
)

func TestCancellationEndsAWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	silent, _ := io.Pipe()
	in := pipeSource(ctx, silent)
	defer in.Close()
	go cancel()
	require.ErrorIs(t, in.Unpack(tabular.NewBudget(0, 0)), context.Canceled)
}

func TestAPipeIsHeldToTheBudget(t *testing.T) {
	in := pipeSource(t.Context(), io.NopCloser(strings.NewReader(strings.Repeat("x", 1<<20))))
	defer in.Close()
	_, err := in.RandomAccess(tabular.NewBudget(1<<20, 0))
	require.ErrorContains(t, err, "the limit here is")
}
