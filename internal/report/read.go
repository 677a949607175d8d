package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/internal/datafile"
	"github.com/kindred/kindred/internal/load"
)

// TestFile says where a test's rows are. Settings that are left empty are those of the fit.
type TestFile struct {
	Path     string
	Response string
	Group    string // if not empty, a column that names each row's dataset
	load.Reading
}

// Read predicts the target's rows, and pairs each with its response.
func (f TestFile) Read(ctx context.Context, model load.Model) (*Test, error) {
	predicted, err := f.predict(ctx, model, cmp.Or(f.Response, model.Recipe.Response, "y"), "--response")
	if err != nil {
		return nil, err
	}
	isTarget, err := f.targetRows(ctx, model)
	if err != nil {
		return nil, err
	}
	t, unanswered := &Test{Name: filepath.Base(f.Path), Warnings: predicted.Warnings}, 0
	for i, eta := range predicted.Values {
		if math.IsNaN(eta) || !isTarget(i) {
			continue
		}
		y, err := response(model, predicted.ID.Text[i], predicted.ID.Values[i])
		switch {
		case errors.Is(err, errNoResponse) && cmp.Or(f.Missing, model.Recipe.Missing, load.MissingRefuse) != load.MissingRefuse:
			unanswered++
		case err != nil:
			return nil, fmt.Errorf("%s, row %d, column %q: %w", f.Path, i+1, predicted.ID.Name, err)
		default:
			t.Y, t.Eta = append(t.Y, y), append(t.Eta, eta)
		}
	}
	if unanswered > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s: left out %s with no response", f.Path, count(unanswered, "row")))
	}
	if t.Y == nil {
		return nil, fmt.Errorf("%s: every row of the target has a missing value", f.Path)
	}
	return t, nil
}

// predict gives the linear predictors, with a column beside them. Errors name the flag that chooses it.
func (f TestFile) predict(ctx context.Context, model load.Model, column, flag string) (*load.Prediction, error) {
	predicted, err := model.PredictFile(ctx, load.Query{Path: f.Path, ID: column, Link: true, Reading: f.Reading})
	if err != nil && strings.Contains(err.Error(), "--id") {
		err = errors.New(strings.ReplaceAll(err.Error(), "--id", flag))
	}
	return predicted, err
}

func (f TestFile) targetRows(ctx context.Context, model load.Model) (func(row int) bool, error) {
	if f.Group == "" {
		return func(int) bool { return true }, nil
	}
	predicted, err := f.predict(ctx, model, f.Group, "--group")
	if err != nil {
		return nil, err
	}
	target, names := model.Datasets[0].Name, predicted.ID.Text
	if !slices.Contains(names, target) {
		return nil, fmt.Errorf("%s, column %q: no row belongs to the target, %q", f.Path, predicted.ID.Name, target)
	}
	return func(row int) bool { return names[row] == target }, nil
}

var errNoResponse = errors.New("the response is missing; use --missing drop to leave out such rows")

// response codes a cell, which has its text and its value, as the fit did.
func response(model load.Model, text string, value float64) (float64, error) {
	classes := model.Recipe.Classes
	code := slices.IndexFunc(classes, func(label string) bool {
		number, err := strconv.ParseFloat(truthAsNumber.Replace(strings.ToLower(label)), 64)
		return strings.EqualFold(label, text) || err == nil && number == value
	})
	switch {
	case code >= 0:
		return float64(code), nil
	case text == "" || datafile.IsMissing(text):
		return 0, errNoResponse
	case classes != nil:
		return 0, fmt.Errorf("%q is neither of the classes %q and %q", text, classes[0], classes[1])
	case math.IsNaN(value):
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, model.Family.Check(value)
}

var truthAsNumber = strings.NewReplacer("false", "0", "true", "1")
