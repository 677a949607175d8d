package core_test

import (
	"encoding/json"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

const bareFile = `{"format_version": 1, "family": "gaussian", "features": ["a", "b"], "coef": {"index": [1], "value": [2]}, "intercept": 1,
	"datasets": [{"name": "t", "rows": 8, "coef": {"index": [], "value": []}, "intercept": 0}]}`

var matrixFile = strings.Replace(file, `"tau"`, `"shape": [1, 2], "rank": 1, "singular_values": [0.1], "left": [[1]], "right": [[1, 0]], "tau"`, 1)

func FuzzModelFile(f *testing.F) {
	for _, seed := range []string{file, bareFile, matrixFile, coxFile, multinomialFile} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var m core.Model
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := m.UnmarshalJSON(data)
		runtime.ReadMemStats(&after)
		require.Less(t, int(after.TotalAlloc-before.TotalAlloc), 8<<20+4096*len(data), "bytes allocated")
		if err != nil {
			require.Zero(t, m)
			return
		}
		for _, d := range m.Datasets {
			require.Len(t, d.Classes, len(m.Classes))
			if d.Classes != nil {
				d.Coef = d.Classes[0].Coef
			}
			require.Len(t, d.Coef, len(m.Features))
		}
		first, offset := core.Class{Coef: m.Coef, Intercept: m.Intercept}, []float64{0}
		if m.Classes != nil {
			first, offset = m.Classes[0], nil
		}
		x := mat.NewDense(1, len(m.Features), nil)
		x.Set(0, 0, 1)
		if eta, err := m.LinearPredictors(x, offset); err != nil {
			require.ErrorContains(t, err, "overflows")
		} else {
			require.Equal(t, first.Coef[0]+first.Intercept, eta.At(0, 0))
		}

		// Saving respaces the metadata, and leaves out what is empty.
		for key, value := range m.Metadata {
			m.Metadata[key], err = json.Marshal(value)
			require.NoError(t, err)
		}
		if len(m.Metadata) == 0 {
			m.Metadata = nil
		}
		if len(m.Warnings) == 0 {
			m.Warnings = nil
		}
		if m.Options != nil && len(m.Options.Classes) == 0 {
			m.Options.Classes = nil
		}
		if m.Validation != nil && len(m.Validation.RiskGroups) == 0 {
			m.Validation.RiskGroups = nil
		}
		roundTrip(t, m)
	})
}

func TestNoFieldIsReadAsZero(t *testing.T) {
	optional := []string{
		`"method":`, `"left_out":`, `"no counts"`, `"validation":`, `"intervals":`, `"warnings":`,
		`"concordance":`, `0.75`, `"risk_groups":`, `"confusion":`,
	}
	for _, text := range []string{matrixFile, coxFile, multinomialFile} {
		body, _, _ := strings.Cut(text, `"metadata"`)
		for _, at := range regexp.MustCompile(`"[^"]*":?|true|false|-?\d[\d.e-]*`).FindAllStringIndex(body, -1) {
			token, replacement := body[at[0]:at[1]], "null"
			if slices.Contains(optional, token) {
				continue
			} else if strings.HasSuffix(token, ":") {
				replacement = `"other":`
			}
			damaged := text[:at[0]] + replacement + text[at[1]:]
			require.True(t, json.Valid([]byte(damaged)))
			assert.Error(t, json.Unmarshal([]byte(damaged), new(core.Model)), "%s at %d", token, at[0])
		}
	}
}

func TestABareModelSaysWhatItLacks(t *testing.T) {
	var m core.Model
	require.NoError(t, json.Unmarshal([]byte(bareFile), &m))
	require.Len(t, m.Warnings, 1)
	assert.Contains(t, m.Warnings[0], "lacks method, has_offset, lambda,")
}

func TestASmallFileCannotFillTheMemory(t *testing.T) {
	const source = `{"name":"","rows":1,"selected":true,"distance":0,"coef":{"index":[],"value":[]},"intercept":0},`
	text := strings.NewReplacer(`"a",`, strings.Repeat(`"",`, 100_000), `"datasets": [`, `"datasets": [`+strings.Repeat(source, 5000)).Replace(bareFile)
	require.ErrorContains(t, json.Unmarshal([]byte(text), new(core.Model)), "5001 datasets of 100001 features pass the limit")
}
