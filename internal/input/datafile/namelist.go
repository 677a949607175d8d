package datafile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

// ReadNames reads a text file that has a different name on each line, unless the rule is DuplicatesNumber.
// The warning, if not empty, says that a name may be garbled.
func ReadNames(ctx context.Context, path, encoding string, rule Duplicates) (names []string, warning string, err error) {
	names, err = readNames(ctx, path, encoding, func(name []byte) { warning = cmp.Or(warning, encodingDoubt(name)) })
	if repeated := repeats(names); repeated != nil && rule == DuplicatesNumber {
		names = numberRepeats(names)
	} else if repeated != nil {
		first := slices.Index(names, repeated[0])
		err = &Error{
			Place: Place{Line: int32(first + 2 + slices.Index(names[first+1:], repeated[0]))},
			Err:   fmt.Errorf("%.60q is also on line %d; these names go by position, so keep all with --duplicate-features number", repeated[0], first+1),
		}
	}
	if err != nil {
		return nil, "", inFile(displayName(path), err)
	}
	return names, warning, nil
}

func readNames(ctx context.Context, path, encoding string, inspect func(name []byte)) ([]string, error) {
	in, err := openSource(ctx, path)
	if err != nil {
		return nil, err
	}
	defer in.close()
	budget := NewBudget(0, 1)
	raw, err := in.unpacked(budget)
	if err != nil {
		return nil, err
	}
	records, err := newRecordReader(raw, encoding)
	if err != nil {
		return nil, err
	}
	var names []string
	var firsts []string // of the lines that have tabs
	for store := []byte(nil); ctx.Err() == nil; store = store[:0] {
		next, err := records.next(&store)
		switch {
		case errors.Is(err, io.EOF) && names == nil:
			return nil, errEmpty
		case errors.Is(err, io.EOF) && len(firsts) == len(names) && repeats(firsts) == nil: // as in the features.tsv of 10x Genomics
			return firsts, nil
		case errors.Is(err, io.EOF):
			return names, nil
		case err != nil:
			return nil, err
		case len(names) == MaxColumns:
			return nil, errColumns
		}
		if cell, rest, err := cutCell(next.text, '\n'); err == nil && len(rest) == 0 {
			next.text = cell // without the quotes that R and pandas may add
		}
		inspect(next.text)
		name, line := CleanText(string(next.text)), int32(len(names)+1)
		if next.place.Line != line || name == "" {
			return nil, &Error{Place: Place{Line: line}, Err: errors.New("the line is blank, but each must name a feature")}
		}
		if err := budget.reserveBytes(int64(len(name)) + 64); err != nil {
			return nil, err
		}
		if first, _, found := bytes.Cut(next.text, []byte{'\t'}); found && isWord(first) {
			firsts = append(firsts, CleanText(string(first)))
		}
		names = append(names, name)
	}
	return nil, ctx.Err()
}
