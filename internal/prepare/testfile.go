package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/valid"
)

// TestRows are rows of the target that no fit sees.
type TestRows struct {
	core.Dataset
	Notes
}

// TestFile says where the rows of a test are. Settings that are left empty are those of the fit.
type TestFile struct {
	Path     string
	Response string
	Event    string
	Group    string // a column that names each row's dataset
	Reading

	// SamplesOfFit says that the table of samples was given for the fit's files, and not for this one.
	SamplesOfFit bool
}

// ReadTest is Schema.ReadTest, with the settings by which the datasets were read.
func (s *Datasets) ReadTest(ctx context.Context, path string) (*TestRows, error) {
	return s.Schema().ReadTest(ctx, TestFile{Path: path, Reading: s.spec.Reading, SamplesOfFit: true})
}

// ReadTest reads a file as the fit read its own. The file may lack the fit's weights, its columns for dependent
// rows, and its group column; if it has that, only the target's rows are kept.
func (m Schema) ReadTest(ctx context.Context, file TestFile) (*TestRows, error) {
	r, spec := m.Preprocessing, m.spec()
	spec.Response, spec.Weights, spec.Group = cmp.Or(file.Response, r.Response, "y"), r.Weights, cmp.Or(file.Group, r.Group)
	spec.KeepTogether, spec.TimeOrder = r.KeepTogether, r.TimeOrder
	if m.Family == glm.Cox {
		spec.Event = cmp.Or(file.Event, r.Event, "event")
	} else if file.Event != "" {
		return nil, fmt.Errorf("--event is for a cox model, and this one is %s", m.Family)
	}
	roles := spec.roles()
	for at, role := range roles {
		roles[at].optional = role.flag == groupFlag && file.Group == "" || role.flag == weightsFlag || role.splits()
	}
	test, missing := new(TestRows), cmp.Or(file.Missing, r.Missing)
	file.samplesOfFit = file.SamplesOfFit
	p, err := m.readFile(ctx, file.Path, file.Reading, roles, &test.Notes)
	if err != nil {
		return nil, err
	}
	if r.Weights != "" && p.column(weightsFlag).Values == nil {
		test.warn("%s has no column %q, so its rows count equally", file.Path, r.Weights)
	}
	if p, err = m.targetRows(p, &test.Notes); err != nil {
		return nil, err
	}
	if err := test.expandAs(p, r.Categorical, missing, "leave out"); err != nil {
		return nil, err
	}
	if err := m.dropOrFill(p, missing, &test.Notes); err != nil {
		return nil, err
	}
	if err := m.dropNewClasses(p, missing, &test.Notes); err != nil {
		return nil, err
	}
	m.warnNewCodes(p, &test.Notes)
	if err := m.checkTest(p); err != nil {
		return nil, err
	}
	test.Dataset, err = p.dataset()
	test.Absent = nil // the model does not use them
	m.warnUnits(test, p)
	return test, err
}

// targetRows leaves out the rows that the group column gives to other datasets.
func (m Schema) targetRows(p *part, w *Notes) (*part, error) {
	group := p.column(groupFlag)
	if group.Text == nil {
		return p, nil
	}
	names := slices.Compact(slices.Sorted(slices.Values(group.Text)))
	sources := m.Datasets[1:]
	target, err := newIndex("dataset", names, soughtNames(nil, sources)).one(m.Datasets[0])
	if err != nil {
		return nil, p.fault(-1, group.Name, err)
	}
	key := valueKey(group, slices.Index(group.Text, names[target]))
	for i, name := range group.Text {
		if name != names[target] && valueKey(group, i) == key && !slices.Contains(sources, name) {
			w.warn("%s: the rows with %q in column %q are not taken as those of the target, %q", p.Path, name, group.Name, names[target])
			break
		}
	}
	rows := p.rowsWhere(func(i int) bool { return group.Text[i] == names[target] || group.Text[i] == "" })
	p.Table = p.Subset(rows)
	return p, p.findGaps(m.Features, nil)
}

// dropOrFill leaves out rows and fills in features as the fit did.
func (m Schema) dropOrFill(p *part, missing Missing, w *Notes) error {
	if err := missing.check([]*part{p}, missingAdvice(p)); err != nil {
		return err
	}
	rows := p.rowsWhere(func(i int) bool { return missing.keeps(p.gaps.inRow[i]) })
	if len(rows) == 0 {
		return p.fault(-1, "", errors.New("every row of the target has a missing value"))
	}
	if len(rows) < p.Rows() {
		w.leftOut(p, missing, len(rows))
		p.Table = p.Subset(rows)
	}
	if missing != MissingMean || p.gaps.first == nil {
		return nil
	}
	return w.fillFromTarget(p, m.Preprocessing.Fill)
}

// checkTest codes the labels, and refuses what a fit would refuse in its own rows.
func (m Schema) checkTest(p *part) error {
	if err := p.codeLabels(m.Family, m.Labels()); err != nil {
		return err
	}
	for at, column := range p.Side {
		for i, v := range column.Values {
			var err error
			switch flag := p.roles[at].flag; {
			case flag == responseFlag && m.Family != glm.Binomial: // whose coding has checked it
				err = m.Family.Check(v)
			case !p.roles[at].text && math.IsInf(v, 0):
				err = valid.Number(v)
			case flag == weightsFlag && v < 0:
				err = fmt.Errorf("a weight cannot be negative, as %v is", v)
			}
			if err != nil {
				return p.fault(i, column.Name, err)
			}
		}
	}
	weights, events := p.column(weightsFlag), p.column(eventFlag)
	if weights.Values != nil && slices.Max(weights.Values) == 0 {
		return p.fault(-1, weights.Name, errors.New("every weight is zero"))
	}
	counts := func(i int) bool { return events.Values[i] == 1 && (weights.Values == nil || weights.Values[i] > 0) }
	if events.Values != nil && p.rowsWhere(counts) == nil {
		return p.fault(-1, events.Name, fmt.Errorf("no row has an event (%q), so there is nothing to score", m.Labels()[1]))
	}
	return nil
}
