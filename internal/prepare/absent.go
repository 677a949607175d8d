package prepare

import (
	"errors"
	"math"
	"regexp"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
)

// A dataset lacks a feature if its file has no such column, or if none of its rows has a value there. What the
// headers show is settled first, so that a column that is dropped is never read. A categorical column counts as one feature.

// The values of Spec.MatchFeatures.
const (
	MatchAll    = "all"    // refuses datasets whose features differ, as the empty value does
	MatchShared = "shared" // uses the features that every dataset has
	MatchTarget = "target" // uses the target's features, which a source may lack
)

// Matching says how datasets with different features were joined.
type Matching struct {
	Rule string `json:"rule"` // MatchShared or MatchTarget

	// Dropped has the target's features that were not used, and Extra the sources' that the target lacks.
	Dropped []string `json:"dropped,omitempty"`
	Extra   []string `json:"extra,omitempty"`

	// Lacks has, by source, the target's features that it lacks.
	Lacks map[string][]string `json:"lacks,omitempty"`

	// Skipped has the places, from 0 and in rising order, of the features that were dropped from files without names.
	Skipped []int `json:"skipped,omitempty"`
}

// matches reports whether the datasets' features may differ.
func (s Spec) matches() bool { return s.MatchFeatures == MatchShared || s.MatchFeatures == MatchTarget }

func (m *Matching) noteLacks(source string, features []string) {
	if len(features) > 0 {
		m.Lacks[source] = append(m.Lacks[source], features...)
	}
}

// matchHeaders narrows the features to those that are to be read.
func (a *agreement) matchHeaders(files []*Summary, spec Spec, sought map[string]bool) error {
	if !spec.matches() {
		return nil
	}
	if err := checkSomewhere(files, categorical, spec.Categorical); err != nil {
		return err
	}
	m := &Matching{Rule: spec.MatchFeatures, Lacks: map[string][]string{}}
	a.Preprocessing.Matching = m
	for k, file := range files {
		c, err := newChooser(&file.Header, spec.uses(k > 0), sought)
		if err != nil {
			return err
		}
		if !isPositional(file) {
			file.Lacks = where(slices.Concat(a.Features, spec.Categorical), c.lacks)
			extra := c.rest(slices.Concat(a.Features, spec.Ignore))
			a.warnNearMisses(file.Path, file.Lacks, extra)
			m.Extra = append(m.Extra, without(extra, m.Extra)...)
		}
	}
	if slices.ContainsFunc(files, isPositional) { // which are read whole
		return nil
	}
	return a.narrow(files, errNoFeatures)
}

// narrow drops the features that the target lacks, and with MatchShared those that any source does. If the target has none, that is the error.
func (a *agreement) narrow(datasets []*Summary, errNone error) error {
	m, target := a.Preprocessing.Matching, datasets[0]
	all := slices.Concat(a.Features, a.Categorical)
	own := without(all, target.Lacks)
	if own == nil {
		return target.part.fault(-1, "", errNone)
	}
	kept := own
	for k := 1; k < len(datasets) && m.Rule == MatchShared; k++ {
		m.noteLacks(datasets[k].Name, without(datasets[k].Lacks, target.Lacks))
		if kept = without(kept, datasets[k].Lacks); kept == nil {
			return datasets[k].part.faultf("it has none of the features that the datasets before it share; check its columns' names, or use {match-features target}")
		}
	}
	m.Extra, m.Dropped = append(m.Extra, target.Lacks...), append(m.Dropped, without(own, kept)...)
	gone := without(all, kept)
	a.Features, a.Categorical = without(a.Features, gone), without(a.Categorical, gone)
	return nil
}

func summarizeAbsent(site *Site, p *part, s *Summary) error {
	if site.spec.matches() {
		p.lacks = p.findLacks(site.Features)
	}
	s.Lacks = p.lacks
	return nil
}

// findLacks names the features and categorical columns for which none of a dataset's rows has a value.
func (p *part) findLacks(features []string) []string {
	var empty []int
	for n, i := range p.rows {
		row, before := p.Row(i), empty
		empty = nil
		for at, value := range row.Values {
			if _, found := slices.BinarySearch(before, row.Feature(at)); math.IsNaN(value) && (found || n == 0) {
				empty = append(empty, row.Feature(at))
			}
		}
		if empty == nil {
			break
		}
	}
	lacks := each(slices.Sorted(slices.Values(append(empty, p.file.absent...))), func(j int) string { return featureName(features, j) })
	for at, u := range p.file.uses {
		if u.Name == categorical && p.isBlank(at) {
			lacks = append(lacks, u.column)
		}
	}
	return lacks
}

// isBlank reports whether a column of text has no value in any of a dataset's rows.
func (p *part) isBlank(side int) bool {
	text := p.Side[side].Text
	return text == nil || !slices.ContainsFunc(p.rows, func(i int) bool { return text[i] != "" })
}

func (a *agreement) dropAbsent(datasets []*Summary) error {
	if !slices.ContainsFunc(datasets, func(s *Summary) bool { return s.Lacks != nil }) {
		return nil
	}
	r, read := &a.Preprocessing, namesOr(a.Features, a.Width)
	a.Features = read
	if err := a.narrow(datasets, errors.New("none of the target's features has a value")); err != nil {
		return err
	}
	if a.Skip, a.Width = placesOf(without(read, a.Features), read), len(a.Features); a.Skip != nil && !r.Named {
		r.Named, r.Matching.Skipped = true, a.Skip // a reader that knows no Skipped must refuse files without names
	}
	return nil
}

// dropAbsent removes what was dropped, and sets to 0 the other features that a dataset lacks.
func (s *Site) dropAbsent() error {
	for _, file := range s.files {
		if s.Skip != nil {
			file.Keep(except(file.Width, s.Skip))
		}
		for at, u := range slices.Backward(file.uses) {
			if u.Name == categorical && !slices.Contains(s.Categorical, u.column) {
				file.Side, file.uses = slices.Delete(file.Side, at, at+1), slices.Delete(file.uses, at, at+1)
			}
		}
	}
	for _, p := range s.parts {
		if p.uses = p.file.uses; p.lacks != nil {
			p.lacks, p.absent = without(p.lacks, without(p.lacks, slices.Concat(s.Features, s.Categorical))), placesOf(p.lacks, s.Features)
			p.zero(p.rows, p.absent)
		}
	}
	return nil
}

// zero sets to 0 the missing values of some features in some rows.
func (p *part) zero(rows, features []int) {
	marked := setOf(features)
	for _, i := range rows {
		row := p.Row(i)
		for at, value := range row.Values {
			if math.IsNaN(value) && marked[row.Feature(at)] {
				row.Values[at] = 0
			}
		}
	}
}

// punctuation matches what programs change in a name: its separators, and the X that R puts before a digit.
var punctuation = regexp.MustCompile(`^X(\d)|[^\pL\pN]`)

// warnNearMisses tells of the columns that a file has in another form than the features that it lacks.
func (w *Notes) warnNearMisses(path string, lacks, extra []string) {
	if len(lacks) == 0 {
		return
	}
	bare := func(name string) string { return celltext.Fold(punctuation.ReplaceAllString(name, " $1")) }
	columns := map[string]string{}
	for _, name := range extra {
		columns[bare(name)] = name
	}
	if ours := where(lacks, func(name string) bool { return columns[bare(name)] != "" }); ours != nil {
		theirs := each(ours, func(name string) string { return columns[bare(name)] })
		w.warn("%s: its %s did not match the target's %s; where they are one feature, give them one name", path, quoteList(theirs), quoteList(ours))
	}
}
