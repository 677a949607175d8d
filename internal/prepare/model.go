package prepare

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/atomicfile"
)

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
		if m.Recipe, err = decodeRecipe(recipe, m.Model); err != nil {
			return m, fmt.Errorf("the model is damaged: metadata.%s: %w", recipeKey, err)
		}
	}
	return m, nil
}
