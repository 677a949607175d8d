// Package prepare turns the user's files into datasets for a fit, and into rows for a prediction. It gives columns
// their roles, matches them across files by name, codes classes and deals with missing values. All of that is one
// list of steps, in pipeline.go.
package prepare

import (
	"cmp"
	"encoding/csv"
	"maps"
	"slices"
	"strings"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/format/frame"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Spec says where a study's data are, and what their columns mean. Package study documents the fields that it has too.
type Spec struct {
	Paths []string // the target's file and then the sources', or with Group one file
	Columns
	Reading

	Family                                        glm.Family
	Target, Positive                              string
	Ignore, Categorical                           []string
	Reference                                     map[string]string
	MatchFeatures, FeatureNames                   string
	Shape                                         core.Shape
	DatasetWeights, SourceLambdaQ, PenaltyFactors map[string]float64
	NoCheck                                       bool
	SourceSamples                                 []string

	// SamplesHaveTest says that Samples also serves a test file, so that it is expected to have more rows.
	SamplesHaveTest bool
}

// Reading has the settings that fits and predictions share.
type Reading struct {
	Missing                      Missing
	NA, Decimal, Encoding, Sheet string
	IndexBase                    tabular.Base
	Transpose                    bool
	Samples, SampleID            string
	DuplicateFeatures            datafile.Duplicates
	Threads                      int

	// Frames has the tables in memory, by the paths that stand for them, which are also their datasets' names.
	Frames map[string]*frame.Frame
}

const (
	errMultinomialOffset = setting.Error("{offset} does not go with the multinomial family: a term added to every class changes no probability")
	errStdinSamples      = setting.Error("standard input cannot hold both {samples} and another file")
)

// Check returns an error if the settings contradict each other.
func (s Spec) Check() error {
	for _, name := range slices.Sorted(maps.Keys(s.DatasetWeights)) {
		if weight := s.DatasetWeights[name]; weight <= 0 { // a Dataset would take 0 for 1
			return setting.Errorf("{dataset-weight} of %q must be positive, not %v; to leave out a source, give {use}", name, weight)
		}
	}
	_, err := s.Family.MarshalText()
	return cmp.Or(err, s.Reading.Check(), checkChoice("match-features", s.MatchFeatures, MatchAll, MatchShared, MatchTarget),
		s.checkColumns(), s.checkSplitting(), s.checkFiles())
}

func (s Spec) checkColumns() error {
	ignored := slices.IndexFunc(s.Categorical, func(name string) bool { return name != "" && slices.Contains(s.Ignore, name) })
	switch {
	case len(s.Paths) == 0:
		return setting.Error("give the target's file, and then the sources'")
	case (s.Group == "") != (s.Target == ""):
		return setting.Error("{group} and {target} go together")
	case s.Group != "" && len(s.Paths) > 1:
		return setting.Errorf("{group} takes one table, not %d files", len(s.Paths))
	case s.Positive != "" && !families.Of(s.Family).HasPositive():
		return setting.Error("{positive} needs {family binomial or cox}")
	case s.Event == "" && families.Of(s.Family).HasEvents:
		return setting.Error("{family cox} needs {event}, the column that tells an event from a censored time")
	case s.Event != "" && !families.Of(s.Family).HasEvents:
		return setting.Error("{event} needs {family cox}")
	case s.Offset != "" && families.Of(s.Family).HasClasses:
		return errMultinomialOffset
	case float64(s.Shape.Rows)*float64(s.Shape.Cols) > tabular.MaxColumns:
		return setting.Errorf("{shape %s} has more entries than the limit of %d", shapeText(s.Shape), tabular.MaxColumns)
	case ignored >= 0:
		return setting.Errorf("%q is given to both {categorical} and {ignore}", s.Categorical[ignored])
	}
	return s.checkMatrix(s.Shape)
}

// checkMatrix refuses the settings that do not go with features of that shape.
func (s Spec) checkMatrix(shape core.Shape) error {
	switch {
	case shape == core.Shape{}:
	case len(s.Categorical) > 0:
		return setting.Error("{categorical} does not go with features that are a matrix")
	case s.matches():
		return setting.Error("{match-features} does not go with features that are a matrix: every dataset needs all of its entries")
	}
	return nil
}

func (s Spec) checkFiles() error {
	tables := append([]string{s.Samples}, s.SourceSamples...)
	inputs := slices.Concat(tables, s.Paths, []string{s.FeatureNames})
	switch {
	case s.FeatureNames == stream.Stdin && slices.Contains(s.Paths, stream.Stdin):
		return setting.Error("standard input cannot hold both data and {feature-names}")
	case s.SourceSamples != nil && (len(tables) != len(s.Paths) || slices.Contains(tables, "")):
		return setting.Errorf("{samples} is given %d times for %s; give it once, or once for each file in their order", len(tables), count(len(s.Paths), "file"))
	case slices.Contains(tables, stream.Stdin) && len(without(inputs, []string{stream.Stdin})) < len(inputs)-1:
		return errStdinSamples
	}
	return nil
}

// Check returns an error if a setting has a value that it does not take.
func (r Reading) Check() error {
	switch _, err := r.spellings(); {
	case err != nil:
		return setting.Errorf("{na} takes spellings that are separated by commas, and quoted as in CSV: %w", err)
	case r.Threads < 0:
		return setting.Errorf("{threads} cannot be negative, as %d is", r.Threads)
	case r.SampleID != "" && r.Samples == "":
		return setting.Error("{sample-id} needs {samples}")
	}
	return cmp.Or(r.Missing.checkChoice(), checkChoice("decimal", r.Decimal, "point", "comma"),
		checkChoice("index-base", r.IndexBase, tabular.ZeroBased, tabular.OneBased), checkDuplicates(r.DuplicateFeatures))
}

// spellings returns the cells of NA.
func (r Reading) spellings() ([]string, error) {
	cells := csv.NewReader(strings.NewReader(r.NA))
	cells.FieldsPerRecord, cells.TrimLeadingSpace = -1, true
	lines, err := cells.ReadAll()
	return slices.Concat(lines...), err
}

func checkDuplicates(rule datafile.Duplicates) error {
	return checkChoice("duplicate-features", rule, datafile.DuplicateRules()...)
}

// checkChoice returns an error unless a setting is empty, or is one of the choices.
func checkChoice[T ~string](name setting.Name, value T, choices ...T) error {
	if value != "" && !slices.Contains(choices, value) {
		return setting.Errorf("%s must be one of %q, not %.40q", name, choices, value)
	}
	return nil
}

// noun is what messages call the input at a path.
func (r Reading) noun(path string) string {
	if r.Frames[path] != nil {
		return "table"
	}
	return "file"
}
