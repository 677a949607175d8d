package datafile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// CleanText returns a name or a label in the form in which it is kept and shown:
// composed UTF-8, without padding, and with one plain space between words.
// Text that is not UTF-8 is taken as Windows-1252.
func CleanText(text string) string {
	words := strings.FieldsFunc(decode(text), func(r rune) bool {
		const zeroWidthSpace = '\u200b'
		return unicode.IsSpace(r) || r == zeroWidthSpace || r == '\ufeff'
	})
	return norm.NFC.String(strings.Join(words, " "))
}

// Fold returns a key that is the same for all spellings of one name. Beyond what
// CleanText undoes, it disregards letter case, invisible characters, full-width forms, the
// style of dashes and apostrophes, spaces other than between digits, the # that opens a
// commented header, and the zeros of 1.0.
func Fold(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		text = strings.Map(plainRune, width.Fold.String(CleanText(text)))
		text = norm.NFC.String(cases.Fold().String(text))
	}
	joined := make([]byte, 0, len(text))
	for word := range strings.FieldsSeq(strings.ToLower(text)) {
		if len(joined) > 0 && isDigit(joined[len(joined)-1]) && isDigit(word[0]) {
			joined = append(joined, ' ')
		}
		joined = append(joined, word...)
	}
	key := string(joined)
	if len(key) > 1 {
		key = strings.TrimPrefix(key, "#")
	}
	if whole, zeros, _ := strings.Cut(key, "."); zeros != "" && strings.Trim(zeros, "0") == "" && isNumber([]byte(whole), '.') {
		return whole
	}
	return key
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// plainRune returns the form of a character that Fold compares, or −1 for an invisible one.
func plainRune(r rune) rune {
	switch {
	case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		return -1
	case unicode.Is(unicode.Dash, r):
		return '-'
	case r == '‘' || r == '’':
		return '\''
	}
	return unicode.ToLower(unicode.ToUpper(r)) // which joins the Turkish forms of i
}

// spellings is a set of names, which has each in all the spellings that Fold joins.
type spellings map[string]bool

func newSpellings(names []string) spellings {
	set := make(spellings, len(names))
	for _, name := range names {
		set[Fold(name)] = true
	}
	return set
}

func (s spellings) has(name string) bool { return len(s) > 0 && s[Fold(name)] }

// findName returns the first place of a name, exactly if it can and otherwise in any spelling, or −1.
func findName(names []string, name string) int {
	if at := slices.Index(names, CleanText(name)); at >= 0 || name == "" {
		return at
	}
	name = Fold(name)
	return slices.IndexFunc(names, func(other string) bool { return Fold(other) == name })
}
