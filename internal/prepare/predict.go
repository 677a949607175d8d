package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
)

// Query asks for the predictions for a file. Settings that are left empty are
// those of the fit.
type Query struct {
	Path   string
	Offset string // the column
	ID     string // a column whose text is carried through, or empty
	Link   bool   // give the linear predictor rather than the mean response
	Reading
}

// Prediction has a value for each row of a file: NaN where the row was left out.
type Prediction struct {
	Values []float64

	// ID is the column that Query.ID names; its Text is nil if there is none.
	ID datafile.Column

	notes
}

// PredictFile reads a file as the fit read its own, and predicts its rows.
func (m Model) PredictFile(ctx context.Context, query Query) (*Prediction, error) {
	var roles []role
	if m.HasOffset || query.Offset != "" {
		roles = []role{{flag: offsetFlag, column: cmp.Or(query.Offset, m.Recipe.Offset, "offset")}}
	}
	for _, factor := range m.Recipe.Categorical {
		roles = append(roles, categoricalRole(factor.Column))
	}
	if query.ID != "" {
		roles = append(roles, role{flag: idFlag, column: query.ID, text: true})
	}
	result, missing := new(Prediction), cmp.Or(query.Missing, m.Recipe.Missing)
	p, err := m.readRows(ctx, query.Path, query.Reading, roles, &result.notes)
	if err != nil {
		return nil, err
	}
	result.ID = p.column(idFlag)
	if err := result.expandAs(p, m.Recipe.Categorical, missing, "predict NA for"); err != nil {
		return nil, err
	}
	leftOut, err := m.closeGaps(p, missing, result)
	if err != nil {
		return nil, err
	}

	rows, err := p.dataset()
	if err != nil {
		return nil, err
	}
	predict := m.PredictOffset
	if query.Link {
		predict = m.LinearPredictor
	}
	if result.Values, err = predict(rows.X, rows.Offset); err != nil {
		if dataErr := asDataError(err); dataErr != nil {
			err = p.explain(dataErr)
		}
		return nil, err
	}
	for _, i := range leftOut {
		result.Values[i] = math.NaN()
	}
	return result, nil
}

// plainFeatures returns the model's features that are not indicators.
func (m Model) plainFeatures() []string {
	return m.Features[:len(m.Features)-len(indicatorNames(m.Recipe.Categorical))]
}

// readRows reads the model's plain features, and the roles' columns.
func (m Model) readRows(ctx context.Context, path string, reading Reading, roles []role, w *notes) (*part, error) {
	features := m.plainFeatures()
	options := reading.options(m.Features[0])
	if len(features) == 0 {
		options.Expect = m.Recipe.Categorical[0].Column
	}
	options.KeepRowNames = slices.ContainsFunc(roles, func(r role) bool { return r.flag == idFlag && r.column == datafile.RowNames })
	file, err := open(ctx, path, options, datafile.NewBudget(0, reading.Threads))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	w.AnyWorkbook = file.Workbook

	c, err := newChooser(file, roles, soughtNames(roles, features, []string{m.Recipe.Response}))
	if err != nil {
		return nil, err
	}
	if err := c.takeFeatures(features, "it is one of the model's features"); err != nil {
		return nil, err
	}
	if file.Positional {
		if m.Recipe.Named && !slices.Equal(features, positionalNames(len(features))) {
			return nil, c.fault(errors.New("its features have no names, so they cannot be matched with the model's; use CSV"))
		}
		features = nil
	}
	if file.LIBSVM {
		c.selection.Base = m.Recipe.baseFor(file, reading.Base, w)
	}
	table, err := file.Read(ctx, c.selection)
	if err != nil {
		return nil, err
	}
	w.relay(table)
	if file.Base == datafile.ZeroBased && reading.Base == "" {
		m.Recipe.warnUnrecordedBase(table, w)
	}
	p, err := newPart("", table, c.roles, features)
	if err != nil {
		return nil, err
	}
	return p, m.matchFeatures(p, c.selection.Base, w)
}

// matchFeatures gives sparse rows the model's width, and checks that others have it.
func (m Model) matchFeatures(p *part, base datafile.Base, w *notes) error {
	width := len(m.plainFeatures())
	if p.Sparse {
		if unseen := p.Resize(width); unseen > 0 {
			advice := ""
			if base == datafile.ZeroBased {
				advice = "; if its indices start at 1 and not at 0, give --index-base 1"
			}
			w.warn("%s: passed over %s with an index above %d, the largest that the fit saw%s",
				p.Path, count(unseen, "value"), width-1+base.First(), advice)
		}
	}
	if p.Width != width {
		return p.fault(-1, "", fmt.Errorf("it has %s, but the model has %d", count(p.Width, "feature"), width))
	}
	return p.checkShape(m.Shape, "the model")
}

// closeGaps replaces every missing value, and returns the rows whose predictions
// are then not to be used.
func (m Model) closeGaps(p *part, missing Missing, result *Prediction) (leftOut []int, err error) {
	if err := missing.check([]*part{p}, "use --missing drop to predict NA for such rows"); err != nil {
		return nil, err
	}
	if p.gaps.first == nil {
		return nil, nil
	}
	if missing == MissingDrop {
		p.fill(make([]float64, p.Width))
	} else if err := result.fillFromTarget(p, m.Recipe.Fill); err != nil {
		return nil, err
	}
	offset := p.column(offsetFlag).Values
	for i, g := range p.gaps.inRow {
		if !missing.keeps(g) {
			leftOut = append(leftOut, i)
		}
		if g == sideGap {
			offset[i] = 0
		}
	}
	if len(leftOut) > 0 {
		result.warn("%s: the prediction is NA for %s with missing values", p.Path, count(len(leftOut), "row"))
	}
	return leftOut, nil
}
