package prepare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// binary is a column that has two values, with the words that errors use for it.
type binary struct {
	noun, nouns string
	need        setting.Error
}

var binomialResponse = binary{"class", "classes", "{family binomial} needs two"}

// class is one value of a column of labels in one dataset. Its Label is its first spelling, with the rows of all.
type class struct {
	Label
	key    string // the same for all its spellings
	part   *part
	column string
}

// classesIn returns those of a part's tally, in its order.
func classesIn(p *part, t Tally) (classes []*class) {
	byKey := map[string]*class{}
	for _, l := range t.Labels {
		if key := l.key(); byKey[key] != nil {
			byKey[key].Rows += l.Rows
		} else {
			byKey[key] = &class{l, key, p, t.Column}
			classes = append(classes, byKey[key])
		}
	}
	return classes
}

// parseClass returns the class that a label from the user or from a model means.
func parseClass(label string) *class {
	return &class{Label: parseLabel(label), key: celltext.Fold(label)}
}

// faultf returns an error about the class's column, at its first row if atRow is true and the rows are here.
func (c *class) faultf(atRow bool, format string, args ...any) error {
	if !atRow {
		return c.part.fault(-1, c.column, setting.Errorf(format, args...))
	}
	return c.part.fault(c.row, c.column, setting.Errorf(format, args...))
}

// chooseClasses returns the labels of 0 and of 1 in a binomial response, given each dataset's classes.
func (a *agreement) chooseClasses(owns [][]*class) ([]string, error) {
	classes, err := binomialResponse.common(owns)
	if err != nil {
		return nil, adviseProportions(err, slices.Concat(owns...), a.spec.Weights != "")
	}
	labels := labelsOf(classes)
	switch {
	case len(classes) == 1:
		return nil, classes[0].faultf(false, "the response has only one class, %q, and {family binomial} needs two", labels[0])
	case a.spec.Positive != "":
		return labels, binomialResponse.putLast(labels, a.spec.Positive)
	case eventfulness(labels[1], labels[0]) < min(0, eventfulness(labels[0], labels[1])):
		a.warn("the model gives the probability of %q, which looks like the negative class; choose with {positive %q} or {positive %q}",
			labels[1], labels[0], labels[1])
	}
	return labels, nil
}

// A binomial response may be the share of successes among each row's trials, whose number is the row's weight.

func isFraction(l Label) bool { return l.Value > 0 && l.Value < 1 }

// hasProportions reports whether a response is that, and not the labels of two classes.
func (s Spec) hasProportions(t Tally) bool {
	return s.Weights != "" && (s.Positive == "" || parseClass(s.Positive).truth() == 1) && slices.ContainsFunc(t.Labels, isFraction)
}

// adviseProportions says how to give them, after an error about classes that are fractions or, beside weights, may be successes or percentages.
func adviseProportions(err error, classes []*class, weighted bool) error {
	if err == nil || !slices.ContainsFunc(classes, func(c *class) bool { return isFraction(c.Label) || weighted && c.Value > 1 }) {
		return err
	}
	return setting.Errorf("%w; proportions must be from 0 to 1, with the numbers of trials in the column of {weights}", err)
}

// putLast orders two labels so that the one that Spec.Positive names is the second.
func (b binary) putLast(labels []string, positive string) error {
	switch parseClass(positive).among(labels) {
	case -1:
		return setting.Errorf("{positive}: %w", notFound(b.noun, positive, without(labels, []string{""})))
	case 0:
		slices.Reverse(labels)
	}
	return nil
}

// common returns, sorted, the classes to which those of every dataset belong: the ones
// of the first dataset that has two, or else the first two, or the only one.
func (b binary) common(owns [][]*class) ([]*class, error) {
	all, pair := slices.Concat(owns...), []*class(nil)
	for _, own := range owns {
		if err := b.checkTwoAtMost(own); err != nil {
			return nil, err
		}
		if pair == nil && len(own) == 2 {
			pair = own
		}
	}
	if first := all[0]; pair == nil {
		at := slices.IndexFunc(all, func(c *class) bool { return !c.is(first.Text) && c.truth()*first.truth() != 1 })
		if at < 0 {
			return all[:1], nil
		}
		pair = []*class{first, all[at]}
	}
	for _, c := range all {
		if c.among(labelsOf(pair)) < 0 {
			return nil, c.faultf(true, "%q is a third %s, and %s: %s; code the %s alike in all datasets",
				c.Text, b.noun, b.need, describeCodes(all, c.part, pair[0].part, pair[1].part), b.nouns)
		}
	}
	return sortedClasses(pair), nil
}

// describeCodes lists the classes that each of the parts has among all.
func describeCodes(all []*class, parts ...*part) string {
	return strings.Join(each(slices.Compact(parts), func(p *part) string {
		name := p.Path
		if p.grouped {
			name = fmt.Sprintf("dataset %q", p.name)
		}
		return name + " has " + quoteList(labelsOf(sortedClasses(where(all, func(c *class) bool { return c.part == p }))))
	}), ", while ")
}

func labelsOf(classes []*class) []string {
	return each(classes, func(c *class) string { return c.Text })
}

func (b binary) checkTwoAtMost(classes []*class) error {
	if len(classes) <= 2 {
		return nil
	}
	// The two commonest are taken to be the intended ones.
	classes = slices.SortedStableFunc(slices.Values(classes), func(a, b *class) int { return b.Rows - a.Rows })
	return classes[2].faultf(true, "%q is a third %s, beside %q and %q, and %s", classes[2].Text, b.noun, classes[0].Text, classes[1].Text, b.need)
}

// code rewrites a column that has those classes as 0 and 1, given the labels that a fit coded so. With fractions, the values between stay.
func (b binary) code(column tabular.Column, own []*class, labels []string, fractions bool) error {
	codes := map[string]float64{}
	for _, c := range own {
		if fractions && isFraction(c.Label) {
			codes[c.key] = c.Value
		} else if codes[c.key] = float64(c.among(labels)); codes[c.key] < 0 {
			return c.faultf(true, "%q is neither of the %s %q and %q", c.Text, b.nouns, labels[0], labels[1])
		}
	}
	copy(column.Values, recode(column, func(l Label) float64 { return codes[l.key()] }))
	return nil
}

// is reports whether a label spells this class.
func (c *class) is(label string) bool {
	other := parseClass(label)
	return other.key == celltext.Fold(c.Text) || other.Value == c.Value && isExact(c.Value)
}

// truth is 1 for a class that can only mean yes, −1 for one that can only mean no, and otherwise 0.
func (c *class) truth() int {
	switch {
	case c.Value == 1 || c.key == "yes" || c.key == "y" || c.key == "t":
		return 1
	case c.Value == 0 || c.key == "no" || c.key == "n" || c.key == "f":
		return -1
	}
	return 0
}

// among returns the place of the class among two labels, or −1. If the labels mean no and
// yes, any spelling of those matches, such as 0, false or n.
func (c *class) among(labels []string) int {
	if at := slices.Index(labels, c.Text); at >= 0 {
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

// sortedClasses puts the positive class last: the larger number, the word that
// means yes, or else the later in the alphabet, as in R and scikit-learn.
func sortedClasses(classes []*class) []*class {
	return slices.SortedFunc(slices.Values(classes), func(a, b *class) int {
		return cmp.Or(cmp.Compare(leanings[a.key], leanings[b.key]), cmp.Compare(a.Value, b.Value), cmp.Compare(strings.ToLower(a.Text), strings.ToLower(b.Text)))
	})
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
