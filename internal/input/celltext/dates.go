package celltext

import (
	"fmt"
	"strings"
	"time"
)

const timeOfDay = "15:04:05.999999999"

// DateText spells a date as R and pandas do in CSV, with the time unless it is midnight.
func DateText(t time.Time) string {
	return strings.TrimSuffix(t.Format(time.DateOnly+" "+timeOfDay), " 00:00:00")
}

// DurationText spells a count of units, of a second at most, as a time of day whose hours have no limit.
func DurationText(count int64, unit time.Duration) string {
	sign, size, perHour := "", uint64(count), uint64(time.Hour/unit)
	if count < 0 {
		sign, size = "-", -size
	}
	rest := time.Time{}.Add(time.Duration(size%perHour) * unit)
	return fmt.Sprintf("%s%02d%s", sign, size/perHour, rest.Format(timeOfDay)[len("00"):])
}
