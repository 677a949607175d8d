// Package celltext says what the text of a cell means, in any format: a name, a number, a logical value or a missing one.
package celltext

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/kindred/kindred/internal/sys/setting"
)

// Clean returns a name or a label in the form in which it is kept and shown:
// composed UTF-8, without padding, and with one plain space between words.
// Text that is not UTF-8 is taken as Windows-1252.
func Clean(text string) string {
	words := strings.FieldsFunc(Decode(text), func(r rune) bool {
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
		text = strings.Map(plainRune, width.Fold.String(Clean(text)))
		text = norm.NFC.String(cases.Fold().String(text))
	}
	joined := make([]byte, 0, len(text))
	for word := range strings.FieldsSeq(strings.ToLower(text)) {
		if len(joined) > 0 && IsDigit(joined[len(joined)-1]) && IsDigit(word[0]) {
			joined = append(joined, ' ')
		}
		joined = append(joined, word...)
	}
	key := string(joined)
	if len(key) > 1 {
		key = strings.TrimPrefix(key, "#")
	}
	if whole, zeros, _ := strings.Cut(key, "."); zeros != "" && strings.Trim(zeros, "0") == "" && IsNumber([]byte(whole), '.') {
		return whole
	}
	return key
}

// IsDigit reports whether a byte is one of 0 to 9.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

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

// Spellings is a set of names, which has each in all the spellings that Fold joins.
type Spellings map[string]bool

// NewSpellings returns the set of these names.
func NewSpellings(names []string) Spellings {
	set := make(Spellings, len(names))
	for _, name := range names {
		set[Fold(name)] = true
	}
	return set
}

// Has reports whether the set has a name, in any spelling.
func (s Spellings) Has(name string) bool { return len(s) > 0 && s[Fold(name)] }

// FindName returns the first place of a name, exactly if it can and otherwise in any spelling, or −1.
func FindName(names []string, name string) int {
	if at := slices.Index(names, Clean(name)); at >= 0 || name == "" {
		return at
	}
	name = Fold(name)
	return slices.IndexFunc(names, func(other string) bool { return Fold(other) == name })
}

// Decode takes bytes that are not UTF-8 as Windows-1252. If they outnumber the
// multi-byte UTF-8 characters, those are valid only by chance, and the whole text is taken so.
func Decode(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var mended strings.Builder
	strayLead := 0
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		if size > 1 {
			strayLead--
		} else if r == utf8.RuneError {
			r = charmap.Windows1252.DecodeByte(text[at])
			strayLead++
		}
		mended.WriteRune(r)
		at += size
	}
	if strayLead <= 0 {
		return mended.String()
	}
	text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte has a character
	return text
}

// EncodingDoubt says why a cell's text may be garbled, and is empty if it is sound.
func EncodingDoubt(cell []byte) string {
	switch {
	case !utf8.Valid(cell):
		return setting.Sprintf("%.60q is not UTF-8 in the file, and its encoding was guessed to be Windows-1252; name it with {encoding}", Decode(string(cell)))
	case bytes.Contains(cell, []byte(string(utf8.RuneError))):
		return setting.Sprintf("%.60q has a character that could not be decoded; check the file, and {encoding}", cell)
	}
	return ""
}
