package view

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/kindred/kindred/core"
)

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

// Table has a header, and then a row for each of its items.
type Table[T any] struct {
	Items []T
	Cells [][]string
}

// Column adds one, if it is to be shown.
func (t *Table[T]) Column(shown bool, header string, cell func(T) string) {
	if t.Cells == nil {
		t.Cells = make([][]string, 1+len(t.Items))
	}
	if shown {
		t.Cells[0] = append(t.Cells[0], header)
		for at, item := range t.Items {
			t.Cells[1+at] = append(t.Cells[1+at], cell(item))
		}
	}
}
