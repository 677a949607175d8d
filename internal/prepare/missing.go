package prepare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
	"github.com/kindred/kindred/internal/sys/valid"
)

// Missing says what is done about missing values.
type Missing string

// The ways to deal with missing values.
const (
	MissingRefuse Missing = "refuse" // makes them an error, as the empty value does
	MissingDrop   Missing = "drop"   // leaves out each row that has one
	MissingMean   Missing = "mean"   // fills a feature's with its mean in the dataset, and leaves out rows that lack anything else
)

func (m Missing) checkChoice() error {
	return checkChoice("missing", m, MissingRefuse, MissingDrop, MissingMean)
}

func (m Missing) refuses() bool { return m != MissingDrop && m != MissingMean }

// keeps reports whether a row with that gap stays in the data.
func (m Missing) keeps(g gap) bool { return g == noGap || g == featureGap && m == MissingMean }

// gaps records a table's missing values.
type gaps struct {
	inColumn map[string]int
	first    *tabular.Error // only its place is set
	inRow    []gap

	// words has, by column of labels, the first word for a missing value that may have been meant as a label.
	words map[string]string

	// excused has, by group, the places of the sides in which its rows need no value.
	excused map[string][]int
}

// gap says what a row lacks. A row with several gaps has the greatest.
type gap uint8

const (
	noGap gap = iota
	featureGap
	sideGap // which no mean can fill
)

// blankMissing empties the cells of the sides that stand for a missing value, given the user's spellings.
// The labels that a model has for a column stay labels, however they are spelt.
func (p *part) blankMissing(spellings []string, m Schema) {
	na := celltext.NewNA(spellings)
	p.gaps = gaps{words: map[string]string{}, excused: map[string][]int{}}
	for at, u := range p.uses {
		content := celltext.Labels
		switch u.Kind {
		case verbatim:
			continue
		case Names:
			content = celltext.Names
		case Facts, Times:
			content = celltext.Facts
		}
		column, known, hasWords, first := p.Side[at], m.labelsFor(u), false, ""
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
		if hasWords && content == celltext.Labels && !strings.HasPrefix(first, "[") {
			p.gaps.words[column.Name] = first
		}
	}
}

// labelAdvice shows a word that was read as a missing value in a column of labels, if there is one, and says how to keep it.
func labelAdvice(parts ...*part) string {
	for _, p := range parts {
		for _, column := range p.Side {
			if word := p.gaps.words[column.Name]; word != "" && p.gaps.inColumn[column.Name] > 0 {
				return setting.Sprintf("; %q in column %q is read as missing: if it is a label, keep it with {na %q}", word, column.Name, celltext.NotNA+word)
			}
		}
	}
	return ""
}

// findGaps finds the missing values, and refuses an infinite feature.
func (p *part) findGaps(features []string) error {
	p.gaps.inColumn, p.gaps.inRow = map[string]int{}, make([]gap, p.Rows())
	groupAt := p.groupAt()
	for i := range p.Rows() {
		for at, column := range p.Side {
			u := &p.uses[at]
			if column.Values == nil || u.Kind == verbatim || u.Kind == Numbers && !math.IsNaN(column.Values[i]) || u.Kind != Numbers && column.Text[i] != "" ||
				slices.Contains(p.gaps.excused[groupAt(i)], at) {
				continue
			}
			if u.Name == categorical {
				p.noteGap(i, column.Name, featureGap)
			} else {
				p.noteGap(i, column.Name, sideGap)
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

// check returns an error, ending with the advice, if m refuses the parts' gaps.
func (m Missing) check(parts []*part, advice string) error {
	var first *tabular.Error
	total, inColumn := 0, map[string]int{}
	for _, p := range parts {
		first = cmp.Or(first, p.gaps.first)
		for column, n := range p.gaps.inColumn {
			inColumn[column] += n
			total += n
		}
	}
	if !m.refuses() || total == 0 {
		return nil
	}
	if label := labelAdvice(parts...); label != "" {
		advice = label[len("; "):] + "; if not, " + advice
	}
	columns := slices.SortedFunc(maps.Keys(inColumn), func(a, b string) int { return cmp.Or(inColumn[b]-inColumn[a], cmp.Compare(a, b)) })
	if first.Err = fmt.Errorf("1 missing value; %s", advice); total > 1 {
		first.Err = fmt.Errorf("the first of %d missing values (in %s); %s", total, quoteList(columns), advice)
	}
	return first
}
