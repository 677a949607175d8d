package load

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/internal/datafile"
)

// class is one value of a binomial response.
type class struct {
	key   string  // the same for all its spellings
	label string  // as first written
	value float64 // NaN for a word
	rows  int

	part *part // where it first appears
	row  int
}

func classKey(column datafile.Column, i int) string {
	if value := column.Values[i]; !math.IsNaN(value) {
		return strconv.FormatFloat(value+0, 'g', -1, 64) // adding 0 turns −0 into 0
	}
	return strings.ToLower(column.Text[i])
}

// codeClasses rewrites a binomial response as 0 and 1, in the same way for all
// parts, and returns the labels of 0 and of 1.
func codeClasses(parts []*part, positive string) ([]string, error) {
	classes := findClasses(parts)
	if len(classes) == 1 {
		c := classes[0]
		return nil, c.fault(-1, fmt.Errorf("the response has only one class, %q, and --family binomial needs two", c.label))
	}
	if err := checkTwoAtMost(classes); err != nil {
		return nil, err
	}
	slices.SortFunc(classes, compareClasses)
	labels := []string{classes[0].label, classes[1].label}
	if positive != "" {
		at := slices.IndexFunc(classes, func(c *class) bool { return c.is(positive) })
		if at < 0 {
			return nil, fmt.Errorf("--positive: %w", notFound("class", positive, labels))
		}
		if at == 0 {
			slices.Reverse(classes)
			slices.Reverse(labels)
		}
	}
	for _, p := range parts {
		y := p.column(responseFlag)
		for i := range y.Values {
			code := 0.0
			if classKey(y, i) == classes[1].key {
				code = 1
			}
			y.Values[i] = code
		}
	}
	return labels, nil
}

func checkTwoAtMost(classes []*class) error {
	if len(classes) <= 2 {
		return nil
	}
	// The two commonest are taken to be the intended ones.
	slices.SortStableFunc(classes, func(a, b *class) int { return cmp.Compare(b.rows, a.rows) })
	c := classes[2]
	return c.fault(c.row, fmt.Errorf("%q is a third class, beside %q and %q, and --family binomial needs two",
		c.label, classes[0].label, classes[1].label))
}

// codeAs rewrites a binomial response as 0 and 1, given the labels that a fit coded so.
func (p *part) codeAs(labels []string) error {
	codes := map[string]float64{}
	for _, c := range findClasses([]*part{p}) {
		code := slices.IndexFunc(labels, c.is)
		if code < 0 {
			return c.fault(c.row, fmt.Errorf("%q is neither of the classes %q and %q", c.label, labels[0], labels[1]))
		}
		codes[c.key] = float64(code)
	}
	y := p.column(responseFlag)
	for i := range y.Values {
		y.Values[i] = codes[classKey(y, i)]
	}
	return nil
}

// findClasses returns the classes in order of appearance.
func findClasses(parts []*part) []*class {
	var classes []*class
	byKey := map[string]*class{}
	for _, p := range parts {
		y := p.column(responseFlag)
		for i := range y.Values {
			key := classKey(y, i)
			if byKey[key] == nil {
				byKey[key] = &class{key: key, label: y.Text[i], value: y.Values[i], part: p, row: i}
				classes = append(classes, byKey[key])
			}
			byKey[key].rows++
		}
	}
	return classes
}

func (c *class) fault(row int, err error) error {
	return c.part.fault(row, c.part.column(responseFlag).Name, err)
}

// is reports whether the user's label means this class.
func (c *class) is(label string) bool {
	label = datafile.CleanText(label)
	value, err := strconv.ParseFloat(label, 64)
	if truth := slices.Index([]string{"false", "true"}, strings.ToLower(label)); truth >= 0 {
		value, err = float64(truth), nil
	}
	return strings.EqualFold(label, c.label) || err == nil && value == c.value
}

// leanings gives the side of the words whose meaning shows it.
var leanings = map[string]int{
	"yes": 1, "y": 1, "t": 1, "positive": 1, "pos": 1, "+": 1, "case": 1, "success": 1, "present": 1,
	"no": -1, "n": -1, "f": -1, "negative": -1, "neg": -1, "-": -1, "control": -1, "failure": -1, "absent": -1, "none": -1,
}

// compareClasses puts the positive class last: the larger number, the word that
// means yes, or else the later in the alphabet, as in R and scikit-learn.
func compareClasses(a, b *class) int {
	return cmp.Or(cmp.Compare(leanings[a.key], leanings[b.key]), cmp.Compare(a.value, b.value), cmp.Compare(a.key, b.key))
}
