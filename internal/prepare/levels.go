package prepare

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/internal/input/datafile"
)

// MaxLevels bounds the levels of one categorical column.
const MaxLevels = 10_000

var wholeNumber = regexp.MustCompile(`^(-?\d+)\.0+$`)

// levelAt returns the level in row i, or "" if it is missing. It undoes what programs
// write differently for one value: 2.0 for 2, True for TRUE, and a decimal comma. Other
// spellings stay apart, since 01 and 1, or 250.1 and 250.10, may be different codes.
func levelAt(column datafile.Column, i int) string {
	text := column.Text[i]
	switch {
	case datafile.IsMissing(text):
		return ""
	case math.IsNaN(column.Values[i]):
		return text
	case strings.EqualFold(text, "true") || strings.EqualFold(text, "false"):
		return strings.ToUpper(text)
	case strings.ContainsAny(text, ".,"):
		return wholeNumber.ReplaceAllString(strings.Replace(text, ",", ".", 1), "$1")
	}
	return text
}

// findFactor collects the levels of a categorical column from all datasets.
func (s *Datasets) findFactor(at int) (Factor, error) {
	factor := Factor{Column: s.parts[0].categorical()[at].Name}
	levels, spelling := map[string]int{}, spellings{}
	for _, p := range s.parts {
		column := p.categorical()[at]
		for i := range column.Text {
			level := levelAt(column, i)
			if level == "" {
				continue
			}
			if levels[level]++; levels[level] > 1 {
				continue
			}
			if len(levels) > MaxLevels {
				return factor, p.fault(-1, column.Name, fmt.Errorf("more levels than the limit of %d; if it is an id, leave it out with --ignore", MaxLevels))
			}
			spelling.meet(&s.Notes, column, i, level, "levels")
		}
	}
	if len(levels) == 0 {
		return factor, s.parts[0].fault(-1, factor.Column, errors.New("it has no values; leave it out with --ignore"))
	}
	// Words come first, and then numbers by size. The order is the same whatever the files' dialects.
	size := func(level string) float64 {
		if value, err := strconv.ParseFloat(level, 64); err == nil {
			return value
		}
		return math.NaN()
	}
	factor.Levels = slices.SortedFunc(maps.Keys(levels), func(a, b string) int {
		return cmp.Or(cmp.Compare(size(a), size(b)), cmp.Compare(a, b))
	})
	s.warnLone(factor.Column, factor.Levels, func(level string) int { return levels[level] })
	return factor, nil
}

// finder returns a function that gives a level's place, exactly if it can and otherwise
// in another spelling, or −1 for a level that is missing or unknown.
func (f Factor) finder() func(level string) int {
	levels := newIndex("level", f.Levels, nil)
	return func(level string) int {
		if places := levels.all(level); len(places) == 1 {
			return places[0]
		}
		return -1
	}
}
