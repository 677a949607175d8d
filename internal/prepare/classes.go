package prepare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/kindred/kindred/internal/input/datafile"
)

// binary is a column that has two values, with the words that errors use for it.
type binary struct{ flag, noun, nouns, need string }

var binomialResponse = binary{responseFlag, "class", "classes", "--family binomial needs two"}

// class is one value of a binary column.
type class struct {
	key   string  // the same for all its spellings
	label string  // as first written
	value float64 // NaN for a word
	rows  int

	part *part // where it first appears
	row  int
}

// chooseClasses returns the labels of 0 and of 1 in a binomial response.
func (s *Datasets) chooseClasses() ([]string, error) {
	if s.Preprocessing.Proportions = slices.ContainsFunc(s.parts, s.spec.hasProportions); s.Preprocessing.Proportions {
		return []string{"0", "1"}, nil
	}
	classes, err := binomialResponse.common(s.parts)
	if err != nil {
		return nil, s.parts[max(0, slices.IndexFunc(s.parts, (*part).suggestsProportions))].adviseProportions(err)
	}
	if only := classes[0]; len(classes) == 1 {
		return nil, binomialResponse.fault(only, -1, fmt.Errorf("the response has only one class, %q, and --family binomial needs two", only.label))
	}
	labels := labelsOf(classes)
	if s.spec.Positive != "" {
		return labels, binomialResponse.putLast(labels, s.spec.Positive)
	}
	s.warnNegative(labels[0], labels[1])
	return labels, nil
}

// putLast orders two labels so that the one that --positive names is the second.
func (b binary) putLast(labels []string, positive string) error {
	switch parseClass(positive).among(labels) {
	case -1:
		return fmt.Errorf("--positive: %w", notFound(b.noun, positive, slices.DeleteFunc(labels, func(label string) bool { return label == "" })))
	case 0:
		slices.Reverse(labels)
	}
	return nil
}

// common returns, sorted, the classes to which those of every part belong: the ones
// of the first part that has two, or else the first two, or the only one.
func (b binary) common(parts []*part) ([]*class, error) {
	var all, pair []*class
	for _, p := range parts {
		own := b.find(p)
		if err := b.checkTwoAtMost(own); err != nil {
			return nil, err
		}
		all = append(all, own...)
		if pair == nil && len(own) == 2 {
			pair = own
		}
	}
	if first := all[0]; pair == nil {
		at := slices.IndexFunc(all, func(c *class) bool { return !c.is(first.label) && c.truth()*first.truth() != 1 })
		if at < 0 {
			return all[:1], nil
		}
		pair = []*class{first, all[at]}
	}
	for _, c := range all {
		if c.among(labelsOf(pair)) < 0 {
			return nil, b.fault(c, c.row, fmt.Errorf("%q is a third %s, and %s: %s; code the %s alike in all datasets",
				c.label, b.noun, b.need, b.describeCodes(c.part, pair[0].part, pair[1].part), b.nouns))
		}
	}
	slices.SortFunc(pair, compareClasses)
	return pair, nil
}

// describeCodes lists the classes of each part.
func (b binary) describeCodes(parts ...*part) string {
	var codes []string
	for _, p := range slices.Compact(parts) {
		where, classes := p.Path, b.find(p)
		if p.grouped {
			where = fmt.Sprintf("dataset %q", p.name)
		}
		slices.SortFunc(classes, compareClasses)
		codes = append(codes, where+" has "+quoteList(labelsOf(classes)))
	}
	return strings.Join(codes, ", while ")
}

func labelsOf(classes []*class) (labels []string) {
	for _, c := range classes {
		labels = append(labels, c.label)
	}
	return labels
}

func (b binary) checkTwoAtMost(classes []*class) error {
	if len(classes) <= 2 {
		return nil
	}
	// The two commonest are taken to be the intended ones.
	slices.SortStableFunc(classes, func(a, b *class) int { return cmp.Compare(b.rows, a.rows) })
	c := classes[2]
	return b.fault(c, c.row, fmt.Errorf("%q is a third %s, beside %q and %q, and %s", c.label, b.noun, classes[0].label, classes[1].label, b.need))
}

// code rewrites the column as 0 and 1, given the labels that a fit coded so. With fractions, the values between stay.
func (b binary) code(p *part, labels []string, fractions bool) error {
	codes := map[string]float64{}
	for _, c := range b.find(p) {
		if fractions && isFraction(c.value) {
			codes[c.key] = c.value
			continue
		}
		code := c.among(labels)
		if code < 0 {
			return b.fault(c, c.row, fmt.Errorf("%q is neither of the %s %q and %q", c.label, b.nouns, labels[0], labels[1]))
		}
		codes[c.key] = float64(code)
	}
	column := p.column(b.flag)
	for i := range column.Values {
		column.Values[i] = codes[valueKey(column, i)]
	}
	return nil
}

// find returns a part's classes in order of appearance.
func (b binary) find(p *part) []*class {
	var classes []*class
	column, byKey := p.column(b.flag), map[string]*class{}
	for i := range column.Values {
		key := valueKey(column, i)
		if byKey[key] == nil {
			byKey[key] = &class{key: key, label: column.Text[i], value: column.Values[i], part: p, row: i}
			classes = append(classes, byKey[key])
		}
		byKey[key].rows++
	}
	return classes
}

// standIn returns a column that has each of the part's classes once. With several, it may have more than two.
func (b binary) standIn(p *part, several bool) (datafile.Column, error) {
	column, classes := datafile.Column{Name: p.column(b.flag).Name}, b.find(p)
	if err := b.checkTwoAtMost(classes); err != nil && (!several || len(classes) > mostEventCodes) { // or the list could be the whole column
		return column, err
	}
	slices.SortFunc(classes, compareClasses) // their order would reveal the first row's class
	for _, c := range classes {
		column.Values, column.Text = append(column.Values, c.value), append(column.Text, c.label)
	}
	return column, nil
}

func (b binary) fault(c *class, row int, err error) error {
	return c.part.fault(row, c.part.column(b.flag).Name, err)
}

// parseClass returns the class that a label from the user or from a model means.
func parseClass(label string) *class {
	key := datafile.Fold(label)
	value, err := strconv.ParseFloat(strings.Replace(key, ",", ".", 1), 64)
	if truth := slices.Index([]string{"false", "true"}, key); truth >= 0 {
		value = float64(truth)
	} else if err != nil {
		value = math.NaN()
	}
	return &class{key: key, label: label, value: value}
}

// is reports whether a label spells this class.
func (c *class) is(label string) bool {
	other := parseClass(label)
	return other.key == datafile.Fold(c.label) || other.value == c.value && isExact(c.value)
}

// truth is 1 for a class that can only mean yes, −1 for one that can only mean no, and otherwise 0.
func (c *class) truth() int {
	switch {
	case c.value == 1 || c.key == "yes" || c.key == "y" || c.key == "t":
		return 1
	case c.value == 0 || c.key == "no" || c.key == "n" || c.key == "f":
		return -1
	}
	return 0
}

// among returns the place of the class among two labels, or −1. If the labels mean no and
// yes, any spelling of those matches, such as 0, false or n.
func (c *class) among(labels []string) int {
	if at := slices.Index(labels, c.label); at >= 0 {
		return at
	}
	if truths := []int{parseClass(labels[0]).truth(), parseClass(labels[1]).truth()}; truths[0]*truths[1] == -1 {
		return slices.Index(truths, c.truth())
	}
	return slices.IndexFunc(labels, c.is)
}

// leanings is 1 for the words that mean the positive class, and −1 for those that mean the negative.
var leanings = map[string]int{
	"yes": 1, "y": 1, "t": 1, "positive": 1, "pos": 1, "+": 1, "case": 1, "success": 1, "present": 1,
	"no": -1, "n": -1, "f": -1, "negative": -1, "neg": -1, "-": -1, "control": -1, "failure": -1, "absent": -1, "none": -1,
}

// compareClasses puts the positive class last: the larger number, the word that
// means yes, or else the later in the alphabet, as in R and scikit-learn.
func compareClasses(a, b *class) int {
	return cmp.Or(cmp.Compare(leanings[a.key], leanings[b.key]), cmp.Compare(a.value, b.value),
		cmp.Compare(strings.ToLower(a.label), strings.ToLower(b.label)))
}

var (
	negations        = strings.Fields("no not non never without free didn doesn isn nein nicht kein keine ohne nee niet geen nej nei nie ne não sin sem sans нет не без")
	negatingPrefixes = strings.Fields("no not non un in im ir il dis a 不 非 无 無 未")

	// uneventful has the words for the class in which the event did not happen.
	uneventful = strings.Fields(`healthy health normal benign alive living survived survivor survival censored well good ok okay clean safe
		control controls ctrl placebo sham vehicle baseline reference wildtype wild wt negative neg absent absence none nothing false
		legit legitimate genuine authentic real ham retained stayed stay existing gesund sano sain saudável 正常 健康 良性 阴性`)
)

// eventfulness is −1 for a label that says that nothing happened, 1 for the negation of
// such a label, and otherwise 0. The other label shows what a prefix or a sign negates.
func eventfulness(label, other string) int {
	words := func(text string) []string {
		return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	has := func(text string, list []string) bool {
		return slices.ContainsFunc(words(text), func(word string) bool { return slices.Contains(list, word) })
	}
	prefix, prefixed := strings.CutSuffix(strings.Join(words(label), ""), strings.Join(words(other), ""))
	prefixed = prefixed && len(other) > 2 && slices.Contains(negatingPrefixes, prefix)
	negated := prefixed || has(label, negations) || strings.HasSuffix(label, "-") && strings.HasSuffix(other, "+")
	switch calm := has(label, uneventful) || prefixed && has(other, uneventful); {
	case negated && calm:
		return 1
	case negated || calm:
		return -1
	}
	return 0
}

// warnNegative tells if the class that the labels made the positive one reads as the negative.
func (w *Notes) warnNegative(negative, positive string) {
	if eventfulness(positive, negative) < min(0, eventfulness(negative, positive)) {
		w.warn("the model gives the probability of %q, which looks like the negative class; choose with --positive %q or --positive %q",
			positive, negative, positive)
	}
}
