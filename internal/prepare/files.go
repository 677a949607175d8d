package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/parallel"
	"github.com/kindred/kindred/internal/sys/setting"
)

// distinct returns the spec without any file that is given twice, as the target is when a pattern such as *.csv
// gives the sources, and the places of the others. As its own source it would defeat the validation.
func (w *Notes) distinct(spec Spec) (_ Spec, kept []int) {
	var seen []datafile.Identity
	for k, path := range spec.Paths {
		var identity datafile.Identity
		if spec.Frames[path] == nil {
			identity = datafile.Identify(path, spec.Sheet)
		}
		if slices.ContainsFunc(seen, identity.Overlaps) {
			w.warn("%s is given more than once, and is used only the first time", path)
			continue
		}
		kept, seen = append(kept, k), append(seen, identity)
	}
	spec.Paths = tabular.Pick(spec.Paths, kept)
	if spec.SourceSamples != nil {
		spec.SourceSamples = each(kept[1:], func(k int) string { return spec.SourceSamples[k-1] })
	}
	return spec, kept
}

// datasetNames names datasets after their files or sheets, using whole paths where those names would clash.
func (s Spec) datasetNames() []string {
	names, uses := each(s.Paths, datafile.Stem), map[string]int{}
	for _, name := range names {
		uses[name]++
	}
	for k, name := range names {
		if uses[name] > 1 || name == "" || s.Frames[s.Paths[k]] != nil {
			names[k] = s.Paths[k]
		}
	}
	return names
}

// ForFile returns the spec with only Paths[k], and its table of samples.
func (s Spec) ForFile(k int) Spec {
	if k > 0 && s.SourceSamples != nil {
		s.Samples = s.SourceSamples[k-1]
	}
	s.Paths, s.SourceSamples = s.Paths[k:k+1], nil
	return s
}

// options returns how to open a file that has those uses, and reads any table of samples that it needs.
func (s *Site) options(r Reading, uses []use) (o datafile.Options, err error) {
	o = datafile.Options{Frames: r.Frames, Duplicates: r.DuplicateFeatures, Options: tabular.Options{
		Decimal: map[string]byte{"point": '.', "comma": ','}[r.Decimal], Sheet: r.Sheet, Encoding: r.Encoding, Transpose: r.Transpose,
		NA: celltext.NewNA(s.Preprocessing.NA), Roles: columnsOf(where(uses, func(u use) bool { return !u.unused })),
	}}
	if o.Roles != nil {
		o.Expect = o.Roles[0]
	}
	if r.Samples != "" && o.Roles != nil {
		if o.Samples, err = datafile.ReadSamples(s.ctx, r.Samples, o, s.budget); err == nil {
			o.Samples.Key, o.Samples.Lenient = r.SampleID, !r.Missing.refuses()
		}
	}
	o.Ignore = s.spec.Ignore
	return o, err
}

// openFiles opens the spec's files, of which the first has that place. Those that have one table of samples share it.
func (s *Site) openFiles(first int) (err error) {
	options := map[string]datafile.Options{}
	for k, path := range s.spec.Paths {
		own := s.spec.ForFile(k).Reading
		if _, read := options[own.Samples]; !read {
			if options[own.Samples], err = s.options(own, s.spec.uses(false)); err != nil {
				return err
			}
		}
		p := standIn("", path, first+k)
		p.isSource, p.samples, s.files = p.place > 0, options[own.Samples].Samples, append(s.files, p)
	}
	s.parts = s.files
	return s.eachFile(func(k int, p *part) (err error) {
		p.opened, err = open(s.ctx, p.Path, options[s.spec.ForFile(k).Samples], s.budget)
		return err
	})
}

func (s *Site) eachFile(job func(k int, p *part) error) error {
	return parallel.NewPool(s.spec.Threads).Each(s.ctx, len(s.files), func(k int) error { return job(k, s.files[k]) })
}

// open opens a file, and refuses one whose layout hides the expected column.
func open(ctx context.Context, path string, options datafile.Options, budget *tabular.Budget) (*tabular.File, error) {
	file, err := datafile.Open(ctx, path, options, budget)
	if err != nil {
		return nil, err
	}
	expect := celltext.Fold(options.Expect)
	if slices.ContainsFunc(file.Columns, func(name string) bool { return celltext.Fold(name) == expect }) ||
		options.Samples != nil && slices.Contains(options.Roles, options.Expect) {
		return file, nil
	}
	if layout := file.Layout(ctx, options.Expect); layout != "" {
		file.Close()
		return nil, &tabular.Error{Path: file.Path, Err: fmt.Errorf("%w; %s", notFound(file.ColumnKind(), options.Expect, file.Columns), layout)}
	}
	return file, nil
}

// Close closes the files that are still open.
func (s *Site) Close() {
	for _, p := range s.files {
		if p.opened != nil {
			p.opened.Close()
			p.opened = nil
		}
	}
}

func summarizeHeader(_ *Site, p *part, s *Summary) error {
	s.Header, s.Path = p.opened.Header, p.opened.Path
	p.Path = s.Path
	return nil
}

// readFiles reads the selected columns of each file.
func (s *Site) readFiles() error {
	defer s.Close()
	err := s.eachFile(func(k int, p *part) (err error) {
		p.name, p.uses = s.selections[k].Name, s.spec.Columns.uses(s.Family, s.Categorical)
		p.columns = s.selections[k].Columns.Features
		p.Table, err = p.opened.Read(s.ctx, s.selections[k].Columns)
		if text := new(celltext.TextError); errors.As(err, &text) {
			return celltext.AdviseNA(setting.Errorf("%w; if the column is text, expand it with {categorical} or leave it out[ with {ignore}]", err))
		}
		if names := len(s.Features); err == nil && p.opened.Positional && names > 0 && (p.Width > names || p.Width < names && !p.OpenEnded) {
			return p.faultf("it has %s, for %s in %s%s", count(p.Width, "feature"), count(names, "name"),
				cmp.Or(s.spec.FeatureNames, "the files with a header"), p.turnAdvice(names, s.spec.Transpose))
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.tidy(s.spec.SamplesHaveTest, Schema{})
}

// tidy completes the tables that have been read: it joins their tables of samples, and gives each
// use and each feature its place. The labels of the known schema are never taken as missing values.
func (s *Site) tidy(spareSamples bool, known Schema) error {
	for k, p := range s.files {
		if sharing := where(s.files, func(other *part) bool { return other.samples == p.samples }); p.samples != nil && sharing[0] == p {
			warnings, unused, err := p.samples.Join(each(sharing, func(p *part) *tabular.Table { return p.Table }), each(sharing, func(p *part) string { return p.name }))
			if err != nil {
				return err
			}
			if s.Warnings = append(s.Warnings, warnings...); unused != "" && (k > 0 || !spareSamples) {
				s.warn("%s", unused)
			}
		}
	}
	err := s.eachFile(func(k int, p *part) (err error) {
		selection := s.selections[k]
		for _, at := range selection.LacksUses {
			p.Side = slices.Insert(p.Side, at, tabular.Column{Name: p.uses[at].column})
		}
		p.blankMissing(s.Preprocessing.NA, known)
		if p.absent = slices.Clip(selection.Absent); len(p.absent) > 0 {
			if err := s.budget.Reserve(p.Rows() * len(p.absent)); err != nil {
				return p.fault(-1, "", err)
			}
			p.Spread(except(p.Width+len(p.absent), p.absent), p.Width+len(p.absent))
		}
		for at, u := range p.uses {
			if u.Kind == Times {
				err = cmp.Or(err, p.parseTimes(p.Side[at], u.Name))
			}
		}
		return err
	})
	for _, p := range s.files {
		for _, warning := range p.Warnings {
			s.warn("%s: %s", p.Path, warning)
		}
	}
	return err
}

// turnAdvice ends an error about a matrix's width, if it would have the wanted one the other way round.
func (p *part) turnAdvice(want int, transposed bool) string {
	switch {
	case p.Rows() != want || p.Shape != nil || p.OpenEnded:
		return ""
	case transposed:
		return setting.Sprintf("; it has that many columns, so leave out {transpose}")
	}
	return setting.Sprintf("; it has that many rows, so give {transpose}")
}
