package prepare

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/sys/families"
)

// Preprocessing says how a fit read its files, so that a prediction can do the same.
// It is part of the model file's format.
type Preprocessing struct {
	Columns // as the target's file spells them

	// Classes has the labels of 0 and of 1, for the binomial family.
	Classes []string `json:"classes,omitempty"`

	// Proportions says that the binomial response was the share of successes among each row's trials.
	Proportions bool `json:"proportions,omitempty"`

	// EventCodes has the labels of a censored time and of an event, for the cox family.
	// The first is empty if the fit saw none, and the second does not imply it.
	EventCodes []string `json:"event_codes,omitempty"`

	// AlsoCensored has any further labels that were taken as censored times.
	AlsoCensored []string `json:"also_censored,omitempty"`

	// Named says that the features' names came from a header, so that their order
	// says nothing about a file that has none.
	Named bool `json:"named"`

	// IndexBase is the index of the first feature in LIBSVM files, if the fit read any.
	IndexBase *int `json:"index_base,omitempty"`

	// Duplicates is the rule for features that share a name, if there was one.
	Duplicates datafile.Duplicates `json:"duplicate_features,omitempty"`

	// NotSamples has the columns of transposed files that were ignored.
	NotSamples []string `json:"not_samples,omitempty"`

	// Categorical has the columns whose indicators are the model's last features.
	Categorical []Factor `json:"categorical,omitempty"`

	// Matching is nil unless the datasets' features were allowed to differ.
	Matching *Matching `json:"matching,omitempty"`

	// NA has the spellings of a missing value that were given beside the usual ones.
	NA []string `json:"na,omitempty"`

	// Fill has the target's mean of each feature, if Missing is MissingMean.
	Missing Missing   `json:"missing,omitempty"`
	Fill    []float64 `json:"fill,omitempty"`
}

// DecodePreprocessing reads it from a model's metadata. It is an error if it is incomplete, or does not suit the model.
func DecodePreprocessing(data []byte, model *core.Model) (r Preprocessing, err error) {
	// Without pointers, what is absent or null would be read as zero.
	var given struct {
		Response   *string    `json:"response"`
		Named      *bool      `json:"named"`
		Classes    []*string  `json:"classes"`
		EventCodes []*string  `json:"event_codes"`
		Fill       []*float64 `json:"fill"`
	}
	if err := cmp.Or(json.Unmarshal(data, &r), json.Unmarshal(data, &given)); err != nil {
		return r, err
	}
	switch {
	case given.Response == nil || given.Named == nil:
		return r, errors.New("it lacks response or named")
	case slices.Contains(given.Classes, nil) || slices.Contains(given.Fill, nil):
		return r, errors.New("a class or a fill value is null")
	case slices.Contains(given.EventCodes, nil):
		return r, errors.New("an event code is null")
	}
	return r, r.check(model)
}

func (r Preprocessing) check(model *core.Model) error {
	features := model.Features
	switch {
	case r.Missing.checkChoice() != nil:
		return fmt.Errorf("missing is %.40q, and not refuse, drop or mean", r.Missing)
	case (r.Fill != nil || r.Missing == MissingMean) && len(r.Fill) != len(features):
		return fmt.Errorf("it has %s for %s", count(len(r.Fill), "fill value"), count(len(features), "feature"))
	case r.Classes != nil && (len(r.Classes) != 2 || r.Classes[0] == r.Classes[1] || !families.Of(model.Family).IsBinary):
		return errors.New("its classes are not the two of a binomial response")
	case !families.Of(model.Family).HasEvents && (r.Event != "" || r.EventCodes != nil || r.AlsoCensored != nil):
		return errors.New("it has events, but the family is not cox")
	case families.Of(model.Family).HasEvents && (r.Event == "" || len(r.EventCodes) != 2 || r.EventCodes[0] == r.EventCodes[1]):
		return errors.New("it lacks event or its two event_codes")
	case r.IndexBase != nil && *r.IndexBase != 0 && *r.IndexBase != 1:
		return fmt.Errorf("index_base is %d, and not 0 or 1", *r.IndexBase)
	case r.Offset != "" && !model.HasOffset:
		return errors.New("it names an offset, but has_offset is false")
	}
	// Level by level, since the names of all indicators could be far longer than the file.
	for _, f := range slices.Backward(r.Categorical) {
		if f.Column == "" || len(f.Levels) == 0 || len(f.Levels) > MaxLevels || slices.Contains(f.Levels, "") ||
			len(slices.Compact(slices.Sorted(slices.Values(f.Levels)))) < len(f.Levels) {
			return errors.New("a categorical column lacks its name or its distinct levels")
		}
		for _, level := range slices.Backward(f.indicated()) {
			last := len(features) - 1
			if last < 0 || features[last] != f.indicatorName(level) {
				return errors.New("its categorical columns do not match the features")
			}
			features = features[:last]
		}
	}
	return cmp.Or(r.Matching.check(len(features)), checkDuplicates(r.Duplicates))
}

// check returns an error if the record cannot be that of a fit with so many features, besides indicators.
func (m *Matching) check(features int) error {
	if m == nil {
		return nil
	}
	if m.Rule != MatchShared && m.Rule != MatchTarget {
		return fmt.Errorf("its matching's rule is %.40q, and not shared or target", m.Rule)
	}
	for at, j := range m.Skipped {
		if j < 0 || j >= features+len(m.Skipped) || at > 0 && j <= m.Skipped[at-1] {
			return errors.New("its matching's skipped features are not places in rising order")
		}
	}
	return nil
}
