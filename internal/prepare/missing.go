package prepare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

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

// blankMissing empties the cells of the roles' columns that stand for a missing value, given the user's spellings.
// The labels that a model has for a column stay labels, however they are spelt.
func (p *part) blankMissing(spellings []string, m Schema) {
	na := datafile.NewNA(spellings)
	p.takenAsMissing = map[string]string{}
	for s, column := range p.Side {
		r := p.roles[s]
		if r.flag == idFlag {
			continue
		}
		content, known, hasWords, first := r.content(), m.labelsFor(r), false, ""
		for i, value := range column.Values {
			missing, usual := na.HasNumber(value), false
			if column.Text != nil && math.IsNaN(value) {
				missing, usual = na.Has(column.Text[i], content)
				hasWords = hasWords || !missing
			}
			if usual && column.Text[i] != "" && slices.ContainsFunc(known, func(label string) bool { return strings.EqualFold(label, column.Text[i]) }) {
				continue
			}
			if usual {
				first = cmp.Or(first, column.Text[i])
			}
			if missing {
				column.Values[i] = math.NaN()
			}
			if missing && column.Text != nil {
				column.Text[i] = ""
			}
		}
		if hasWords && content == datafile.Labels && first != "" && !strings.HasPrefix(first, "[") {
			p.takenAsMissing[column.Name] = first
		}
	}
}

func (r role) content() datafile.Content {
	switch r.flag {
	case groupFlag:
		return datafile.Names
	case eventFlag, timeOrderFlag:
		return datafile.Facts
	}
	return datafile.Labels
}

// labelsFor returns the labels that the fit saw in a role's column.
func (m Schema) labelsFor(r role) []string {
	factors := m.Preprocessing.Categorical
	switch at := slices.IndexFunc(factors, func(f Factor) bool { return f.Column == r.column }); {
	case r.flag == groupFlag:
		return m.Datasets
	case r.flag == labelledFlag(m.Family):
		return m.Labels()
	case at >= 0:
		return factors[at].Levels
	}
	return nil
}

// labelAdvice shows a word that was read as a missing value in a column of labels, if there is one, and says how to keep it.
func labelAdvice(parts ...*part) string {
	for _, p := range parts {
		for _, column := range p.Side {
			if word := p.takenAsMissing[column.Name]; word != "" && p.gaps.inColumn[column.Name] > 0 {
				return fmt.Sprintf("; %q in column %q is read as missing: if it is a label, keep it with --na %q", word, column.Name, datafile.NotNA+word)
			}
		}
	}
	return ""
}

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
	case r.text:
		return column.Text[i] == ""
	}
	return math.IsNaN(column.Values[i])
}

// check returns an error, ending with the advice, if m refuses the parts' gaps.
func (m Missing) check(parts []*part, advice string) error {
	if !m.refuses() {
		return nil
	}
	if label := labelAdvice(parts...); label != "" {
		advice = label[len("; "):] + "; if not, " + advice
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
