package model

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/prepare"
)

const (
	fullPreprocessing = `{"response":"y","weights":"w","offset":"o","group":"g","classes":["no","yes"],"named":true,` +
		`"categorical":[{"column":"c","levels":["u","v"]}],"missing":"mean","fill":[5,0.5]}`
	fullModel = `{"format_version":1,"family":"binomial","method":"tn","features":["a","c=v"],"coef":[1,2],"intercept":0.5,"has_offset":true,` +
		`"lambda":1,"lambda_q":1,"tau":1,"refinement":"none","objective":1,"optimality":0,"converged":true,"backend":"purego",` +
		`"datasets":[{"name":"t","rows":9,"coef":[1,2],"intercept":0}],"metadata":{"input":` + fullPreprocessing + `}}`
)

// FuzzModelAndRows loads a model, predicts rows with it, and expects the same after saving and loading it.
func FuzzModelAndRows(f *testing.F) {
	plain := strings.NewReplacer(fullPreprocessing, `{"response":"y","named":false,"missing":"drop"}`, `"has_offset":true`, `"has_offset":false`).Replace(fullModel)
	f.Add(fullModel, "a,c,o\n1,u,0\nNA,V,1\n2,new,\n")
	f.Add(plain, "1 1:2 2:NA\n0 1:1 7:1\n")
	f.Add(strings.Replace(plain, `"tau"`, `"shape":[2,1],"tau"`, 1), "A;c=v\n1,5;2\n")
	dir := f.TempDir()
	modelPath, rowsPath := filepath.Join(dir, "model.json"), filepath.Join(dir, "rows")
	f.Fuzz(func(t *testing.T, file, rows string) {
		require.NoError(t, os.WriteFile(modelPath, []byte(file), 0o600))
		model, err := Open(modelPath)
		if err != nil {
			require.ErrorContains(t, err, modelPath)
			return
		}
		require.NoError(t, model.Save(t.Context(), modelPath))
		again, err := Open(modelPath)
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(model.Preprocessing), fmt.Sprint(again.Preprocessing))

		for _, rows := range []string{rows, rowFor(t, model)} {
			require.NoError(t, os.WriteFile(rowsPath, []byte(rows), 0o600))
			want, wantErr := model.PredictFile(t.Context(), prepare.Query{Path: rowsPath}, Scale{})
			got, err := again.PredictFile(t.Context(), prepare.Query{Path: rowsPath}, Scale{})
			require.Equal(t, fmt.Sprint(want, wantErr), fmt.Sprint(got, err))
			if err != nil {
				require.ErrorContains(t, err, rowsPath)
			} else {
				require.NotEmpty(t, got.Values)
			}
		}
	})
}

// rowFor returns a file with the columns that the model asks for.
func rowFor(t *testing.T, m Model) string {
	t.Helper()
	header := slices.Concat(m.Features, []string{m.Preprocessing.Offset})
	row := slices.Repeat([]string{"1"}, len(header))
	for _, factor := range m.Preprocessing.Categorical {
		header, row = append(header, factor.Column), append(row, factor.Levels[0])
	}
	var text strings.Builder
	require.NoError(t, csv.NewWriter(&text).WriteAll([][]string{header, row}))
	return text.String()
}

func TestPreprocessingLayout(t *testing.T) {
	study, err := prepare.Read(t.Context(), prepare.Spec{
		Paths: testkit.WriteFiles(t, "all.csv", "y,w,o,g,a,c\nno,1,0,t,4,u\nyes,1,0,t,6,v\n"), Columns: prepare.Columns{Response: "y", Weights: "w", Offset: "o", Group: "g"}, Target: "t", Categorical: []string{"c"}, Family: glm.Binomial, Reading: prepare.Reading{Missing: prepare.MissingMean},
	})
	require.NoError(t, err)
	preprocessing, err := json.Marshal(study.Preprocessing)
	require.NoError(t, err)
	assert.JSONEq(t, fullPreprocessing, string(preprocessing))
}

func TestDamagedPreprocessing(t *testing.T) {
	for _, c := range [][2]string{
		{fullPreprocessing, `null`}, {`"named":true,`, ``}, {`"response":"y"`, `"response":null`},
		{`[5,0.5]`, `[null,0.5]`}, {`,"fill":[5,0.5]`, ``}, {`"mean"`, `"median"`},
		{`"no"`, `null`}, {`"no"`, `"yes"`}, {`"binomial"`, `"poisson"`},
		{`["u","v"]`, `[]`}, {`"u"`, `null`}, {`"u"`, `"v"`}, {`"column":"c"`, `"column":"d"`},
		{`"has_offset":true`, `"has_offset":false`},
	} {
		_, err := Decode([]byte(strings.Replace(fullModel, c[0], c[1], 1)))
		assert.ErrorContains(t, err, "damaged: metadata.input", c)
	}
}
