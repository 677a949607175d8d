package join

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// reader reads a file's own columns, and leaves room for those of a table of samples.
type reader struct {
	inner func(context.Context, tabular.Selection) (*tabular.Table, error)
	from  *Samples
	own   []int // the inner body's columns, which come first
	added []int // the table's
	key   int   // the inner body's column with the samples' names, or −1

	request pending
}

// pending is a table that has been read, and what Join needs to know about it.
type pending struct {
	*tabular.Table
	names   []string // nil if the samples have none
	key     string   // the column that had them
	columns []string // the file's own
	sides   map[int]tabular.Side

	firstFeature string // empty unless features are named columns of the file
	transposed   bool
}

// Attach gives a file the table's columns that have a role, in place of any of its own with their names.
func (s *Samples) Attach(ctx context.Context, f *tabular.File) error {
	if s.Borrowed && celltext.FindName(f.Columns, f.Options.Roles[0]) >= 0 {
		return nil
	}
	if f.Headless {
		return errors.New(tabular.NoHeader + "add a first line that names the features, or save the matrix as .npy")
	}
	f.SamplesPath, f.Workbook = s.Path, f.Workbook || s.workbook
	b := &reader{inner: f.ReadRows, from: s, key: s.findKey(ctx, f), request: pending{columns: f.Columns, transposed: f.Options.Transpose}}
	if b.key >= 0 {
		b.request.key = f.Columns[b.key]
	}
	if !f.Transposed && !f.Positional && len(f.Columns) > 1 && !celltext.AreWhole(f.Columns[1:]) && s.mentionsMost(f.Columns) &&
		(b.key < 0 || !s.mentionsMost(f.Peek(ctx, b.key))) {
		return setting.Errorf("its columns are the samples of %s, so it has a row for each feature: give {transpose}", s.Path)
	}
	if f.Samples > s.table.Rows() && b.key < 0 && !s.Borrowed {
		return s.countError(f.Samples, f.Features, f.Options.Transpose) // before the size that it claims is allocated
	}

	isAdded := map[string]bool{}
	for _, role := range f.Options.Roles {
		role = celltext.Clean(role)
		hasOwn := slices.Contains(f.Columns, role)
		for column, name := range s.Columns {
			exact := name == role && (role != tabular.RowNames || !hasOwn)
			if (exact || !hasOwn && !slices.Contains(s.Columns, role) && celltext.Fold(name) == celltext.Fold(role)) && !slices.Contains(b.added, column) {
				b.added, isAdded[name] = append(b.added, column), true
			}
		}
	}
	for column, name := range f.Columns {
		switch {
		case isAdded[name] && column != b.key:
			f.Warnings = append(f.Warnings, fmt.Sprintf("%q is in %s too; it is taken from there, and passed over here", name, s.Path))
		case isAdded[name] || (column == b.key || name == tabular.RowNames) && !s.roles.Has(name):
			f.PassedOver = append(f.PassedOver, name)
		default:
			b.own = append(b.own, column)
		}
	}
	f.KeepColumns(b.own)
	f.Index = slices.DeleteFunc(f.Index, func(name string) bool { return !slices.Contains(f.Columns, name) })
	f.Columns, f.PassedOver, f.ReadRows = append(f.Columns, tabular.Pick(s.Columns, b.added)...), append(f.PassedOver, s.Columns...), b.read
	return nil
}

func (b *reader) read(ctx context.Context, selection tabular.Selection) (*tabular.Table, error) {
	isAdded := func(column int) bool { return column >= len(b.own) }
	if at := slices.IndexFunc(selection.Features, isAdded); at >= 0 {
		return nil, setting.Error("a column of {samples} cannot be a feature, unless it is in {categorical}")
	}
	own, request := selection, b.request
	own.Side, own.Unread, request.sides = nil, slices.DeleteFunc(slices.Clone(selection.Unread), isAdded), map[int]tabular.Side{}
	for slot, side := range selection.Side {
		if isAdded(side.Column) {
			side.Column = b.added[side.Column-len(b.own)]
			request.sides[slot] = side
		} else {
			own.Side = append(own.Side, side)
		}
	}
	own = own.Through(func(column int) int { return b.own[column] })
	if len(own.Features) > 0 && !request.transposed {
		request.firstFeature = request.columns[own.Features[0]]
	}
	keySlot := slices.IndexFunc(own.Side, func(side tabular.Side) bool { return side.Column == b.key })
	if keySlot >= 0 {
		own.Side[keySlot].Text = true
	} else if b.key >= 0 {
		keySlot, own.Side = len(own.Side), append(own.Side, tabular.Side{Column: b.key, Text: true, Label: true})
	}
	t, err := b.inner(ctx, own)
	if err != nil {
		return nil, err
	}
	if keySlot >= 0 {
		for _, name := range t.Side[keySlot].Text {
			request.names = append(request.names, celltext.Clean(name))
		}
	}
	for slot := range selection.Side {
		if _, added := request.sides[slot]; added {
			t.Side = slices.Insert(t.Side, slot, tabular.Column{})
		}
	}
	request.Table, t.Side = t, t.Side[:len(selection.Side)]
	b.from.requests.Store(t, &request)
	return t, nil
}

// idName matches the usual names for a column that names samples.
var idName = regexp.MustCompile(`^(.*[a-z]I[Dd]|(?i:(.*[ _.])?id|(sample|patient|subject|cell|barcode|specimen)s?[ _.]?(id|name|no|nr|number)?))$`)

// findKey returns the file's column that names its samples, or −1. From the best evidence down, it is the one that
// Samples.Key names; one that the table has too; row names that are text; the first column; and row numbers.
func (s *Samples) findKey(ctx context.Context, f *tabular.File) int {
	rowNames := slices.IndexFunc(f.Columns, func(name string) bool { return name == tabular.RowNames || slices.Contains(f.Index, name) })
	if f.Transposed {
		return rowNames
	}
	if at := celltext.FindName(f.Columns, s.Key); at >= 0 && s.Key != ByPosition {
		return at
	}
	first, theirs := slices.IndexFunc(f.Columns, func(name string) bool { return name != tabular.RowNames }), celltext.NewSpellings(s.Columns)
	for column, name := range f.Columns {
		if name == tabular.RowNames || !theirs.Has(name) || !celltext.MostlyDistinct(s.table.Side[celltext.FindName(s.Columns, name)].Text) {
			continue
		}
		cells := f.Peek(ctx, column)
		mayBeCodes := column == first && s.Key == "" && !s.roles.Has(name) && celltext.AreWhole(cells) && celltext.Repeats(cells) == nil
		if mayBeCodes || s.areNames(name, cells) {
			return column
		}
	}
	if rowNames >= 0 && !celltext.AreWhole(f.Peek(ctx, rowNames)) {
		return rowNames
	}
	if first >= 0 && s.areNames(f.Columns[first], f.Peek(ctx, first)) {
		return first
	}
	return rowNames
}

// areNames reports whether a column's first cells name samples: they are text that mostly differs, or are whole
// numbers under an id's name. A column that has a role does so only if the table has those names.
func (s *Samples) areNames(name string, cells []string) bool {
	isText := celltext.MostlyDistinct(cells) && slices.ContainsFunc(cells, func(cell string) bool { return celltext.AreWords([]string{cell}) })
	isCode := idName.MatchString(name) && len(cells) > 0 && celltext.AreWhole(cells)
	return (isText || isCode) && (!s.roles.Has(name) || celltext.MostlyDistinct(cells) && s.mentionsMost(cells))
}
