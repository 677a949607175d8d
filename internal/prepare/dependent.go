package prepare

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
)

// Rows that are not independent have a column that says which stay in one fold, or one that orders them in time.

// splits reports whether the role says how rows may be held out.
func (r role) splits() bool { return r.flag == keepTogetherFlag || r.flag == timeOrderFlag }

// checkSplitting refuses a column that says how to hold rows out, if it has another role too.
func (s Spec) checkSplitting() error {
	roles := s.roles()
	for _, r := range roles {
		at := slices.IndexFunc(roles, func(other role) bool { return other.column == r.column && other.flag != r.flag })
		if !r.splits() || at < 0 {
			continue
		}
		advice := "to use it for both, copy it under another name"
		switch other := roles[at]; {
		case other.splits():
			advice = "--time-order alone keeps the rows of one time together"
		case other.flag == responseFlag:
			advice = "folds that follow the response would not test the model fairly, so name a column that is known beforehand"
		case other.flag == groupFlag:
			advice = "only rows of the target are held out, and they all have one value there"
		}
		return fmt.Errorf("%q is given to both %s and %s; %s", r.column, roles[at].flag, r.flag, advice)
	}
	return nil
}

// unitAt is the same for all spellings of the value that keeps row i together with others.
func unitAt(column datafile.Column, i int) string { return datafile.Fold(levelAt(column, i)) }

// units numbers the values of the column that keeps rows together. It is nil if there is none.
func (p *part) units() (units []int) {
	column, numbers := p.column(keepTogetherFlag), map[string]int{}
	for i := range column.Text {
		unit := unitAt(column, i)
		if _, seen := numbers[unit]; !seen {
			numbers[unit] = len(numbers)
		}
		units = append(units, numbers[unit])
	}
	return units
}

// checkSplittable refuses a target of which no rows could be held out.
func (p *part) checkSplittable() error {
	if column := p.column(keepTogetherFlag); column.Text != nil && slices.Max(p.units()) == 0 {
		return p.fault(-1, column.Name, fmt.Errorf("every row of the target has %.60q, so none could be held out; check --keep-together", column.Text[0]))
	}
	if column := p.column(timeOrderFlag); column.Text != nil && slices.Min(column.Values) == slices.Max(column.Values) {
		return p.fault(-1, column.Name, errors.New("every row of the target has the same time, so none is later than another; check --time-order"))
	}
	return nil
}

// warnUnits tells if test rows do not say which belong together, or if some belong with rows of the target.
func (m Schema) warnUnits(test *TestRows, p *part) {
	if name := m.Preprocessing.KeepTogether; name != "" && (test.KeepTogether == nil || slices.Max(test.KeepTogether) == 0) {
		test.warn("%s has no column %q with several values, so the standard errors take its rows as independent", p.Path, name)
	}
	column := p.column(keepTogetherFlag)
	if column.Text == nil || m.target == nil {
		return
	}
	own, fitted := m.target.column(keepTogetherFlag), map[string]bool{}
	for i := range own.Text {
		fitted[unitAt(own, i)] = true
	}
	if rows := p.rowsWhere(func(i int) bool { return fitted[unitAt(column, i)] }); rows != nil {
		test.warn("%s: in %s, column %q has a value that the target has too, such as %.60q, so the loss may be lower than for new ones",
			p.Path, count(len(rows), "row"), column.Name, column.Text[rows[0]])
	}
}
