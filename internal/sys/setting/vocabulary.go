package setting

import (
	"cmp"
	"strings"
	"sync/atomic"
)

// Vocabulary is what a front end calls the settings.
type Vocabulary struct {
	spell func(flag string) string
	terms map[string]string // the exceptions to spell, by flag; empty for a setting that the front end lacks
	flags bool
}

// Flags is the command's vocabulary.
var Flags = &Vocabulary{
	spell: func(flag string) string { return "--" + flag },
	terms: map[string]string{"no-check": "the option no-check"}, // in warnings that are saved, and that any front end may show
	flags: true,
}

// Fields is the vocabulary of the Go packages.
var Fields = &Vocabulary{
	spell: func(flag string) (field string) {
		for word := range strings.SplitSeq(flag, "-") {
			if word == "id" || word == "na" {
				word = strings.ToUpper(word)
			}
			field += strings.ToUpper(word[:1]) + word[1:]
		}
		return field
	},
	terms: map[string]string{"dataset-weight": "DatasetWeights", "penalty-factor": "PenaltyFactors", "json": "", "mpi": "", "test": ""},
}

// Arguments returns the vocabulary of a language whose arguments are the flags in snake case, but
// for the given terms. Those go by the snake case too, and are empty for the settings that it lacks.
func Arguments(terms map[string]string) *Vocabulary {
	v := &Vocabulary{spell: func(flag string) string { return strings.ReplaceAll(flag, "-", "_") }, terms: map[string]string{}}
	for name, term := range terms {
		v.terms[strings.ReplaceAll(name, "_", "-")] = term
	}
	return v
}

var inUse atomic.Pointer[Vocabulary]

// Use sets the vocabulary of the whole program, which has one front end as it has one locale. It is Fields until then.
func Use(v *Vocabulary) { inUse.Store(v) }

// Current returns the vocabulary of the program.
func Current() *Vocabulary { return cmp.Or(inUse.Load(), Fields) }

// term returns the name of a setting, and whether the front end has it.
func (v *Vocabulary) term(flag string) (term string, offered bool) {
	term, listed := v.terms[flag]
	return cmp.Or(term, v.spell(flag)), term != "" || !listed
}
