package prepare

import (
	"fmt"
	"maps"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Selection says what to read from a file.
type Selection struct {
	Name    string // of its dataset
	Columns tabular.Selection

	// The places of the features, and of the uses, for which no column is read.
	Absent, LacksUses []int
}

// chooser gives the columns of one file their uses.
type chooser struct {
	Selection
	file  *tabular.Header
	index *index
	taken []bool
}

// soughtNames returns the set of all names that will be looked for in files.
func soughtNames(names ...[]string) map[string]bool {
	return setOf(each(slices.Concat(names...), celltext.Clean))
}

// newChooser starts by choosing the columns that have those uses.
func newChooser(file *tabular.Header, uses []use, sought map[string]bool) (*chooser, error) {
	c := &chooser{file: file, index: newIndex(file.ColumnKind(), file.Columns, sought), taken: make([]bool, len(file.Columns))}
	for place, u := range uses {
		if u.unused || u.optional && c.lacks(u.column) {
			c.LacksUses = append(c.LacksUses, place)
			continue
		}
		if u.Name == event && file.LIBSVM && file.SamplesPath == "" {
			return nil, c.faultf("a LIBSVM file has no column for {event}; give it in {samples}, or use CSV, Parquet or .npz")
		}
		find := c.take
		if u.Kind == verbatim {
			find = c.index.one // an id may have another use as well
		}
		at, err := find(u.column)
		if err != nil {
			return nil, c.useFault(u, err)
		}
		c.Columns.Side = append(c.Columns.Side, tabular.Side{Column: at, Text: u.Kind != Numbers, Label: u.Kind == Codes, Verbatim: u.Kind == verbatim})
	}
	return c, nil
}

// useFault explains why no one column has the name that a role gives.
func (c *chooser) useFault(u use, err error) error {
	switch file := c.file; {
	case !c.lacks(u.column):
	case file.SamplesPath != "":
		err = fmt.Errorf("%w, here or in %s", notFound("column", u.column, slices.Concat(file.PassedOver, file.Columns)), file.SamplesPath)
	case file.Matrix:
		return c.faultf("it holds only a matrix, and no column %q for %s; give that in a table with a row for each sample, by {samples FILE}", u.column, u.Name)
	case file.Transposed && u.Name == id:
		return c.faultf("%w; the samples' names are {id %s}", err, tabular.RowNames)
	case u.Name == response && !file.Transposed && !file.Positional:
		return c.faultf("%w; check {response}[, or give {samples} if it is in another table, and {transpose} if the features are in rows]", err)
	case u.Name == response:
		return c.faultf("%w; check {response}[, or give {samples} if it is in another table]", err)
	}
	if u.ofModel {
		return c.faultf("%w; it is one of the model's categorical columns[, which this file or a table of {samples} must have]", err)
	}
	return c.faultf("%w; check %s", err, u.Name)
}

// faultf returns an error about the file's columns, of which a garbled name may be the cause.
func (c *chooser) faultf(format string, args ...any) error {
	err := setting.Errorf(format, args...)
	if doubts := c.file.Doubts; len(doubts) > 0 {
		err = fmt.Errorf("%w; %s", err, doubts[slices.Min(slices.Collect(maps.Keys(doubts)))])
	}
	return &tabular.Error{Path: c.file.Path, Err: err}
}

func (c *chooser) lacks(name string) bool { return len(c.index.all(name)) == 0 }

func (c *chooser) take(name string) (int, error) {
	at, err := c.index.one(name)
	if err != nil {
		return 0, err
	}
	if c.taken[at] {
		return 0, fmt.Errorf("column %q cannot serve twice", c.file.Columns[at])
	}
	c.taken[at] = true
	return at, nil
}

// rest sets aside the columns of these names, and returns the names of those that still have no use.
func (c *chooser) rest(names []string) (rest []string) {
	for _, name := range names {
		for _, at := range c.index.all(name) {
			c.taken[at] = true
		}
	}
	for at, name := range c.file.Columns {
		if !c.taken[at] {
			rest = append(rest, name)
		}
	}
	return rest
}

// takeFeatures chooses the features but those at the absent places, unless the file's
// features are positional. Where another has no column, the error ends with the advice.
func (c *chooser) takeFeatures(names []string, absent []int, advice string) error {
	if c.file.Positional {
		return nil
	}
	c.Absent, names = absent, tabular.Pick(names, except(len(names), absent))
	for _, name := range names {
		switch at, err := c.take(name); {
		case err == nil:
			c.Columns.Features = append(c.Columns.Features, at)
		case c.lacks(name): // a misspelling is among the columns that no name finds
			return c.faultf("%w; %s", notFound(c.index.kind, name, c.rest(names)), advice)
		case len(c.index.exact[name]) > 1:
			return c.faultf("%w; %s", err, datafile.DuplicatesAdvice(c.file.Columns))
		default:
			return c.faultf("%w", err)
		}
	}
	return nil
}
