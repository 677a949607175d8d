// Package prepare turns the user's files into datasets for a fit, and into rows for a
// prediction. It gives columns their roles, matches them across files by name,
// codes classes and deals with missing values. Its errors and warnings are for
// users of the command, and so name its flags.
package prepare

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/datafile"
)

// Reading has the settings that fits and predictions share.
type Reading struct {
	Missing   Missing
	Decimal   byte          // '.' or ','; zero means that each file shows it
	Sheet     string        // of each workbook whose path names none; empty means its only one
	Encoding  string        // the name of the text files'; empty means that it is guessed
	Base      datafile.Base // of the LIBSVM files that do not state theirs
	Transpose bool          // features are in rows, and samples in columns
	Threads   int           // zero means GOMAXPROCS

	// NA has further spellings of a missing value, as datafile.NewNA takes them.
	NA []string

	// Samples, if not empty, is the path of a table with a row for each sample, which has the columns that are not features.
	// SampleID, if not empty, names its column with the samples' names.
	Samples, SampleID string
	samplesOfFit      bool // as in TestFile

	// Duplicates is the rule for features that share a name. Empty refuses them.
	Duplicates datafile.Duplicates

	// Frames has the tables in memory, by the paths that stand for them, which are also their datasets' names.
	Frames map[string]*datafile.Frame
}

// Spec says where a study's data are, and what their columns mean.
type Spec struct {
	// Paths has the target's file and then the sources'. With Group it has one file.
	Paths []string

	// Response names a column. So do Event, Weights and Offset, unless they are empty.
	Response, Event, Weights, Offset string

	// Group, if not empty, names the column that says to which dataset a row
	// belongs, and Target is its value for the target.
	Group, Target string

	// Ignore names columns that are not features. Each must be in some file.
	Ignore []string

	// Categorical names columns that are expanded to indicators of their levels.
	Categorical []string

	// Reference names, by categorical column of two levels, the one that has no indicator.
	Reference map[string]string

	// KeepTogether and TimeOrder, unless empty, name the columns that say how rows may be held out.
	KeepTogether, TimeOrder string

	// MatchFeatures says which features are used when the datasets' differ. Empty means MatchAll.
	MatchFeatures string

	// SourceSamples, if not nil, has each source's own table of samples. Samples is then the target's.
	SourceSamples []string

	// SamplesHaveTest says that Samples also serves a test file, so that it is expected to have more rows.
	SamplesHaveTest bool

	// FeatureNames, if not empty, is the path of a file with a name on each line for
	// the features of files that have no header.
	FeatureNames string

	// Shape, if not zero, says that the features are a matrix in row-major order.
	Shape core.Shape

	Family glm.Family

	// NoCheck says that the fit will leave out no row for its outliers, so that these count in means.
	NoCheck bool

	// Positive is the label of the class that is coded 1, or of an event. Empty means that the
	// labels decide.
	Positive string

	Reading
}

var errMultinomialOffset = errors.New("--offset does not go with the multinomial family: a term added to every class changes no probability")

// Check returns an error if the settings contradict each other.
func (s Spec) Check() error {
	switch {
	case len(s.Paths) == 0:
		return errors.New("give the target's file, and then the sources'")
	case s.Response == "":
		return errors.New("--response cannot be empty")
	case (s.Group == "") != (s.Target == ""):
		return errors.New("--group and --target go together")
	case s.Group != "" && len(s.Paths) > 1:
		return fmt.Errorf("--group takes one table, not %d files", len(s.Paths))
	case s.Positive != "" && s.Family != glm.Binomial && s.Family != glm.Cox:
		return errors.New("--positive needs --family binomial or cox")
	case s.Event == "" && s.Family == glm.Cox:
		return errors.New("--family cox needs --event, the column that tells an event from a censored time")
	case s.Event != "" && s.Family != glm.Cox:
		return errors.New("--event needs --family cox")
	case s.Offset != "" && s.Family == glm.Multinomial:
		return errMultinomialOffset
	case len(s.Categorical) > 0 && s.Shape != (core.Shape{}):
		return errCategoricalMatrix
	case !s.matches() && s.MatchFeatures != "" && s.MatchFeatures != MatchAll:
		return fmt.Errorf("--match-features is %q, and not all, shared or target", s.MatchFeatures)
	case s.matches() && s.Shape != (core.Shape{}):
		return errMatchMatrix
	case s.FeatureNames == datafile.Stdin && slices.Contains(s.Paths, datafile.Stdin):
		return errors.New("standard input cannot hold both data and --feature-names")
	case float64(s.Shape.Rows)*float64(s.Shape.Cols) > datafile.MaxColumns:
		return fmt.Errorf("--shape %s has more entries than the limit of %d", shapeText(s.Shape), datafile.MaxColumns)
	}
	for _, name := range s.Categorical {
		if name != "" && slices.Contains(s.Ignore, name) {
			return fmt.Errorf("%q is given to both --categorical and --ignore", name)
		}
	}
	return cmp.Or(s.checkSplitting(), s.checkSamples())
}

// roles lists the columns that are not features, the response first.
func (s Spec) roles() []role {
	roles := []role{
		{flag: responseFlag, column: s.Response, text: s.Family == glm.Binomial || s.Family == glm.Multinomial},
		{flag: eventFlag, column: s.Event, text: true},
		{flag: weightsFlag, column: s.Weights},
		{flag: offsetFlag, column: s.Offset},
		{flag: groupFlag, column: s.Group, text: true},
		{flag: keepTogetherFlag, column: s.KeepTogether, text: true},
		{flag: timeOrderFlag, column: s.TimeOrder, text: true},
	}
	for _, name := range s.Categorical {
		roles = append(roles, role{flag: categoricalFlag, column: name, text: true})
	}
	return slices.DeleteFunc(roles, func(r role) bool { return r.column == "" })
}

// rolesOf is roles, with those marked that the target's file, or a source's, may lack.
func (s Spec) rolesOf(isSource bool) []role {
	roles := s.roles()
	for at, r := range roles {
		roles[at].optional = isSource && r.splits() || s.matches() && r.flag == categoricalFlag
	}
	return roles
}

// role is the use of a column that is not a feature as it stands.
type role struct {
	flag   string // which sets it
	column string
	text   bool

	optional bool // a file may lack it
	unused   bool // it is not read
	ofModel  bool // a model asks for it, and not the flag
}

const (
	responseFlag = "--response"
	eventFlag    = "--event"
	weightsFlag  = "--weights"
	offsetFlag   = "--offset"
	groupFlag    = "--group"
	idFlag       = "--id"

	categoricalFlag  = "--categorical"
	keepTogetherFlag = "--keep-together"
	timeOrderFlag    = "--time-order"
)

// Missing says what is done about missing values. The empty value refuses them.
type Missing string

// The ways to deal with missing values.
const (
	// MissingRefuse makes them an error.
	MissingRefuse Missing = "refuse"

	// MissingDrop leaves out each row that has one.
	MissingDrop Missing = "drop"

	// MissingMean fills a feature's with its mean in the dataset, and leaves out
	// rows that lack anything else.
	MissingMean Missing = "mean"
)

// The values of Spec.MatchFeatures.
const (
	// MatchAll refuses datasets whose features differ.
	MatchAll = "all"

	// MatchShared uses the features that every dataset has.
	MatchShared = "shared"

	// MatchTarget uses the target's features, which a source may lack.
	MatchTarget = "target"
)
