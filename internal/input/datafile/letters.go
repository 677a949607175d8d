package datafile

import (
	"context"
	"errors"
	"math"
	"slices"
)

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

// codeBody has another body read the user's codes for a missing value, and settles the T and F that it has read.
type codeBody struct {
	body
	columns []string
	na      NA
}

func (b *codeBody) read(ctx context.Context, selection Selection) (*Table, error) {
	selection.na, selection.Side = b.na, slices.Clone(selection.Side)
	for s := range selection.Side {
		selection.Side[s].na = b.na
	}
	t, err := b.body.read(ctx, selection)
	if err == nil {
		err = b.na.blank(t)
	}
	if err != nil {
		return nil, err
	}
	for s, side := range selection.Side {
		if i, letter := settleLetters(t.Side[s].Values, 1); i >= 0 {
			return nil, t.Locate(&Error{Column: b.columns[side.Column], Err: errors.New(letter.Error())}, i)
		}
	}
	if len(selection.Features) == 0 || t.shared { // a frame has settled its own
		return t, nil
	}
	for at, v := range t.values {
		if isLetter(v) {
			j := at % t.Width
			if i, letter := settleLetters(t.values[j:], t.Width); i >= 0 {
				return nil, t.Locate(&Error{Column: b.columns[selection.Features[j]], Err: letter}, i)
			}
		}
	}
	return t, nil
}

func isLetter(v float64) bool { return math.Float64bits(v)&^1 == letterF }

func letterOf(v float64) string { return string("FT"[math.Float64bits(v)&1]) }

// settleLetters turns T and F into 1 and 0 in a column, whose values are stride apart. Other cells may be missing, or
// be 0 or 1 if both letters appear. Otherwise it returns the row of the first letter, and not −1.
func settleLetters(values []float64, stride int) (row int, fault *TextError) {
	var seen [2]bool
	logical, other := false, false
	row = -1
	for at := 0; at < len(values); at += stride {
		switch v := values[at]; {
		case isLetter(v):
			truth := math.Float64bits(v) - letterF
			values[at], seen[truth] = float64(truth), true
			if row < 0 {
				row, fault = at/stride, &TextError{Cell: letterOf(v)}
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
