// Package matrixmarket reads the dense and sparse matrices of the MatrixMarket format.
package matrixmarket

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/memory"
)

var bannerStart = regexp.MustCompile(`(?i)^\s*%%?MatrixMarket\s`)

// Is reports whether text that starts so has the format.
func Is(start []byte) bool { return bannerStart.Match(start) }

// reader reads the values of a MatrixMarket file: lines of "row column value" with indices
// from 1, or else a dense array column by column. Of a symmetric matrix it lists one triangle.
type reader struct {
	records *lines.Reader
	store   []byte
	file    *tabular.File

	rows, columns, listed int
	dense, pattern        bool
	mirror                float64 // the factor that gives the other triangle, or 0
}

// Open reads the banner and the sizes.
func Open(f *tabular.File, records *lines.Reader) error {
	b := &reader{records: records, file: f}
	banner, err := records.Next(&b.store)
	if err != nil {
		return err
	}
	if err := b.parseBanner(banner.Text); err != nil {
		return &tabular.Error{Place: banner.Place, Err: err}
	}
	sizes, err := b.next()
	if errors.Is(err, io.EOF) {
		return tabular.Damaged(errors.New("it lacks the line with the matrix's size"))
	} else if err != nil {
		return err
	}
	if err := b.parseSizes(sizes.Text); err != nil {
		return &tabular.Error{Place: sizes.Place, Err: err}
	}
	f.Positional, f.Matrix, f.ReadRows = true, true, b.readEntries
	if err := f.SetSize(b.rows, b.columns); err != nil {
		return err
	}
	if !b.dense {
		return f.Budget.ReserveSparse(f.Samples, b.room())
	}
	f.ReadRows = b.readArray
	if b.listed = b.rows * b.columns; b.mirror != 0 { // a triangle, with its diagonal or without
		b.listed = (b.listed + int(b.mirror)*b.rows) / 2
	}
	return f.Budget.Reserve(b.rows*b.columns + f.Samples)
}

func (b *reader) parseBanner(text []byte) error {
	const longest = 200
	words := strings.Fields(strings.ToLower(string(text[:min(len(text), longest)])))
	if len(words) == 5 {
		mirror, known := map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[words[4]]
		b.dense, b.pattern, b.mirror = words[2] == "array", words[3] == "pattern", mirror
		isReal := slices.Contains([]string{"real", "double", "integer", "unsigned-integer"}, words[3])
		if known && words[1] == "matrix" && (b.dense && isReal || words[2] == "coordinate" && (isReal || b.pattern)) {
			return nil
		}
	}
	return fmt.Errorf("%.80q is not a MatrixMarket matrix of real numbers, integers or a pattern", text)
}

func (b *reader) parseSizes(text []byte) error {
	sizes, want := []*int{&b.rows, &b.columns, &b.listed}, "rows, columns and entries"
	if b.dense {
		sizes, want = sizes[:2], "rows and columns"
	}
	rest, ok := text, true
	for _, size := range sizes {
		if ok {
			*size, rest, ok = cutCount(rest)
		}
	}
	switch {
	case !ok || len(lines.SkipBlanks(rest)) > 0:
		return fmt.Errorf("%.60q is not the numbers of %s", text, want)
	case b.mirror != 0 && b.rows != b.columns:
		return fmt.Errorf("a matrix of %d rows and %d columns cannot be symmetric", b.rows, b.columns)
	}
	return nil
}

// cutCount cuts a word that is a whole number. R may write one as 1e+05.
func cutCount(text []byte) (n int, rest []byte, ok bool) {
	word, rest := lines.CutWord(lines.SkipBlanks(text))
	value, used := celltext.ScanNumber(word, '.')
	return int(value), rest, used > 0 && used == len(word) && value >= 0 && value < 1<<60 && value == float64(int(value))
}

// room returns the most entries that the listed ones stand for.
func (b *reader) room() int {
	if b.mirror != 0 {
		return 2 * b.listed
	}
	return b.listed
}

// next returns the next record that is no comment. Its text lasts until the next call.
func (b *reader) next() (lines.Record, error) {
	b.store = b.store[:0]
	r, err := b.records.NextWhere(&b.store, func(text []byte) bool { return lines.SkipBlanks(text)[0] != '%' })
	r.Text = lines.SkipBlanks(r.Text)
	return r, err
}

// eachLine visits the lines of values, and checks that they are as many as the header says.
func (b *reader) eachLine(ctx context.Context, visit func(text []byte) error) error {
	for count := 0; ; count++ {
		if count%tabular.SampleRows == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r, err := b.next()
		switch {
		case errors.Is(err, io.EOF) && count == b.listed:
			b.file.Warnings = append(b.file.Warnings, b.records.CutWarnings()...)
			return nil
		case errors.Is(err, io.EOF):
			return tabular.Damaged(fmt.Errorf("it has %d entries, but its header says %d", count, b.listed))
		case err != nil:
			return err
		case count == b.listed:
			err = fmt.Errorf("more entries than the %d that the header says", b.listed)
		default:
			err = visit(r.Text)
		}
		if err != nil {
			return &tabular.Error{Place: r.Place, Err: err}
		}
	}
}

func (b *reader) readEntries(ctx context.Context, _ tabular.Selection) (*tabular.Table, error) {
	e := tabular.Entries{Row: memory.Make[int32](b.room())[:0], Column: memory.Make[int32](b.room())[:0], Values: memory.Make[float64](b.room())[:0]}
	add := func(i, j int, value float64) {
		e.Row, e.Column, e.Values = append(e.Row, int32(i-1)), append(e.Column, int32(j-1)), append(e.Values, value)
	}
	var below, above bool
	err := b.eachLine(ctx, func(text []byte) error {
		i, j, value, err := b.parseEntry(text)
		add(i, j, value)
		if err == nil && b.mirror != 0 && i != j {
			add(j, i, b.mirror*value)
			if below, above = below || i > j, above || i < j; below && above {
				return errors.New("the matrix is said to be symmetric, but has entries on both sides of its diagonal")
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return e.Table(b.file), nil
}

func (b *reader) parseEntry(text []byte) (i, j int, value float64, err error) {
	i, rest, hasRow := cutCount(text)
	j, rest, hasColumn := cutCount(rest)
	value, hasValue, form := 1, len(lines.SkipBlanks(rest)) == 0, "row column"
	if !b.pattern {
		value, hasValue = parseMarketValue(rest)
		form = "row column value"
	}
	switch {
	case !hasRow || !hasColumn || !hasValue:
		err = fmt.Errorf("%.60q is not of the form %q", text, form)
	case i < 1 || i > b.rows || j < 1 || j > b.columns:
		err = fmt.Errorf("row %d, column %d is outside the matrix, whose rows are 1 to %d and columns 1 to %d", i, j, b.rows, b.columns)
	}
	return i, j, value, err
}

func parseMarketValue(text []byte) (value float64, ok bool) {
	text = bytes.TrimSpace(text)
	value, ok = celltext.Parse(text, '.')
	return value, ok && len(text) > 0
}

func (b *reader) readArray(ctx context.Context, _ tabular.Selection) (*tabular.Table, error) {
	t := &tabular.Table{Places: tabular.NumberRows(b.file.Samples), Width: b.file.Features, Values: memory.Make[float64](b.rows * b.columns)}
	down, across := b.columns, 1
	if b.file.Options.Transpose {
		down, across = 1, b.rows
	}
	// A column starts at the top, or at the diagonal if the matrix is symmetric, or below it if that is zero.
	top := func(j int) int { return map[float64]int{1: j, -1: j + 1}[b.mirror] }
	i, j := top(0), 0
	return t, b.eachLine(ctx, func(text []byte) error {
		value, ok := parseMarketValue(text)
		if !ok {
			return fmt.Errorf("%.60q is not a number", text)
		}
		if b.mirror != 0 {
			t.Values[j*down+i*across] = b.mirror * value
		}
		t.Values[i*down+j*across] = value
		if i++; i == b.rows {
			i, j = top(j+1), j+1
		}
		return nil
	})
}
