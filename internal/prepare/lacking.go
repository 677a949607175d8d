package prepare

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
)

// lacking lists what none of a dataset's rows has a value for, in rising order.
type lacking struct {
	features []int
	sides    []int // only those of optional roles
}

// lacking returns what a dataset lacks, given its rows in this file.
func (p *part) lacking(rows []int, isSource bool) (l lacking) {
	for at, r := range p.roles {
		column := p.Side[at]
		has := func(i int) bool { return column.Values != nil && !r.lacks(column, i) }
		if (r.flag == categoricalFlag || isSource && r.splits()) && !slices.ContainsFunc(rows, has) {
			l.sides = append(l.sides, at)
		}
	}
	l.features = slices.Clone(p.absent)
	if slices.ContainsFunc(rows, func(i int) bool { return p.gaps.inRow[i] == noGap }) {
		return l
	}
	missing := make([]int, p.Width)
	for _, i := range rows {
		row := p.Row(i)
		for at, value := range row.Values {
			if math.IsNaN(value) {
				missing[row.Feature(at)]++
			}
		}
	}
	for j, n := range missing {
		if n == len(rows) {
			l.features = append(l.features, j)
		}
	}
	slices.Sort(l.features)
	return l
}

// featuresIn names the features and categorical columns that are listed.
func (s *Datasets) featuresIn(p *part, l lacking) (names []string) {
	for _, j := range l.features {
		names = append(names, featureName(s.Features, j))
	}
	for _, at := range l.sides {
		if p.roles[at].flag == categoricalFlag {
			names = append(names, p.Side[at].Name)
		}
	}
	return names
}

// everything lists the part's features and categorical columns.
func (p *part) everything() lacking {
	l := lacking{features: except(p.Width, nil)}
	for at, r := range p.roles {
		if r.flag == categoricalFlag {
			l.sides = append(l.sides, at)
		}
	}
	return l
}

// settleLacking finds what each dataset lacks, and drops the features that Spec.MatchFeatures does not keep.
// What a source may lack then counts as no missing value. It returns what to add to a message about those that remain.
func (s *Datasets) settleLacking(files []*part, sets []members) (advice string, err error) {
	find := func() {
		for k, set := range sets {
			sets[k].lacking = set.file.lacking(set.rows, k > 0 || s.isSource)
		}
	}
	find()
	if s.spec.matches() {
		dropped, err := s.dropLacking(files, sets)
		if err != nil {
			return "", err
		}
		if dropped {
			find()
		}
	} else {
		for k, set := range slices.Backward(sets) {
			if names := s.featuresIn(set.file, set.lacking); names != nil && len(sets) > 1 && s.Shape.Rows == 0 {
				advice = fmt.Sprintf("; %q has no value for %s, which --match-features shared or target allows", set.name, quoteList(names))
			}
			sets[k].lacking = lacking{sides: slices.DeleteFunc(set.sides, func(at int) bool { return !set.file.roles[at].splits() })}
		}
	}
	for _, file := range files {
		if err := file.excuse(sets, s.Features); err != nil {
			return "", err
		}
	}
	return advice, nil
}

// dropLacking removes from all files the features that the target lacks, and with MatchShared those that any source does.
func (s *Datasets) dropLacking(files []*part, sets []members) (dropped bool, err error) {
	m, all := s.matching(), files[0].everything()
	kept, own := all, lacking{}
	for k, set := range sets {
		isTarget := k == 0 && !s.isSource
		if !isTarget && m.Rule == MatchTarget {
			break
		}
		if isTarget {
			own = set.lacking
			m.Extra = append(m.Extra, s.featuresIn(set.file, own)...)
		} else {
			m.noteLacks(set.name, s.featuresIn(set.file, set.less(own)))
		}
		if kept = kept.less(set.lacking); len(kept.features)+len(kept.sides) > 0 {
			continue
		}
		if err = errNoneShared; isTarget {
			err = errors.New("none of the target's features has a value")
		}
		return false, set.part().fault(-1, "", err)
	}
	gone := all.less(kept)
	if len(gone.features)+len(gone.sides) == 0 {
		return false, nil
	}
	m.Dropped = append(m.Dropped, s.featuresIn(files[0], gone.less(own))...)
	if r := &s.Preprocessing; !r.Named && len(gone.features) > 0 {
		r.Named, m.Skipped = true, gone.features // a reader that knows no Skipped must refuse files without names
	}
	names := make([]string, len(kept.features))
	for at, j := range kept.features {
		names[at] = featureName(s.Features, j)
	}
	s.Features = names
	for _, file := range files {
		file.drop(gone)
		if err := file.findGaps(s.Features, nil); err != nil {
			return false, err
		}
	}
	return true, nil
}

func (l lacking) less(other lacking) lacking {
	return lacking{without(l.features, other.features), without(l.sides, other.sides)}
}

// drop removes features and categorical columns.
func (p *part) drop(gone lacking) {
	p.Keep(except(p.Width, gone.features))
	p.absent = without(p.absent, gone.features)
	for at, j := range p.absent {
		before, _ := slices.BinarySearch(gone.features, j)
		p.absent[at] -= before
	}
	for _, at := range slices.Backward(gone.sides) {
		p.Side, p.roles = slices.Delete(p.Side, at, at+1), slices.Delete(p.roles, at, at+1)
	}
}

// excuse sets to 0 the features that the file's datasets lack, and takes all that they lack out of its gaps.
func (p *part) excuse(sets []members, features []string) error {
	var excused [][]int
	for _, set := range sets {
		if set.file != p || p.gaps.first == nil || len(set.features)+len(set.sides) == 0 {
			continue
		}
		if excused == nil {
			excused = make([][]int, p.Rows())
		}
		p.zero(set.rows, set.features)
		for _, i := range set.rows {
			excused[i] = set.sides
		}
	}
	if excused == nil {
		return nil
	}
	return p.findGaps(features, excused)
}

// zero sets to 0 the missing values of some features in some rows.
func (p *part) zero(rows, features []int) {
	marked := make([]bool, p.Width)
	for _, j := range features {
		marked[j] = true
	}
	for _, i := range rows {
		row := p.Row(i)
		for at, value := range row.Values {
			if math.IsNaN(value) && marked[row.Feature(at)] {
				row.Values[at] = 0
			}
		}
	}
}

// lack records what the part's dataset lacks. A role that it lacks keeps its place, with a column that has no values.
func (p *part) lack(l lacking) {
	p.absent = l.features
	for _, at := range l.sides {
		p.Side[at] = datafile.Column{Name: p.Side[at].Name}
	}
}

// lacked names the features and categorical columns that a dataset's part lacks, before they are expanded.
func (s *Datasets) lacked(p *part) []string {
	sides := slices.DeleteFunc(p.everything().sides, func(at int) bool { return p.Side[at].Values != nil })
	return s.featuresIn(p, lacking{p.absent, sides})
}

// noteAbsent records in the matching what each source lacks.
func (s *Datasets) noteAbsent() {
	for _, p := range s.parts[1:] {
		if s.spec.matches() {
			s.matching().noteLacks(p.name, s.lacked(p))
		}
	}
}
