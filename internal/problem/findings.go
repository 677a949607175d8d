package problem

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/internal/prepare/audit"
)

// Finding is one of the audit's, as its dataset's owner words it.
type Finding struct {
	Kind         audit.Kind
	Column, Text string
}

// Warnings tells what the audit found, and which sources were left out. Where one kind
// of fault is in many places, it gives the first in full and only names the others.
func (s *Study) Warnings() (warnings []string) {
	const mostInFull = 3
	type kind struct {
		audit.Kind
		isSource bool // whose faults are treated otherwise than the target's
		leftOut  string
	}
	var kinds []kind
	texts, places := map[kind][]string{}, map[kind][]string{}
	add := func(of kind, text, place string) {
		if texts[of] == nil {
			kinds = append(kinds, of)
		}
		texts[of], places[of] = append(texts[of], text), append(places[of], place)
	}
	for k, m := range s.Members {
		for _, f := range m.Findings {
			place := strconv.Quote(m.Name)
			if f.Column != "" {
				place = fmt.Sprintf("column %q of %s", f.Column, place)
			}
			add(kind{Kind: f.Kind, isSource: k > 0}, f.Text, place)
		}
		if m.LeftOut != "" && !m.Unwanted {
			add(kind{leftOut: m.LeftOut}, fmt.Sprintf("source %q was left out: %s", m.Name, m.LeftOut), strconv.Quote(m.Name))
		}
	}
	for _, of := range kinds {
		if others := places[of][1:]; len(others) >= mostInFull {
			texts[of] = []string{fmt.Sprintf("%s. Likewise for %d more: %s", texts[of][0], len(others), list(others))}
		}
		warnings = append(warnings, texts[of]...)
	}
	return warnings
}

// list joins as many of the names as a message has room for.
func list(names []string) string {
	const most = 10
	if len(names) > most {
		names = slices.Concat(names[:most], []string{"..."})
	}
	return strings.Join(names, ", ")
}
