package prepare

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
)

// index finds names, exactly if it can and otherwise in any spelling that celltext.Fold joins.
type index struct {
	kind   string // what the names are of, for errors
	names  []string
	exact  map[string][]int
	folded map[string][]int
}

// newIndex indexes names. A name that is also among sought is found only by its
// exact spelling, so that "Y" never finds the response "y".
func newIndex(kind string, names []string, sought map[string]bool) *index {
	x := &index{kind: kind, names: names, exact: map[string][]int{}, folded: map[string][]int{}}
	for at, name := range names {
		x.exact[name] = append(x.exact[name], at)
		if !sought[name] {
			key := celltext.Fold(name)
			x.folded[key] = append(x.folded[key], at)
		}
	}
	return x
}

// all returns the places of a name.
func (x *index) all(name string) []int {
	name = celltext.Clean(name)
	if places := x.exact[name]; places != nil {
		return places
	}
	return x.folded[celltext.Fold(name)]
}

// one returns the place of a name that must appear exactly once.
func (x *index) one(name string) (int, error) {
	switch places := x.all(name); len(places) {
	case 0:
		return 0, notFound(x.kind, name, x.names)
	case 1:
		return places[0], nil
	default:
		return 0, fmt.Errorf("%d %ss are named %q", len(places), x.kind, name)
	}
}

// notFound returns an error that lists the names nearest to a missing one.
func notFound(kind, name string, names []string) error {
	if len(names) == 0 {
		return fmt.Errorf("no %s is named %q", kind, name)
	}
	return fmt.Errorf("no %s is named %q (nearest: %s)", kind, name, nearestNames(name, names))
}

// nearestNames quotes the names that are most like one.
func nearestNames(name string, names []string) string {
	const (
		shown    = 3
		compared = 100 // bytes of a name, which bounds the time on a file of junk
	)
	clip := func(s string) string { return strings.ToLower(s[:min(len(s), compared)]) }
	distance, want := map[string]int{}, clip(name)
	var nearest []string
	for _, other := range names {
		if _, seen := distance[other]; seen {
			continue
		}
		nearest = append(nearest, other)
		distance[other] = levenshtein.ComputeDistance(want, clip(other))
		if len(want) > 2 && strings.Contains(clip(other), want) {
			distance[other] = min(distance[other], 2) // a substring ranks with a typing error
		}
	}
	slices.SortStableFunc(nearest, func(a, b string) int { return cmp.Compare(distance[a], distance[b]) })
	return quoteList(nearest[:min(shown, len(nearest))])
}

var quoteList = tabular.QuoteList

// count gives a number with its noun.
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// featureName returns the name of feature j. Nil names mean x1, x2 and so on.
func featureName(names []string, j int) string {
	if names == nil {
		return "x" + strconv.Itoa(j+1)
	}
	return names[j]
}

// positionalNames returns the names of features that have only their positions.
func positionalNames(width int) []string {
	return each(except(width, nil), func(j int) string { return featureName(nil, j) })
}

// namesOr returns the names, or if they are nil the positional ones.
func namesOr(names []string, width int) []string {
	if names == nil {
		return positionalNames(width)
	}
	return names
}
