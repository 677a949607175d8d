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
	f := &File{source: pipeSource(ctx, silent)}
	defer f.Close()
	go cancel()
	require.ErrorIs(t, f.readHeader(ctx, Options{}, NewBudget(0, 0)), context.Canceled)
}

func TestAPipeIsHeldToTheBudget(t *testing.T) {
	f := &File{source: pipeSource(t.Context(), io.NopCloser(strings.NewReader(string(zipStart)+strings.Repeat("x", 1<<20))))}
	defer f.Close()
	require.ErrorContains(t, f.readHeader(t.Context(), Options{}, NewBudget(1<<20, 0)), "the limit here is")
}
