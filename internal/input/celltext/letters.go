package celltext

import "math"

// T and F are logical values only in a column that has nothing else: F is also a sex, and T a nucleotide, or a trace of rain.
// Until the whole column has been read, they are held as two NaNs that no parser gives otherwise.
const (
	letterF = 0x7ff8_0000_0000_4600
	letterT = letterF + 1
)

var letters = map[string]float64{
	"F": math.Float64frombits(letterF), "f": math.Float64frombits(letterF),
	"T": math.Float64frombits(letterT), "t": math.Float64frombits(letterT),
}

// IsLetter reports whether a value stands for T or F.
func IsLetter(v float64) bool { return math.Float64bits(v)&^1 == letterF }

// LetterOf returns the letter for which a value stands.
func LetterOf(v float64) string { return string("FT"[math.Float64bits(v)&1]) }

// SettleLetters turns T and F into 1 and 0 in a column, whose values are stride apart. Other cells may be missing, or
// be 0 or 1 if both letters appear. Otherwise it returns the row of the first letter, and not −1.
func SettleLetters(values []float64, stride int) (row int, fault *TextError) {
	var seen [2]bool
	logical, other := false, false
	row = -1
	for at := 0; at < len(values); at += stride {
		switch v := values[at]; {
		case IsLetter(v):
			truth := math.Float64bits(v) - letterF
			values[at], seen[truth] = float64(truth), true
			if row < 0 {
				row, fault = at/stride, &TextError{Cell: LetterOf(v)}
			}
		case v == 0 || v == 1:
			logical = true
		case !math.IsNaN(v):
			other = true
		}
	}
	if other || logical && seen[0] != seen[1] {
		return row, fault
	}
	return -1, nil
}
