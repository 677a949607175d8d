package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
)

// PlainFeatures returns the model's features that are not indicators.
func (m Schema) PlainFeatures() []string {
	return m.Features[:len(m.Features)-len(indicatorNames(m.Preprocessing.Categorical))]
}

// UnnamedWidth returns how many features rows have that do not name them: the plain ones, and any that the fit dropped.
func (m Schema) UnnamedWidth() int {
	return len(m.PlainFeatures()) + len(m.Preprocessing.Matching.skipped())
}

// needs is what a model needs of a new file.
type needs struct {
	places []int    // of the plain features that it uses
	used   []string // their names
	unused []int    // the other plain features
	roles  []role   // those given, and then the categorical columns
}

func (m Schema) needs(roles []role) needs {
	unusedBefore := func(j int) int {
		n, _ := slices.BinarySearch(m.Unused, j)
		return n
	}
	start := len(m.PlainFeatures())
	n := needs{places: except(start, m.Unused), unused: m.Unused[:unusedBefore(start)], roles: roles}
	for _, j := range n.places {
		n.used = append(n.used, m.Features[j])
	}
	for _, factor := range m.Preprocessing.Categorical {
		end := start + len(factor.indicated())
		n.roles = append(n.roles, role{flag: categoricalFlag, column: factor.Column, text: true, ofModel: true, unused: unusedBefore(end)-unusedBefore(start) == end-start})
		start = end
	}
	return n
}

// openFor opens a file, whose header is known by the first column that must be there.
func (m Schema) openFor(ctx context.Context, path string, reading Reading, n needs, budget *datafile.Budget) (*datafile.File, *datafile.Samples, error) {
	if err := reading.check(); err != nil {
		return nil, nil, err
	}
	if path == datafile.Stdin && reading.Samples == datafile.Stdin {
		return nil, nil, errStdinSamples
	}
	r, open := m.Preprocessing, open
	reading.Missing, reading.Duplicates = cmp.Or(reading.Missing, r.Missing), cmp.Or(reading.Duplicates, r.Duplicates)
	options, err := reading.options(ctx, m.Features[0], n.roles, budget)
	if err != nil {
		return nil, nil, err
	}
	if len(n.used) > 0 {
		options.Expect = n.used[0]
	} else if at := slices.IndexFunc(n.roles, func(r role) bool { return !r.optional && !r.unused && r.flag != idFlag }); at >= 0 {
		options.Expect = n.roles[at].column
	} else {
		open = datafile.Open // no column must be there
	}
	options.Ignore = r.NotSamples
	options.KeepRowNames = slices.ContainsFunc(n.roles, func(r role) bool { return r.flag == idFlag && r.column == datafile.RowNames })
	file, err := open(ctx, path, options, budget)
	return file, options.Samples, err
}

// readFile reads the roles' columns, and those that the model uses. Its other features have no missing value.
func (m Schema) readFile(ctx context.Context, path string, reading Reading, roles []role, w *Notes) (*part, error) {
	reading.NA = slices.Concat(reading.NA, m.Preprocessing.NA)
	features, n, budget := m.PlainFeatures(), m.needs(roles), datafile.NewBudget(0, reading.Threads)
	file, samples, err := m.openFor(ctx, path, reading, n, budget)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	w.AnyWorkbook = file.Workbook

	r := m.Preprocessing
	c, err := newChooser(file, n.roles, soughtNames(n.roles, features, []string{r.Response}))
	if err != nil {
		return nil, err
	}
	if err := c.takeFeatures(n.used, "it is one of the model's features"); err != nil {
		return nil, err
	}
	if !file.Positional {
		for _, j := range n.unused {
			c.selection.Unread = append(c.selection.Unread, c.index.all(features[j])...)
		}
	}
	if file.Positional && r.Named && r.Matching.skipped() == nil && !slices.Equal(features, positionalNames(len(features))) {
		return nil, c.fault(errors.New("its features have no names, so they cannot be matched with the model's; use CSV"))
	}
	if file.LIBSVM {
		c.selection.Base = r.baseFor(file, reading.Base, w)
	}
	table, err := file.Read(ctx, c.selection)
	if err != nil {
		return nil, datafile.AdviseNA(err)
	}
	if samples != nil {
		warnings, _, err := samples.Join([]*datafile.Table{table}, []string{path})
		if w.Warnings = append(w.Warnings, warnings...); err != nil {
			return nil, err
		}
	}
	if file.NotSamples != nil && !slices.ContainsFunc(roles, func(r role) bool { return r.flag == responseFlag || r.flag == idFlag }) {
		w.warn("%s: the fit ignored %s, for which there is no prediction; --id %s shows the samples", file.Path, quoteList(file.NotSamples), datafile.RowNames)
	}
	defer w.relay(table) // with what parsing its times adds
	if file.Base == datafile.ZeroBased && reading.Base == "" {
		r.warnUnrecordedBase(table, w)
	}
	p := newPart("", table, n.roles, c.lacks)
	p.blankMissing(reading.NA, m)
	if file.Positional {
		if err := m.matchPlaces(p, c.selection.Base, reading.Transpose, w); err != nil {
			return nil, err
		}
		p.zero(except(p.Rows(), nil), n.unused)
	} else {
		if err := budget.Reserve(p.Rows() * len(n.unused)); err != nil {
			return nil, p.fault(-1, "", err)
		}
		p.Spread(n.places, len(features))
	}
	return p, cmp.Or(p.parseTimes(), p.findGaps(features, nil))
}

// matchPlaces gives rows whose features have no names the model's features. Unless open-ended, they must be as wide as the fit's.
func (m Schema) matchPlaces(p *part, base datafile.Base, transposed bool, w *Notes) error {
	skipped, width := m.Preprocessing.Matching.skipped(), m.UnnamedWidth()
	if p.OpenEnded {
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
		return p.fault(-1, "", fmt.Errorf("it has %s, but the model has %d%s", count(p.Width, "feature"), width, turnAdvice(p.Table, width, transposed)))
	}
	if skipped != nil {
		p.Keep(except(width, skipped))
	}
	return p.checkShape(m.Shape, "the model")
}
