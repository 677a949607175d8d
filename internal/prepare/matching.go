package prepare

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
)

// A dataset lacks a feature if its file has no such column, or if none of its rows has a value there.
// This file settles what the headers show, so that a column that is dropped is never read. lacking.go does the rest.

// Matching says how datasets with different features were joined. A categorical column counts as one feature.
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

var errMatchMatrix = errors.New("--match-features does not go with features that are a matrix: every dataset needs all of its entries")

// matches reports whether the datasets' features may differ.
func (s Spec) matches() bool { return s.MatchFeatures == MatchShared || s.MatchFeatures == MatchTarget }

// matching returns the record of the matching, which it starts if need be.
func (s *Datasets) matching() *Matching {
	if s.Preprocessing.Matching == nil {
		s.Preprocessing.Matching = &Matching{Rule: s.spec.MatchFeatures, Lacks: map[string][]string{}}
	}
	return s.Preprocessing.Matching
}

func (m *Matching) noteLacks(source string, features []string) {
	if len(features) > 0 {
		m.Lacks[source] = append(m.Lacks[source], features...)
	}
}

// matchHeaders returns those of the features and of the spec's categorical columns that are to be read.
// The features are the target's, unless some file does not name its own.
func (s *Datasets) matchHeaders(files []*datafile.File, names []string, spec Spec, features []string) (kept, categorical []string, err error) {
	if err := checkSomewhere(files, categoricalFlag, spec.Categorical); err != nil {
		return nil, nil, err
	}
	m, sought := s.matching(), soughtNames(spec.roles(), spec.Ignore, features)
	all, lacks := slices.Concat(features, spec.Categorical), make([][]string, len(files))
	for k, file := range files {
		c, err := newChooser(file, spec.rolesOf(k > 0), sought)
		if err != nil {
			return nil, nil, err
		}
		if file.Positional {
			_, lacks[k] = c.sift(spec.Categorical)
			continue
		}
		_, lacks[k] = c.sift(all)
		extra := c.unclaimed(slices.Concat(features, spec.Ignore))
		s.warnNearMisses(file.Path, lacks[k], extra)
		m.Extra = slices.Concat(m.Extra, without(extra, m.Extra))
	}
	if slices.ContainsFunc(files, func(f *datafile.File) bool { return f.Positional }) { // which are read whole
		return features, spec.Categorical, nil
	}

	m.Extra = append(m.Extra, lacks[0]...)
	own := without(all, lacks[0])
	if all = own; len(own) == 0 {
		return nil, nil, &datafile.Error{Path: files[0].Path, Err: errNoFeatures}
	}
	for k := 1; k < len(files) && spec.MatchFeatures == MatchShared; k++ {
		m.noteLacks(names[k], without(lacks[k], lacks[0]))
		if all = without(all, lacks[k]); len(all) == 0 {
			return nil, nil, &datafile.Error{Path: files[k].Path, Err: errNoneShared}
		}
	}
	m.Dropped = without(own, all)
	unused := slices.Concat(m.Dropped, lacks[0])
	return without(features, unused), without(spec.Categorical, unused), nil
}

var errNoneShared = errors.New("it has none of the features that the datasets before it share; check its columns' names, or use --match-features target")

// without returns the items that are not among the others.
func without[T comparable](items, others []T) (kept []T) {
	unwanted := make(map[T]bool, len(others))
	for _, other := range others {
		unwanted[other] = true
	}
	for _, item := range items {
		if !unwanted[item] {
			kept = append(kept, item)
		}
	}
	return kept
}

// except returns the numbers from 0 to n−1 but those given, which are in rising order.
func except(n int, given []int) []int {
	rest := make([]int, 0, max(0, n-len(given)))
	for j := range n {
		if len(given) > 0 && given[0] == j {
			given = given[1:]
		} else {
			rest = append(rest, j)
		}
	}
	return rest
}

// punctuation matches what programs change in a name: its separators, and the X that R puts before a digit.
var punctuation = regexp.MustCompile(`^X(\d)|[^\pL\pN]`)

// warnNearMisses tells of the columns that a file has in another form than the features that it lacks.
func (w *Notes) warnNearMisses(path string, lacks, extra []string) {
	if len(lacks) == 0 {
		return
	}
	bare := func(name string) string { return datafile.Fold(punctuation.ReplaceAllString(name, " $1")) }
	columns := map[string]string{}
	for _, name := range extra {
		columns[bare(name)] = name
	}
	var theirs, ours []string
	for _, name := range lacks {
		if column, found := columns[bare(name)]; found {
			theirs, ours = append(theirs, column), append(ours, name)
		}
	}
	if theirs != nil {
		w.warn("%s: its %s did not match the target's %s; where they are one feature, give them one name", path, quoteList(theirs), quoteList(ours))
	}
}

// check returns an error if the record cannot be that of a fit with so many features, besides indicators.
func (m *Matching) check(features int) error {
	if m == nil {
		return nil
	}
	if m.Rule != MatchShared && m.Rule != MatchTarget {
		return fmt.Errorf("its matching's rule is %.40q, and not shared or target", m.Rule)
	}
	for at, j := range m.Skipped {
		if j < 0 || j >= features+len(m.Skipped) || at > 0 && j <= m.Skipped[at-1] {
			return errors.New("its matching's skipped features are not places in rising order")
		}
	}
	return nil
}

// skipped returns Skipped, and nil if there was no matching.
func (m *Matching) skipped() []int {
	if m == nil {
		return nil
	}
	return m.Skipped
}
