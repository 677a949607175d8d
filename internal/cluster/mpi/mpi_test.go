//go:build mpi

package mpi

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMPIRefusesAMessageThatItCannotCount(t *testing.T) {
	size := int64(math.MaxInt32) + 1
	if size > math.MaxInt {
		t.Skip("no slice is that long here")
	}
	untouched := make([]byte, size) // so it takes no memory
	assert.ErrorContains(t, new(world).Send(1, untouched), "a message of 2147483648 bytes is more than MPI can send")
}

func TestMPIKnowsAForeignLauncher(t *testing.T) {
	for env, says := range map[string]string{
		"":                                  "",
		"OMPI_COMM_WORLD_SIZE=1":            "",
		"SLURM_NTASKS=8 SLURM_JOB_ID=5":     "", // a batch script
		"SLURM_STEP_NUM_TASKS=4 PMI_SIZE=1": "",
		"PMI_SIZE=4 OMPI_COMM_WORLD_SIZE=1": "",
		"OMPI_COMM_WORLD_SIZE=3":            "3 processes (OMPI_COMM_WORLD_SIZE)",
		"SLURM_STEP_NUM_TASKS=1 PMI_SIZE=2": "2 processes (PMI_SIZE)",
		"SLURM_STEP_NUM_TASKS=4":            "4 processes (SLURM_STEP_NUM_TASKS)",
	} {
		values := map[string]string{}
		for pair := range strings.FieldsSeq(env) {
			name, value, _ := strings.Cut(pair, "=")
			values[name] = value
		}
		if err := checkAlone(func(name string) string { return values[name] }); says == "" {
			assert.NoError(t, err, env)
		} else {
			assert.ErrorContains(t, err, says, env)
		}
	}
}

func TestMPIWaitsForItsLastWordsToBeRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // whose clock is simulated
		r, w, err := os.Pipe()
		require.NoError(t, err)
		_, err = w.WriteString("why")
		require.NoError(t, err)
		start := time.Now()
		drain(w)
		assert.Equal(t, 10*time.Second, time.Since(start), "it gives up on a stuck reader")

		time.AfterFunc(time.Second, func() { _, _ = r.Read(make([]byte, 3)) })
		start = time.Now()
		drain(w)
		assert.InDelta(t, 1, time.Since(start).Seconds(), 0.01)
		assert.NoError(t, errors.Join(r.Close(), w.Close()))
	})
}
