package study

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Spec says what the columns of a study mean. Every column that it gives no other role is a feature.
// Each field is the command's flag of that name, and takes the same values.
type Spec struct {
	Family glm.Family

	// Response names a column, and is "y" if it is empty. Event, which glm.Cox needs, names
	// the column that tells an event from a censored time.
	Response, Event string

	// Positive is the label of the binomial class whose probability is modelled, or of
	// an event. Empty means that the labels decide.
	Positive string

	// Group, if not empty, names the column of a single input that says to which dataset
	// each row belongs. Target is its value for the target.
	Group, Target string

	// Weights, Offset, KeepTogether and TimeOrder, unless empty, name the columns for those fields of a core.Dataset.
	Weights, Offset, KeepTogether, TimeOrder string

	// Ignore names columns that are not features, and Categorical those that are expanded to indicators of their levels.
	Ignore, Categorical []string

	// Reference, which has no flag, names for a categorical column of two levels the one that has no indicator.
	// The default is the first in the alphabet, or the smaller number. Other columns and levels are passed over.
	Reference map[string]string

	// MatchFeatures says what to do if the datasets' features differ. "all", the default, refuses them;
	// "shared" uses those that every dataset has; "target" uses the target's, which a source may lack.
	MatchFeatures string

	// FeatureNames, if not empty, is the path of a file with a name on each line for the features of files that have no header.
	FeatureNames string

	// Shape, if not zero, says that the features are a matrix in row-major order, which
	// makes the fit low-rank. It defaults to the shape of a 3-D array or of a Table.
	Shape core.Shape

	// DatasetWeights and SourceLambdaQ give, by name, some datasets' Alpha and some sources' LambdaQ.
	// PenaltyFactors gives those of some features, and the others have 1.
	DatasetWeights, SourceLambdaQ, PenaltyFactors map[string]float64

	// NoCheck sets core.Options.NoCheck for every fit, and keeps values that look like codes in the means that fill missing ones.
	NoCheck bool

	// Test, if not nil, has rows of the target that no fit sees. Data.Compare scores them in place of folds.
	Test Input

	// SourceSamples, if not nil, has the path of each source's own table of samples, and Samples is then the target's.
	// TestSamples, if not empty, is that for Test, whose samples are otherwise looked up by name in Samples.
	SourceSamples []string
	TestSamples   string

	Reading
}

// Reading says how inputs are read. The zero value suits most, and in a prediction it repeats what the fit did.
type Reading struct {
	// Missing says what to do about missing values: "refuse" them, "drop" their rows, or fill
	// in features with their "mean". A fit refuses them by default.
	Missing string

	// NA has more spellings of a missing value, as one line of CSV: "-999,n.d.". A number stands for its value, in a Table too.
	// "not:NA" keeps a usual spelling, here NA, as a label. A prediction adds these to the fit's.
	NA string

	// Decimal is the decimal mark of CSV files: "point" or "comma". Empty means that each file shows it.
	Decimal string

	// Encoding is that of text files, such as "gbk". Empty means UTF-8 or UTF-16, or else a guess.
	Encoding string

	// Sheet names the sheet of each workbook whose path names none. Empty means its only one.
	Sheet string

	// IndexBase, "0" or "1", is the first index in LIBSVM files that do not state it. A fit takes 1 by default.
	IndexBase string

	// Transpose says that files have features in rows, and samples in columns.
	Transpose bool

	// Samples, if not empty, is the path of a table with a row for each sample, which has the columns that are not features.
	Samples string

	// SampleID names the column of Samples that has the samples' names, or is "none" to join by position. Empty means that the names show it.
	SampleID string

	// DuplicateFeatures says what becomes of features that share a name: their "mean", their "sum", the "first", or
	// "number" to keep all as A, A.1 and so on. A fit refuses them by default.
	DuplicateFeatures string

	// Threads bounds the goroutines that read at once, and is the default of core.Options.Threads. Zero means GOMAXPROCS.
	Threads int
}

// Check returns an error if the settings contradict each other or the number of inputs. It reads
// nothing, and Read calls it too.
func (s Spec) Check(inputs ...Input) error {
	spec, err := s.internal(inputs)
	switch {
	case err != nil:
		return err
	case readerOf(inputs) != nil:
		return spec.CheckApart()
	}
	return spec.Check()
}

// internal returns the spec as package prepare has it.
func (s Spec) internal(inputs []Input) (spec prepare.Spec, err error) {
	spec = convert[prepare.Spec](s)
	spec.Response, spec.SamplesHaveTest = cmp.Or(s.Response, "y"), s.Test != nil && cmp.Or(s.TestSamples, s.Samples) == s.Samples
	spec.Paths, spec.Frames, err = locate(inputs, "target")
	for _, frame := range spec.Frames {
		frame.Group = s.Group
	}
	return spec, err
}

// convert returns a struct with the values of the settings' fields that it has too. The settings
// cannot embed it, since a program could then not name those fields in a literal.
func convert[T any](settings any) (to T) {
	from := reflect.ValueOf(settings)
	for _, field := range reflect.VisibleFields(from.Type()) {
		if own := reflect.ValueOf(&to).Elem().FieldByName(field.Name); own.IsValid() && !field.Anonymous {
			own.Set(from.FieldByIndex(field.Index).Convert(own.Type()))
		}
	}
	return to
}

// warnings returns those from reading some inputs, and one more if Sheet served none of them.
func (r Reading) warnings(notes ...prepare.Notes) (warnings []string) {
	for _, n := range notes {
		warnings = append(warnings, n.Warnings...)
	}
	if r.Sheet != "" && !slices.ContainsFunc(notes, func(n prepare.Notes) bool { return n.AnyWorkbook }) {
		warnings = append(warnings, setting.Sprintf("{sheet} had no effect, because no file is a workbook"))
	}
	return warnings
}
