// Package setting lets a message refer to a setting, in the words of the program's front end: a flag of the
// command, a field in Go, or an argument in Python and R.
//
// A format names a setting in braces, by its flag, and may give it a value:
//
//	"use {missing drop or mean}"   use --missing drop or mean   use missing="drop" or "mean"
//	"confirm it with {positive %q}"
//
// Advice in square brackets is left out by a front end that lacks a setting in it. What follows a bar then takes its place:
//
//	"leave it out[ with {ignore}]"
//	"[use {ignore}|leave it out]"
//
// Only the format is read in this way, and never its arguments. The result is plain text, to wrap, send or save.
package setting

import (
	"fmt"
	"strconv"
	"strings"
)

// Sprintf is fmt.Sprintf for a format that refers to settings. The front end is not known
// while packages are initialized, so a package's variable must be an Error, or hold the format.
func Sprintf(format string, args ...any) string { return Current().Sprintf(format, args...) }

// Sprintf uses this vocabulary, whatever the program's is. It is for a document that must be the same from every front end.
func (v *Vocabulary) Sprintf(format string, args ...any) string {
	if false {
		_ = fmt.Sprintf(format, args...) // has vet check the callers
	}
	return fmt.Sprintf(v.expand(format), args...)
}

// Errorf is to fmt.Errorf as Sprintf is to fmt.Sprintf.
func Errorf(format string, args ...any) error {
	if false {
		_ = fmt.Errorf(format, args...) // has vet check the callers
	}
	return fmt.Errorf(Current().expand(format), args...)
}

// Error is a format without arguments, which is worded when it is shown. It can be a constant.
type Error string

func (e Error) Error() string { return Sprintf(string(e), []any{}...) }

// Name is a setting that is not known until the program runs, as an argument of any format. It holds the flag without its dashes.
type Name string

func (n Name) String() string {
	term, _ := Current().term(string(n))
	return term
}

// expand returns a format for package fmt.
func (v *Vocabulary) expand(format string) string {
	return replace(format, "[", "]", func(advice string) string {
		if !strings.Contains(advice, "{") {
			return "[" + advice + "]"
		}
		offered := true
		advice, otherwise, _ := strings.Cut(advice, "|")
		replace(advice, "{", "}", func(reference string) string {
			name, _, _ := strings.Cut(reference, " ")
			_, has := v.term(name)
			offered = offered && has
			return ""
		}, keep)
		if offered {
			return v.references(advice) + skipVerbs(otherwise)
		}
		return skipVerbs(advice) + v.references(otherwise)
	}, v.references)
}

// references words all that is in braces.
func (v *Vocabulary) references(text string) string {
	return replace(text, "{", "}", func(reference string) string {
		name, value, hasValue := strings.Cut(reference, " ")
		term, _ := v.term(name)
		term = strings.ReplaceAll(term, "%", "%%")
		switch {
		case !hasValue:
			return term
		case v.flags:
			return term + " " + value
		}
		values := strings.Fields(value)
		for i, word := range values {
			if bare := strings.TrimSuffix(word, ","); word != "or" {
				values[i] = literal(bare) + word[len(bare):]
			}
		}
		return term + "=" + strings.Join(values, " ")
	}, keep)
}

// literal writes a value, or the verb for one, as a program would.
func literal(value string) string {
	if verb, ok := strings.CutSuffix(value, "s"); ok && value[0] == '%' {
		return verb + "q"
	}
	if _, err := strconv.ParseFloat(value, 64); err == nil || value[0] == '%' {
		return value
	}
	return strconv.Quote(value)
}

// skipVerbs returns a format that takes as many arguments as the given one, and prints nothing.
func skipVerbs(format string) string {
	return strings.Repeat("%.0T", strings.Count(strings.ReplaceAll(format, "%%", ""), "%"))
}

// replace applies one function to each stretch of text between two marks, and another to the rest.
func replace(text, opening, closing string, inside, outside func(string) string) string {
	before, rest, _ := strings.Cut(text, opening)
	within, after, found := strings.Cut(rest, closing)
	if !found {
		return outside(text)
	}
	return outside(before) + inside(within) + replace(after, opening, closing, inside, outside)
}

func keep(text string) string { return text }
