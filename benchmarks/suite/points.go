package main

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/benchmarks/internal/harness"
	"github.com/kindred/kindred/glm"
)

// result is the fit of one task.
type result struct {
	task, set              string
	family                 glm.Family
	loss, heldOut, seconds float64
	size                   int                // non-zeros, or rank
	moves                  []float64          // after each of the changes
	leads                  map[string]float64 // in points, over each method that has a loss
}

const (
	bestRival = "best rival"
	badLoss   = 5 // points behind the best rival
)

// compare sets the leads, given the task's recorded losses.
func (r *result) compare(losses map[string]float64, rivals []string) {
	r.leads = map[string]float64{}
	for method, loss := range losses {
		r.leads[method] = 100 * (loss - r.loss) / losses["null"]
		if best, found := r.leads[bestRival]; slices.Contains(rivals, method) && (!found || r.leads[method] < best) {
			r.leads[bestRival] = r.leads[method]
		}
	}
}

// meanLead returns the mean lead over a method, in which each set counts once, and its standard error over the sets.
func meanLead(results []result, method string) (mean, stdErr float64) {
	bySet := map[string][]float64{}
	for _, r := range results {
		if lead, found := r.leads[method]; found {
			bySet[r.set] = append(bySet[r.set], lead)
		}
	}
	var means []float64
	for _, set := range slices.Sorted(maps.Keys(bySet)) {
		means = append(means, stat.Mean(bySet[set], nil))
	}
	mean, spread := stat.MeanStdDev(means, nil)
	return mean, spread / math.Sqrt(float64(len(means)))
}

func lostBadly(results []result) (lost []string) {
	for _, r := range results {
		if lead := r.leads[bestRival]; lead < -badLoss {
			lost = append(lost, fmt.Sprintf("%s (%.1f)", r.task, lead))
		}
	}
	return lost
}

// tables returns the leads of each task, then their means by family and over all, and then the tasks that are lost badly.
func (l list) tables(results []result) string {
	methods := slices.Concat([]string{release}, l.rivals, []string{bestRival})
	text := harness.Head(slices.Concat([]string{l.name + ": task", "loss"}, methods, []string{"held-out / test", "non-zeros or rank", "seconds"})...)
	groups, seconds := map[string][]result{"all": results}, 0.0
	for _, r := range results {
		cells := []string{r.task, fmt.Sprintf("%.5g", r.loss)}
		for _, method := range methods {
			lead, _ := meanLead([]result{r}, method)
			cells = append(cells, points(lead, math.NaN()))
		}
		text += harness.Row(append(cells, fmt.Sprintf("%.2f", r.heldOut/r.loss), strconv.Itoa(r.size), fmt.Sprintf("%.2f", r.seconds))...)
		groups[r.family.String()], seconds = append(groups[r.family.String()], r), seconds+r.seconds
	}
	text += "\n" + harness.Head(append([]string{l.name + ": points ahead of"}, methods...)...)
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		cells := []string{group}
		for _, method := range methods {
			cells = append(cells, points(meanLead(groups[group], method)))
		}
		text += harness.Row(cells...)
	}
	lost := lostBadly(results)
	return text + fmt.Sprintf("\n%d tasks took %.0f s. More than %d points behind the best rival: %d. %s\n\n",
		len(results), seconds, badLoss, len(lost), strings.Join(lost, ", "))
}

// points leaves out what is not known.
func points(mean, stdErr float64) string {
	switch {
	case math.IsNaN(mean):
		return ""
	case math.IsNaN(stdErr):
		return fmt.Sprintf("%.2f", mean)
	}
	return fmt.Sprintf("%.2f ± %.2f", mean, stdErr)
}
