package prepare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/sys/valid"
)

// errManyClasses stops the reading, so that a column of ids is not gathered or sent.
var errManyClasses = fmt.Errorf("more classes than the limit of %d; if the column is an id or a measurement, check --response and --family", valid.MostClasses)

// classKey is the same for all spellings of a multinomial class.
func classKey(label string) string { return labelKey(label, parseClass(label).value) }

// classSpellings returns the stand-in that levelsOf makes of a multinomial response.
func (p *part) classSpellings() (datafile.Column, error) {
	y := p.column(responseFlag)
	spellings, err := levelsOf(y)
	keys := map[string]bool{}
	for i := range spellings.Text {
		keys[classKey(levelAt(spellings, i))] = true
	}
	if err != nil || len(keys) > valid.MostClasses {
		return datafile.Column{}, p.fault(-1, y.Name, errManyClasses)
	}
	return spellings, nil
}

// gatherClasses returns the labels of the classes that any part has, sorted. A class with several spellings
// takes one from the first part that has it, and if possible one that several rows have.
func (s *Datasets) gatherClasses() ([]string, error) {
	target, name := s.parts[0], s.parts[0].column(responseFlag).Name
	labels := map[string]string{} // by key
	var respelt []string
	for _, p := range s.parts {
		column, err := p.classSpellings()
		if err != nil {
			return nil, err
		}
		own := map[string]int{}
		for i := range column.Text {
			own[levelAt(column, i)]++
		}
		for _, spelling := range slices.SortedFunc(maps.Keys(own), func(a, b string) int { return cmp.Or(own[b]-own[a], cmp.Compare(a, b)) }) {
			key := classKey(spelling)
			labels[key] = cmp.Or(labels[key], spelling)
			if spelling != labels[key] && !slices.Contains(respelt, spelling) {
				respelt = append(respelt, spelling)
			}
		}
		if len(labels) > valid.MostClasses {
			return nil, p.fault(-1, name, fmt.Errorf("with the datasets before it, %w", errManyClasses))
		}
	}

	classes := sortClasses(slices.Collect(maps.Values(labels)))
	if len(classes) == 1 {
		return nil, target.fault(-1, name, fmt.Errorf("the response has only one class, spelt %s, and --family multinomial needs two or more",
			quoteList(append(classes, respelt...))))
	}
	if respelt != nil {
		s.warn("in column %q, labels that differ only in spelling are one class, so %s joined others, as %q did %q; rename any that should stay apart",
			name, quoteList(respelt), respelt[0], labels[classKey(respelt[0])])
	}
	return classes, nil
}

// sortClasses sorts labels by size if all are numbers, and otherwise by the alphabet.
func sortClasses(labels []string) []string {
	words := slices.ContainsFunc(labels, func(label string) bool { return math.IsNaN(parseClass(label).value) })
	slices.SortFunc(labels, func(a, b string) int {
		if words {
			return cmp.Or(cmp.Compare(strings.ToLower(a), strings.ToLower(b)), cmp.Compare(a, b))
		}
		return cmp.Or(cmp.Compare(parseClass(a).value, parseClass(b).value), cmp.Compare(a, b))
	})
	return labels
}

// classPlaces returns the place of each row's class among the labels, by its exact spelling if possible, or −1.
func (p *part) classPlaces(labels []string) []int {
	bySpelling, byKey := map[string]int{}, map[string]int{}
	for at, label := range labels {
		bySpelling[label], byKey[classKey(label)] = at, at
	}
	y := p.column(responseFlag)
	places := make([]int, len(y.Text))
	for i := range places {
		spelling := levelAt(y, i)
		at, known := bySpelling[spelling]
		if !known {
			if at, known = byKey[classKey(spelling)]; !known {
				at = -1
			}
			bySpelling[spelling] = at
		}
		places[i] = at
	}
	return places
}

// placeClasses rewrites a multinomial response as places among the labels, which have all its classes.
func (p *part) placeClasses(labels []string) {
	y := p.column(responseFlag)
	for i, at := range p.classPlaces(labels) {
		y.Values[i] = float64(at)
	}
}

// dropNewClasses treats a class that the fit did not see as a missing response, since the model gives it no probability.
func (m Schema) dropNewClasses(p *part, missing Missing, w *Notes) error {
	if m.Classes == nil {
		return nil
	}
	y, places := p.column(responseFlag), p.classPlaces(m.Classes)
	first := slices.Index(places, -1)
	if first < 0 {
		return nil
	}
	kept := p.rowsWhere(func(i int) bool { return places[i] >= 0 })
	cause, others := notFound("class", y.Text[first], m.Classes), count(p.Rows()-len(kept), "row")
	switch {
	case kept == nil:
		return p.fault(first, y.Name, fmt.Errorf("%w in the fit, which saw none of this file's classes", cause))
	case missing.refuses():
		return p.fault(first, y.Name, fmt.Errorf("%w in the fit; use --missing drop to score all but the %s with a new class", cause, others))
	}
	w.warn("%s: the scores leave out %s with a class that the fit did not see, such as %.60q, which the model can only get wrong",
		p.Path, others, y.Text[first])
	p.Table = p.Subset(kept)
	return nil
}
