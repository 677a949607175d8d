package prepare

import (
	"cmp"
	"context"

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

	// Unused has the features that change no prediction, in rising order. A new file needs no values for them.
	Unused []int

	target *part // nil unless the fit's datasets are at hand
}

// Schema returns that of any model that is fitted to the datasets.
func (s *Datasets) Schema() Schema {
	return Schema{s.Preprocessing, s.spec.Family, s.featureNames(), s.Shape, s.spec.Offset != "", s.names(), s.Classes, nil, s.parts[0]}
}

// spec returns the family, and the columns besides the features that a prediction needs.
func (m Schema) spec() Spec {
	spec := Spec{Family: m.Family}
	if m.HasOffset {
		spec.Offset = cmp.Or(m.Preprocessing.Offset, "offset")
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
