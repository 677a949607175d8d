package model

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/setting"
)

func init() { setting.Use(setting.Flags) }

// handModel predicts 100 + 10·first + second.
func handModel(preprocessing prepare.Preprocessing, first, second string) Model {
	coef := []float64{10, 1}
	return Model{Preprocessing: preprocessing, Model: &core.Model{
		Features: []string{first, second}, Coef: coef, Intercept: 100, HasOffset: preprocessing.Offset != "",
		Datasets: []core.DatasetFit{{Name: "t", Coef: coef}},
	}}
}

func TestPredictFile(t *testing.T) {
	named := handModel(prepare.Preprocessing{Named: true, Columns: prepare.Columns{Response: "y"}}, "a", "Y")
	positional := handModel(prepare.Preprocessing{}, "x1", "x2")
	filling := handModel(prepare.Preprocessing{Named: true, Columns: prepare.Columns{Offset: "o"}, Missing: prepare.MissingMean, Fill: []float64{5, 7}}, "a", "b")
	const gappy = "a,b,o\n1,NA,1000\n1,2,NA\n1,2,0\n"
	for _, c := range []struct {
		model         Model
		missing       prepare.Missing
		content, want string
	}{
		{named, "", "note,Y,y,A\nhello,2,NA,1\n", "[112]"},
		{named, "", "a,y\n1,2\n", `no column is named "Y"`},
		{named, "", "0 1:1 2:2\n", "its features have no names"},
		{named, "", "a,Y\n1,\n", `column "Y": 1 missing value`},
		{named, prepare.MissingDrop, "a,Y\n1,\n2,3\n", "[NaN 123]"},
		{named, prepare.MissingMean, "a,Y\n1,\n", "needs a model that was fitted with --missing mean"},
		{positional, "", "0 1:1 9:5\n0 3:1\n2:3\n", "[110 100 103]"},
		{positional, "", "0 1:1\n", "[110]"},
		{positional, "", "x2,x1\n2,1\n", "[112]"},
		{positional, "", testkit.Archive(t, []int{2, 2}), "[112 134]"},
		{positional, "", testkit.Archive(t, []int{2, 3}), "it has 3 features, but the model has 2"},
		{filling, "", gappy, "[1117 NaN 112]"},
		{filling, prepare.MissingRefuse, gappy, "the first of 2 missing values"},
		{filling, "", "a,b\n1,2\n", `no column is named "o"`},
		{filling, "", "a,b,o\n1,2,inf\n", `row 1 (line 2), column "o": +Inf`},
	} {
		path := testkit.WriteFiles(t, "new", c.content)[0]
		save(t, c.model)
		model, err := Open("model.json")
		require.NoError(t, err)
		prediction, err := model.PredictFile(t.Context(), prepare.Query{Path: path, Reading: prepare.Reading{Missing: c.missing}}, Scale{})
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
	save(t, handModel(prepare.Preprocessing{Fill: []float64{5, 7}}, "a", "b"))
	data, err := os.ReadFile("model.json")
	require.NoError(t, err)
	good := string(data)
	for want, content := range map[string]string{
		"truncated":           good[:len(good)/2],
		"newer":               strings.Replace(good, `"format_version":1`, `"format_version":3`, 1),
		"damaged":             strings.Replace(good, "[5,7]", "[5]", 1),
		"not a model file":    "y,a\n1,2\n",
		"not a kindred model": "null",
	} {
		_, err := Open(testkit.WriteFiles(t, "model.json", content)[0])
		require.ErrorContains(t, err, want)
	}
}

func TestANewLevelIsAMissingValue(t *testing.T) {
	coef := []float64{1, 10, 100}
	model := Model{
		Model:         &core.Model{Features: []string{"town=Bern", "town=Oslo", "town=Rome"}, Coef: coef, Datasets: []core.DatasetFit{{Name: "t", Coef: coef}}},
		Preprocessing: prepare.Preprocessing{Named: true, Categorical: []prepare.Factor{{Column: "town", Levels: []string{"Bern", "Oslo", "Rome"}}}, Fill: []float64{0.5, 0.5, 0}},
	}
	path := testkit.WriteFiles(t, "new.csv", "A title\nn,Town\n1,ROME\n2,Olso\n3,Bern\n")[0]
	_, err := model.PredictFile(t.Context(), prepare.Query{Path: path}, Scale{})
	require.ErrorContains(t, err, `row 2 (line 4), column "Town": no level is named "Olso" (nearest: "Oslo"`)
	for missing, want := range map[prepare.Missing]string{prepare.MissingDrop: "[100 NaN 1]", prepare.MissingMean: "[100 5.5 1]"} {
		prediction, err := model.PredictFile(t.Context(), prepare.Query{Path: path, ID: "town", Reading: prepare.Reading{Missing: missing}}, Scale{})
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(prediction.Values))
		assert.Equal(t, []string{"ROME", "Olso", "Bern"}, prediction.ID.Text)
		assert.Contains(t, prediction.Warnings[0], `1 row with a level that the fit did not see, such as "Olso"`)
	}

	model.Preprocessing.Categorical[0].Levels[0] = "Paris"
	save(t, model)
	_, err = Open("model.json")
	require.ErrorContains(t, err, "damaged")
}

func TestEncodingsOfIds(t *testing.T) {
	predict := func(encoding, id string) *Prediction {
		path := testkit.WriteFiles(t, "new", "id,a,b\n"+id+",1,2\n")[0]
		p, err := handModel(prepare.Preprocessing{}, "a", "b").PredictFile(t.Context(), prepare.Query{Path: path, ID: "id", Reading: prepare.Reading{Encoding: encoding}}, Scale{})
		require.NoError(t, err)
		return p
	}
	for encoding, id := range map[string]string{"cp1251": "Иванов", "GBK": "患者一", "cp932": "表ソポ", "latin-1": "Müller", "euc_kr": "환자"} {
		testkit.AssertWarning(t, "--encoding", predict("", testkit.Encoded(t, encoding, id)).Warnings)
		named := predict(encoding, testkit.Encoded(t, encoding, id))
		assert.Equal(t, []string{id}, named.ID.Text)
		assert.Empty(t, named.Warnings)

		already := predict(encoding, id)
		assert.Equal(t, []string{id}, already.ID.Text)
		testkit.AssertWarning(t, "valid UTF-8", already.Warnings)
	}
	stray := predict("", "Größe\xe9")
	assert.Equal(t, []string{"Größeé"}, stray.ID.Text)
	testkit.AssertWarning(t, "guessed", stray.Warnings)
	testkit.AssertWarning(t, "could not be decoded", predict("utf-8", "M\xfcller").Warnings)
}

func TestTheBaseOfNewRows(t *testing.T) {
	zero, one := 0, 1
	for _, c := range []struct {
		fitted        *int
		flag          tabular.Base
		rows, warning string
	}{
		{&one, "", saysZero + "0 1:2\n", ""},
		{&one, tabular.ZeroBased, "0 1:2\n", ""},
		{&zero, "", "0 1:2\n", ""},
		{&zero, "", saysOne + "0 2:2\n", ""},
		{&zero, tabular.OneBased, "0 2:2\n", ""},
		{&zero, "", "0 1:2 2:5\n", "--index-base 1"},
		{&one, tabular.OneBased, saysZero + "0 1:2\n", "is not applied"},
		{nil, "", saysZero + "0 0:0 1:2\n", ""},
		{nil, "", saysZero + "0 1:2\n", "records no base"},
	} {
		path := testkit.WriteFiles(t, "new", c.rows)[0]
		save(t, handModel(prepare.Preprocessing{IndexBase: c.fitted}, "x1", "x2"))
		model, err := Open("model.json")
		require.NoError(t, err)
		prediction, err := model.PredictFile(t.Context(), prepare.Query{Path: path, Reading: prepare.Reading{IndexBase: c.flag}}, Scale{})
		require.NoError(t, err)
		assert.Equal(t, "[102]", fmt.Sprint(prediction.Values), c)
		testkit.AssertWarning(t, c.warning, prediction.Warnings)
	}
}

const (
	saysZero = "# Column indices are zero-based\n"
	saysOne  = "# Column indices are one-based\n"
)

// save writes model.json, with the preprocessing that the model now has.
func save(t *testing.T, m Model) {
	t.Helper()
	m, err := New(m.Model, m.Preprocessing)
	require.NoError(t, err)
	require.NoError(t, m.Save(t.Context(), "model.json"))
}
