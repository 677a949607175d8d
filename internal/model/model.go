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

// Save writes the model file atomically, with the preprocessing in the model's metadata.
func (m Model) Save(ctx context.Context, path string) error {
	preprocessing, err := json.Marshal(m.Preprocessing)
	if err != nil {
		return err
	}
	if m.Metadata == nil {
		m.Metadata = map[string]json.RawMessage{}
	}
	m.Metadata[metadataKey] = preprocessing
	data, err := m.MarshalJSON()
	if err != nil {
		return err
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error {
		_, err := w.Write(append(data, '\n'))
		return err
	})
}

// Open reads a model file. One that a Go program wrote has an empty preprocessing.
func Open(path string) (Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Model{}, err
	}
	m, err := decode(data)
	if err != nil {
		return Model{}, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func decode(data []byte) (Model, error) {
	m := Model{Model: new(core.Model)}
	err := json.Unmarshal(data, m.Model)
	if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
		return m, fmt.Errorf("the model file is truncated, or is not a model file: %w", err)
	}
	if err != nil {
		return m, err
	}
	if preprocessing, ok := m.Metadata[metadataKey]; ok {
		if m.Preprocessing, err = prepare.DecodePreprocessing(preprocessing, m.Model); err != nil {
			return m, fmt.Errorf("the model is damaged: metadata.%s: %w", metadataKey, err)
		}
	}
	return m, nil
}
