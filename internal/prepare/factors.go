package prepare

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Factor is a categorical column, with the levels that the fit saw.
type Factor struct {
	Column string   `json:"column"`
	Levels []string `json:"levels"`
}

// MaxLevels bounds the levels of one categorical column.
const MaxLevels = 10_000

// indicated returns the levels that have an indicator. All do, so that the penalty favours
// none as a baseline, except that of two levels only the second does: the two would be collinear.
func (f Factor) indicated() []string {
	if len(f.Levels) == 2 {
		return f.Levels[1:]
	}
	return f.Levels
}

func (f Factor) indicatorName(level string) string { return f.Column + "=" + level }

func indicatorNames(factors []Factor) []string {
	return slices.Concat(each(factors, func(f Factor) []string { return each(f.indicated(), f.indicatorName) })...)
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

// places returns that of each row's level, as finder does.
func (f Factor) places(column tabular.Column) []int {
	find := f.finder()
	return recode(column, func(l Label) int { return find(l.level()) })
}

// factors returns the part's categorical columns, which are its last sides.
func (p *part) factors() []tabular.Column {
	return p.Side[len(where(p.uses, func(u use) bool { return u.Name != categorical })):]
}

func (p *part) tooManyLevels(column string) error {
	return p.fault(-1, column, setting.Errorf("more levels than the limit of %d; if it is an id, leave it out[ with {ignore}]", MaxLevels))
}

func summarizeLevels(site *Site, p *part, s *Summary) error {
	s.Tallies = each(p.factors(), tally)
	for _, t := range s.Tallies {
		if site.sends(p) && len(t.Labels) > MaxLevels {
			return p.tooManyLevels(t.Column)
		} else if site.sends(p) {
			t.blur()
		}
	}
	return nil
}

// chooseLevels makes a factor of each categorical column, and adds their indicators to the features.
func (a *agreement) chooseLevels(datasets []*Summary) error {
	if len(a.Categorical) == 0 {
		return nil
	}
	r := &a.Preprocessing
	for at := range a.Categorical {
		factor, err := a.findFactor(datasets, at)
		if err != nil {
			return err
		}
		r.Categorical = append(r.Categorical, factor)
	}
	a.Features = slices.Concat(namesOr(a.Features, a.Width), indicatorNames(r.Categorical))
	names := newIndex("feature", a.Features, nil)
	for _, name := range a.Features[a.Width:] {
		if _, err := names.one(name); err != nil {
			return setting.Errorf("{categorical}: %w; rename the column", err)
		}
	}
	return nil
}

// findFactor collects the levels of a categorical column from all datasets.
func (a *agreement) findFactor(datasets []*Summary, at int) (Factor, error) {
	factor, rows, spelling := Factor{Column: datasets[0].Tallies[at].Column}, map[string]int{}, spellings{}
	for _, s := range datasets {
		for _, l := range s.Tallies[at].Labels {
			if rows[l.level()] == 0 {
				spelling.meet(&a.Notes, s.Tallies[at].Column, l, l.level(), "levels")
			}
			if rows[l.level()] += l.Rows; len(rows) > MaxLevels {
				return factor, s.part.tooManyLevels(s.Tallies[at].Column)
			}
		}
	}
	if len(rows) == 0 {
		return factor, datasets[0].part.fault(-1, factor.Column, setting.Error("it has no values; leave it out[ with {ignore}]"))
	}
	// Words come first, and then numbers by size. The order is the same whatever the files' dialects.
	size := func(level string) float64 {
		if value, err := strconv.ParseFloat(level, 64); err == nil {
			return value
		}
		return math.NaN()
	}
	factor.Levels = slices.SortedFunc(maps.Keys(rows), func(a, b string) int { return cmp.Or(cmp.Compare(size(a), size(b)), cmp.Compare(a, b)) })
	for column, level := range a.spec.Reference {
		if celltext.Clean(column) == factor.Column && len(rows) == 2 && Levels([]string{level}, factor.Levels, nil)[0] == factor.Levels[1] {
			slices.Reverse(factor.Levels)
		}
	}
	a.warnTypos(factor, rows)
	a.warnZeros(datasets, at, "level")
	return factor, nil
}

// expandFactors adds the indicators to the features. Those of a level that is missing or unknown are all missing.
func (s *Site) expandFactors() error {
	terms, budget := s.factorTerms(), tabular.NewBudget(0, 1)
	if terms == nil {
		return nil
	}
	width := len(s.Features)
	for _, p := range s.parts {
		if err := budget.Reserve(2*p.Stored() + p.Rows()*(width-p.Width)); err != nil {
			return setting.Errorf("{categorical}: %w", err)
		}
		p.Widen(width - p.Width)
		for at, column := range p.factors() {
			t := terms[at]
			if column.Values == nil {
				p.absent = append(p.absent, except(t.End, nil)[t.Start:]...)
			}
			baselines := len(t.Levels) - (t.End - t.Start)
			for i, level := range t.places(column) {
				stored := p.Row(i).Values
				indicators := stored[len(stored)-width+t.Start : len(stored)-width+t.End] // counted from the end, since the row may be sparse
				if level >= baselines {
					indicators[level-baselines] = 1
				} else if level < 0 {
					copy(indicators, slices.Repeat([]float64{math.NaN()}, len(indicators)))
					p.repeats += len(indicators) - 1
				}
			}
		}
	}
	return nil
}

// markNewLevels takes a level that the fit did not see as a missing value. dropping says what MissingDrop does to its rows.
func (n *newRows) markNewLevels(p *part, dropping string) error {
	for at, column := range p.factors() {
		factor := n.Preprocessing.Categorical[at]
		places := factor.places(column)
		rows := where(except(len(places), nil), func(i int) bool { return places[i] < 0 && column.Text[i] != "" })
		if rows == nil {
			continue
		}
		first := Label{Text: column.Text[rows[0]], Value: column.Values[rows[0]]}.level()
		if n.spec.Missing.refuses() {
			return p.fault(rows[0], column.Name, setting.Errorf("%w in the fit; use {missing drop} to %s the %s with a new level",
				notFound("level", first, factor.Levels), dropping, count(len(rows), "row")))
		}
		n.warn("%s: column %q is taken as missing in %s with a level that the fit did not see, such as %.60q (nearest: %s)",
			p.Path, column.Name, count(len(rows), "row"), first, nearestNames(first, factor.Levels))
		for _, i := range rows {
			p.noteGap(i, column.Name, featureGap)
		}
	}
	return nil
}
