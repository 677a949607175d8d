package prepare

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/kindred/kindred/internal/input/datafile"
)

// ClassKey is the same for the cells that a fit takes as one class, given the user's spellings of a missing value.
// It is empty for a missing one.
func ClassKey(label string, na []string) string { return classKey(Levels([]string{label}, nil, na)[0]) }

// Levels returns the level of each label of a categorical column: the known one that it spells, or else its own.
// It is empty for a missing value, given the user's spellings of one.
func Levels(labels, known, na []string) []string {
	p := newPart("", &datafile.Table{Side: []datafile.Column{datafile.TextColumn(labels)}}, []role{{flag: categoricalFlag}}, nil)
	factor := Factor{Levels: known}
	p.blankMissing(na, Schema{Preprocessing: Preprocessing{Categorical: []Factor{factor}}})
	levels, find := make([]string, len(labels)), factor.finder()
	for i := range levels {
		levels[i] = levelAt(p.Side[0], i)
		if at := find(levels[i]); at >= 0 {
			levels[i] = known[at]
		}
	}
	return levels
}

// warnZeros tells if labels that differ in their trailing zeros are taken as one, since they may be codes such as
// ICD-9's 250.0 and 250.00. 2.0 beside 2 is only how programs write numbers, unless one dataset has both and fractions too.
func (s *Datasets) warnZeros(columnOf func(*part) datafile.Column, kind string) {
	inAny := map[string]string{}
	for _, p := range s.parts {
		column, inOwn := columnOf(p), map[string]string{}
		fractions := slices.ContainsFunc(column.Values, func(v float64) bool { return v > math.Floor(v) })
		for i, text := range column.Text {
			level, text, other := levelAt(column, i), strings.Replace(text, ",", ".", 1), ""
			if len(text) > len(level) {
				other, inAny[level] = inAny[level], text
			}
			if fractions && !math.IsNaN(column.Values[i]) {
				other, inOwn[level] = cmp.Or(inOwn[level], other), text
			}
			if other != "" && other != text {
				s.warn("%q and %q in column %q are the same number, and are taken as one %s; if they are different codes, put a letter before each",
					other, text, column.Name, kind)
				return
			}
		}
	}
}

// seriesMark matches the words by which labels of one series differ, as in IIIb, T4 or arm C.
var seriesMark = regexp.MustCompile(`(?i)\d+|\b([ivx]+[a-d]?\d*|\pL)\b`)

// mayBeTypo reports whether a label could be a slip for the other: a letter, or in longer words two, added, lost, changed or swapped.
func mayBeTypo(label, other string) bool {
	const shortest, longest = 3, 100 // bytes
	a, b := strings.ToLower(label), strings.ToLower(other)
	if max(len(a), len(b)) <= shortest || max(len(a), len(b)) > longest || max(len(a)-len(b), len(b)-len(a)) > 2 {
		return false
	}
	distance := levenshtein.ComputeDistance(a, b)
	swapped := func() bool {
		return slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b))))
	}
	return (distance == 1 || distance == 2 && (min(len(a), len(b)) >= 8 || swapped())) &&
		slices.Equal(seriesMark.FindAllString(a, -1), seriesMark.FindAllString(b, -1))
}

// warnTypos tells of the levels that only one row has, if they look like slips for commoner ones, or like ids.
func (w *Notes) warnTypos(factor Factor, rows map[string]int) {
	const fewestIDs = 20
	lone := slices.DeleteFunc(slices.Clone(factor.Levels), func(level string) bool { return rows[level] > 1 })
	common := without(factor.Levels, lone)
	if len(lone) >= max(fewestIDs, len(common)) {
		w.warn("in column %q, %d levels have only one row each; if it is an id or a measurement, take it out of --categorical", factor.Column, len(lone))
		return
	}
	w.warnLone(factor.Column, slices.DeleteFunc(lone, func(level string) bool {
		return !slices.ContainsFunc(common, func(other string) bool { return mayBeTypo(level, other) })
	}), func(level string) int { return rows[level] })
}
