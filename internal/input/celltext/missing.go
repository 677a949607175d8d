package celltext

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// The usual spellings of a missing value, in lower case.
var (
	// shortCodes are those of statistical programs, spreadsheets and databases.
	shortCodes = []string{"", "na", "nan", "-nan", "?", ".", "n/a", "#n/a", "<na>", "null", `\n`}

	// portalCodes are those of TCGA, cBioPortal and the GDC, which no one would choose as a name.
	portalCodes = []string{
		"[not available]", "[not applicable]", "[not evaluated]", "[not reported]", "[not submitted]", "[unknown]",
		"[discrepancy]", "[pending]", "[completed]", "'--",
	}

	// plainCodes are those of the GDC, SEER and pandas that are also fair labels.
	plainCodes = []string{"--", "not reported", "not available", "not applicable", "blank(s)", "nat"}
)

// Content says what a column of text holds, and so which of the usual spellings of a missing value it may have.
type Content uint8

// The kinds of content. Each has the spellings of those before it.
const (
	Names  Content = iota // of datasets: NA is a fair name for a region
	Labels                // of classes or levels
	Facts                 // numbers, times or events
)

var usualCodes = [...][]string{
	Names: portalCodes, Labels: slices.Concat(shortCodes, portalCodes), Facts: slices.Concat(shortCodes, portalCodes, plainCodes),
}

// NotNA starts a spelling that is a label, though it usually means a missing value.
const NotNA = "not:"

// NA has the spellings of a missing value that a user adds to the usual ones, or takes from them.
type NA struct {
	words, labels Spellings
	numbers       []float64
}

// NewNA returns those spellings. A number stands for its value, however it is written or stored.
func NewNA(given []string) NA {
	na := NA{words: Spellings{}, labels: Spellings{}}
	for _, text := range given {
		if label, isLabel := strings.CutPrefix(Clean(text), NotNA); isLabel {
			na.labels[Fold(label)] = true
		} else if value, err := strconv.ParseFloat(strings.Replace(Fold(text), ",", ".", 1), 64); err == nil {
			na.numbers = append(na.numbers, value, float64(float32(value)))
		} else {
			na.words[Fold(text)] = true
		}
	}
	return na
}

// HasNumber reports whether a value is one of the user's codes.
func (na NA) HasNumber(value float64) bool { return slices.Contains(na.numbers, value) }

// Has reports whether a cell's clean text is a word for a missing value, and whether it is one of the usual ones.
func (na NA) Has(text string, content Content) (missing, usual bool) {
	if na.words.Has(text) {
		return true, false
	}
	usual = slices.Contains(usualCodes[content], strings.ToLower(text)) && (text == "" || content == Facts || !na.labels.Has(text))
	return usual, usual
}

// Parse is parseValue, with the user's words.
func (na NA) Parse(cell []byte, mark byte) (float64, error) {
	if len(na.words) > 0 && na.words.Has(string(cell)) {
		return math.NaN(), nil
	}
	return parseValue(cell, mark)
}

// HasNumbers reports whether any of the values is one of the user's codes.
func (na NA) HasNumbers(values []float64) bool {
	return na.numbers != nil && slices.ContainsFunc(values, na.HasNumber)
}
