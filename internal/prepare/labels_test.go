package prepare

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

var coxSpec = Spec{Family: glm.Cox, Columns: Columns{Response: "time", Event: "status"}}

// readLabels reads a file for each list of labels, both in one process and apart, and checks that the two agree.
func readLabels(t *testing.T, spec Spec, lists ...string) (*Datasets, error) {
	t.Helper()
	var files []string
	for k, list := range lists {
		files = append(files, fmt.Sprintf("d%d.csv", k), labelFile(spec, list))
	}
	spec.Paths = testkit.WriteFiles(t, files...)
	study, err := Read(t.Context(), spec)
	apart, errApart := readApart(t, spec)
	require.Equal(t, err == nil, errApart == nil, "%v, and apart %v", err, errApart)
	if err == nil {
		assert.Equal(t, study.Schema(), apart.Schema())
		assert.Equal(t, study.Warnings, apart.Warnings)
		assert.Equal(t, study.Target, apart.Target)
		assert.Equal(t, study.Sources, apart.Sources)
	}
	return study, err
}

func labelFile(spec Spec, list string) string {
	header, numbers := spec.Response+",x\n", ",2.5\n"
	if spec.Family == glm.Cox {
		header, numbers = spec.Event+",time,x\n", ",1,2.5\n"
	}
	return header + strings.ReplaceAll(list+"|", "|", numbers)
}

func TestEventCodes(t *testing.T) {
	for _, c := range []struct {
		target, source, positive string
		events                   []float64
		warns                    string // of the value that is taken as the event
	}{
		{"1|0", "TRUE|FALSE", "", []float64{1, 0}, ""},
		{"1|1", "1", "", []float64{1, 1}, ""},
		{"0|0", "0", "", []float64{0, 0}, ""},
		{"1|1", "2|1", "", []float64{0, 0}, "2"},
		{"2|2", "1", "", []float64{1, 1}, "2"},
		{"1|2", "2", "1", []float64{1, 0}, ""},
		{"1|0", "0", "0", []float64{0, 1}, ""},
		{"Dead|alive|DEAD", "Alive", "", []float64{1, 0, 1}, "Dead"},
		{"dead|living", "dead", "", []float64{1, 0}, "dead"},
		{"1:DECEASED|0:LIVING", "0:LIVING", "", []float64{1, 0}, "1:DECEASED"},
		{"dead", "dead", "", []float64{1}, "dead"},
		{"no|yes", "0|1", "", []float64{0, 1}, "yes"},
		{"left|stayed", "left", "LEFT", []float64{1, 0}, ""},
	} {
		spec := coxSpec
		spec.Positive = c.positive
		study, err := readLabels(t, spec, c.target, c.source)
		require.NoError(t, err, c.target)
		assert.Equal(t, c.events, study.Target.Events, c.target)
		if c.warns == "" {
			assert.Empty(t, study.Warnings, c.target)
		} else {
			assert.Contains(t, strings.Join(study.Warnings, ""), fmt.Sprintf("%q is taken to mean an event", c.warns))
		}
	}
}

func TestUnclearEventsAreRefused(t *testing.T) {
	for _, c := range [][4]string{
		{"left|stayed", "left", "", `among "left", "stayed": name that value with --positive`},
		{"0|2", "0", "", "--positive"},
		{"2", "2", "", `among "2":`},
		{"dead|relapsed", "dead", "", "--positive"},
		{"alive", "alive", "", "no row has an event"},
		{"0|1|2|0|1", "1", "", `row 3 (line 4), column "status": "2" is a third value`},
		{"0|1", "1|2", "", `d1.csv has "1", "2", while `},
		{"0|1", "1|2", "1", "third value"},
		{"1|2", "1", "dead", `--positive: no value is named "dead"`},
	} {
		spec := coxSpec
		spec.Positive = c[2]
		_, err := readLabels(t, spec, c[0], c[1])
		require.ErrorContains(t, err, c[3])
	}
	_, err := read(t, Spec{Family: glm.Cox, Columns: Columns{Event: "status"}}, "a.svm", "1 1:2\n")
	require.ErrorContains(t, err, "a LIBSVM file has no column for --event")
}

func TestAColumnNamedForCensoringGetsAWarning(t *testing.T) {
	for name, warnings := range map[string]int{"CNSR": 1, "is_censored": 1, "alive": 1, "uncensored": 0, "survival_status": 0, "license": 0} {
		spec := coxSpec
		spec.Event = name
		study, err := readLabels(t, spec, "0|1")
		require.NoError(t, err)
		assert.Len(t, study.Warnings, warnings, name)
	}
}

var classSpec = Spec{Family: glm.Multinomial, Columns: Columns{Response: "y"}}

func TestClassesAreTheSortedUnion(t *testing.T) {
	for _, c := range []struct {
		target, source, classes, warns string
		y                              []float64
	}{
		{"10|9|10.0", "9|-1|-1", "-1|9|10", "", []float64{2, 1, 2}},
		{"b|C|10", "9|9|10|b|C", "10|9|b|C", "", []float64{2, 3, 0}},
		{"LumA|LUM A|LumA|B", "luma|B", "B|LumA", `"LUM A", "luma" joined others`, []float64{1, 1, 1, 0}},
	} {
		study, err := readLabels(t, classSpec, c.target, c.source)
		require.NoError(t, err)
		assert.Equal(t, c.classes, strings.Join(study.Classes, "|"))
		assert.Equal(t, c.y, study.Target.Y)
		assert.Equal(t, c.warns == "", study.Warnings == nil, study.Warnings)
		assert.Contains(t, strings.Join(study.Warnings, ""), c.warns)
	}
}

func TestTooFewOrManyClasses(t *testing.T) {
	ids := func(from, to int) string {
		var list []string
		for id := from; id < to; id++ {
			list = append(list, fmt.Sprint("p", id))
		}
		return strings.Join(list, "|")
	}
	for says, lists := range map[string][]string{
		`only one class, spelt "AA", "Aa", "aa"`:              {"AA|Aa|aa"},
		`d0.csv, column "y": more classes than the limit`:     {ids(0, 100_000)},
		`d1.csv, column "y": more classes than the limit`:     {"a|b", ids(0, 101)},
		`d1.csv, column "y": with the datasets before it, mo`: {ids(0, 60), ids(60, 120)},
	} {
		_, err := readLabels(t, classSpec, lists...)
		require.ErrorContains(t, err, says)
	}
}

func TestLabelsOfTestRows(t *testing.T) {
	readTest := func(study *Datasets, list string, missing Missing) (*Rows, error) {
		path := testkit.WriteFiles(t, "test.csv", labelFile(study.spec, list))[0]
		return study.Schema().ReadTest(t.Context(), Query{Path: path, Reading: Reading{Missing: missing}})
	}
	study, err := readLabels(t, coxSpec, "1|2")
	require.NoError(t, err)
	rows, err := readTest(study, "2|2|1", "")
	require.NoError(t, err)
	assert.Equal(t, []float64{1, 1, 0}, rows.Events)
	_, err = readTest(study, "0|1", "")
	require.ErrorContains(t, err, `"0" is neither of the values "1" and "2"`)
	_, err = readTest(study, "1|1", "")
	require.ErrorContains(t, err, `no row has an event ("2")`)

	study, err = readLabels(t, classSpec, "a|b|c")
	require.NoError(t, err)
	_, err = readTest(study, "C|d|a", "")
	require.ErrorContains(t, err, `row 2 (line 3), column "y": no class is named "d"`)
	_, err = readTest(study, "d", MissingDrop)
	require.ErrorContains(t, err, "none of this file's classes")
	rows, err = readTest(study, "C|d|NA|a", MissingDrop)
	require.NoError(t, err)
	assert.Equal(t, []float64{2, 0}, rows.Y)
	assert.Contains(t, rows.Warnings[1], `leave out 1 row with a class that the fit did not see, such as "d"`)
}
