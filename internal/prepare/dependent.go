package prepare

import (
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Rows that are not independent have a column that says which stay in one fold, or one that orders them in time.

// checkSplitting refuses a column that says how to hold rows out, if it has another role too.
func (s Spec) checkSplitting() error {
	uses := s.uses(false)
	for _, u := range uses {
		at := slices.IndexFunc(uses, func(other use) bool { return other.column == u.column && other.Name != u.Name })
		if u.Need != ToSplit || at < 0 {
			continue
		}
		advice := setting.Error("to use it for both, copy it under another name")
		switch other := uses[at]; {
		case other.Need == ToSplit:
			advice = "{time-order} alone keeps the rows of one time together"
		case other.Name == response:
			advice = "folds that follow the response would not test the model fairly, so name a column that is known beforehand"
		case other.Name == group:
			advice = "only rows of the target are held out, and they all have one value there"
		}
		return setting.Errorf("%q is given to both %s and %s; %w", u.column, uses[at].Name, u.Name, advice)
	}
	return nil
}

// unit is the same for all spellings of a code.
func (l Label) unit() string { return celltext.Fold(l.level()) }

// units numbers the codes in a column. It is nil if there is none.
func units(column tabular.Column) []int {
	numbers := map[string]int{}
	return recode(column, func(l Label) int {
		if _, seen := numbers[l.unit()]; !seen {
			numbers[l.unit()] = len(numbers)
		}
		return numbers[l.unit()]
	})
}

// checkSplittable refuses a target of which no rows could be held out.
func (p *part) checkSplittable() error {
	switch together, times := p.column(keepTogether), p.column(timeOrder); {
	case p.isSource:
	case together.Text != nil && slices.Max(units(together)) == 0:
		return p.fault(-1, together.Name, setting.Errorf("every row of the target has %.60q, so none could be held out; check {keep-together}", together.Text[0]))
	case times.Text != nil && slices.Min(times.Values) == slices.Max(times.Values):
		return p.fault(-1, times.Name, setting.Error("every row of the target has the same time, so none is later than another; check {time-order}"))
	}
	return nil
}

// warnUnits tells if test rows do not say which belong together, or if some belong with rows of the target.
func (n *newRows) warnUnits(p *part) {
	column := p.column(keepTogether)
	if column.Name != "" && (column.Text == nil || slices.Max(units(column)) == 0) {
		n.warn("%s has no column %q with several values, so the standard errors take its rows as independent", p.Path, column.Name)
	}
	if column.Text == nil || n.target == nil {
		return
	}
	fitted, own := setOf(recode(n.target.column(keepTogether), Label.unit)), recode(column, Label.unit)
	if rows := p.rowsWhere(func(i int) bool { return fitted[own[i]] }); rows != nil {
		n.warn("%s: in %s, column %q has a value that the target has too, such as %.60q, so the loss may be lower than for new ones",
			p.Path, count(len(rows), "row"), column.Name, column.Text[rows[0]])
	}
}
