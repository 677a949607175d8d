package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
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
	Group    string // a column that names each row's dataset
	load.Reading
}

// Read predicts the target's rows, and pairs each with its response and its weight.
// As in a comparison, the file may lack the fit's group column and its weights.
func (f TestFile) Read(ctx context.Context, model load.Model) (*Test, error) {
	predicted, err := f.predict(ctx, model, cmp.Or(f.Response, model.Recipe.Response, "y"), "--response")
	if err != nil {
		return nil, err
	}
	isTarget, err := f.targetRows(ctx, model)
	if err != nil {
		return nil, err
	}
	t, incomplete := &Test{Name: filepath.Base(f.Path), Warnings: predicted.Warnings}, 0
	weightOf, err := f.weights(ctx, model, t)
	if err != nil {
		return nil, err
	}
	for i, eta := range predicted.Values {
		if math.IsNaN(eta) || !isTarget(i) {
			continue
		}
		y, badResponse := response(model, predicted.ID.Text[i], predicted.ID.Values[i])
		w, badWeight := weightOf(i)
		switch err := cmp.Or(f.fault(i, predicted.ID.Name, badResponse), badWeight); {
		case errors.Is(err, errMissing) && cmp.Or(f.Missing, model.Recipe.Missing, load.MissingRefuse) != load.MissingRefuse:
			incomplete++
		case err != nil:
			return nil, err
		case w > 0:
			t.Y, t.Eta, t.Weights = append(t.Y, y), append(t.Eta, eta), append(t.Weights, w)
		}
	}
	if incomplete > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s: left out %s with no response or weight", f.Path, count(incomplete, "row")))
	}
	if t.Y == nil {
		return nil, fmt.Errorf("%s: every row of the target has a missing value or a weight of 0", f.Path)
	}
	return t, nil
}

// fault places err, if there is one, at a cell.
func (f TestFile) fault(row int, column string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s, row %d, column %q: %w", f.Path, row+1, column, err)
}

// predict gives the linear predictors, with a column beside them. Errors name the flag that chooses it.
func (f TestFile) predict(ctx context.Context, model load.Model, column, flag string) (*load.Prediction, error) {
	predicted, err := model.PredictFile(ctx, load.Query{Path: f.Path, ID: column, Link: true, Reading: f.Reading})
	if err != nil {
		if strings.Contains(err.Error(), "--id") {
			err = errors.New(strings.ReplaceAll(err.Error(), "--id", flag))
		}
		return nil, err
	}
	for i, text := range predicted.ID.Text { // an id comes as it was written, padding and all
		predicted.ID.Text[i] = datafile.CleanText(text)
	}
	return predicted, nil
}

// column reads the file again for a further column. It returns nil if none is named, or if the file lacks it.
func (f TestFile) column(ctx context.Context, model load.Model, name, flag string) (*datafile.Column, error) {
	if name == "" {
		return nil, nil
	}
	if info, err := os.Stat(f.Path); f.Path == datafile.Stdin || err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("the test file is read again for the column %q, so it cannot be a pipe or standard input", name)
	}
	predicted, err := f.predict(ctx, model, name, flag)
	switch {
	case err == nil:
		return &predicted.ID, nil
	case strings.Contains(err.Error(), "no column is named"): // every other column was found the first time
		return nil, nil
	}
	return nil, err
}

func (f TestFile) targetRows(ctx context.Context, model load.Model) (func(row int) bool, error) {
	group, err := f.column(ctx, model, cmp.Or(f.Group, model.Recipe.Group), "--group")
	switch target := model.Datasets[0].Name; {
	case err != nil:
		return nil, err
	case group == nil && f.Group != "":
		return nil, fmt.Errorf("%s has no column %q; check --group", f.Path, f.Group)
	case group == nil:
		return func(int) bool { return true }, nil
	case !slices.Contains(group.Text, target):
		return nil, fmt.Errorf("%s, column %q: no row belongs to the target, %q", f.Path, group.Name, target)
	default:
		return func(row int) bool { return group.Text[row] == target }, nil
	}
}

func (f TestFile) weights(ctx context.Context, model load.Model, t *Test) (func(row int) (float64, error), error) {
	weights, err := f.column(ctx, model, model.Recipe.Weights, "the weights")
	if weights == nil {
		if model.Recipe.Weights != "" {
			t.Warnings = append(t.Warnings, fmt.Sprintf("%s has no column %q, so its rows count equally", f.Path, model.Recipe.Weights))
		}
		return func(int) (float64, error) { return 1, nil }, err
	}
	return func(row int) (w float64, err error) {
		text, w := weights.Text[row], weights.Values[row]
		switch {
		case isMissing(text):
			err = errMissing
		case !(w >= 0) || math.IsInf(w, 1):
			err = fmt.Errorf("a weight must be a finite number, at least 0, and %q is not", text)
		}
		return w, f.fault(row, weights.Name, err)
	}, nil
}

var errMissing = errors.New("the value is missing; use --missing drop to leave out such rows")

func isMissing(text string) bool { return text == "" || datafile.IsMissing(text) }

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
	case isMissing(text):
		return 0, errMissing
	case classes != nil:
		return 0, fmt.Errorf("%q is neither of the classes %q and %q", text, classes[0], classes[1])
	case math.IsNaN(value):
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, model.Family.Check(value)
}

var truthAsNumber = strings.NewReplacer("false", "0", "true", "1")
