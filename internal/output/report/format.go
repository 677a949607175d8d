package report

import (
	"math"
	"strconv"

	"github.com/kindred/kindred/internal/output/summary"
)

func number(value float64) string {
	switch {
	case math.IsNaN(value):
		return "–"
	case math.IsInf(value, 1):
		return "∞"
	case math.IsInf(value, -1):
		return "-∞"
	}
	return summary.Number(value)
}

// count gives a number with its noun.
func count(n int, noun string) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if n == 1 {
		return "1 " + noun
	}
	return digits + " " + noun + "s"
}
