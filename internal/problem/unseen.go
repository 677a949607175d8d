package problem

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
)

// Unseen is what the target's folds of whole groups or times cannot score, because
// a class, or every event, is all but missing from the rows to train on.
type Unseen struct {
	ClassRows int    // that are left out of folds which score the other classes
	Warning   string // empty if all are scored
}

// Unseen looks at the folds that tuning uses.
func (s *Study) Unseen() (u Unseen) {
	d, y := s.Target, s.Members[0].Y
	if d.Splitter.Units() == nil {
		return u
	}
	skipped, kinds := 0, map[string]bool{}
	for _, split := range d.Splitter.Split(d.Weight, s.Options.Folds, s.Random(FoldStream)) {
		train := d.Reweighted(cv.Only(d.Weight, split.Train))
		_, unseen := datafit.Seen(train, split.Test)
		for _, i := range unseen {
			kinds[s.rowsOfClass(y[i])] = true
		}
		events := train.Events()
		if !d.skips(train, split, skipped > 0) {
			u.ClassRows += len(unseen)
			continue
		}
		if skipped += len(split.Test); events.Count > 0 {
			continue // an earlier fold has named the class
		}
		if s.Traits().IsBinary {
			kinds[s.rowsOfClass(1-y[split.Train[0]])] = true
		} else if unseen == nil {
			kinds["rows "+events.Kind] = true
		}
	}
	if len(kinds) == 0 {
		return u
	}
	why, advice := "are held out together", "it needs them in more groups"
	effect := fmt.Sprintf("the held-out loss leaves out %d of its rows, and says little of how those are predicted", skipped+u.ClassRows)
	if s.Members[0].TimeOrder != nil {
		why, advice = "come late", "check that the response was recorded in the same way throughout"
	} else if skipped > 0 {
		effect = "nothing was validated"
	}
	u.Warning = fmt.Sprintf("the target's %s %s, and a fold has few or none to train on, so %s: %s", list(slices.Sorted(maps.Keys(kinds))), why, effect, advice)
	return u
}

// skips reports whether a fold is passed over: if it has no event to train on, or if it follows such a fold and still
// has next to none. Of two classes, the rows of one cannot be scored without the other's.
func (d *Data) skips(train datafit.Datafit, split cv.Split, follows bool) bool {
	return train.Events().Count == 0 || follows && d.Splitter.Units() != nil && datafit.Unlearnt(train, split.Test)
}

func (s *Study) rowsOfClass(y float64) string {
	switch {
	case s.Classes != nil:
		return "rows of class " + strconv.Quote(s.Classes[int(y)].Label)
	case y == 0:
		return "rows of the negative class (0)"
	}
	return "rows of the positive class (1)"
}
