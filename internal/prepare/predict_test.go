package prepare

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
)

// handModel predicts 100 + 10·first + second.
func handModel(recipe Recipe, first, second string) Model {
	coef := []float64{10, 1}
	return Model{Recipe: recipe, Model: &core.Model{
		Features: []string{first, second}, Coef: coef, Intercept: 100, HasOffset: recipe.Offset != "",
		Datasets: []core.DatasetFit{{Name: "t", Coef: coef}},
	}}
}

func TestPredictFile(t *testing.T) {
	named := handModel(Recipe{Named: true, Response: "y"}, "a", "Y")
	positional := handModel(Recipe{}, "x1", "x2")
	filling := handModel(Recipe{Named: true, Offset: "o", Missing: MissingMean, Fill: []float64{5, 7}}, "a", "b")
	const gappy = "a,b,o\n1,NA,1000\n1,2,NA\n1,2,0\n"
	for _, c := range []struct {
		model         Model
		missing       Missing
		content, want string
	}{
		{named, "", "note,Y,y,A\nhello,2,NA,1\n", "[112]"},
		{named, "", "a,y\n1,2\n", `no column is named "Y"`},
		{named, "", "0 1:1 2:2\n", "its features have no names"},
		{named, "", "a,Y\n1,\n", `column "Y": 1 missing value`},
		{named, MissingDrop, "a,Y\n1,\n2,3\n", "[NaN 123]"},
		{named, MissingMean, "a,Y\n1,\n", "needs a model that was fitted with --missing mean"},
		{positional, "", "0 1:1 9:5\n0 3:1\n2:3\n", "[110 100 103]"},
		{positional, "", "0 1:1\n", "[110]"},
		{positional, "", "x2,x1\n2,1\n", "[112]"},
		{positional, "", archive(t, []int{2, 2}), "[112 134]"},
		{positional, "", archive(t, []int{2, 3}), "it has 3 features, but the model has 2"},
		{filling, "", gappy, "[1117 NaN 112]"},
		{filling, MissingRefuse, gappy, "the first of 2 missing values"},
		{filling, "", "a,b\n1,2\n", `no column is named "o"`},
		{filling, "", "a,b,o\n1,2,inf\n", `row 1 (line 2), column "o": +Inf`},
	} {
		path := writeFiles(t, "new", c.content)[0]
		require.NoError(t, c.model.Save(t.Context(), "model.json"))
		model, err := ReadModel("model.json")
		require.NoError(t, err)
		prediction, err := model.PredictFile(t.Context(), Query{Path: path, Reading: Reading{Missing: c.missing}})
		if strings.HasPrefix(c.want, "[") {
			require.NoError(t, err)
			assert.Equal(t, c.want, fmt.Sprint(prediction.Values))
		} else {
			require.ErrorContains(t, err, c.want)
		}
	}
}

func TestBadModelFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, handModel(Recipe{Fill: []float64{5, 7}}, "a", "b").Save(t.Context(), "model.json"))
	data, err := os.ReadFile("model.json")
	require.NoError(t, err)
	good := string(data)
	for want, content := range map[string]string{
		"truncated":           good[:len(good)/2],
		"newer":               strings.Replace(good, `"format_version":1`, `"format_version":2`, 1),
		"damaged":             strings.Replace(good, "[5,7]", "[5]", 1),
		"not a model file":    clean,
		"not a kindred model": "null",
	} {
		_, err := ReadModel(writeFiles(t, "model.json", content)[0])
		require.ErrorContains(t, err, want)
	}
}
