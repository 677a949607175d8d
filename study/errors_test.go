package study_test

import (
	"io/fs"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/study"
)

func TestACallerCanTellErrorsApart(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("a.csv", []byte("y,--missing\n1,2\n3,x\n"), 0o600))
	_, err := study.Read(t.Context(), study.Spec{}, study.File("a.csv"))
	var fault *core.DataError
	require.ErrorAs(t, err, &fault)
	assert.Equal(t, []any{"a.csv", 2, "--missing"}, []any{fault.Dataset, fault.Row, fault.Column})
	require.ErrorContains(t, err, `column "--missing"`)

	_, err = study.Read(t.Context(), study.Spec{}, study.File("absent.csv"))
	require.ErrorIs(t, err, fs.ErrNotExist)

	_, err = study.Read(t.Context(), study.Spec{Target: "a"}, study.File("a.csv"))
	require.Error(t, err)
	assert.NotErrorAs(t, err, &fault, "settings that contradict each other are no fault of the data")
}
