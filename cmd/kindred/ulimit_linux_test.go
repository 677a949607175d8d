//go:build cgo && !race

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// asCommand is the variable with which the test binary is the command, given as its value.
const asCommand = "KINDRED_TEST_COMMAND"

func init() {
	if line := os.Getenv(asCommand); line != "" {
		os.Args = append(os.Args[:1], strings.Fields(line)...)
		main()
	}
}

// limited runs the command in a process of its own, under the shell's ulimit.
func limited(t *testing.T, ulimit, line string) outcome {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(ctx, "sh", "-c", "ulimit "+ulimit+` && exec "$0"`, self)
	cmd.Env = append(os.Environ(), asCommand+"="+line)
	text, _ := cmd.CombinedOutput() // the status tells
	return outcome{status: cmd.ProcessState.ExitCode(), stderr: string(text)}
}

func TestUnderAUlimitAFitRunsOrIsRefusedInOneLine(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(1, 2))
	for name, last := range map[string]int{"small.svm": 4, "wide.svm": 20_000_000} {
		var text strings.Builder
		for range 40 {
			x := rng.NormFloat64()
			fmt.Fprintf(&text, "%.2f 1:%.2f %d:%.2f\n", x+rng.NormFloat64(), x, last, rng.NormFloat64())
		}
		require.NoError(t, os.WriteFile(name, []byte(text.String()), 0o600))
	}
	for _, ulimit := range []string{"-v 1800000", "-v 2000000", "-v 2200000", "-d 250000", "-d 600000"} {
		for _, norm := range []string{"", " --shape 2x2"} {
			out := limited(t, ulimit, "fit small.svm -q -o model.json"+norm)
			assert.Equal(t, exitSuccess, out.status, "%s%s: %s", ulimit, norm, out.stderr)
		}
	}
	for ulimit, says := range map[string]string{"-v 600000": "out of memory", "-v 4000000": "the fit needs about", "-d 1000000": "the fit needs about"} {
		out := limited(t, ulimit, "fit wide.svm -q -o model.json")
		assert.Equal(t, exitFailure, out.status, ulimit)
		assert.Regexp(t, `^kindred: `+says+`.* GB .*the limit here is .*ulimit.*\n$`, out.stderr, ulimit)
	}
}
