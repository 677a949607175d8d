package datafile

import (
	"context"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// readCodes has a file take the user's numbers for missing values, and settle the T and F that it has read.
func readCodes(f *tabular.File) {
	read, columns, na := f.ReadRows, f.Columns, f.Options.NA
	f.ReadRows = func(ctx context.Context, selection tabular.Selection) (*tabular.Table, error) {
		t, err := read(ctx, selection)
		if err == nil {
			err = blankCodes(t, na)
		}
		for s := 0; s < len(selection.Side) && err == nil; s++ {
			err = t.SettleSide(s, columns[selection.Side[s].Column])
		}
		if err != nil || len(selection.Features) == 0 || t.Shared { // a frame has settled its own
			return t, err
		}
		for at, v := range t.Values {
			if celltext.IsLetter(v) {
				j := at % t.Width
				if i, letter := celltext.SettleLetters(t.Values[j:], t.Width); i >= 0 {
					return nil, t.Locate(&tabular.Error{Column: columns[selection.Features[j]], Err: letter}, i)
				}
			}
		}
		return t, nil
	}
}

// blankCodes makes missing the features that are one of the user's numbers.
func blankCodes(t *tabular.Table, na celltext.NA) error {
	if t.Sparse && na.HasNumber(0) {
		return setting.Error("{na} cannot make 0 a missing value in sparse data, which do not list their zeros")
	}
	if !na.HasNumbers(t.Values) {
		return nil
	}
	if t.Shared {
		t.Values = slices.Clone(t.Values)
	}
	for at, value := range t.Values {
		if na.HasNumber(value) {
			t.Values[at] = math.NaN()
		}
	}
	return nil
}
