package prepare

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestANegativeLookingClassIsTold(t *testing.T) {
	for _, pair := range [][2]string{
		{"disease", "no disease"}, {"Fraud", "NotFraud"}, {"default", "non_default"}, {"cancer", "healthy"}, {"abnormal", "normal"},
		{"adenoma", "benign"}, {"treated", "untreated"}, {"relapse", "relapse-free"}, {"HER2+", "HER2-"}, {"ja", "nein"}, {"AD", "Control group"},
	} {
		study := mustRead(t, Spec{Family: glm.Binomial}, "t", labelled(pair[:]...))
		assert.Equal(t, pair[:], study.Preprocessing.Classes)
		testkit.AssertWarning(t, "--positive", study.Warnings)
		for _, chosen := range pair {
			assert.Empty(t, mustRead(t, Spec{Family: glm.Binomial, Positive: chosen}, "t", labelled(pair[:]...)).Warnings)
		}
	}
	for _, pair := range [][2]string{
		{"0", "1"}, {"-1", "1"}, {"no", "yes"}, {"FALSE", "TRUE"}, {"alive", "dead"}, {"benign", "malignant"}, {"healthy", "unhealthy"},
		{"healthy", "not healthy"}, {"non-smoker", "smoker"}, {"control", "case"}, {"female", "male"}, {"east", "north"}, {"-", "+"},
	} {
		study := mustRead(t, Spec{Family: glm.Binomial}, "t", labelled(pair[:]...))
		assert.Equal(t, pair[:], study.Preprocessing.Classes)
		assert.Empty(t, study.Warnings)
	}
}

func TestDatasetsWithOtherCodes(t *testing.T) {
	for _, c := range []struct {
		target, source []string
		refusal        string
	}{
		{[]string{"0", "1"}, []string{"no", "yes"}, ""},
		{[]string{"No", "Yes"}, []string{"FALSE", "TRUE"}, ""},
		{[]string{"n", "y"}, []string{"0.0", "1.0"}, ""},
		{[]string{"0", "1"}, []string{"1", "2"}, `s has "1", "2", while t has "0", "1"`},
		{[]string{"0", "1"}, []string{"-1", "1"}, `s has "-1", "1", while t has "0", "1"`},
		{[]string{"1", "2"}, []string{"yes"}, `s has "yes", while t has "1", "2"`},
		{[]string{"0", "1"}, []string{"F", "M", "M", "F"}, `s has "F", "M", while t has "0", "1"`},
		{[]string{"0"}, []string{"no"}, "only one class"},
	} {
		spec := Spec{Family: glm.Binomial, Columns: Columns{Response: "y"}, Paths: testkit.WriteFiles(t, "t", labelled(c.target...), "s", labelled(c.source...))}
		study, err := Read(t.Context(), spec)
		apart, apartErr := readApart(t, spec)
		if c.refusal != "" {
			require.ErrorContains(t, err, c.refusal)
			require.ErrorContains(t, apartErr, c.refusal)
			continue
		}
		require.NoError(t, err)
		require.NoError(t, apartErr)
		assert.Equal(t, c.target, apart.Preprocessing.Classes)
		require.NoError(t, apartErr)
		assert.Equal(t, []float64{0, 1}, study.Target.Y)
		assert.Equal(t, []float64{0, 1}, study.Sources[0].Y)

		spec.Positive = c.source[0]
		study, err = Read(t.Context(), spec)
		require.NoError(t, err)
		test, err := study.ReadTest(t.Context(), "s")
		require.NoError(t, err)
		assert.Equal(t, []float64{1, 0}, study.Target.Y)
		assert.Equal(t, []float64{1, 0}, test.Y)
	}
}
