package testkit

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/npz"
)

// WriteFiles writes pairs of name and content into a new working directory, and
// returns the names.
func WriteFiles(t *testing.T, files ...string) (paths []string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		require.NoError(t, os.WriteFile(files[i], []byte(files[i+1]), 0o600))
		paths = append(paths, files[i])
	}
	return paths
}

// Archive returns an .npz whose X has that shape and counts from 1, with the other arrays.
func Archive(t *testing.T, shape []int, others ...npz.Entry) string {
	t.Helper()
	x := npz.Entry{Name: "X", Shape: shape}
	for i := range (&npz.Array{Shape: shape}).Len() {
		x.Values = append(x.Values, float64(i+1))
	}
	var data bytes.Buffer
	require.NoError(t, npz.Write(&data, append([]npz.Entry{x}, others...)...))
	return data.String()
}

// AssertWarning checks that there is just one warning, with that text; or none, if the text is empty.
func AssertWarning(t *testing.T, want string, warnings []string) {
	t.Helper()
	if want == "" {
		assert.Empty(t, warnings)
	} else if assert.Len(t, warnings, 1, want) {
		assert.Contains(t, warnings[0], want)
	}
}

// Encoded returns text in the named encoding.
func Encoded(t *testing.T, name, text string) string {
	t.Helper()
	encoding, err := lines.Encoding(name)
	require.NoError(t, err)
	text, err = encoding.NewEncoder().String(text)
	require.NoError(t, err)
	return text
}
