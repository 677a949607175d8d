package delimited

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

const headerAdvice = "add a first line that names the columns, such as x1,x2,y"

// explain says why the header lacks the expected name, if the layout is the cause.
func (b *reader) explain(ctx context.Context, expect string) string {
	switch transposed := b.file.Options.Transpose; {
	case transposed && hasName(b.header, expect):
		return setting.Sprintf("a column has that name, so the samples are in rows: leave out {transpose}")
	case transposed:
		return ""
	case b.headerIsData():
		return tabular.NoHeader + headerAdvice
	case !b.sample.labelsRows():
		return ""
	}
	if line := b.findRow(ctx, expect); line > 0 {
		return setting.Sprintf("line %d starts with that name, so the table is transposed, with a row for each variable: give {transpose}", line)
	}
	if corner := b.header[0]; len(corner) == 0 || tabular.FeatureCorner.Match(corner) {
		return tabular.TurnAdvice()
	}
	return ""
}

// headerIsData reports whether the header has numbers, and words only where the next row
// has them too. The names 0, 1, 2 that pandas makes up are a header.
func (b *reader) headerIsData() bool {
	numbers, counting := 0, len(b.header) > 2
	for j, cell := range b.header {
		if celltext.IsWord(cell) && (len(b.sample.cells) == 0 || j >= len(b.sample.cells[0]) || !celltext.IsWord(b.sample.cells[0][j])) {
			return false
		}
		if celltext.IsEitherNumber(cell) {
			counting = counting && string(cell) == strconv.Itoa(numbers)
			numbers++
		}
	}
	return numbers > 0 && (!counting || numbers == 1)
}

// lacksHeader is headerIsData where no name is expected, so that numbers may well be names. They are if they are
// whole and mostly distinct, as ids are, or in order, as wavelengths are.
func (b *reader) lacksHeader() bool {
	if !b.headerIsData() {
		return false
	}
	var names []string
	var numbers []float64
	for _, cell := range b.header {
		if value, _ := celltext.Parse(bytes.Replace(cell, []byte{','}, []byte{'.'}, 1), '.'); celltext.IsEitherNumber(cell) {
			names, numbers = append(names, string(cell)), append(numbers, value)
		}
	}
	inOrder := celltext.Repeats(names) == nil && (slices.IsSorted(numbers) || slices.IsSortedFunc(numbers, func(a, b float64) int { return cmp.Compare(b, a) }))
	return !inOrder && (!celltext.AreWhole(names) || !celltext.MostlyDistinct(names))
}

// labelsRows reports whether every row starts with a word, and most of those words are distinct.
func (s *sample) labelsRows() bool {
	seen := map[string]bool{}
	for _, cells := range s.cells {
		if len(cells) < 2 || !celltext.IsWord(cells[0]) {
			return false
		}
		seen[string(cells[0])] = true
	}
	return 2*len(seen) > len(s.cells) // genes may share a symbol
}

// findRow returns the line of the row that starts with the name, or 0.
func (b *reader) findRow(ctx context.Context, name string) int32 {
	const patience = 64 << 20 // bytes, so that a misspelt name in a huge file is still told at once
	name = celltext.Fold(name)
	var store []byte
	for read := 0; read < patience && ctx.Err() == nil; store = store[:0] {
		next, err := b.records.Next(&store)
		if err != nil {
			break
		}
		if label, _, _ := lines.CutCell(next.Text, b.sample.delimiter); celltext.Fold(string(label)) == name {
			return next.Place.Line
		}
		read += len(next.Text)
	}
	return 0
}
