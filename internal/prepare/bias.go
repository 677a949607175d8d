package prepare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/kindred/kindred/internal/sys/setting"
)

// Leaving out rows with missing values biases a model if they fall mostly in one class or event status.

// imbalance describes how the rows that m leaves out of a file, or out of one of its groups, differ in their labels
// from those that stay. It is empty if they do not.
func (p *part) imbalance(m Missing) string {
	labels, hasEvents := p.column(response), p.column(event).Text != nil
	if hasEvents {
		labels = p.column(event)
	}
	if labels.Text == nil || p.gaps.first == nil {
		return ""
	}
	groupAt, tallies := p.groupAt(), map[string]map[string]*losses{} // by group, with "" for all, and by label
	for i, key := range recode(labels, Label.key) {
		for _, group := range slices.Compact([]string{"", groupAt(i)}) {
			if labels.Text[i] == "" {
				continue
			}
			if tallies[group] == nil {
				tallies[group] = map[string]*losses{}
			}
			t := cmp.Or(tallies[group][key], &losses{label: labels.Text[i]})
			if tallies[group][key], t.rows = t, t.rows+1; !m.keeps(p.gaps.inRow[i]) {
				t.dropped++
			}
		}
	}
	if hasEvents && len(tallies[""]) == 1 && p.gaps.inColumn[labels.Name] > 0 {
		return fmt.Sprintf("column %q has only one value, so its empty cells may stand for censored times or for events", labels.Name)
	}
	const level = 0.01 // the chance of a false alarm, over all labels and groups
	for _, group := range slices.Sorted(maps.Keys(tallies)) {
		byLabel, all := tallies[group], losses{}
		for _, t := range byLabel {
			all.rows, all.dropped = all.rows+t.rows, all.dropped+t.dropped
		}
		for _, key := range slices.Sorted(maps.Keys(byLabel)) {
			t, where := byLabel[key], ""
			others := losses{rows: all.rows - t.rows, dropped: all.dropped - t.dropped}
			if !t.losesMore(others, level/float64(len(tallies)*len(byLabel))) {
				continue
			}
			if group != "" {
				where = fmt.Sprintf("in dataset %q, ", group)
			}
			return fmt.Sprintf("%svalues are missing in %d of the %d rows with %.40q in column %q, but in %d of the %d others",
				where, t.dropped, t.rows, t.label, labels.Name, others.dropped, others.rows)
		}
	}
	return ""
}

// losses counts the rows with one label, and those of them that are left out.
type losses struct {
	label         string
	rows, dropped int
}

// losesMore reports whether t loses a larger share of its rows than the others do, by enough to matter
// and by Fisher's exact test at that level.
func (t losses) losesMore(others losses, level float64) bool {
	const leastOddsRatio, leastDifference = 2.5, 0.02
	own, rest := float64(t.dropped)/float64(t.rows), float64(others.dropped)/float64(others.rows)
	if others.rows == 0 || own-rest < leastDifference || own*(1-rest) < leastOddsRatio*rest*(1-own) {
		return false
	}
	choose := func(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
	dropped, tail := t.dropped+others.dropped, 0.0
	for k := t.dropped; k <= min(t.rows, dropped); k++ {
		tail += math.Exp(choose(t.rows, k) + choose(others.rows, dropped-k) - choose(t.rows+others.rows, dropped))
	}
	return tail < level
}

// missingAdvice names the remedies for the parts' missing values that would not bias a model.
func missingAdvice(parts ...*part) string {
	for _, p := range parts {
		switch imbalance := p.imbalance(MissingDrop); {
		case imbalance == "":
		case p.imbalance(MissingMean) == "":
			return setting.Sprintf("%s, so leaving them out would bias the result; use {missing mean} to fill in features, or leave out the column[ with {ignore}]", imbalance)
		default:
			return imbalance + ", so leaving them out would bias the result; " + p.fillAdvice()
		}
	}
	return setting.Sprintf("use {missing drop} to leave out such rows, or {missing mean} to fill in features")
}

func (p *part) fillAdvice() string {
	if p.column(event).Text != nil && p.gaps.inColumn[p.column(response).Name] > 0 {
		return "fill in the values: a censored row needs the time of its last follow-up"
	}
	return "fill in the values"
}

// leftOutOf tells if m kept only some of a file's rows.
func (w *Notes) leftOutOf(file *part, m Missing, kept int) {
	if kept == file.Rows() {
		return
	}
	w.warn("%s: left out %d of %d rows for missing values%s", file.Path, file.Rows()-kept, file.Rows(), labelAdvice(file))
	if imbalance := file.imbalance(m); imbalance != "" {
		w.warn("%s: %s, so leaving them out biases the result; %s", file.Path, imbalance, file.fillAdvice())
	}
}
