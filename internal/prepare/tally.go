package prepare

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
)

// Tally summarizes a column of labels.
type Tally struct {
	Column string
	Labels []Label // each spelling once, in order of appearance
}

// Label is one spelling in a column.
type Label struct {
	Text  string
	Value float64 // NaN for a word
	Rows  int
	row   int // the first
}

func tally(column tabular.Column) Tally {
	t, places := Tally{Column: column.Name}, map[string]int{}
	for i, text := range column.Text {
		if text == "" {
			continue
		}
		at, seen := places[text]
		if !seen {
			at = len(t.Labels)
			places[text], t.Labels = at, append(t.Labels, Label{text, column.Values[i], 0, i})
		}
		t.Labels[at].Rows++
	}
	return t
}

// sends reports whether a part's summaries may leave its site.
func (s *Site) sends(p *part) bool { return s.apart && p.isSource }

// blur leaves only what agreeing needs. The order would reveal the first rows, and of the counts it matters only whether they are 1.
func (t Tally) blur() {
	slices.SortStableFunc(t.Labels, func(a, b Label) int { return cmp.Compare(a.key(), b.key()) })
	for at := range t.Labels {
		t.Labels[at].Rows = min(t.Labels[at].Rows, 2)
	}
}

// recode returns what code makes of each row's label. It calls code once for each spelling, in order of appearance.
func recode[T any](column tabular.Column, code func(Label) T) (codes []T) {
	known := map[string]T{}
	codes = slices.Grow(codes, len(column.Text))
	for i, text := range column.Text {
		own, seen := known[text]
		if !seen {
			own = code(Label{Text: text, Value: column.Values[i], row: i})
			known[text] = own
		}
		codes = append(codes, own)
	}
	return codes
}

// key is the same for all spellings of a value, be it a number or a word.
func (l Label) key() string {
	if isExact(l.Value) {
		return strconv.FormatFloat(l.Value+0, 'g', -1, 64) // adding 0 turns −0 into 0
	}
	return celltext.Fold(l.Text)
}

// isExact reports whether a label's value tells it from others. Long codes that differ may round to one number.
func isExact(value float64) bool { return math.Abs(value) < 1<<53 }

var wholeNumber = regexp.MustCompile(`^(-?\d+)\.0+$`)

// level undoes what programs write differently for one value: 2.0 for 2, True for TRUE, and a decimal
// comma. Other spellings stay apart, since 01 and 1, or 250.1 and 250.10, may be different codes.
func (l Label) level() string {
	switch {
	case math.IsNaN(l.Value):
		return l.Text
	case strings.EqualFold(l.Text, "true") || strings.EqualFold(l.Text, "false"):
		return strings.ToUpper(l.Text)
	}
	return wholeNumber.ReplaceAllString(strings.Replace(l.Text, ",", ".", 1), "$1")
}

// parseLabel returns what a label from the user or from a model means.
func parseLabel(text string) Label {
	folded := celltext.Fold(text)
	value, err := strconv.ParseFloat(strings.Replace(folded, ",", ".", 1), 64)
	if truth := slices.Index([]string{"false", "true"}, folded); truth >= 0 {
		value = float64(truth)
	} else if err != nil {
		value = math.NaN()
	}
	return Label{Text: text, Value: value}
}
