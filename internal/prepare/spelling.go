package prepare

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/kindred/kindred/internal/input/tabular"
)

// ClassKey is the same for the cells that a fit takes as one class, given the user's spellings of a missing value.
// It is empty for a missing one.
func ClassKey(label string, na []string) string { return classKey(Levels([]string{label}, nil, na)[0]) }

// Levels returns the level of each label of a categorical column: the known one that it spells, or else its own.
// It is empty for a missing value, given the user's spellings of one.
func Levels(labels, known, na []string) []string {
	column, factor := tabular.TextColumn(labels), Factor{Levels: known}
	p := &part{Table: &tabular.Table{Side: []tabular.Column{column}}, uses: []use{{Role: Role{Kind: Codes}}}}
	p.blankMissing(na, Schema{Preprocessing: Preprocessing{Categorical: []Factor{factor}}})
	find := factor.finder()
	return recode(column, func(l Label) string {
		if at := find(l.level()); at >= 0 {
			return known[at]
		}
		return l.level()
	})
}

// spellings has the latest label of each key.
type spellings map[string]string

// meet records a new label, and warns if an earlier one has the same value in another spelling. kinds says what the labels stand for.
func (s spellings) meet(w *Notes, column string, l Label, spelt, kinds string) {
	if other, seen := s[l.key()]; seen {
		w.warn("%q and %q in column %q are taken as two %s", other, spelt, column, kinds)
	}
	s[l.key()] = spelt
}

// warnZeros tells if labels of the datasets' tallies at a place differ in their trailing zeros and are taken as one, since they may be
// codes such as ICD-9's 250.0 and 250.00. 2.0 beside 2 is only how programs write numbers, unless one dataset has both and fractions too.
func (w *Notes) warnZeros(datasets []*Summary, at int, kind string) {
	inAny := map[string]string{}
	for _, s := range datasets {
		t, inOwn := s.Tallies[at], map[string]string{}
		fractions := slices.ContainsFunc(t.Labels, func(l Label) bool { return l.Value > math.Floor(l.Value) })
		for _, l := range t.Labels {
			level, text, other := l.level(), strings.Replace(l.Text, ",", ".", 1), ""
			if len(text) > len(level) {
				other, inAny[level] = inAny[level], text
			}
			if fractions && !math.IsNaN(l.Value) {
				other, inOwn[level] = cmp.Or(inOwn[level], other), text
			}
			if other != "" && other != text {
				w.warn("%q and %q in column %q are the same number, and are taken as one %s; if they are different codes, put a letter before each",
					other, text, t.Column, kind)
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
	lone := where(factor.Levels, func(level string) bool { return rows[level] == 1 })
	common := without(factor.Levels, lone)
	if len(lone) >= max(fewestIDs, len(common)) {
		w.warn("in column %q, %d levels have only one row each; if it is an id or a measurement, take it out of {categorical}", factor.Column, len(lone))
		return
	}
	w.warnLone(factor.Column, where(lone, func(level string) bool {
		return slices.ContainsFunc(common, func(other string) bool { return mayBeTypo(level, other) })
	}))
}
