// Package model keeps a fitted model together with the preprocessing of its input. It saves
// and opens model files, and predicts the rows of a data file.
package model

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/atomicfile"
)

// metadataKey is the preprocessing's key in core.Model.Metadata.
const metadataKey = "input"

// Model is a fitted model with the preprocessing of its input.
type Model struct {
	*core.Model
	Preprocessing prepare.Preprocessing
}

// New returns a model that has just been fitted, and records the preprocessing in its metadata.
func New(fitted *core.Model, preprocessing prepare.Preprocessing) (Model, error) {
	data, err := json.Marshal(preprocessing)
	if fitted.Metadata == nil {
		fitted.Metadata = map[string]json.RawMessage{}
	}
	fitted.Metadata[metadataKey] = data
	return Model{fitted, preprocessing}, err
}

// Of returns a model with the preprocessing that its metadata record. One from sparse.Fit or lowrank.Fit has an empty one.
func Of(fitted *core.Model) (m Model, err error) {
	if fitted == nil || len(fitted.Features) == 0 || len(fitted.Datasets) == 0 {
		return m, errors.New("the model has not been fitted")
	}
	m.Model = fitted
	if preprocessing, ok := m.Metadata[metadataKey]; ok {
		if m.Preprocessing, err = prepare.DecodePreprocessing(preprocessing, fitted); err != nil {
			return m, fmt.Errorf("the model is damaged: metadata.%s: %w", metadataKey, err)
		}
	}
	return m, nil
}

// Save writes the model file atomically.
func (m Model) Save(ctx context.Context, path string) error {
	data, err := m.MarshalJSON()
	if err != nil {
		return err
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error {
		_, err := w.Write(append(data, '\n'))
		return err
	})
}

// Open reads a model file.
func Open(path string) (Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Model{}, err
	}
	m, err := Decode(data)
	if err != nil {
		return Model{}, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// Decode reads the bytes of a model file.
func Decode(data []byte) (Model, error) {
	fitted := new(core.Model)
	err := json.Unmarshal(data, fitted)
	if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
		err = fmt.Errorf("the model file is truncated, or is not a model file: %w", err)
	}
	if err != nil {
		return Model{}, err
	}
	return Of(fitted)
}
