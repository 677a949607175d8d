package summary

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/kindred/kindred/core"
)

// writeAligned writes lines whose cells end in tabs.
func writeAligned(w io.Writer, lines []string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, strings.Join(lines, "\n")+"\n"); err != nil {
		return err
	}
	return table.Flush()
}

// lineWidth is where sentences are wrapped.
const lineWidth = 100

// wrap breaks a text into lines at its spaces.
func wrap(text string) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < lineWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// Loss formats a loss with its standard error.
func Loss(l core.Loss) string { return fmt.Sprintf("%s ± %.2g", Number(l.Mean), l.StdErr) }

// Change formats a difference of losses with its sign and its standard error.
func Change(l core.Loss) string { return fmt.Sprintf("%+.3g ± %.2g", l.Mean, l.StdErr) }

// Count gives a number with its noun.
func Count(n int, noun string) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if n == 1 {
		return "1 " + noun
	}
	return digits + " " + noun + "s"
}

// Names lists some names, and counts the others.
func Names(names []string) string {
	const most = 6
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Number formats a value so that the command's flags accept it.
func Number(value float64) string {
	if math.IsInf(value, 1) {
		return "inf"
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}

// Printable escapes the characters by which the user's text could act on a terminal.
func Printable(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if strconv.IsPrint(r) {
			safe.WriteRune(r)
		} else {
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return safe.String()
}
