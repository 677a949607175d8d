package prepare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/sys/valid"
)

// gaps records a table's missing values.
type gaps struct {
	inColumn map[string]int
	first    *datafile.Error // only its place is set
	inRow    []gap
}

// gap says what a row lacks. A row with several gaps has the greatest.
type gap uint8

const (
	noGap gap = iota
	featureGap
	sideGap // which no mean can fill
)

func (m Missing) refuses() bool { return m != MissingDrop && m != MissingMean }

// keeps reports whether a row with that gap stays in the data.
func (m Missing) keeps(g gap) bool { return g == noGap || g == featureGap && m == MissingMean }

// findGaps finds the missing values, and refuses an infinite feature. Unless excused is nil,
// it lists for each row the sides in which it needs no value.
func (p *part) findGaps(features []string, excused [][]int) error {
	p.gaps = gaps{inColumn: map[string]int{}, inRow: make([]gap, p.Rows())}
	for i := range p.Rows() {
		for s, column := range p.Side {
			if p.roles[s].lacks(column, i) && (excused == nil || !slices.Contains(excused[i], s)) {
				p.noteGap(i, column.Name, p.roles[s].gap())
			}
		}
		row := p.Row(i)
		if sum := floats.Sum(row.Values); !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			continue
		}
		for at, value := range row.Values {
			switch {
			case math.IsNaN(value):
				p.noteGap(i, featureName(features, row.Feature(at)), featureGap)
			case math.IsInf(value, 0):
				return p.fault(i, featureName(features, row.Feature(at)), valid.Number(value))
			}
		}
	}
	return nil
}

func (p *part) noteGap(i int, column string, g gap) {
	if p.gaps.first == nil {
		p.gaps.first = p.fault(i, column, nil)
	}
	p.gaps.inColumn[column]++
	p.gaps.inRow[i] = max(p.gaps.inRow[i], g)
}

// gap says what a row lacks if it has no value for the role.
func (r role) gap() gap {
	if r.flag == categoricalFlag {
		return featureGap
	}
	return sideGap
}

// lacks reports whether the role's column has no value in row i.
func (r role) lacks(column datafile.Column, i int) bool {
	switch {
	case r.flag == idFlag || column.Values == nil:
		return false
	case r.flag == groupFlag:
		return column.Text[i] == "" // NA is a fair name for a region
	case r.text:
		return math.IsNaN(column.Values[i]) && datafile.IsMissing(column.Text[i])
	}
	return math.IsNaN(column.Values[i])
}

const missingAdvice = "use --missing drop to leave out such rows, or --missing mean to fill in features"

// check returns an error, ending with the advice, if m refuses the parts' gaps.
func (m Missing) check(parts []*part, advice string) error {
	if !m.refuses() {
		return nil
	}
	var first *datafile.Error
	total, inColumn := 0, map[string]int{}
	for _, p := range parts {
		first = cmp.Or(first, p.gaps.first)
		for column, n := range p.gaps.inColumn {
			inColumn[column] += n
			total += n
		}
	}
	switch total {
	case 0:
		return nil
	case 1:
		first.Err = fmt.Errorf("1 missing value; %s", advice)
	default:
		columns := slices.SortedFunc(maps.Keys(inColumn), func(a, b string) int {
			return cmp.Or(cmp.Compare(inColumn[b], inColumn[a]), cmp.Compare(a, b))
		})
		first.Err = fmt.Errorf("the first of %d missing values (in %s); %s", total, quoteList(columns), advice)
	}
	return first
}
