package prepare

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

var errNoFeatures = errors.New("it has no features")

func isPositional(file *Summary) bool { return file.Header.Positional }

// chooseColumns sets the features from the files' headers, and selects what to read from each file.
func (a *agreement) chooseColumns(files []*Summary) error {
	r := &a.Preprocessing
	for k, name := range a.spec.datasetNames() {
		header := &files[k].Header
		files[k].Name, a.AnyWorkbook = name, a.AnyWorkbook || header.Workbook
		r.Named = r.Named || a.spec.FeatureNames == "" && !header.Positional
		r.NotSamples = append(r.NotSamples, without(header.NotSamples, r.NotSamples)...)
	}
	spec := a.withoutIndexes(files)
	if err := checkSomewhere(files, "ignore", spec.Ignore); err != nil {
		return err
	}
	origin, err := a.findFeatures(files, spec)
	if err != nil {
		return err
	}
	sought := soughtNames(columnsOf(spec.uses(false)), spec.Ignore, a.Features)
	if err := a.matchHeaders(files, spec, sought); err != nil {
		return err
	}
	spec.Categorical = a.Categorical
	others := setting.Sprintf("or choose the features with {match-features shared or target}")
	for k, file := range files {
		c, err := newChooser(&file.Header, spec.uses(k > 0), sought)
		if err != nil {
			return err
		}
		var absent []int
		if spec.matches() {
			absent = placesOf(where(a.Features, c.lacks), a.Features)
		}
		if err := c.takeFeatures(a.Features, absent, setting.Sprintf("it is a feature in %s, so add it or leave it out[ with {ignore}], %s", origin, others)); err != nil {
			return err
		}
		if extra := c.rest(spec.Ignore); len(extra) > 0 && !isPositional(file) && !spec.matches() {
			return c.faultf("%s lacks this %s's %s; add to it, or [use {ignore}|leave it out], %s", origin, spec.noun(spec.Paths[k]), quoteList(extra), others)
		}
		c.Name = file.Name
		a.selections = append(a.selections, c.Selection)
	}
	return a.settleBases(files)
}

// findFeatures sets the features to those of Spec.FeatureNames, or of the first file that names them, or to nil if
// none does. It returns the path of the file that sets their names and order.
func (a *agreement) findFeatures(files []*Summary, spec Spec) (origin string, err error) {
	named, positional := slices.IndexFunc(files, func(f *Summary) bool { return !isPositional(f) }), slices.IndexFunc(files, isPositional)
	switch path := spec.FeatureNames; {
	case path != "" && positional < 0:
		return "", setting.Error("{feature-names} is for LIBSVM, MatrixMarket and NumPy files, but these have headers that name their features")
	case path != "":
		var warning string
		if a.Features, warning, err = datafile.ReadNames(a.ctx, path, spec.Encoding, spec.DuplicateFeatures); warning != "" {
			a.warn("%s: %s", path, warning)
		}
		return path, err
	case named < 0:
		return "", nil
	}
	uses := spec.uses(named > 0)
	c, err := newChooser(&files[named].Header, uses, soughtNames(columnsOf(uses), spec.Ignore))
	if err != nil {
		return "", err
	}
	switch a.Features = c.rest(spec.Ignore); {
	case len(a.Features)+len(spec.Categorical) == 0:
		return "", c.faultf("%w", errNoFeatures)
	case positional < 0:
		return files[named].Path, nil
	case spec.matches():
		return "", files[positional].part.faultf("its features have no names for {match-features} to go by[; give {feature-names}]")
	}
	a.Features = positionalNames(len(a.Features))
	return setting.Sprintf("%s (whose features are x1, x2 and so on[, without {feature-names}])", files[positional].Path), nil
}

// checkSomewhere makes sure that some file has each of the names that a setting gives.
func checkSomewhere(files []*Summary, of setting.Name, names []string) error {
	if len(names) == 0 {
		return nil
	}
	var columns []string
	for _, file := range files {
		if columns = append(columns, file.Header.Columns...); of == "ignore" {
			columns = append(columns, file.Header.PassedOver...)
		}
	}
	everywhere := newIndex("column", columns, nil)
	for _, name := range names {
		if name != "" && len(everywhere.all(name)) == 0 {
			return fmt.Errorf("%s: %w", of, notFound("column", name, columns))
		}
	}
	return nil
}

// withoutIndexes returns the spec with the columns that any file marks as its index among those to ignore.
// It tells of each one that the user named and gave no other use.
func (a *agreement) withoutIndexes(files []*Summary) Spec {
	spec := a.spec
	for _, file := range files {
		for _, name := range file.Header.Index {
			if len(newIndex("column", slices.Concat(spec.Ignore, columnsOf(spec.uses(false))), nil).all(name)) > 0 {
				continue
			}
			if spec.Ignore = append(slices.Clip(spec.Ignore), name); !tabular.IsReservedIndex(name) {
				a.warn("%s: column %q is the table's index, and is left out; [confirm that with {ignore}, or ]make it a feature with reset_index() in pandas",
					file.Path, name)
			}
		}
	}
	return spec
}
