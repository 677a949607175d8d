package prepare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
)

// Package datafile transposes a file, and joins it with a table of samples. This file says which table, and which of its columns.

func (s Spec) checkSamples() error {
	tables := append([]string{s.Samples}, s.SourceSamples...)
	inputs := slices.Concat(tables, s.Paths, []string{s.FeatureNames})
	switch {
	case s.SourceSamples != nil && (len(tables) != len(s.Paths) || slices.Contains(tables, "")):
		return fmt.Errorf("--samples is given %d times for %s; give it once, or once for each file in their order", len(tables), count(len(s.Paths), "file"))
	case slices.Contains(tables, datafile.Stdin) && len(without(inputs, []string{datafile.Stdin})) < len(inputs)-1:
		return errStdinSamples
	}
	return s.check()
}

var errStdinSamples = errors.New("standard input cannot hold both --samples and another file")

func (r Reading) check() error {
	if r.SampleID != "" && r.Samples == "" {
		return errors.New("--sample-id needs --samples")
	}
	return checkDuplicates(r.Duplicates)
}

func checkDuplicates(rule datafile.Duplicates) error {
	if rule != "" && !slices.Contains(datafile.DuplicateRules(), rule) {
		return fmt.Errorf("--duplicate-features must be one of %q, not %.40q", datafile.DuplicateRules(), rule)
	}
	return nil
}

// ForFile returns the spec with only the table of samples for Paths[k].
func (s Spec) ForFile(k int) Spec {
	if k > 0 && s.SourceSamples != nil {
		s.Samples = s.SourceSamples[k-1]
	}
	s.SourceSamples = nil
	return s
}

// options returns how to open a file whose header should have the expected name, and reads any table of samples that it needs.
func (r Reading) options(ctx context.Context, expect string, roles []role, budget *datafile.Budget) (_ datafile.Options, err error) {
	o := datafile.Options{Frames: r.Frames, Duplicates: r.Duplicates}
	o.Options = tabular.Options{Expect: expect, Decimal: r.Decimal, Sheet: r.Sheet, Encoding: r.Encoding, Transpose: r.Transpose, NA: datafile.NewNA(r.NA)}
	for _, role := range roles {
		if !role.unused {
			o.Roles = append(o.Roles, role.column)
		}
	}
	if r.Samples == "" || o.Roles == nil {
		return o, nil
	}
	table := o
	table.Expect = o.Roles[0]
	if o.Samples, err = datafile.ReadSamples(ctx, r.Samples, table, budget); err != nil {
		return o, err
	}
	o.Samples.Key, o.Samples.Lenient, o.Samples.Borrowed = r.SampleID, !r.Missing.refuses(), r.samplesOfFit
	return o, nil
}

// fileOptions returns how to open each of the paths, which are among the spec's. Those that have one table of samples share it.
func (s Spec) fileOptions(ctx context.Context, paths []string, budget *datafile.Budget) ([]datafile.Options, error) {
	var all []datafile.Options
	byTable := map[string]datafile.Options{}
	for _, path := range paths {
		own := s.ForFile(slices.Index(s.Paths, path))
		options, read := byTable[own.Samples]
		if !read {
			var err error
			if options, err = own.options(ctx, s.Response, s.roles(), budget); err != nil {
				return nil, err
			}
			options.Ignore = s.Ignore
			byTable[own.Samples] = options
		}
		all = append(all, options)
	}
	return all, nil
}

// joinSamples completes the tables, whose files were opened with those options, from their tables of samples.
func (s *Datasets) joinSamples(options []datafile.Options, tables []*datafile.Table, selections []Selection) error {
	for first, o := range options {
		shares := func(other datafile.Options) bool { return other.Samples == o.Samples }
		if o.Samples == nil || slices.IndexFunc(options, shares) < first {
			continue
		}
		var sharing []*datafile.Table
		var names []string
		for k := range options {
			if shares(options[k]) {
				sharing, names = append(sharing, tables[k]), append(names, selections[k].Name)
			}
		}
		warnings, unused, err := o.Samples.Join(sharing, names)
		if err != nil {
			return err
		}
		if s.Warnings = append(s.Warnings, warnings...); unused != "" && (first > 0 || !s.spec.SamplesHaveTest) {
			s.warn("%s", unused)
		}
	}
	return nil
}

// noteLayout records what a prediction needs to read files that are laid out as these.
func (s *Datasets) noteLayout(files []*datafile.File) {
	r := &s.Preprocessing
	r.Duplicates = s.spec.Duplicates
	for _, file := range files {
		r.NotSamples = append(r.NotSamples, without(file.NotSamples, r.NotSamples)...)
	}
}

// roleFault explains why no one column has the name that a role gives.
func (c *chooser) roleFault(r role, err error) error {
	file := c.file
	switch {
	case c.index.all(r.column) != nil:
	case file.SamplesPath != "":
		err = fmt.Errorf("%w, here or in %s", notFound("column", r.column, slices.Concat(file.PassedOver, file.Columns)), file.SamplesPath)
	case file.Matrix:
		return c.fault(fmt.Errorf("it holds only a matrix, and no column %q for %s; give that in a table with a row for each sample, by --samples FILE", r.column, r.flag))
	case file.Transposed && r.flag == idFlag:
		return c.fault(fmt.Errorf("%w; the samples' names are --id %s", err, datafile.RowNames))
	case r.flag == responseFlag && !file.Transposed && !file.Positional:
		return c.fault(fmt.Errorf("%w; check %s, or give --samples if it is in another table, and --transpose if the features are in rows", err, r.flag))
	case r.flag == responseFlag:
		return c.fault(fmt.Errorf("%w; check %s, or give --samples if it is in another table", err, r.flag))
	}
	if r.ofModel {
		return c.fault(fmt.Errorf("%w; it is one of the model's categorical columns, which this file or a table of --samples must have", err))
	}
	return c.fault(fmt.Errorf("%w; check %s", err, r.flag))
}

// turnAdvice ends an error about a matrix's width, if it would have the wanted one the other way round.
func turnAdvice(table *datafile.Table, want int, transposed bool) string {
	switch {
	case table.Rows() != want || table.Shape != nil || table.OpenEnded:
		return ""
	case transposed:
		return "; it has that many columns, so leave out --transpose"
	}
	return "; it has that many rows, so give --transpose"
}
