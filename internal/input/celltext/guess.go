package celltext

import (
	"slices"
	"strconv"
	"strings"
)

// IsWord reports whether a cell is neither a number nor missing.
func IsWord(cell []byte) bool {
	_, isValue := Parse(cell, '.')
	return !isValue && !IsNumber(cell, ',')
}

// IsWhole reports whether text is only digits.
func IsWhole(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// AreWords reports whether some cells are words, and none is a number.
func AreWords(texts []string) (words bool) {
	for _, text := range texts {
		if _, isLetter := letters[text]; !isLetter && IsWord([]byte(text)) {
			words = true
		} else if !slices.Contains(usualCodes[Facts], strings.ToLower(text)) {
			return false
		}
	}
	return words
}

// AreWhole reports whether all cells are whole numbers, which pandas may write as 1.0.
func AreWhole(texts []string) bool {
	return !slices.ContainsFunc(texts, func(text string) bool { return !IsWhole(Fold(text)) })
}

// IsCounting reports whether names only number their rows, from 0 or 1, as in 0 1 2 or in R's V1 V2 V3.
func IsCounting(names []string) bool {
	if len(names) == 0 {
		return false
	}
	prefix := strings.TrimRight(names[0], "01")
	first, err := strconv.Atoi(names[0][len(prefix):])
	if err != nil || first > 1 || !slices.Contains([]string{"", "V", "X"}, prefix) {
		return false
	}
	for i, name := range names {
		if name != prefix+strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// Repeats returns, once each, the names that appear more than once.
func Repeats(names []string) (repeated []string) {
	times := make(map[string]int, len(names))
	for _, name := range names {
		if times[name]++; times[name] == 2 {
			repeated = append(repeated, name)
		}
	}
	return repeated
}

// MostlyDistinct reports whether over half of the names differ, as those of samples do even if some are repeated by mistake.
func MostlyDistinct(names []string) bool {
	return 2*len(slices.Compact(slices.Sorted(slices.Values(names)))) > len(names)
}
