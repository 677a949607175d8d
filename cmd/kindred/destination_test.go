package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOutputIsCheckedFirst(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("truth.json", 0o700))
	for _, line := range []string{"fit absent.csv -o truth.json", "report absent.json -o truth.json", smallStudy} {
		fail(t, line, exitFailure, "cannot write truth.json")
	}
	assert.NoFileExists(t, "target.npz")
}
