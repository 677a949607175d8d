package prepare

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
)

// chooser gives the columns of one file their uses.
type chooser struct {
	file      *datafile.File
	lacks     []int // the places of the roles that are not read, or that the file lacks
	index     *index
	taken     []bool
	selection datafile.Selection
}

// soughtNames returns the set of all names that will be looked for in files.
func soughtNames(roles []role, others ...[]string) map[string]bool {
	sought := map[string]bool{}
	for _, r := range roles {
		sought[datafile.CleanText(r.column)] = true
	}
	for _, name := range slices.Concat(others...) {
		sought[datafile.CleanText(name)] = true
	}
	return sought
}

// newChooser starts by choosing the roles' columns.
func newChooser(file *datafile.File, roles []role, sought map[string]bool) (*chooser, error) {
	c := &chooser{file: file, index: newIndex(file.ColumnKind(), file.Columns, sought), taken: make([]bool, len(file.Columns))}
	for place, r := range roles {
		if r.unused || r.optional && len(c.index.all(r.column)) == 0 {
			c.lacks = append(c.lacks, place)
			continue
		}
		if r.flag == eventFlag && file.LIBSVM && file.SamplesPath == "" {
			return nil, c.fault(errors.New("a LIBSVM file has no column for --event; give it in --samples, or use CSV, Parquet or .npz"))
		}
		find := c.take
		if r.flag == idFlag {
			find = c.index.one // an id may have another use as well
		}
		at, err := find(r.column)
		if err != nil {
			return nil, c.roleFault(r, err)
		}
		c.selection.Side = append(c.selection.Side, datafile.Side{
			Column: at, Text: r.text, Label: r.flag == categoricalFlag || r.flag == keepTogetherFlag, Verbatim: r.flag == idFlag,
		})
	}
	return c, nil
}

// fault returns an error about the file's columns, of which a garbled name may be the cause.
func (c *chooser) fault(err error) error {
	if doubts := c.file.Doubts; len(doubts) > 0 {
		err = fmt.Errorf("%w; %s", err, doubts[slices.Min(slices.Collect(maps.Keys(doubts)))])
	}
	return &datafile.Error{Path: c.file.Path, Err: err}
}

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

// ignore sets aside the columns of these names, where the file has them.
func (c *chooser) ignore(names []string) {
	for _, name := range names {
		for _, at := range c.index.all(name) {
			c.taken[at] = true
		}
	}
}

// rest returns the names of the columns that have no use yet.
func (c *chooser) rest() []string {
	var names []string
	for at, name := range c.file.Columns {
		if !c.taken[at] {
			names = append(names, name)
		}
	}
	return names
}

// sift returns the places among names of those that the file lacks, and those names.
func (c *chooser) sift(names []string) (places []int, lacked []string) {
	for at, name := range names {
		if len(c.index.all(name)) == 0 {
			places, lacked = append(places, at), append(lacked, name)
		}
	}
	return places, lacked
}

// takeFeatures chooses these columns as the features, unless the file's features
// are positional. Where one is absent, the error ends with the advice.
func (c *chooser) takeFeatures(names []string, advice string) error {
	if c.file.Positional {
		return nil
	}
	for _, name := range names {
		at, err := c.take(name)
		if err != nil && len(c.index.all(name)) == 0 {
			err = fmt.Errorf("%w; %s", notFound(c.index.kind, name, c.unclaimed(names)), advice)
		} else if err != nil && len(c.index.exact[name]) > 1 {
			err = fmt.Errorf("%w; %s", err, datafile.DuplicatesAdvice(c.file.Columns))
		}
		if err != nil {
			return c.fault(err)
		}
		c.selection.Features = append(c.selection.Features, at)
	}
	return nil
}

// unclaimed returns the columns that none of the names finds: a misspelling of one
// of the names is among them.
func (c *chooser) unclaimed(names []string) []string {
	c.ignore(names)
	return c.rest()
}

// chooseColumns returns what to read from each file, given the names of their datasets.
// The features' names are the given ones, if any, and nil if every file's features are positional.
func (s *Datasets) chooseColumns(files []*datafile.File, names, given []string) (_ []Selection, err error) {
	spec := s.withoutIndexes(files)
	if err := checkSomewhere(files, "--ignore", spec.Ignore); err != nil {
		return nil, err
	}
	features, origin := given, spec.FeatureNames
	if given == nil {
		if features, origin, err = findFeatures(files, spec); err != nil {
			return nil, err
		}
	}
	sought := soughtNames(spec.roles(), spec.Ignore, features)
	if spec.matches() {
		if features, spec.Categorical, err = s.matchHeaders(files, names, spec, features); err != nil {
			return nil, err
		}
	}
	const others = "or choose the features with --match-features shared or target"
	selections := make([]Selection, len(files))
	for k, file := range files {
		c, err := newChooser(file, spec.rolesOf(k > 0), sought)
		if err != nil {
			return nil, err
		}
		var absent []int
		var lacked []string
		if spec.matches() && !file.Positional {
			absent, lacked = c.sift(features)
		}
		advice := fmt.Sprintf("it is a feature in %s, so add it or leave it out with --ignore, %s", origin, others)
		if err := c.takeFeatures(without(features, lacked), advice); err != nil {
			return nil, err
		}
		c.ignore(spec.Ignore)
		if extra := c.rest(); len(extra) > 0 && !file.Positional && !spec.matches() {
			return nil, c.fault(fmt.Errorf("%s lacks this file's %s; add to it, or use --ignore, %s", origin, quoteList(extra), others))
		}
		selections[k] = Selection{Name: names[k], Features: features, Categorical: spec.Categorical, Columns: c.selection, Absent: absent, LacksRoles: c.lacks}
	}
	return selections, nil
}

// findFeatures returns the features of the first file that names them, and the
// path of the file that sets their names and order.
func findFeatures(files []*datafile.File, spec Spec) (features []string, origin string, err error) {
	named := slices.IndexFunc(files, func(f *datafile.File) bool { return !f.Positional })
	if named < 0 {
		return nil, "", nil
	}
	roles := spec.rolesOf(named > 0)
	c, err := newChooser(files[named], roles, soughtNames(roles, spec.Ignore))
	if err != nil {
		return nil, "", err
	}
	c.ignore(spec.Ignore)
	features = c.rest()
	if len(features) == 0 && len(spec.Categorical) == 0 {
		return nil, "", c.fault(errNoFeatures)
	}
	if at := slices.IndexFunc(files, func(f *datafile.File) bool { return f.Positional }); at >= 0 {
		if spec.matches() {
			return nil, "", &datafile.Error{Path: files[at].Path, Err: errors.New("its features have no names for --match-features to go by; give --feature-names")}
		}
		return positionalNames(len(features)), files[at].Path + " (whose features are x1, x2 and so on, without --feature-names)", nil
	}
	return features, files[named].Path, nil
}

// checkSomewhere makes sure that some file has each of the names that a flag gives.
func checkSomewhere(files []*datafile.File, flag string, names []string) error {
	if len(names) == 0 {
		return nil
	}
	var columns []string
	for _, file := range files {
		if columns = append(columns, file.Columns...); flag == "--ignore" {
			columns = append(columns, file.PassedOver...)
		}
	}
	everywhere := newIndex("column", columns, nil)
	for _, name := range names {
		if name != "" && len(everywhere.all(name)) == 0 {
			return fmt.Errorf("%s: %w", flag, notFound("column", name, columns))
		}
	}
	return nil
}
