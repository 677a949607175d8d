package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheCopyHasTheWorkingTree(t *testing.T) {
	to := filepath.Join(t.TempDir(), "copy")
	t.Chdir(t.TempDir())
	require.NoError(t, shell{}.run(t.Context(), "git init -q; mkdir a; touch a/kept gone; git add .; rm gone; touch 'a new' built; echo built >.gitignore"))
	require.NoError(t, os.MkdirAll(filepath.Join(to, "stale"), 0o700))
	require.NoError(t, copyTree(t.Context(), to))
	for name, want := range map[string]bool{"a/kept": true, "a new": true, "gone": false, "built": false, "stale": false} {
		_, err := os.Stat(filepath.Join(to, name))
		assert.Equal(t, want, err == nil, name)
	}
}
