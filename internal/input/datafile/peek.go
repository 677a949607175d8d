package datafile

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// A peeker is a body that can show the first cells of a column before it is read.
type peeker interface {
	peek(ctx context.Context, column int) []string
}

// peek returns the clean text of a column's first cells. Reading the column reports any fault.
func (f *File) peek(ctx context.Context, column int) []string {
	if b, ok := f.body.(peeker); ok {
		return b.peek(ctx, column)
	}
	return nil
}

func (b *csvBody) peek(_ context.Context, column int) (texts []string) {
	for i, cells := range b.sample.cells {
		if j := b.cellOf[column]; j < len(cells) && !b.sample.isFiller(b.sample.records[i].text) {
			texts = append(texts, CleanText(string(cells[j])))
		}
	}
	return texts
}

func (b *parquetBody) peek(ctx context.Context, column int) (texts []string) {
	var err error
	defer recoverDamage(&err)
	_ = b.eachValue(ctx, b.columns[column], func(i int, value parquet.Value, kind parquetKind) error {
		if i == sampleRecords {
			return errEnough
		}
		texts = append(texts, CleanText(kind.text(value)))
		return nil
	})
	return texts
}

func (b *npzBody) peek(ctx context.Context, column int) []string {
	read, _ := b.readColumn(ctx, Side{Column: column, Text: true})
	return read.Text
}

func (b *frameBody) peek(_ context.Context, column int) []string {
	read, _ := b.side(Side{Column: column, Text: true})
	return read.Text
}

// areWords reports whether some cells are words, and none is a number.
func areWords(texts []string) (words bool) {
	for _, text := range texts {
		if _, isLetter := letters[text]; !isLetter && isWord([]byte(text)) {
			words = true
		} else if !slices.Contains(usualCodes[Facts], strings.ToLower(text)) {
			return false
		}
	}
	return words
}

// areWhole reports whether all cells are whole numbers, which pandas may write as 1.0.
func areWhole(texts []string) bool {
	return !slices.ContainsFunc(texts, func(text string) bool { return !isWhole(Fold(text)) })
}

// isCounting reports whether names only number their rows, from 0 or 1, as in 0 1 2 or in R's V1 V2 V3.
func isCounting(names []string) bool {
	if len(names) == 0 {
		return false
	}
	prefix := strings.TrimRight(names[0], "01")
	first, err := strconv.Atoi(names[0][len(prefix):])
	if err != nil || first > 1 || !slices.Contains([]string{"", "V", "X"}, prefix) {
		return false
	}
	for i, name := range names {
		if name != prefix+strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// repeats returns, once each, the names that appear more than once.
func repeats(names []string) (repeated []string) {
	times := make(map[string]int, len(names))
	for _, name := range names {
		if times[name]++; times[name] == 2 {
			repeated = append(repeated, name)
		}
	}
	return repeated
}

// mostlyDistinct reports whether over half of the names differ, as those of samples do even if some are repeated by mistake.
func mostlyDistinct(names []string) bool {
	return 2*len(slices.Compact(slices.Sorted(slices.Values(names)))) > len(names)
}

// TextColumn returns a column of labels with these cells.
func TextColumn(cells []string) Column {
	column, _ := columnOf(cells, Side{Text: true}, '.') // any cell is text
	return column
}

// columnOf returns a side column with these cells.
func columnOf(cells []string, side Side, mark byte) (column Column, err error) {
	for _, cell := range cells {
		if err := column.add([]byte(cell), side, mark); err != nil {
			return column, err
		}
	}
	return column, nil
}
