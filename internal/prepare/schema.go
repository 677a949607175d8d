package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/datafile"
)

// Schema says what a model expects of a new file.
type Schema struct {
	Preprocessing Preprocessing
	Family        glm.Family
	Features      []string
	Shape         core.Shape
	HasOffset     bool
	Datasets      []string // their names, the target's first
	Classes       []string // of a multinomial response
}

// Schema returns that of any model that is fitted to the datasets.
func (s *Datasets) Schema() Schema {
	return Schema{s.Preprocessing, s.spec.Family, s.featureNames(), s.Shape, s.spec.Offset != "", s.names(), s.Classes}
}

// spec returns the family, and the columns besides the features that a prediction needs.
func (m Schema) spec() Spec {
	spec := Spec{Family: m.Family}
	if m.HasOffset {
		spec.Offset = cmp.Or(m.Preprocessing.Offset, "offset")
	}
	for _, factor := range m.Preprocessing.Categorical {
		spec.Categorical = append(spec.Categorical, factor.Column)
	}
	return spec
}

// Query says where the rows to predict are. Settings that are left empty are
// those of the fit.
type Query struct {
	Path   string
	Offset string // the column
	ID     string // a column whose text is carried through, or empty
	Reading
}

// Rows are the rows of a file, ready to be predicted. They have no response.
type Rows struct {
	core.Dataset
	Origin

	// LeftOut lists the rows with missing values, whose predictions mean nothing.
	LeftOut []int

	// ID is the column that Query.ID names; its Text is nil if there is none.
	ID datafile.Column

	Notes
}

// ReadRows reads a file as the fit read its own.
func (m Schema) ReadRows(ctx context.Context, query Query) (*Rows, error) {
	if query.Offset != "" && m.Family == glm.Multinomial {
		return nil, errMultinomialOffset
	}
	spec := m.spec()
	spec.Offset = cmp.Or(query.Offset, spec.Offset)
	roles := spec.roles()
	if query.ID != "" {
		roles = append(roles, role{flag: idFlag, column: query.ID, text: true})
	}
	result, missing := new(Rows), cmp.Or(query.Missing, m.Preprocessing.Missing)
	p, err := m.readFile(ctx, query.Path, query.Reading, roles, &result.Notes)
	if err != nil {
		return nil, err
	}
	result.ID = p.column(idFlag)
	if err := result.expandAs(p, m.Preprocessing.Categorical, missing, "predict NA for"); err != nil {
		return nil, err
	}
	if result.LeftOut, err = m.fillGaps(p, missing, &result.Notes); err != nil {
		return nil, err
	}
	result.Locate = p.explain
	result.Dataset, err = p.dataset()
	return result, err
}

// PlainFeatures returns the model's features that are not indicators.
func (m Schema) PlainFeatures() []string {
	return m.Features[:len(m.Features)-len(indicatorNames(m.Preprocessing.Categorical))]
}

// readFile reads the model's plain features, and the roles' columns.
func (m Schema) readFile(ctx context.Context, path string, reading Reading, roles []role, w *Notes) (*part, error) {
	features := m.PlainFeatures()
	options := reading.options(m.Features[0])
	if len(features) == 0 {
		options.Expect = m.Preprocessing.Categorical[0].Column
	}
	options.KeepRowNames = slices.ContainsFunc(roles, func(r role) bool { return r.flag == idFlag && r.column == datafile.RowNames })
	file, err := open(ctx, path, options, datafile.NewBudget(0, reading.Threads))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	w.AnyWorkbook = file.Workbook

	c, err := newChooser(file, roles, soughtNames(roles, features, []string{m.Preprocessing.Response}))
	if err != nil {
		return nil, err
	}
	if err := c.takeFeatures(features, "it is one of the model's features"); err != nil {
		return nil, err
	}
	if file.Positional {
		if m.Preprocessing.Named && !slices.Equal(features, positionalNames(len(features))) {
			return nil, c.fault(errors.New("its features have no names, so they cannot be matched with the model's; use CSV"))
		}
		features = nil
	}
	if file.LIBSVM {
		c.selection.Base = m.Preprocessing.baseFor(file, reading.Base, w)
	}
	table, err := file.Read(ctx, c.selection)
	if err != nil {
		return nil, err
	}
	w.relay(table)
	if file.Base == datafile.ZeroBased && reading.Base == "" {
		m.Preprocessing.warnUnrecordedBase(table, w)
	}
	p, err := newPart("", table, c.roles, features)
	if err != nil {
		return nil, err
	}
	return p, m.matchFeatures(p, c.selection.Base, w)
}

// matchFeatures gives sparse rows the model's width, and checks that others have it.
func (m Schema) matchFeatures(p *part, base datafile.Base, w *Notes) error {
	width := len(m.PlainFeatures())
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

// fillGaps replaces every missing value, and returns the rows whose predictions
// are then not to be used.
func (m Schema) fillGaps(p *part, missing Missing, w *Notes) (leftOut []int, err error) {
	if err := missing.check([]*part{p}, "use --missing drop to predict NA for such rows"); err != nil {
		return nil, err
	}
	if p.gaps.first == nil {
		return nil, nil
	}
	if missing == MissingDrop {
		p.fill(make([]float64, p.Width))
	} else if err := w.fillFromTarget(p, m.Preprocessing.Fill); err != nil {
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
		w.warn("%s: the prediction is NA for %s with missing values", p.Path, count(len(leftOut), "row"))
	}
	return leftOut, nil
}
