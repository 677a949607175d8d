package setting

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var python = Arguments(map[string]string{"sample_id": "key", "ignore": "", "odd": "100%"})

func TestEachFrontEndHasItsOwnWords(t *testing.T) {
	t.Cleanup(func() { Use(nil) })
	for _, c := range []struct {
		format                  string
		args                    []any
		command, golang, python string
	}{
		{"give {keep-together}", nil, "give --keep-together", "give KeepTogether", "give keep_together"},
		{"{missing drop or mean}", nil, "--missing drop or mean", `Missing="drop" or "mean"`, `missing="drop" or "mean"`},
		{"{use a, b or c}", nil, "--use a, b or c", `Use="a", "b" or "c"`, `use="a", "b" or "c"`},
		{"{intervals 0.95}, {odd}", nil, "--intervals 0.95, --odd", "Intervals=0.95, Odd", "intervals=0.95, 100%"},
		{"{sample-id %s}, {na %q}", []any{"none", "?"}, `--sample-id none, --na "?"`, `SampleID="none", NA="?"`, `key="none", na="?"`},
		{"drop it[ with {ignore %d}] in %s", []any{3, "a"}, "drop it with --ignore 3 in a", "drop it with Ignore=3 in a", "drop it in a"},
		{"[use {ignore}|drop %s], 5%%", []any{"a"}, "use --ignore, 5%", "use Ignore, 5%", "drop a, 5%"},
		{"%[1]s in [0, 1] for {tau}", []any{"a"}, "a in [0, 1] for --tau", "a in [0, 1] for Tau", "a in [0, 1] for tau"},
		{"%s", []any{Name("time-order")}, "--time-order", "TimeOrder", "time_order"},
		{"%s {na}", []any{"--missing [{na}]"}, "--missing [{na}] --na", "--missing [{na}] NA", "--missing [{na}] na"},
	} {
		for v, want := range map[*Vocabulary]string{Flags: c.command, nil: c.golang, python: c.python} {
			Use(v)
			assert.Equal(t, want, Sprintf(c.format, c.args...))
		}
	}
}

func TestErrorsWrapAndConstantsWaitForTheFrontEnd(t *testing.T) {
	const errEarly = Error("give {target}")
	t.Cleanup(func() { Use(nil) })
	Use(Flags)
	err := Errorf("{group}: %w; %w", io.EOF, errEarly)
	require.EqualError(t, err, "--group: EOF; give --target")
	require.ErrorIs(t, err, io.EOF)
	assert.ErrorIs(t, err, errEarly)
}
