package audit

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/internal/sys/matrix"
)

// A value is isolated if the gap between it and the bulk of its column is wider than the bulk. Its odds
// of being a fault, and not the end of a heavy tail, are taken to be
//
//	(gap/width) · (mean absolute deviation/width) · 10^digits,
//
// where width and deviation are the bulk's. The second factor is small if the bulk has a heavy tail
// itself, and digits counts those that spell a code such as 999, in all cells that have it.
const (
	leastIsolation = 0.1 // of the first two factors; a normal bulk gives 0.14 at a gap of one width
	leastOdds      = 50  // the largest cities among a state's towns reach 20

	mostCodes, mostOthers = 0.4, 0.05 // shares of the rows: more are a part of the distribution
)

// Outliers are the values of a column that lie outside [Low, High].
type Outliers struct {
	Low, High float64
	odds      float64 // 0 if there are none
	isolated  bool    // some value is, whatever its odds
}

// Has reports whether v is an outlier.
func (o Outliers) Has(v float64) bool { return o.odds > 0 && (v < o.Low || v > o.High) }

// octave sums up the values whose distances from the column's centre have one sign and one binary exponent.
type octave struct {
	low, high float64
	count     int
	distance  float64 // their sum
}

func (o *octave) add(v, distance float64, count int) {
	if o.count == 0 || v < o.low {
		o.low = v
	}
	if o.count == 0 || v > o.high {
		o.high = v
	}
	o.count, o.distance = o.count+count, o.distance+float64(count)*distance
}

func (o *octave) join(other octave) {
	o.low, o.high = min(o.low, other.low), max(o.high, other.high)
	o.count, o.distance = o.count+other.count, o.distance+other.distance
}

// FindOutliers returns the outliers among the values, and as many more zeros. It reorders nothing.
func FindOutliers(values []float64, zeros int) Outliers {
	total := len(values) + zeros
	if total == 0 {
		return Outliers{}
	}
	bulk, sides := octaves(values, zeros)
	found := Outliers{Low: math.Inf(-1), High: math.Inf(1)}
	// The bulk grows from the centre by the nearest octave, until that is an outlier.
	for len(sides[0])+len(sides[1]) > 0 {
		side, gap := 0, math.Inf(1)
		if len(sides[0]) > 0 {
			gap = bulk.low - sides[0][0].high
		}
		if len(sides[1]) > 0 && sides[1][0].low-bulk.high < gap {
			side, gap = 1, sides[1][0].low-bulk.high
		}
		odds := oddsOf(sides[side], bulk, gap, total)
		found.isolated = found.isolated || odds > 0
		switch {
		case odds < leastOdds:
			bulk.join(sides[side][0])
			sides[side] = sides[side][1:]
			continue
		case side == 0:
			found.Low = bulk.low
		default:
			found.High = bulk.high
		}
		found.odds, sides[side] = max(found.odds, odds), nil
	}
	return found
}

// octaves returns the values at the centre, and the octaves below and above it, nearest first.
// No gap within an octave can be wider than what lies nearer to the centre.
func octaves(values []float64, zeros int) (centre octave, sides [2][]octave) {
	const span = 48 // octaves below the largest distance; lesser distances share the last
	middle := roughMedian(values, zeros)
	largest := math.Abs(middle) * float64(min(zeros, 1))
	for _, v := range values {
		if distance := math.Abs(v - middle); distance > largest {
			largest = distance
		}
	}
	var all [2][span]octave
	exponent := func(distance float64) int { return int(math.Float64bits(distance) >> 52) }
	first := exponent(largest) - span + 1
	add := func(v float64, count int) {
		switch distance := math.Abs(v - middle); {
		case v < middle:
			all[0][max(0, exponent(distance)-first)].add(v, distance, count)
		case v > middle:
			all[1][max(0, exponent(distance)-first)].add(v, distance, count)
		default:
			centre.count += count
		}
	}
	for _, v := range values {
		add(v, 1)
	}
	if zeros > 0 {
		add(0, zeros)
	}
	centre.low, centre.high = middle, middle
	for side := range sides {
		sides[side] = slices.DeleteFunc(all[side][:], func(o octave) bool { return o.count == 0 })
	}
	return centre, sides
}

// roughMedian returns the median of a few evenly spaced values.
func roughMedian(values []float64, zeros int) float64 {
	var sample [31]float64
	for s := range sample {
		if at := (2*s + 1) * (len(values) + zeros) / (2 * len(sample)); at < len(values) {
			sample[s] = values[at]
		}
	}
	slices.Sort(sample[:])
	return sample[len(sample)/2]
}

// oddsOf returns the odds that the octaves beyond a gap are faults, or 0 if they are not isolated.
func oddsOf(beyond []octave, bulk octave, gap float64, total int) float64 {
	rows, width := 0, bulk.high-bulk.low
	for _, o := range beyond {
		rows += o.count
	}
	if gap <= width || 2*bulk.count < total {
		return 0
	}
	next, digits, most := beyond[0], 0, mostOthers
	if digits = next.count * min(codeDigits(next.low), codeDigits(next.high)); digits > 0 {
		most = mostCodes
		if next.high < 0 && bulk.low >= 0 { // the sign is a further coincidence
			digits += 2
		}
	}
	isolation := gap / width * bulk.distance / float64(bulk.count) / width
	if width == 0 { // the one other value of an indicator, in any unit, unless it and all beyond are long runs of nines
		isolation = leastIsolation
		if slices.ContainsFunc(beyond, func(o octave) bool { return repeatedDigits(o.low) <= 2 }) {
			return 0
		}
	}
	if isolation < leastIsolation || float64(rows) > max(1, most*float64(total)) {
		return 0
	}
	return isolation * math.Pow10(min(digits, 20))
}

// codeDigits returns how many digits of v spell a usual code for a missing value, or 0: repeated
// digits, a large power of ten, or the end of an integer type's range.
func codeDigits(v float64) int {
	size := math.Abs(v)
	if size < 100 || size != math.Round(size) {
		return repeatedDigits(v)
	}
	digits := math.Round(math.Log10(size))
	if size == math.Pow10(int(digits)) && v != 100 || slices.Contains([]float64{1<<15 - 1, 1 << 15, 1<<16 - 1, 1<<31 - 1, 1 << 31, 1<<32 - 1}, size) {
		return int(digits)
	}
	return repeatedDigits(v)
}

// repeatedDigits is codeDigits for a repeated 7, 8 or 9, and for nines that end in 7 or 8.
func repeatedDigits(v float64) int {
	size := math.Abs(v)
	if size < 7 || v > 0 && size < 77 || math.Abs(size*100-math.Round(size*100)) > 1e-6 {
		return 0
	}
	text := strings.Replace(strconv.FormatFloat(size, 'f', -1, 64), ".", "", 1)
	if head, last := text[:len(text)-1], text[len(text)-1:]; last >= "7" && (strings.Trim(head, last) == "" || strings.Trim(head, "9") == "") {
		return len(text)
	}
	return 0
}

// mayHaveOutliers tells from a column's summary whether it is worth reading.
func mayHaveOutliers(s matrix.Summary, j int) bool {
	below, above := s.Mean[j]-s.Low[j], s.High[j]-s.Mean[j]
	switch {
	case s.Variance[j] == 0:
		return false
	case codeDigits(s.Low[j])+codeDigits(s.High[j]) > 0:
		return true
	case s.Variance[j] > (1-1e-12)*below*above: // only two values attain the bound of Bhatia and Davis (2000)
		return false
	}
	// Other outliers are a hundred widths away, and in few rows. That moves the mean close to one end
	// of the range, or makes the range many standard deviations long.
	return max(below, above) > 4*min(below, above) || below+above > 9*math.Sqrt(s.Variance[j])
}
