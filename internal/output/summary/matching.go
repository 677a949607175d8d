package summary

import (
	"fmt"

	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/prepare"
)

// matching says how datasets with different features were joined, and is nil if they had to have the same.
func matching(m model.Model) []string {
	record := m.Preprocessing.Matching
	if record == nil {
		return nil
	}
	lines := []string{"Features matched: the target's are used"}
	if record.Rule == prepare.MatchShared {
		lines = []string{"Features matched: those in every dataset are used"}
	}
	if len(record.Dropped)+len(record.Extra)+len(record.Lacks) == 0 {
		return []string{lines[0] + ", and all datasets have the same"}
	}
	if record.Dropped != nil {
		lines = append(lines, "  dropped, as a source lacks them, "+counted(record.Dropped))
	}
	if record.Extra != nil {
		lines = append(lines, "  dropped, as the target lacks them, "+counted(record.Extra))
	}
	listed := 0
	for _, source := range m.Datasets[1:] {
		if lacks := record.Lacks[source.Name]; lacks != nil && listed < shown {
			lines, listed = append(lines, fmt.Sprintf("  %s lacks %s", view.Printable(source.Name), counted(lacks))), listed+1
		}
	}
	if rest := len(record.Lacks) - listed; rest > 0 {
		lines = append(lines, fmt.Sprintf("  and %d more of the sources lack some", rest))
	}
	return lines
}

// counted gives the number of names, and the first few.
func counted(names []string) string {
	return fmt.Sprintf("%d: %s", len(names), view.Printable(firstFew(names, 5, ", ")))
}

// addMatching adds to a fit's JSON the whole lists of which matching shows the start.
func addMatching(o object, m model.Model) {
	record := m.Preprocessing.Matching
	if record == nil {
		return
	}
	absent := []object{}
	for _, source := range m.Datasets[1:] {
		for _, feature := range record.Lacks[source.Name] {
			absent = append(absent, object{"source": source.Name, "feature": feature})
		}
	}
	o["matching"] = object{
		"rule": record.Rule, "dropped": append([]string{}, record.Dropped...), "extra": append([]string{}, record.Extra...), "lacks": absent,
	}
}
