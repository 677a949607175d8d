package core

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

const newestFormat = 2

// modelFile is the layout of the model file. Format 2 adds a baseline for the cox family,
// and for the multinomial family has classes in place of each coef and intercept.
type modelFile struct {
	FormatVersion int           `json:"format_version"`
	Family        glm.Family    `json:"family"`
	Method        Method        `json:"method"`
	Features      []string      `json:"features"`
	Coef          *coefficients `json:"coef,omitempty"`
	Shape         []int         `json:"shape,omitempty"`
	Rank          *int          `json:"rank,omitempty"`
	*Factors
	Intercept        *float64                   `json:"intercept,omitempty"`
	Classes          []classFile                `json:"classes,omitempty"`
	Baseline         *Baseline                  `json:"baseline,omitempty"`
	StdDev           *coefficients              `json:"std_dev,omitempty"`
	HasOffset        bool                       `json:"has_offset"`
	Lambda           float64                    `json:"lambda"`
	LambdaQ          float64                    `json:"lambda_q"`
	Tau              float64                    `json:"tau"`
	Refinement       Refinement                 `json:"refinement"`
	Refined          *Refined                   `json:"refined,omitempty"`
	TauSelectsOthers bool                       `json:"tau_selects_others,omitempty"`
	Options          *optionsFile               `json:"options,omitempty"`
	Objective        float64                    `json:"objective"`
	Optimality       float64                    `json:"optimality"`
	Converged        bool                       `json:"converged"`
	Backend          string                     `json:"backend"`
	Datasets         []datasetFile              `json:"datasets"`
	Intervals        *Intervals                 `json:"intervals,omitempty"`
	Validation       *Validation                `json:"validation,omitempty"`
	Warnings         []string                   `json:"warnings,omitempty"`
	Metadata         map[string]json.RawMessage `json:"metadata,omitempty"`
}

type datasetFile struct {
	Name         string        `json:"name"`
	Rows         int           `json:"rows"`
	Alpha        float64       `json:"alpha,omitempty"`
	LambdaQ      Param         `json:"lambda_q,omitzero"`
	Selected     *bool         `json:"selected,omitempty"`
	Distance     *float64      `json:"distance,omitempty"`
	Weight       float64       `json:"weight,omitempty"`
	LeftOut      string        `json:"left_out,omitempty"`
	Contribution *Loss         `json:"contribution,omitempty"`
	Differences  []Difference  `json:"differences,omitempty"`
	Absent       []int         `json:"absent,omitempty"`
	Coef         *coefficients `json:"coef,omitempty"`
	Intercept    *float64      `json:"intercept,omitempty"`
	Classes      []classFile   `json:"classes,omitempty"`
}

// MarshalJSON encodes the model in the model file's format, at full precision.
func (m Model) MarshalJSON() ([]byte, error) {
	m = m.converted(toFile)
	data, err := json.Marshal(m.file(compress))
	if err == nil && expandsTooFar(m.width(), len(m.Datasets)*max(len(m.Classes), 1), len(data)) {
		return json.Marshal(m.file(listAll))
	}
	return data, err
}

func (m *Model) file(vector func([]float64) coefficients) modelFile {
	file := modelFile{
		FormatVersion: families.Of(m.Family).Format, Family: m.Family, Method: m.Method, Features: m.Features,
		Baseline: m.Baseline, HasOffset: m.HasOffset,
		Lambda: m.Lambda, LambdaQ: m.LambdaQ, Tau: m.Tau, Refinement: m.Refinement,
		Refined: m.Refined, TauSelectsOthers: m.TauSelectsOthers, Options: (*optionsFile)(m.Options),
		Objective: m.Objective, Optimality: m.Optimality, Converged: m.Converged, Backend: m.Backend,
		Intervals: m.Intervals, Validation: m.Validation, Warnings: m.Warnings, Metadata: m.Metadata,
	}
	file.Coef, file.Intercept, file.Classes = estimate{m.Coef, m.Intercept, m.Classes}.file(m.Family, vector)
	file.Rank, file.Factors = m.Factors.rankInFile(), m.Factors
	if m.StdDev != nil {
		file.StdDev = new(vector(m.StdDev))
	}
	if m.Shape != (Shape{}) {
		file.Shape = []int{m.Shape.Rows, m.Shape.Cols}
	}
	for k, d := range m.Datasets {
		entry := datasetFile{Name: d.Name, Rows: d.Rows, Alpha: d.Alpha, LambdaQ: d.LambdaQ.converted(toFile), LeftOut: d.LeftOut}
		entry.Weight, entry.Contribution, entry.Differences, entry.Absent = d.Weight, d.Contribution, d.Differences, d.Absent
		entry.Coef, entry.Intercept, entry.Classes = estimate{d.Coef, d.Intercept, d.Classes}.file(m.Family, vector)
		if k > 0 {
			entry.Selected, entry.Distance = &d.Selected, &d.Distance
		}
		file.Datasets = append(file.Datasets, entry)
	}
	return file
}

// UnmarshalJSON decodes a model file. It refuses one that is incomplete or of a
// newer format, and then leaves m unchanged.
func (m *Model) UnmarshalJSON(data []byte) error {
	var head struct {
		FormatVersion int `json:"format_version"`
	}
	if err := json.Unmarshal(data, &head); err != nil || head.FormatVersion < 1 {
		return errors.New("not a kindred model: it has no format_version")
	}
	if head.FormatVersion > newestFormat {
		return fmt.Errorf("the model has format version %d, which is newer than this kindred reads (%d): upgrade kindred",
			head.FormatVersion, newestFormat)
	}
	if err := new(modelFile).decode(data, m); err != nil {
		return fmt.Errorf("the model is damaged: %w", err)
	}
	return nil
}

func (f *modelFile) decode(data []byte, into *Model) error {
	if err := json.Unmarshal(data, f); err != nil {
		return err
	}
	if err := f.checkFields(data); err != nil {
		return err
	}
	if want := families.Of(f.Family).Format; f.FormatVersion != want {
		return fmt.Errorf("a %s model has format version %d, and not %d", f.Family, want, f.FormatVersion)
	}
	if len(f.Features) == 0 || len(f.Datasets) == 0 {
		return errors.New("it lacks its features or datasets")
	}
	if expandsTooFar(len(f.Features), len(f.Datasets)*max(len(f.Classes), 1), len(data)) {
		return fmt.Errorf("%d datasets of %d features pass the limit of %d coefficients for each byte of the file",
			len(f.Datasets), len(f.Features), maxExpansion)
	}
	shape, err := f.decodeShape()
	if err != nil {
		return err
	}
	final, err := f.decodeEstimate(f.Coef, f.Intercept, f.Classes, shape)
	if err != nil {
		return err
	}
	m := Model{
		Family: f.Family, Method: f.Method, Features: f.Features, HasOffset: f.HasOffset,
		Coef: final.coef, Intercept: final.intercept, Classes: final.classes, Baseline: f.Baseline, Shape: shape, Factors: f.Factors,
		Lambda: f.Lambda, LambdaQ: f.LambdaQ, Tau: f.Tau, Refinement: f.Refinement, Refined: f.Refined, TauSelectsOthers: f.TauSelectsOthers,
		Objective: f.Objective, Optimality: f.Optimality, Converged: f.Converged, Backend: f.Backend,
		Intervals: f.Intervals, Validation: f.Validation, Warnings: f.Warnings, Metadata: f.Metadata,
	}
	if m.Options = (*Options)(f.Options); m.Options != nil {
		m.Options.Family, m.Options.Method, m.Options.Features = m.Family, m.Method, m.Features
	}
	if f.StdDev != nil {
		if m.StdDev, err = f.StdDev.expand(len(f.Features)); err != nil {
			return fmt.Errorf("std_dev: %w", err)
		}
	}
	for k, d := range f.Datasets {
		own, err := f.decodeEstimate(d.Coef, d.Intercept, d.Classes, shape)
		if err != nil {
			return fmt.Errorf("dataset %q: %w", d.Name, err)
		}
		fit := DatasetFit{
			Name: d.Name, Rows: d.Rows, Alpha: d.Alpha, LambdaQ: d.LambdaQ.converted(fromFile), LeftOut: d.LeftOut,
			Contribution: d.Contribution, Differences: d.Differences, Absent: d.Absent,
			Coef: own.coef, Intercept: own.intercept, Classes: own.classes,
		}
		if k > 0 {
			if d.Selected == nil || d.Distance == nil {
				return fmt.Errorf("dataset %q lacks selected or distance", d.Name)
			}
			fit.Selected, fit.Distance, fit.Weight = *d.Selected, *d.Distance, d.Weight
		}
		m.Datasets = append(m.Datasets, fit)
	}
	if err := m.checkParts(); err != nil {
		return err
	}
	*into = m.converted(fromFile)
	return nil
}

// decodeShape returns zero unless the features are a matrix.
func (f *modelFile) decodeShape() (Shape, error) {
	if f.Shape == nil && f.Factors == nil && f.Rank == nil {
		return Shape{}, nil
	}
	if len(f.Shape) != 2 {
		return Shape{}, fmt.Errorf("its shape has %d numbers instead of 2", len(f.Shape))
	}
	shape := Shape{f.Shape[0], f.Shape[1]}
	return shape, cmp.Or(shape.Check(len(f.Features)), f.checkInFile(f.Rank, shape))
}

func (f *Factors) rankInFile() *int {
	if f == nil {
		return nil
	}
	return new(f.Rank())
}

// checkInFile returns an error unless the factors and their rank are both absent, or suit each other and the shape.
func (f *Factors) checkInFile(rank *int, shape Shape) error {
	if f == nil && rank == nil {
		return nil
	}
	if f == nil || rank == nil || *rank != f.Rank() || shape == (Shape{}) || !f.fit(shape) {
		return errors.New("its factors do not match its shape and rank")
	}
	return nil
}
