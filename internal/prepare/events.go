package prepare

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var eventColumn = binary{eventFlag, "value", "values", "--event needs two, for an event and for a censored time"}

var (
	// The words that by convention mean an event, and a censored time.
	eventWords    = strings.Fields("yes y t uncensored dead died death deceased event failed failure relapse relapsed recurred recurrence progressed progression")
	censoredWords = strings.Fields("no n f alive living censored censor noevent")

	codePrefix = regexp.MustCompile(`^[01]:`) // as in 1:DECEASED

	// marksCensoring matches the name of a column in which 1 may well mean that there was no event, as in CDISC's CNSR.
	marksCensoring = regexp.MustCompile(`(?i)(^|[^a-z]|is)(cens(or(ed|ing|ship)?)?|cnsr|alive|living|survived)($|[^a-z])`)
)

// chooseEventCodes returns the labels of a censored time and of an event. Unless --positive names the event,
// 0 and 1 are taken as they are, other conventional labels with a warning, and the rest are refused.
func (s *Datasets) chooseEventCodes() ([]string, error) {
	values, err := eventColumn.common(s.parts)
	if err != nil {
		return nil, err
	}
	codes := labelsOf(values)
	if len(values) == 1 {
		other := map[int]string{-1: "1", 1: "0"}[values[0].truth()]
		values, codes = append(values, parseClass(other)), append(codes, other)
	}
	if s.spec.Positive != "" {
		return codes, eventColumn.putLast(codes, s.spec.Positive)
	}

	first, second := values[0].meansEvent(), values[1].meansEvent()
	switch {
	case values[0].value == 1 && values[1].value == 2: // as R's Surv takes them
	case first == 1 && (second == -1 || codes[1] == ""):
		slices.Reverse(codes)
	case first == -1 && second == 1:
	case first == -1 && codes[1] == "":
		return nil, eventColumn.fault(values[0], -1, fmt.Errorf("no row has an event: every value is %q", codes[0]))
	default:
		return nil, eventColumn.fault(values[0], -1, fmt.Errorf("it is not clear what means an event among %s: name that value with --positive",
			quoteList(slices.DeleteFunc(codes, func(code string) bool { return code == "" }))))
	}

	name := s.parts[0].column(eventFlag).Name
	if event := parseClass(codes[1]); event.value != 1 && event.key != "t" || marksCensoring.MatchString(name) {
		advice := fmt.Sprintf("confirm it with --positive %q", codes[1])
		if codes[0] != "" {
			advice += fmt.Sprintf(", or reverse it with --positive %q", codes[0])
		}
		s.warn("in column %q, %q is taken to mean an event and not a censored time; %s", name, codes[1], advice)
	}
	return codes, nil
}

// meansEvent is 1 for a value that by convention is an event, −1 for one that is a censored time, and otherwise 0.
func (c *class) meansEvent() int {
	switch word := codePrefix.ReplaceAllString(c.key, ""); {
	case slices.Contains(eventWords, word):
		return 1
	case slices.Contains(censoredWords, word):
		return -1
	}
	return c.truth()
}
