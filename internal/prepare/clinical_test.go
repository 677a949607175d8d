package prepare

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// tableOf returns a header, and then that many rows.
func tableOf(header string, n int, row func(i int) string) string {
	lines := []string{header}
	for i := range n {
		lines = append(lines, row(i))
	}
	return strings.Join(lines, "\n") + "\n"
}

// cycling returns a table whose column c takes the values in turn.
func cycling(values ...string) string {
	return tableOf("y,a,c", 2*len(values), func(i int) string { return fmt.Sprintf("%d,%d,%s", i+1, i%3, values[i%len(values)]) })
}

func warningsOf(s *Datasets) string { return strings.Join(s.Warnings, "\n") }

func TestDroppedRowsThatFallInOneStatus(t *testing.T) {
	noTime := tableOf("y,c,a", 60, func(i int) string { return []string{"5,1,1", "7,1,2", "9,0,3", ",0,4"}[i%4] })
	const counts = `values are missing in 15 of the 30 rows with "0" in column "c", but in 0 of the 30 others`
	spec := Spec{Family: glm.Cox, Columns: Columns{Event: "c"}}
	_, err := read(t, spec, "t.csv", noTime)
	require.ErrorContains(t, err, counts)
	assert.Contains(t, err.Error(), "last follow-up")
	assert.NotContains(t, err.Error(), "--missing")

	for _, spec.Missing = range []Missing{MissingDrop, MissingMean} {
		study := mustRead(t, spec, "t.csv", cycling("0", "1"), "s.csv", noTime)
		assert.Contains(t, warningsOf(study), "s.csv: "+counts)
		test, err := study.ReadTest(t.Context(), "s.csv")
		require.NoError(t, err)
		assert.Contains(t, strings.Join(test.Warnings, "\n"), counts)
	}
	assert.Contains(t, warningsOf(mustRead(t, spec, "t.csv", cycling("1", ""))), "may stand for censored times")

	for _, family := range []glm.Family{glm.Binomial, glm.Multinomial} {
		_, err = read(t, Spec{Family: family, Columns: Columns{Response: "c"}}, "t.csv", noTime)
		require.ErrorContains(t, err, "use --missing mean")
		assert.NotContains(t, err.Error(), "--missing drop")
	}
}

func TestRowsDroppedAtRandomGetNoWarningOfBias(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 20 {
		table := tableOf("y,a", 300, func(int) string {
			return fmt.Sprint(rng.IntN(10)/9, ",", []string{"", "1", "2", "3"}[rng.IntN(4)])
		})
		assert.Len(t, mustRead(t, Spec{Family: glm.Binomial, Reading: Reading{Missing: MissingDrop}}, "t.csv", table).Warnings, 1)
	}
}

func TestEmptyColumnsAreNamedWithTheirRemedy(t *testing.T) {
	for missing, says := range map[Missing]string{
		"": `no row has a value for "b", "c", which --ignore`, MissingDrop: `no row has a value for "b", "c", which --ignore`,
		MissingMean: `leave it out with --ignore, and likewise "c"`,
	} {
		_, err := read(t, Spec{Reading: Reading{Missing: missing}}, "t.csv", "y,a,b,c\n1,2,,\n2,3,,\n")
		require.ErrorContains(t, err, says)
	}
	_, err := read(t, Spec{Columns: Columns{Weights: "w"}, Reading: Reading{Missing: MissingMean}}, "t.csv", "y,a,w\n1,2,\n2,3,\n")
	require.ErrorContains(t, err, `no row has a value in column "w": check --weights`)
}

func TestCodesThatAreOneNumber(t *testing.T) {
	for _, spec := range []Spec{{Family: glm.Multinomial, Columns: Columns{Response: "c"}}, {Family: glm.Binomial, Columns: Columns{Response: "c"}}, {Categorical: []string{"c"}}} {
		const says = `"401.0" and "401.00" in column "c" are the same number`
		assert.Contains(t, warningsOf(mustRead(t, spec, "t.csv", cycling("401.0", "401.00", "401.9"))), says)
		assert.Contains(t, warningsOf(mustRead(t, spec, "t.csv", cycling("401.0", "401.9"), "s.csv", cycling("401.00", "401.9"))), says)
		assert.Empty(t, mustRead(t, spec, "t.csv", cycling("2.0", "3.0"), "s.csv", cycling("2", "3")).Warnings)
	}
}

func TestLongCodesStayApart(t *testing.T) {
	const a, b = "123456789012345678", "123456789012345679"
	for _, family := range []glm.Family{glm.Binomial, glm.Multinomial} {
		study := mustRead(t, Spec{Family: family, Columns: Columns{Response: "c"}}, "t.csv", cycling(b, a))
		assert.Equal(t, []float64{1, 0, 1, 0}, study.Target.Y)
		assert.Empty(t, study.Warnings)
	}
	assert.Equal(t, []float64{0, 1, 0, 1}, mustRead(t, Spec{Family: glm.Binomial, Columns: Columns{Response: "c"}, Positive: a}, "t.csv", cycling(b, a)).Target.Y)
}

func TestAllButTheNamedEventIsCensored(t *testing.T) {
	for _, c := range []struct {
		event, rivals  string
		target, source []string
	}{
		{"0", "", []string{"0", "1", "2"}, []string{"3", "0"}},
		{"0", "", []string{"0", "1", "1"}, []string{"2", "0"}},
		{"1", `"2"`, []string{"1", "0", "2"}, []string{"0", "1"}},
		{"F", `"C"`, []string{"F", "N", "C"}, []string{"N", "F"}},
		{"relapse", `"death"`, []string{"Relapse", "lost to follow-up", "death"}, []string{"alive", "relapse"}},
	} {
		spec := Spec{Family: glm.Cox, Columns: Columns{Event: "c"}, Positive: c.event}
		spec.Paths = testkit.WriteFiles(t, "t.csv", cycling(c.target...), "s.csv", cycling(c.source...), "new.csv", cycling("9", c.event))[:2]
		apart, err := readApart(t, spec)
		require.NoError(t, err)
		spec.Response = "y"
		whole, err := Read(t.Context(), spec)
		require.NoError(t, err)
		for _, study := range []*Datasets{whole, apart} {
			assert.Equal(t, []float64{1, 0, 0, 1, 0, 0}, study.Target.Events)
			assert.Equal(t, []float64{0, 1, 0, 1}, study.Sources[0].Events)
			if c.rivals == "" {
				assert.Empty(t, study.Warnings)
			} else {
				assert.Contains(t, warningsOf(study), "rows with "+c.rivals+" are taken as censored; if those are other events, they are competing risks")
			}
		}
		test, err := whole.ReadTest(t.Context(), "new.csv")
		require.NoError(t, err)
		assert.Equal(t, []float64{0, 1, 0, 1}, test.Events)
		assert.Contains(t, strings.Join(test.Warnings, "\n"), `rows with "9" in column "c", which the fit did not see`)
	}
	_, err := read(t, Spec{Family: glm.Cox, Columns: Columns{Event: "c"}, Positive: "dead"}, "t.csv", cycling("dead", "alive", "lost"), "s.csv", cycling("0", "1"))
	require.ErrorContains(t, err, "third value")
}

func TestDatesInEveryNotationKeepTheirOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	dates := make([]time.Time, 60)
	for i := range dates {
		dates[i] = time.Date(1995+rng.IntN(30), time.Month(1+rng.IntN(12)), 1+rng.IntN(28), 0, 0, 0, 0, time.UTC)
	}
	check := func(name string, write func(time.Time) string) {
		table := tableOf("y,a,c", len(dates), func(i int) string { return fmt.Sprint(i%3, ",", i%2, ",", write(dates[i])) })
		study := mustRead(t, Spec{Columns: Columns{TimeOrder: "c"}}, "t.csv", table)
		assert.Empty(t, study.Warnings, name)
		for i, a := range dates {
			for j, b := range dates[:i] {
				want := a.Compare(b)
				if write(a) == write(b) {
					want = 0
				}
				require.Equal(t, want, cmp.Compare(study.Target.TimeOrder[i], study.Target.TimeOrder[j]), "%s: %v, %v", name, a, b)
			}
		}
	}
	for _, layout := range []string{
		"02012006", "2012006", "01022006", "1022006", "20060102", "200601", "012006", "01.2006", "02Jan2006:15:04:05", "02Jan06:15:04:05",
		"02-Jan-06", "01/2006", "Jan 2006", "January 2006", "Jan2006", "2006M01",
	} {
		check(layout, func(d time.Time) string { return strings.ToUpper(d.Format(layout)) })
	}
	for _, layout := range []string{"%dQ%d", "%d-q%d", "Q%[2]d %[1]d"} {
		check(layout, func(d time.Time) string { return fmt.Sprintf(layout, d.Year(), (d.Month()+2)/3) })
	}
}

func TestPackedDatesInDoubt(t *testing.T) {
	spec := Spec{Columns: Columns{TimeOrder: "c"}}
	_, err := read(t, spec, "t.csv", cycling("01112020", "02032020"))
	require.ErrorContains(t, err, "may have its day or its month first")
	assert.Contains(t, warningsOf(mustRead(t, spec, "t.csv", cycling("011120", "140319"))), "is ordered as numbers")

	serials := mustRead(t, spec, "t.csv", cycling("40105", "40201")) // a spreadsheet's days
	assert.Equal(t, []float64{40105, 40201, 40105, 40201}, serials.Target.TimeOrder)
	assert.Empty(t, serials.Warnings)
}

func TestOnlyALikelySlipGetsAWordOnSpelling(t *testing.T) {
	warnings := func(lone string, common ...string) []string {
		table := cycling(slices.Concat(common, common)...) + "1,1," + lone + "\n"
		return mustRead(t, Spec{Categorical: []string{"c"}}, "t.csv", table).Warnings
	}
	for lone, common := range map[string][]string{
		"IV": {"I", "II", "III"}, "Stage IV": {"Stage I", "Stage II"}, "Stage IIIC": {"Stage IIIA", "Stage IIIB"}, "grade4": {"grade1", "grade2"},
		"arm C": {"arm A", "arm B"}, "Asian": {"White", "Black"}, "AB": {"A", "B"},
	} {
		assert.Empty(t, warnings(lone, common...), lone)
	}
	for _, lone := range []string{"femal", "fmeale", "mael"} {
		assert.Equal(t, []string{fmt.Sprintf(`in column "c", only one row has %q: check the spelling`, lone)}, warnings(lone, "female", "male"))
	}
}

func TestLabelsAsTheBindingsAskForThem(t *testing.T) {
	assert.Equal(t, []string{"Rome", "Rome", "2", "NA", "", "", "", "Bern"},
		Levels([]string{"rome", "Rome ", "2.0", "NA", "N/A", "", "-9.0", " Bern"}, []string{"2", "NA", "Rome"}, []string{"-9"}))
	for b, a := range map[string]string{"oslo": "Oslo ", "02": "2.0", "1": "True", "": "[Unknown]"} {
		assert.Equal(t, ClassKey(a, nil), ClassKey(b, nil))
	}
	assert.Empty(t, ClassKey("NA", nil))
	assert.NotEmpty(t, ClassKey("NA", []string{"not:NA"}))
	assert.NotEqual(t, ClassKey("123456789012345678", nil), ClassKey("123456789012345679", nil))
}

func TestReferenceLevelHasNoIndicator(t *testing.T) {
	study := mustRead(t, Spec{Categorical: []string{"c"}, Reference: map[string]string{"c": "placebo"}}, "t.csv", cycling("placebo", "drug"))
	assert.Equal(t, []string{"a", "c=drug"}, study.Features)
	assert.Equal(t, [][]float64{{0, 0}, {1, 1}, {2, 0}, {0, 1}}, rowsOf(study.Target.X))
}

func TestAModelsLabelIsOneOnlyInItsOwnColumn(t *testing.T) {
	m := Schema{Family: glm.Binomial, Features: []string{"c=[Unknown]"}, Datasets: []string{"NA"}, Preprocessing: Preprocessing{
		Columns: Columns{Group: "site"}, Missing: MissingDrop, Categorical: []Factor{{Column: "c", Levels: []string{"White", "[Unknown]"}}},
	}}
	paths := testkit.WriteFiles(t, "t.csv", "site,y,c\nNA,1,[Unknown]\nNA,NA,White\nNA,[Unknown],White\nNA,0,White\n")
	test, err := m.ReadTest(t.Context(), Query{Path: paths[0]})
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{1}, {0}}, rowsOf(test.X))
}
