package datafile

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// joinedBody reads a file's own columns, and leaves room for those of a table of samples.
type joinedBody struct {
	body
	own   []int // the inner body's columns, which come first
	added []int // the table's
	key   int   // the inner body's column with the samples' names, or −1

	request joinRequest
}

// joinRequest is what Join needs to know about a table.
type joinRequest struct {
	names   []string // nil if the samples have none
	key     string   // the column that had them
	columns []string // the file's own
	sides   map[int]Side

	firstFeature string // empty unless features are named columns of the file
	transposed   bool
}

// addSamples gives the file the columns that have a role in Options.Samples, in place of any of its own with their names.
func (f *File) addSamples(ctx context.Context) error {
	s := f.options.Samples
	if s.Borrowed && findName(f.Columns, f.options.Roles[0]) >= 0 {
		return nil
	}
	if text, isText := f.body.(*csvBody); isText && text.lacksHeader() {
		return errors.New(noHeader + "add a first line that names the features, or save the matrix as .npy")
	}
	f.SamplesPath, f.Workbook = s.Path, f.Workbook || s.workbook
	b := &joinedBody{body: f.body, key: f.findKey(ctx), request: joinRequest{columns: f.Columns, transposed: f.options.Transpose}}
	if b.key >= 0 {
		b.request.key = f.Columns[b.key]
	}
	if !f.Transposed && !f.Positional && len(f.Columns) > 1 && !areWhole(f.Columns[1:]) && s.mentionsMost(f.Columns) &&
		(b.key < 0 || !s.mentionsMost(f.peek(ctx, b.key))) {
		return fmt.Errorf("its columns are the samples of %s, so it has a row for each feature: give --transpose", s.Path)
	}
	if f.samples > s.table.Rows() && b.key < 0 && !s.Borrowed {
		return s.countError(f.samples, f.features, f.options.Transpose) // before the size that it claims is allocated
	}

	isAdded := map[string]bool{}
	for _, role := range f.options.Roles {
		role = CleanText(role)
		hasOwn := slices.Contains(f.Columns, role)
		for column, name := range s.Columns {
			exact := name == role && (role != RowNames || !hasOwn)
			if (exact || !hasOwn && !slices.Contains(s.Columns, role) && Fold(name) == Fold(role)) && !slices.Contains(b.added, column) {
				b.added, isAdded[name] = append(b.added, column), true
			}
		}
	}
	for column, name := range f.Columns {
		switch {
		case isAdded[name] && column != b.key:
			f.warnings = append(f.warnings, fmt.Sprintf("%q is in %s too; it is taken from there, and passed over here", name, s.Path))
		case isAdded[name] || (column == b.key || name == RowNames) && !s.roles.has(name):
			f.PassedOver = append(f.PassedOver, name)
		default:
			b.own = append(b.own, column)
		}
	}
	f.keepColumns(b.own)
	f.Index = slices.DeleteFunc(f.Index, func(name string) bool { return !slices.Contains(f.Columns, name) })
	f.Columns, f.PassedOver, f.body = append(f.Columns, pick(s.Columns, b.added)...), append(f.PassedOver, s.Columns...), b
	return nil
}

func (b *joinedBody) read(ctx context.Context, selection Selection) (*Table, error) {
	isAdded := func(column int) bool { return column >= len(b.own) }
	if at := slices.IndexFunc(selection.Features, isAdded); at >= 0 {
		return nil, errors.New("a column of --samples cannot be a feature, unless it is in --categorical")
	}
	own, request := selection, b.request
	own.Side, own.Unread, request.sides = nil, slices.DeleteFunc(slices.Clone(selection.Unread), isAdded), map[int]Side{}
	for slot, side := range selection.Side {
		if isAdded(side.Column) {
			side.Column = b.added[side.Column-len(b.own)]
			request.sides[slot] = side
		} else {
			own.Side = append(own.Side, side)
		}
	}
	own = own.through(func(column int) int { return b.own[column] })
	if len(own.Features) > 0 && !request.transposed {
		request.firstFeature = request.columns[own.Features[0]]
	}
	keySlot := slices.IndexFunc(own.Side, func(side Side) bool { return side.Column == b.key })
	if keySlot >= 0 {
		own.Side[keySlot].Text = true
	} else if b.key >= 0 {
		keySlot, own.Side = len(own.Side), append(own.Side, Side{Column: b.key, Text: true, Label: true})
	}
	t, err := b.body.read(ctx, own)
	if err != nil {
		return nil, err
	}
	if keySlot >= 0 {
		for _, name := range t.Side[keySlot].Text {
			request.names = append(request.names, CleanText(name))
		}
	}
	for slot := range selection.Side {
		if _, added := request.sides[slot]; added {
			t.Side = slices.Insert(t.Side, slot, Column{})
		}
	}
	t.Side, t.request = t.Side[:len(selection.Side)], &request
	return t, nil
}

// idName matches the usual names for a column that names samples.
var idName = regexp.MustCompile(`^(.*[a-z]I[Dd]|(?i:(.*[ _.])?id|(sample|patient|subject|cell|barcode|specimen)s?[ _.]?(id|name|no|nr|number)?))$`)

// findKey returns the file's column that names its samples, or −1. From the best evidence down, it is the one that
// Samples.Key names; one that the table has too; row names that are text; the first column; and row numbers.
func (f *File) findKey(ctx context.Context) int {
	s := f.options.Samples
	rowNames := slices.IndexFunc(f.Columns, func(name string) bool { return name == RowNames || slices.Contains(f.Index, name) })
	if f.Transposed {
		return rowNames
	}
	if at := findName(f.Columns, s.Key); at >= 0 && s.Key != ByPosition {
		return at
	}
	first, theirs := slices.IndexFunc(f.Columns, func(name string) bool { return name != RowNames }), newSpellings(s.Columns)
	for column, name := range f.Columns {
		if name == RowNames || !theirs.has(name) || !mostlyDistinct(s.table.Side[findName(s.Columns, name)].Text) {
			continue
		}
		cells := f.peek(ctx, column)
		mayBeCodes := column == first && s.Key == "" && !s.roles.has(name) && areWhole(cells) && repeats(cells) == nil
		if mayBeCodes || s.areNames(name, cells) {
			return column
		}
	}
	if rowNames >= 0 && !areWhole(f.peek(ctx, rowNames)) {
		return rowNames
	}
	if first >= 0 && s.areNames(f.Columns[first], f.peek(ctx, first)) {
		return first
	}
	return rowNames
}

// areNames reports whether a column's first cells name samples: they are text that mostly differs, or are whole
// numbers under an id's name. A column that has a role does so only if the table has those names.
func (s *Samples) areNames(name string, cells []string) bool {
	isText := mostlyDistinct(cells) && slices.ContainsFunc(cells, func(cell string) bool { return areWords([]string{cell}) })
	isCode := idName.MatchString(name) && len(cells) > 0 && areWhole(cells)
	return (isText || isCode) && (!s.roles.has(name) || mostlyDistinct(cells) && s.mentionsMost(cells))
}
