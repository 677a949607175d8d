package load

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// TestRows are rows of the target that no fit sees.
type TestRows struct {
	core.Dataset
	warnings
}

// ReadTest reads a file as the study's own were read. If the file has the study's
// group column, only the target's rows are kept.
func (s *Study) ReadTest(ctx context.Context, path string) (*TestRows, error) {
	roles := s.spec.roles()
	for at, r := range roles {
		roles[at].optional = r.flag == groupFlag || r.flag == weightsFlag
	}
	layout := Model{&core.Model{Features: s.featureNames(), Shape: s.Shape}, s.Recipe}
	test := new(TestRows)
	p, err := layout.readRows(ctx, path, s.spec.Reading, roles, &test.warnings)
	if err != nil {
		return nil, err
	}
	if s.spec.Weights != "" && p.column(weightsFlag).Values == nil {
		test.warn("%s has no column %q, so its rows count equally", path, s.spec.Weights)
	}
	if p, err = s.targetRows(p); err != nil {
		return nil, err
	}
	if err := test.expandAs(p, s.Recipe.Categorical, s.spec.Missing, "leave out"); err != nil {
		return nil, err
	}
	if err := s.closeTestGaps(p, &test.warnings); err != nil {
		return nil, err
	}
	if err := s.checkTest(p); err != nil {
		return nil, err
	}
	test.Dataset, err = p.dataset()
	return test, err
}

// targetRows leaves out the rows that the group column gives to other datasets.
func (s *Study) targetRows(p *part) (*part, error) {
	group := p.column(groupFlag)
	if group.Text == nil {
		return p, nil
	}
	names := slices.Compact(slices.Sorted(slices.Values(group.Text)))
	target, err := newIndex("dataset", names, soughtNames(nil, s.names()[1:])).one(s.Target.Name)
	if err != nil {
		return nil, p.fault(-1, group.Name, err)
	}
	rows := p.rowsWhere(func(i int) bool { return group.Text[i] == names[target] || group.Text[i] == "" })
	return newPart("", p.Subset(rows), p.roles, s.Features)
}

// closeTestGaps leaves out rows and fills in features as the fit did.
func (s *Study) closeTestGaps(p *part, w *warnings) error {
	if err := s.spec.Missing.check([]*part{p}, missingAdvice); err != nil {
		return err
	}
	rows := p.rowsWhere(func(i int) bool { return s.spec.Missing.keeps(p.gaps.inRow[i]) })
	if len(rows) == 0 {
		return p.fault(-1, "", errors.New("every row of the target has a missing value"))
	}
	if len(rows) < p.Rows() {
		w.leftOut(p, len(rows))
		p.Table = p.Subset(rows)
	}
	if s.Recipe.Fill != nil {
		w.fillFromTarget(p, s.Recipe.Fill)
	}
	return nil
}

// checkTest codes the classes, and refuses what a fit would refuse in its own rows.
func (s *Study) checkTest(p *part) error {
	if s.spec.Family == glm.Binomial {
		if err := p.codeAs(s.Recipe.Classes); err != nil {
			return err
		}
	}
	for at, column := range p.Side {
		for i, v := range column.Values {
			var err error
			switch flag := p.roles[at].flag; {
			case flag == responseFlag:
				err = s.spec.Family.Check(v)
			case !p.roles[at].text && math.IsInf(v, 0):
				err = fmt.Errorf("%v is not a finite number", v)
			case flag == weightsFlag && v < 0:
				err = fmt.Errorf("a weight cannot be negative, as %v is", v)
			}
			if err != nil {
				return p.fault(i, column.Name, err)
			}
		}
	}
	if weights := p.column(weightsFlag); weights.Values != nil && slices.Max(weights.Values) == 0 {
		return p.fault(-1, weights.Name, errors.New("every weight is 0"))
	}
	return nil
}
