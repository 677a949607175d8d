package core

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/kindred/kindred/glm"
)

const formatVersion = 1

// modelFile is the layout of format version 1.
type modelFile struct {
	FormatVersion int          `json:"format_version"`
	Family        glm.Family   `json:"family"`
	Method        Method       `json:"method"`
	Features      []string     `json:"features"`
	Coef          coefficients `json:"coef"`
	Shape         []int        `json:"shape,omitempty"`
	Rank          *int         `json:"rank,omitempty"`
	*Factors
	Intercept        float64                    `json:"intercept"`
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
	Name      string       `json:"name"`
	Rows      int          `json:"rows"`
	Alpha     float64      `json:"alpha,omitempty"`
	LambdaQ   *float64     `json:"lambda_q,omitempty"`
	Selected  *bool        `json:"selected,omitempty"`
	Distance  *float64     `json:"distance,omitempty"`
	LeftOut   string       `json:"left_out,omitempty"`
	Coef      coefficients `json:"coef"`
	Intercept float64      `json:"intercept"`
}

// MarshalJSON encodes the model in the model file's format, at full precision.
func (m Model) MarshalJSON() ([]byte, error) {
	m = m.converted(toFile)
	data, err := json.Marshal(m.file(compress))
	if err == nil && expandsTooFar(len(m.Coef), len(m.Datasets), len(data)) {
		return json.Marshal(m.file(listAll))
	}
	return data, err
}

func (m *Model) file(vector func([]float64) coefficients) modelFile {
	file := modelFile{
		FormatVersion: formatVersion, Family: m.Family, Method: m.Method, Features: m.Features,
		Coef: vector(m.Coef), Intercept: m.Intercept, HasOffset: m.HasOffset,
		Lambda: m.Lambda, LambdaQ: m.LambdaQ, Tau: m.Tau, Refinement: m.Refinement,
		Refined: m.Refined, TauSelectsOthers: m.TauSelectsOthers, Options: optionsToFile(m.Options),
		Objective: m.Objective, Optimality: m.Optimality, Converged: m.Converged, Backend: m.Backend,
		Intervals: m.Intervals, Validation: m.Validation, Warnings: m.Warnings, Metadata: m.Metadata,
	}
	if m.Shape != (Shape{}) {
		file.Shape = []int{m.Shape.Rows, m.Shape.Cols}
	}
	if m.Factors != nil {
		rank := m.Factors.Rank()
		file.Rank, file.Factors = &rank, m.Factors
	}
	for k, d := range m.Datasets {
		entry := datasetFile{
			Name: d.Name, Rows: d.Rows, Alpha: d.Alpha, LambdaQ: paramToFile(d.LambdaQ), LeftOut: d.LeftOut, Coef: vector(d.Coef), Intercept: d.Intercept,
		}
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
	if head.FormatVersion > formatVersion {
		return fmt.Errorf("the model has format version %d, which is newer than this kindred reads (%d): upgrade kindred",
			head.FormatVersion, formatVersion)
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
	if len(f.Features) == 0 || len(f.Datasets) == 0 {
		return errors.New("it lacks its features or datasets")
	}
	if expandsTooFar(len(f.Features), len(f.Datasets), len(data)) {
		return fmt.Errorf("%d datasets of %d features pass the limit of %d coefficients for each byte of the file",
			len(f.Datasets), len(f.Features), maxExpansion)
	}
	coef, err := f.Coef.expand(len(f.Features))
	if err != nil {
		return err
	}
	m := Model{
		Family: f.Family, Method: f.Method, Features: f.Features, Coef: coef, Intercept: f.Intercept, HasOffset: f.HasOffset,
		Lambda: f.Lambda, LambdaQ: f.LambdaQ, Tau: f.Tau, Refinement: f.Refinement, Refined: f.Refined, TauSelectsOthers: f.TauSelectsOthers,
		Objective: f.Objective, Optimality: f.Optimality, Converged: f.Converged, Backend: f.Backend,
		Intervals: f.Intervals, Validation: f.Validation, Warnings: f.Warnings, Metadata: f.Metadata,
	}
	m.Options = f.Options.options(&m)
	if in := f.Intervals; in != nil && (len(in.Estimate) != len(coef) || len(in.Lower) != len(coef) || len(in.Upper) != len(coef)) {
		return errors.New("its intervals do not match its features")
	}
	if err := f.decodeMatrix(&m); err != nil {
		return err
	}
	for k, d := range f.Datasets {
		fit := DatasetFit{Name: d.Name, Rows: d.Rows, Alpha: d.Alpha, LambdaQ: paramFromFile(d.LambdaQ), LeftOut: d.LeftOut, Intercept: d.Intercept}
		if fit.Coef, err = d.Coef.expand(len(f.Features)); err != nil {
			return fmt.Errorf("dataset %q: %w", d.Name, err)
		}
		if k > 0 {
			if d.Selected == nil || d.Distance == nil {
				return fmt.Errorf("dataset %q lacks selected or distance", d.Name)
			}
			fit.Selected, fit.Distance = *d.Selected, *d.Distance
		}
		m.Datasets = append(m.Datasets, fit)
	}
	*into = m.converted(fromFile)
	return nil
}

func (f *modelFile) decodeMatrix(m *Model) error {
	if f.Shape == nil && f.Factors == nil && f.Rank == nil {
		return nil
	}
	if len(f.Shape) != 2 {
		return fmt.Errorf("its shape has %d numbers instead of 2", len(f.Shape))
	}
	m.Shape, m.Factors = Shape{f.Shape[0], f.Shape[1]}, f.Factors
	if err := m.Shape.Check(len(f.Features)); err != nil {
		return err
	}
	if f.Factors == nil && f.Rank == nil {
		return nil
	}
	if f.Factors == nil || f.Rank == nil || *f.Rank != f.Factors.Rank() || !f.fit(m.Shape) {
		return errors.New("its factors do not match its shape and rank")
	}
	return nil
}
