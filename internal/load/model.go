package load

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/atomicfile"
)

// recipeKey is the recipe's key in core.Model.Metadata.
const recipeKey = "input"

// Recipe says how a fit read its files, so that a prediction can do the same.
type Recipe struct {
	Response string `json:"response"`
	Offset   string `json:"offset,omitempty"`

	// Classes has the labels of 0 and of 1, for the binomial family.
	Classes []string `json:"classes,omitempty"`

	// Named says that the features' names came from a header, so that their order
	// says nothing about a file that has none.
	Named bool `json:"named"`

	// Categorical has the columns whose indicators are the model's last features.
	Categorical []Factor `json:"categorical,omitempty"`

	// Fill has the target's mean of each feature, if Missing is MissingMean.
	Missing Missing   `json:"missing,omitempty"`
	Fill    []float64 `json:"fill,omitempty"`
}

// Model is a fitted model with the recipe for its input.
type Model struct {
	*core.Model
	Recipe Recipe
}

// Save writes the model file atomically, with the recipe in the model's metadata.
func (m Model) Save(ctx context.Context, path string) error {
	recipe, err := json.Marshal(m.Recipe)
	if err != nil {
		return err
	}
	if m.Metadata == nil {
		m.Metadata = map[string]json.RawMessage{}
	}
	m.Metadata[recipeKey] = recipe
	data, err := m.MarshalJSON()
	if err != nil {
		return err
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error {
		_, err := w.Write(append(data, '\n'))
		return err
	})
}

// ReadModel reads a model file. One that a Go program wrote has an empty recipe.
func ReadModel(path string) (Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Model{}, err
	}
	m, err := decodeModel(data)
	if err != nil {
		return Model{}, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func decodeModel(data []byte) (Model, error) {
	m := Model{Model: new(core.Model)}
	err := json.Unmarshal(data, m.Model)
	if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
		return m, fmt.Errorf("the model file is truncated, or is not a model file: %w", err)
	}
	if err != nil {
		return m, err
	}
	if recipe, ok := m.Metadata[recipeKey]; ok {
		if err := json.Unmarshal(recipe, &m.Recipe); err != nil {
			return m, fmt.Errorf("the model is damaged: %w", err)
		}
	}
	if r := m.Recipe; r.Fill != nil && len(r.Fill) != len(m.Features) || r.Classes != nil && len(r.Classes) != 2 {
		return m, errors.New("the model is damaged: its fill values or class labels do not match it")
	}
	if names := indicatorNames(m.Recipe.Categorical); len(names) > len(m.Features) || !slices.Equal(names, m.Features[len(m.Features)-len(names):]) {
		return m, errors.New("the model is damaged: its categorical columns do not match its features")
	}
	return m, nil
}
