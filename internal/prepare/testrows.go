package prepare

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/valid"
)

// ReadTest is Schema.ReadTest, with the settings by which the datasets were read.
func (d *Datasets) ReadTest(ctx context.Context, path string) (*Rows, error) {
	return d.Schema().ReadTest(ctx, Query{Path: path, Reading: d.spec.Reading, SamplesOfFit: true})
}

// ReadTest reads rows of the target that no fit sees. The file may lack the columns that
// only a fit needs. If it has the group column, only the target's rows are kept.
func (m Schema) ReadTest(ctx context.Context, q Query) (*Rows, error) {
	return m.repeat(ctx, q, ToScore)
}

// codeLabels codes those of test rows, and refuses what a fit would refuse in its own rows.
func (n *newRows) codeLabels() error {
	if n.need == ToPredict {
		return nil
	}
	p := n.parts[0]
	if err := n.dropNewClasses(p); err != nil {
		return err
	}
	n.warnNewCodes(p)
	if err := n.Site.codeLabels(); err != nil {
		return err
	}
	for at, u := range p.uses {
		for i, v := range p.Side[at].Values {
			var err error
			switch {
			case u.Name == response && !families.Of(n.Family).IsBinary: // whose coding has checked it
				err = n.Family.Check(v)
			case u.Kind == Numbers && math.IsInf(v, 0):
				err = valid.Number(v)
			case u.Name == weights && v < 0:
				err = fmt.Errorf("a weight cannot be negative, as %v is", v)
			}
			if err != nil {
				return p.fault(i, p.Side[at].Name, err)
			}
		}
	}
	w, events := p.column(weights), p.column(event)
	switch counts := func(i int) bool { return events.Values[i] == 1 && (w.Values == nil || w.Values[i] > 0) }; {
	case w.Values != nil && slices.Max(w.Values) == 0:
		return p.fault(-1, w.Name, errors.New("every weight is zero"))
	case events.Values != nil && p.rowsWhere(counts) == nil:
		return p.fault(-1, events.Name, fmt.Errorf("no row has an event (%q), so there is nothing to score", n.Labels()[1]))
	case w.Name != "" && w.Values == nil:
		n.warn("%s has no column %q, so its rows count equally", n.Path, w.Name)
	}
	n.warnUnits(p)
	return nil
}
