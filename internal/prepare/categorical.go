package prepare

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/datafile"
)

var errCategoricalMatrix = errors.New("--categorical does not go with features that are a matrix")

// Factor is a categorical column, with the levels that the fit saw.
type Factor struct {
	Column string   `json:"column"`
	Levels []string `json:"levels"`
}

// indicated returns the levels that have an indicator. All do, so that the penalty favours
// none as a baseline, except that of two levels only the second does: the two would be collinear.
func (f Factor) indicated() []string {
	if len(f.Levels) == 2 {
		return f.Levels[1:]
	}
	return f.Levels
}

func (f Factor) indicatorName(level string) string { return f.Column + "=" + level }

func indicatorNames(factors []Factor) (names []string) {
	for _, f := range factors {
		for _, level := range f.indicated() {
			names = append(names, f.indicatorName(level))
		}
	}
	return names
}

// categorical returns the part's categorical columns, in the order of their factors.
func (p *part) categorical() (columns []datafile.Column) {
	for at, r := range p.roles {
		if r.flag == categoricalFlag {
			columns = append(columns, p.Side[at])
		}
	}
	return columns
}

// expandFactors finds the levels of the categorical columns, and adds their indicators to the features.
func (s *Datasets) expandFactors() error {
	target := s.parts[0]
	if target.categorical() == nil {
		return nil
	}
	if s.Shape != (core.Shape{}) {
		return errCategoricalMatrix
	}
	for at := range target.categorical() {
		factor, err := s.findFactor(at)
		if err != nil {
			return err
		}
		s.Preprocessing.Categorical = append(s.Preprocessing.Categorical, factor)
	}
	s.Features = slices.Concat(s.featureNames(), indicatorNames(s.Preprocessing.Categorical))
	names := newIndex("feature", s.Features, nil)
	for _, name := range s.Features[target.Width:] {
		if _, err := names.one(name); err != nil {
			return fmt.Errorf("--categorical: %w; rename the column", err)
		}
	}
	return expand(s.parts, s.Preprocessing.Categorical)
}

// expand adds the factors' indicators to the parts. Those of a level that is missing
// or unknown are all missing.
func expand(parts []*part, factors []Factor) error {
	more, budget := len(indicatorNames(factors)), datafile.NewBudget(0, 1)
	for _, p := range parts {
		if err := budget.Reserve(2*p.Stored() + p.Rows()*more); err != nil {
			return fmt.Errorf("--categorical: %w", err)
		}
	}
	for _, p := range parts {
		start := p.Width
		p.Widen(more)
		p.followers = map[int]bool{}
		for at, column := range p.categorical() {
			p.indicate(factors[at], column, start)
			start += len(factors[at].indicated())
		}
	}
	return nil
}

// indicate sets a factor's indicators, which begin at feature start.
func (p *part) indicate(factor Factor, column datafile.Column, start int) {
	find, width := factor.finder(), len(factor.indicated())
	baselines := len(factor.Levels) - width
	for j := range width {
		p.followers[start+j] = j > 0
		if column.Values == nil {
			p.absent = append(p.absent, start+j)
		}
	}
	for i := range min(p.Rows(), len(column.Values)) {
		stored := p.Row(i).Values
		indicators := stored[len(stored)-(p.Width-start):][:width] // counted from the end, since the row may be sparse
		if level := find(levelAt(column, i)); level >= baselines {
			indicators[level-baselines] = 1
		} else if level < 0 {
			for j := range indicators {
				indicators[j] = math.NaN()
			}
		}
	}
}

// expandAs expands new rows with a fit's factors. A level that the fit did not see
// counts as a missing value; dropping says what --missing drop does to its rows.
func (w *Notes) expandAs(p *part, factors []Factor, missing Missing, dropping string) error {
	if len(factors) == 0 {
		return nil
	}
	for at, column := range p.categorical() {
		if column.Values == nil {
			continue
		}
		find := factors[at].finder()
		rows := p.rowsWhere(func(i int) bool {
			level := levelAt(column, i)
			return level != "" && find(level) < 0
		})
		if rows == nil {
			continue
		}
		first := levelAt(column, rows[0])
		if missing.refuses() {
			return p.fault(rows[0], column.Name, fmt.Errorf("%w in the fit; use --missing drop to %s the %s with a new level",
				notFound("level", first, factors[at].Levels), dropping, count(len(rows), "row")))
		}
		w.warn("%s: column %q is taken as missing in %s with a level that the fit did not see, such as %.60q (nearest: %s)",
			p.Path, column.Name, count(len(rows), "row"), first, nearestNames(first, factors[at].Levels))
		for _, i := range rows {
			p.noteGap(i, column.Name, featureGap)
		}
	}
	return expand([]*part{p}, factors)
}

// MaxLevels bounds the levels of one categorical column.
const MaxLevels = 10_000

var errManyLevels = fmt.Errorf("more levels than the limit of %d; if it is an id, leave it out with --ignore", MaxLevels)

var wholeNumber = regexp.MustCompile(`^(-?\d+)\.0+$`)

// levelAt returns the level in row i, or "" if it is missing. It undoes what programs
// write differently for one value: 2.0 for 2, True for TRUE, and a decimal comma. Other
// spellings stay apart, since 01 and 1, or 250.1 and 250.10, may be different codes.
func levelAt(column datafile.Column, i int) string {
	text := column.Text[i]
	switch {
	case math.IsNaN(column.Values[i]):
		return text
	case strings.EqualFold(text, "true") || strings.EqualFold(text, "false"):
		return strings.ToUpper(text)
	case strings.ContainsAny(text, ".,"):
		return wholeNumber.ReplaceAllString(strings.Replace(text, ",", ".", 1), "$1")
	}
	return text
}

// findFactor collects the levels of a categorical column from all datasets.
func (s *Datasets) findFactor(at int) (Factor, error) {
	factor := Factor{Column: s.parts[0].categorical()[at].Name}
	levels, spelling := map[string]int{}, spellings{}
	for _, p := range s.parts {
		column := p.categorical()[at]
		for i := range column.Text {
			level := levelAt(column, i)
			if level == "" {
				continue
			}
			levels[level]++
			if levels[level] > 1 {
				continue
			}
			if len(levels) > MaxLevels {
				return factor, p.fault(-1, column.Name, errManyLevels)
			}
			spelling.meet(&s.Notes, column, i, level, "levels")
		}
	}
	if len(levels) == 0 {
		return factor, s.parts[0].fault(-1, factor.Column, errors.New("it has no values; leave it out with --ignore"))
	}
	// Words come first, and then numbers by size. The order is the same whatever the files' dialects.
	size := func(level string) float64 {
		if value, err := strconv.ParseFloat(level, 64); err == nil {
			return value
		}
		return math.NaN()
	}
	factor.Levels = slices.SortedFunc(maps.Keys(levels), func(a, b string) int {
		return cmp.Or(cmp.Compare(size(a), size(b)), cmp.Compare(a, b))
	})
	for column, level := range s.spec.Reference {
		if datafile.CleanText(column) == factor.Column && len(levels) == 2 && Levels([]string{level}, factor.Levels, nil)[0] == factor.Levels[1] {
			slices.Reverse(factor.Levels)
		}
	}
	s.warnTypos(factor, levels)
	s.warnZeros(func(p *part) datafile.Column { return p.categorical()[at] }, "level")
	return factor, nil
}

// finder returns a function that gives a level's place, exactly if it can and otherwise
// in another spelling, or −1 for a level that is missing or unknown.
func (f Factor) finder() func(level string) int {
	levels := newIndex("level", f.Levels, nil)
	return func(level string) int {
		if places := levels.all(level); len(places) == 1 {
			return places[0]
		}
		return -1
	}
}
