package prepare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// Leaving out rows with missing values biases a model if they fall mostly in one class or event status.

// imbalance describes how the rows that m leaves out of a file, or out of one of its groups, differ in their labels
// from those that stay. It is empty if they do not.
func (p *part) imbalance(m Missing) string {
	labels := p.column(eventFlag)
	if labels.Text == nil {
		labels = p.column(responseFlag)
	}
	if labels.Text == nil || p.gaps.first == nil {
		return ""
	}
	groups, tallies := p.column(groupFlag).Text, map[string]map[string]*tally{"": {}}
	add := func(group string, i int) {
		if tallies[group] == nil {
			tallies[group] = map[string]*tally{}
		}
		key := valueKey(labels, i)
		t := cmp.Or(tallies[group][key], &tally{label: labels.Text[i]})
		if tallies[group][key], t.rows = t, t.rows+1; !m.keeps(p.gaps.inRow[i]) {
			t.dropped++
		}
	}
	for i, label := range labels.Text {
		if label != "" {
			add("", i)
		}
		if label != "" && groups != nil && groups[i] != "" {
			add(groups[i], i)
		}
	}
	if p.column(eventFlag).Text != nil && len(tallies[""]) == 1 && p.gaps.inColumn[labels.Name] > 0 {
		return fmt.Sprintf("column %q has only one value, so its empty cells may stand for censored times or for events", labels.Name)
	}
	const level = 0.01 // the chance of a false alarm, over all labels and groups
	for _, group := range slices.Sorted(maps.Keys(tallies)) {
		byLabel, all := tallies[group], tally{}
		for _, t := range byLabel {
			all.rows, all.dropped = all.rows+t.rows, all.dropped+t.dropped
		}
		for _, key := range slices.Sorted(maps.Keys(byLabel)) {
			t, where := byLabel[key], ""
			others := tally{rows: all.rows - t.rows, dropped: all.dropped - t.dropped}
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

// tally counts the rows with one label, and those of them that are left out.
type tally struct {
	label         string
	rows, dropped int
}

// losesMore reports whether t loses a larger share of its rows than the others do, by enough to matter
// and by Fisher's exact test at that level.
func (t tally) losesMore(others tally, level float64) bool {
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
		imbalance := p.imbalance(MissingDrop)
		switch {
		case imbalance == "":
		case p.imbalance(MissingMean) == "":
			return imbalance + ", so leaving them out would bias the result; use --missing mean to fill in features, or leave out the column with --ignore"
		default:
			return imbalance + ", so leaving them out would bias the result; " + p.fillAdvice()
		}
	}
	return "use --missing drop to leave out such rows, or --missing mean to fill in features"
}

func (p *part) fillAdvice() string {
	if p.column(eventFlag).Text != nil && p.gaps.inColumn[p.column(responseFlag).Name] > 0 {
		return "fill in the values: a censored row needs the time of its last follow-up"
	}
	return "fill in the values"
}

// leftOut tells that m kept only some of a file's rows.
func (w *Notes) leftOut(file *part, m Missing, kept int) {
	w.warn("%s: left out %d of %d rows for missing values%s", file.Path, file.Rows()-kept, file.Rows(), labelAdvice(file))
	if imbalance := file.imbalance(m); imbalance != "" {
		w.warn("%s: %s, so leaving them out biases the result; %s", file.Path, imbalance, file.fillAdvice())
	}
}

// emptyAdvice names the columns that have no value in any of the files, and their remedy.
func emptyAdvice(files []*part) string {
	var empty []string
	for _, column := range slices.Sorted(maps.Keys(files[0].gaps.inColumn)) {
		if slices.ContainsFunc(files, func(p *part) bool { return p.gaps.inColumn[column] < p.Rows() }) {
			continue
		}
		if at := slices.IndexFunc(files[0].roles, func(r role) bool { return r.gap() == sideGap && files[0].column(r.flag).Name == column }); at >= 0 {
			return fmt.Sprintf("; no row has a value in column %q: check %s", column, files[0].roles[at].flag)
		}
		empty = append(empty, column)
	}
	if empty == nil {
		return ""
	}
	return fmt.Sprintf("; no row has a value for %s, which --ignore leaves out", quoteList(empty))
}
