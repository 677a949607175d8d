package datafile

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
)

// ReadNames reads a text file that has a different name on each line.
// The warning, if not empty, says that a name may be garbled.
func ReadNames(ctx context.Context, path, encoding string) (names []string, warning string, err error) {
	names, err = readNames(ctx, path, encoding, func(name []byte) { warning = cmp.Or(warning, encodingDoubt(name)) })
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
	records, err := newRecordReader(bufio.NewReader(in), encoding)
	if err != nil {
		return nil, err
	}
	var names []string
	lineOf, budget := map[string]int32{}, NewBudget(0, 1)
	for store := []byte(nil); ctx.Err() == nil; store = store[:0] {
		next, err := records.next(&store)
		switch {
		case errors.Is(err, io.EOF) && names == nil:
			return nil, errEmpty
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
		if first := lineOf[name]; first > 0 {
			return nil, &Error{Place: next.place, Err: fmt.Errorf("%.60q is also on line %d", name, first)}
		}
		if err := budget.reserveBytes(int64(len(name))); err != nil {
			return nil, err
		}
		names, lineOf[name] = append(names, name), line
	}
	return nil, ctx.Err()
}
