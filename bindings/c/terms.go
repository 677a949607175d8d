//go:build cgo && unix

package main

import (
	"cmp"
	"regexp"
	"strings"
)

// terms has a language's names for the command's flags, by the flags' names in snake case.
type terms map[string]string

// termsOf returns a request's terms. They are read first, since an error in any other member needs them.
func termsOf(request value) (t terms, err error) {
	members, err := request.members()
	for _, member := range members {
		if member.key() == "terms" {
			err = decode(member, &t)
		}
	}
	return t, err
}

// flagOf returns a member's name in the form that respell looks for.
func flagOf(member string) string { return "--" + strings.ReplaceAll(member, "_", "-") }

// usualTerms has the members of a request whose names are not their flags'.
var usualTerms = terms{"dataset_weight": "dataset_weights", "penalty_factor": "penalty_factors"}

const (
	quoted = `"(?:[^"\\\n]|\\.)*"`
	choice = `(?:refuse|drop|mean|all|shared|target|gaussian|binomial|poisson|cox|multinomial|auto|none|fine-tune|reweight|blend)\b`
)

var (
	// flagged matches a flag with any values that follow it, or else quoted text, which is the user's.
	flagged = regexp.MustCompile(quoted + `|(^|[\s(])--([a-z]+(?:-[a-z]+)*)(?: (` + quoted + `|\d+(?:\.\d+)?\b)| (` + choice + `(?: or ` + choice + `)*))?`)

	// Columns in memory are left out by not passing them.
	ignoring = regexp.MustCompile(`(leave (?:it )?out[^;,"]*?) with --ignore(?: '[^']*'| [^\s;,]+$)?|use --ignore`)
)

// respell turns the command's wording of a message into a function's: --missing drop becomes missing="drop".
func (t terms) respell(message string) string {
	message = ignoring.ReplaceAllStringFunc(message, func(advice string) string {
		return cmp.Or(ignoring.FindStringSubmatch(advice)[1], "leave it out")
	})
	message = strings.ReplaceAll(message, "this file's", "this table's")
	message = strings.ReplaceAll(message, "the option no-check", "--no-check")
	return flagged.ReplaceAllStringFunc(message, func(match string) string {
		parts := flagged.FindStringSubmatch(match)
		before, name, literal, word := parts[1], strings.ReplaceAll(parts[2], "-", "_"), parts[3], parts[4]
		if name == "" {
			return match
		}
		term := before + cmp.Or(t[name], usualTerms[name], name)
		switch {
		case literal != "":
			return term + "=" + literal
		case word != "":
			return term + `="` + strings.ReplaceAll(word, " or ", `" or "`) + `"`
		}
		return term
	})
}
