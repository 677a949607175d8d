package survival

import (
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/timefix"
)

const (
	mostGroups = 3
	mostSteps  = 200 // which a chart can resolve
)

// RiskGroups splits the rows into thirds of their weight, from the lowest risk to the highest, and returns each one's
// Kaplan–Meier curve. Rows of equal risk stay together, so there are fewer groups if the rows or their distinct risks are few.
func RiskGroups(time, event, risk, weight []float64) []core.RiskGroup {
	var groups []core.RiskGroup
	time = timefix.Merged(time)
	for _, rows := range cv.Tiers(risk, weight, mostGroups) {
		groups = append(groups, kaplanMeier(rows, time, event, weight))
	}
	return groups
}

// kaplanMeier returns S(t) = Π_{s ≤ t} (1 − d_s/n_s), where d_s is the weight of the events at time s, and n_s that of the rows at risk.
func kaplanMeier(rows []int, time, event, weight []float64) core.RiskGroup {
	g, atRisk := core.RiskGroup{Rows: len(rows)}, 0.0
	for _, run := range slices.Backward(cv.Ties(rows, time)) {
		failed := 0.0
		for _, i := range run {
			atRisk += weight[i]
			if event[i] == 1 {
				failed, g.Events = failed+weight[i], g.Events+1
			}
		}
		if last := g.Times == nil; failed > 0 || last {
			g.Times, g.Survival = append(g.Times, time[run[0]]), append(g.Survival, 1-failed/atRisk)
		}
	}
	slices.Reverse(g.Times)
	slices.Reverse(g.Survival)
	for at := 1; at < len(g.Survival); at++ {
		g.Survival[at] *= g.Survival[at-1]
	}
	g.Times, g.Survival = Thin(g.Times, mostSteps), Thin(g.Survival, mostSteps)
	return g
}

// Thin keeps at most so many values, evenly spaced from the first to the last.
func Thin[T any](values []T, most int) []T {
	kept := make([]T, min(len(values), most))
	for at := range kept {
		kept[at] = values[at*(len(values)-1)/max(len(kept)-1, 1)]
	}
	return kept
}
