package prepare

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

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
