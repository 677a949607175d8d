package datafile

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCancellationEndsAWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	silent, _ := io.Pipe()
	f := &File{budget: NewBudget(0, 0), source: pipeSource(ctx, silent)}
	defer f.Close()
	go cancel()
	require.ErrorIs(t, f.readHeader(ctx), context.Canceled)
}

func TestAPipeIsHeldToTheBudget(t *testing.T) {
	f := &File{budget: NewBudget(1<<20, 0), source: pipeSource(t.Context(), io.NopCloser(strings.NewReader(zipStart+strings.Repeat("x", 1<<20))))}
	defer f.Close()
	require.ErrorContains(t, f.readHeader(t.Context()), "the limit here is")
}
