package prepare

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
	"github.com/kindred/kindred/internal/sys/valid"
)

// classKey is the same for all spellings of a multinomial class.
func classKey(label string) string { return parseLabel(label).key() }

const manyClasses = "more classes than the limit of %d; if the column is an id or a measurement, check {response} and {family}"

func checkClassCount(p *part, t Tally) error {
	if len(t.Labels) > MaxLevels || len(setOf(each(t.Labels, func(l Label) string { return classKey(l.level()) }))) > valid.MostClasses {
		return p.fault(-1, t.Column, setting.Errorf(manyClasses, valid.MostClasses))
	}
	return nil
}

// gatherClasses returns the labels of the classes that any dataset has, sorted. A class with several spellings
// takes one from the first dataset that has it, and if possible one that several rows have.
func (a *agreement) gatherClasses(datasets []*Summary) ([]string, error) {
	target, name := datasets[0].part, datasets[0].Tallies[0].Column
	labels := map[string]string{} // by key
	var respelt []string
	for _, s := range datasets {
		if err := checkClassCount(s.part, s.Tallies[0]); err != nil {
			return nil, err
		}
		own := map[string]int{}
		for _, l := range s.Tallies[0].Labels {
			own[l.level()] += min(l.Rows, 2)
		}
		for _, spelling := range slices.SortedFunc(maps.Keys(own), func(a, b string) int { return cmp.Or(own[b]-own[a], cmp.Compare(a, b)) }) {
			key := classKey(spelling)
			labels[key] = cmp.Or(labels[key], spelling)
			if spelling != labels[key] && !slices.Contains(respelt, spelling) {
				respelt = append(respelt, spelling)
			}
		}
		if len(labels) > valid.MostClasses {
			return nil, s.part.fault(-1, name, setting.Errorf("with the datasets before it, "+manyClasses, valid.MostClasses))
		}
	}

	classes := sortClasses(slices.Collect(maps.Values(labels)))
	if len(classes) == 1 {
		return nil, target.fault(-1, name, setting.Errorf("the response has only one class, spelt %s, and {family multinomial} needs two or more",
			quoteList(append(classes, respelt...))))
	}
	if respelt != nil {
		a.warn("in column %q, labels that differ only in spelling are one class, so %s joined others, as %q did %q; rename any that should stay apart",
			name, quoteList(respelt), respelt[0], labels[classKey(respelt[0])])
	}
	return classes, nil
}

// sortClasses sorts labels by size if all are numbers, and otherwise by the alphabet.
func sortClasses(labels []string) []string {
	words := slices.ContainsFunc(labels, func(label string) bool { return math.IsNaN(parseLabel(label).Value) })
	slices.SortFunc(labels, func(a, b string) int {
		if words {
			return cmp.Or(cmp.Compare(strings.ToLower(a), strings.ToLower(b)), cmp.Compare(a, b))
		}
		return cmp.Or(cmp.Compare(parseLabel(a).Value, parseLabel(b).Value), cmp.Compare(a, b))
	})
	return labels
}

// classPlaces returns the place of each row's class among the labels, by its exact spelling if possible, or −1.
func classPlaces(y tabular.Column, labels []string) []float64 {
	keys := each(labels, classKey)
	return recode(y, func(l Label) float64 {
		if at := slices.Index(labels, l.level()); at >= 0 {
			return float64(at)
		}
		return float64(slices.Index(keys, classKey(l.level())))
	})
}

// dropNewClasses treats a class that the fit did not see as a missing response, since the model gives it no probability.
func (n *newRows) dropNewClasses(p *part) error {
	y := p.column(response)
	places := classPlaces(y, n.Classes)
	first := slices.Index(places, -1)
	if n.Classes == nil || first < 0 {
		return nil
	}
	kept := p.rowsWhere(func(i int) bool { return places[i] >= 0 })
	cause, others := notFound("class", y.Text[first], n.Classes), count(p.Rows()-len(kept), "row")
	switch {
	case kept == nil:
		return p.fault(first, y.Name, setting.Errorf("%w in the fit, which saw none of this %s's classes", cause, n.spec.noun(n.Path)))
	case n.spec.Missing.refuses():
		return p.fault(first, y.Name, setting.Errorf("%w in the fit; use {missing drop} to score all but the %s with a new class", cause, others))
	}
	n.warn("%s: the scores leave out %s with a class that the fit did not see, such as %.60q, which the model can only get wrong",
		p.Path, others, y.Text[first])
	p.keep(kept)
	return nil
}
