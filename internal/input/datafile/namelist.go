package datafile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// ReadNames reads a text file that has a different name on each line, unless the rule is DuplicatesNumber.
// The warning, if not empty, says that a name may be garbled.
func ReadNames(ctx context.Context, path, encoding string, rule Duplicates) (names []string, warning string, err error) {
	names, err = readNames(ctx, path, encoding, func(name []byte) { warning = cmp.Or(warning, celltext.EncodingDoubt(name)) })
	if repeated := celltext.Repeats(names); repeated != nil && rule == DuplicatesNumber {
		names = numberRepeats(names)
	} else if repeated != nil {
		first := slices.Index(names, repeated[0])
		err = &tabular.Error{
			Place: tabular.Place{Line: int32(first + 2 + slices.Index(names[first+1:], repeated[0]))},
			Err:   setting.Errorf("%.60q is also on line %d; these names go by position, so keep all with {duplicate-features number}", repeated[0], first+1),
		}
	}
	if err != nil {
		return nil, "", tabular.InFile(displayName(path), err)
	}
	return names, warning, nil
}

func readNames(ctx context.Context, path, encoding string, inspect func(name []byte)) ([]string, error) {
	in, err := stream.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	budget := tabular.NewBudget(0, 1)
	if err := in.Unpack(budget); err != nil {
		return nil, err
	}
	records, err := lines.NewReader(in, encoding)
	if err != nil {
		return nil, err
	}
	var names []string
	var firsts []string // of the lines that have tabs
	for store := []byte(nil); ctx.Err() == nil; store = store[:0] {
		next, err := records.Next(&store)
		switch {
		case errors.Is(err, io.EOF) && names == nil:
			return nil, tabular.ErrEmpty
		case errors.Is(err, io.EOF) && len(firsts) == len(names) && celltext.Repeats(firsts) == nil: // as in the features.tsv of 10x Genomics
			return firsts, nil
		case errors.Is(err, io.EOF):
			return names, nil
		case err != nil:
			return nil, err
		case len(names) == tabular.MaxColumns:
			return nil, tabular.ErrColumns
		}
		if cell, rest, err := lines.CutCell(next.Text, '\n'); err == nil && len(rest) == 0 {
			next.Text = cell // without the quotes that R and pandas may add
		}
		inspect(next.Text)
		name, line := celltext.Clean(string(next.Text)), int32(len(names)+1)
		if next.Place.Line != line || name == "" {
			return nil, &tabular.Error{Place: tabular.Place{Line: line}, Err: errors.New("the line is blank, but each must name a feature")}
		}
		if err := budget.ReserveBytes(int64(len(name)) + 64); err != nil {
			return nil, err
		}
		if first, _, found := bytes.Cut(next.Text, []byte{'\t'}); found && celltext.IsWord(first) {
			firsts = append(firsts, celltext.Clean(string(first)))
		}
		names = append(names, name)
	}
	return nil, ctx.Err()
}
