package prepare

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

var eventColumn = binary{"value", "values", "{event} needs two, for an event and for a censored time, unless {positive} names the event among several"}

// mostEventCodes bounds the values of a column of events, so that one of times or ids is refused.
const mostEventCodes = 20

var (
	// The words that by convention mean an event, and a censored time.
	eventWords    = strings.Fields("yes y t uncensored dead died death deceased event failed failure relapse relapsed recurred recurrence progressed progression")
	censoredWords = strings.Fields("no n f alive living censored censor noevent")

	censoringReason = regexp.MustCompile(`censor|lost|ltfu|withdr|dropout|endof|ongoing|alive`)

	codePrefix = regexp.MustCompile(`^[01]:`) // as in 1:DECEASED

	// marksCensoring matches the name of a column in which 1 may well mean that there was no event, as in CDISC's CNSR.
	marksCensoring = regexp.MustCompile(`(?i)(^|[^a-z]|is)(cens(or(ed|ing|ship)?)?|cnsr|alive|living|survived)($|[^a-z])`)
)

// chooseEventCodes returns the labels of a censored time and of an event, as Schema.Labels has them. Unless Spec.Positive names the event,
// 0 and 1 are taken as they are, other conventional labels with a warning, and the rest are refused.
func (a *agreement) chooseEventCodes(owns [][]*class) ([]string, error) {
	values, err := eventColumn.common(owns)
	if err != nil && a.spec.Positive != "" {
		return a.censorOthers(owns, err)
	} else if err != nil {
		return nil, err
	}
	codes := labelsOf(values)
	if len(values) == 1 {
		other := map[int]string{-1: "1", 1: "0"}[values[0].truth()]
		values, codes = append(values, parseClass(other)), append(codes, other)
	}
	if a.spec.Positive != "" {
		return codes, eventColumn.putLast(codes, a.spec.Positive)
	}

	first, second := values[0].meansEvent(), values[1].meansEvent()
	switch {
	case values[0].Value == 1 && values[1].Value == 2: // as R's Surv takes them
	case first == 1 && (second == -1 || codes[1] == ""):
		slices.Reverse(codes)
	case first == -1 && second == 1:
	case first == -1 && codes[1] == "":
		return nil, values[0].faultf(false, "no row has an event: every value is %q", codes[0])
	default:
		return nil, values[0].faultf(false, "it is not clear what means an event among %s: name that value with {positive}", quoteList(without(codes, []string{""})))
	}

	name := owns[0][0].column
	if event := parseClass(codes[1]); event.Value != 1 && event.key != "t" || marksCensoring.MatchString(name) {
		advice := setting.Sprintf("confirm it with {positive %q}", codes[1])
		if codes[0] != "" {
			advice += setting.Sprintf(", or reverse it with {positive %q}", codes[0])
		}
		a.warn("in column %q, %q is taken to mean an event and not a censored time; %s", name, codes[1], advice)
	}
	return codes, nil
}

// censorOthers returns a label of a censored time, that of the event, and those of other censored times, given that Spec.Positive
// names the event among more than two values. If they rather show that datasets are coded differently, it returns errThird.
func (a *agreement) censorOthers(owns [][]*class, errThird error) ([]string, error) {
	var event *class
	var others []*class
	named, holders := parseClass(a.spec.Positive), map[string]int{}
	for _, own := range owns {
		place := named.placeIn(own)
		for at, c := range own {
			if holders[c.key]++; at == place {
				event = cmp.Or(event, c)
			} else if holders[c.key] == 1 {
				others = append(others, c)
			}
		}
	}
	several := slices.ContainsFunc(owns, func(own []*class) bool { return len(own) > 2 })
	apart := slices.ContainsFunc(owns, func(own []*class) bool {
		return len(own) > 1 && named.placeIn(own) < 0 && !slices.ContainsFunc(own, func(c *class) bool { return holders[c.key] > 1 })
	})
	others = sortedClasses(others)
	switch {
	case len(others) >= mostEventCodes:
		return nil, others[0].faultf(false, "it has more than %d values, so it does not tell events from censored times; check {event}", mostEventCodes)
	case event == nil:
		return nil, setting.Errorf("{positive}: %w", notFound(eventColumn.noun, a.spec.Positive, labelsOf(others)))
	case apart || len(others) < 2 || !several && named.Value > 0: // as with 0 and 1 beside 1 and 2
		return nil, errThird
	}
	codes, name := slices.Insert(labelsOf(others), 1, event.Text), owns[0][0].column
	rivals := slices.DeleteFunc(others, func(c *class) bool { return c.meansEvent() == -1 || censoringReason.MatchString(c.key) })
	if event.Value != 0 && len(rivals) > 0 {
		a.warn("in column %q, rows with %s are taken as censored; if those are other events, they are competing risks: the model is then of the "+
			"cause-specific hazard of %q, and 1 less its survival overstates the risk", name, quoteList(labelsOf(rivals)), event.Text)
	}
	return codes, nil
}

// placeIn returns the place of the class among one dataset's, or −1. If those are just no and yes, any spelling of them matches.
func (c *class) placeIn(own []*class) int {
	if len(own) == 2 {
		return c.among(labelsOf(own))
	}
	return slices.IndexFunc(own, func(other *class) bool { return other.is(c.Text) })
}

// censorsOthers reports whether any value but the event is a censored time, given a fit's labels. An event
// of 0 is CDISC's, whose other numbers are reasons for censoring.
func censorsOthers(labels []string) bool { return len(labels) > 2 || labels[1] == "0" }

// codeEvent rewrites a column that has those classes as 1 for the event, and 0 for all others.
func codeEvent(column tabular.Column, own []*class, label string) {
	codes := map[string]float64{}
	if at := parseClass(label).placeIn(own); at >= 0 {
		codes[own[at].key] = 1
	}
	copy(column.Values, recode(column, func(l Label) float64 { return codes[l.key()] }))
}

// warnNewCodes tells of the values among test rows that are taken as censored, though the fit did not see them.
func (n *newRows) warnNewCodes(p *part) {
	if labels := n.Labels(); families.Of(n.Family).HasEvents && censorsOthers(labels) {
		unseen := where(classesIn(p, tally(p.column(event))), func(c *class) bool { return c.among(labels[:2]) < 0 && !slices.ContainsFunc(labels, c.is) })
		if unseen != nil {
			n.warn("%s: rows with %s in column %q, which the fit did not see, are taken as censored", p.Path, quoteList(labelsOf(unseen)), unseen[0].column)
		}
	}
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
