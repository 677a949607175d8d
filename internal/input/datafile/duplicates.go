package datafile

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Duplicates is a rule for features that share a name. The empty value leaves them as they are.
type Duplicates string

// The rules. A mean or a sum is missing if any of its terms is.
const (
	DuplicatesMean   Duplicates = "mean"
	DuplicatesSum    Duplicates = "sum"
	DuplicatesFirst  Duplicates = "first"
	DuplicatesNumber Duplicates = "number" // keeps all, named as by R's make.unique: A, A.1, A.2
)

// DuplicateRules lists the rules.
func DuplicateRules() []Duplicates {
	return []Duplicates{DuplicatesMean, DuplicatesSum, DuplicatesFirst, DuplicatesNumber}
}

// numberRepeats adds to each later use of a name the lowest number that makes it distinct.
func numberRepeats(names []string) []string {
	taken, last := make(map[string]bool, len(names)), map[string]int{}
	for _, name := range names {
		taken[name] = true
	}
	numbered := slices.Clone(names)
	for at, name := range names {
		n, seen := last[name]
		for seen && taken[numbered[at]] {
			n++
			numbered[at] = name + "." + strconv.Itoa(n)
		}
		taken[numbered[at]], last[name] = true, n
	}
	return numbered
}

// merger has one column for all those of a name.
type merger struct {
	inner  func(context.Context, tabular.Selection) (*tabular.Table, error)
	rule   Duplicates
	copies [][]int // the inner body's columns, for each of those
}

// merge applies the rule to a file's columns. It leaves those that have a role, since a rule for features does not settle which is meant.
func (rule Duplicates) merge(f *tabular.File) {
	if rule == "" || f.Positional || celltext.Repeats(f.Columns) == nil {
		return
	}
	roles := celltext.NewSpellings(slices.Concat(f.Options.Roles, f.Options.Ignore))
	if rule == DuplicatesNumber {
		numbered := numberRepeats(f.Columns)
		for column, name := range f.Columns {
			if numbered[column] != name && roles.Has(name) {
				numbered[column] = name
			}
		}
		f.Columns = numbered
		return
	}
	b, place := &merger{inner: f.ReadRows, rule: rule}, map[string]int{}
	var firsts []int
	for column, name := range f.Columns {
		if at, seen := place[name]; !seen || roles.Has(name) {
			place[name], firsts, b.copies = len(firsts), append(firsts, column), append(b.copies, []int{column})
		} else if rule != DuplicatesFirst {
			b.copies[at] = append(b.copies[at], column)
		}
	}
	f.KeepColumns(firsts)
	f.ReadRows = b.read
}

func (b *merger) read(ctx context.Context, selection tabular.Selection) (*tabular.Table, error) {
	inner := selection.Through(func(column int) int { return b.copies[column][0] })
	inner.Features = nil
	for _, column := range selection.Features {
		inner.Features = append(inner.Features, b.copies[column]...)
	}
	t, err := b.inner(ctx, inner)
	if err != nil {
		return nil, err
	}
	if t.Sparse {
		return nil, setting.Error("the features of a sparse matrix cannot be merged; keep all with {duplicate-features number}")
	}
	if t.Shared {
		t.Values = slices.Clone(t.Values)
	}
	from, to := 0, 0 // a value is never written ahead of those that have been read
	for range t.Rows() {
		for _, column := range selection.Features {
			copies := len(b.copies[column])
			merged := t.Values[from]
			for _, value := range t.Values[from+1 : from+copies] {
				merged += value
			}
			if b.rule == DuplicatesMean {
				merged /= float64(copies)
			}
			t.Values[to], from, to = merged, from+copies, to+1
		}
	}
	t.Values, t.Width = t.Values[:to], len(selection.Features)
	return t, nil
}

// DuplicatesAdvice says what to do about a feature's name that several of the columns have.
func DuplicatesAdvice(columns []string) string {
	advice := setting.Sprintf("choose what to do with {duplicate-features mean, sum, first or number}")
	if repeated := celltext.Repeats(columns); len(repeated) > 1 {
		return fmt.Sprintf("the names that repeat are %s; %s", tabular.QuoteList(repeated), advice)
	}
	return advice
}
