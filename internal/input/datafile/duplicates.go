package datafile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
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

// mergedBody has one column for all those of a name.
type mergedBody struct {
	body
	rule   Duplicates
	copies [][]int // the inner body's columns, for each of those
}

// mergeDuplicates applies Options.Duplicates to the columns. It leaves those that have a role, since a rule for features does not settle which is meant.
func (f *File) mergeDuplicates() {
	rule := f.options.Duplicates
	if rule == "" || f.Positional || repeats(f.Columns) == nil {
		return
	}
	roles := newSpellings(slices.Concat(f.options.Roles, f.options.Ignore))
	if rule == DuplicatesNumber {
		numbered := numberRepeats(f.Columns)
		for column, name := range f.Columns {
			if numbered[column] != name && roles.has(name) {
				numbered[column] = name
			}
		}
		f.Columns = numbered
		return
	}
	b, place := &mergedBody{body: f.body, rule: rule}, map[string]int{}
	var firsts []int
	for column, name := range f.Columns {
		if at, seen := place[name]; !seen || roles.has(name) {
			place[name], firsts, b.copies = len(firsts), append(firsts, column), append(b.copies, []int{column})
		} else if rule != DuplicatesFirst {
			b.copies[at] = append(b.copies[at], column)
		}
	}
	f.keepColumns(firsts)
	f.body = b
}

func (b *mergedBody) read(ctx context.Context, selection Selection) (*Table, error) {
	inner := selection.through(func(column int) int { return b.copies[column][0] })
	inner.Features = nil
	for _, column := range selection.Features {
		inner.Features = append(inner.Features, b.copies[column]...)
	}
	t, err := b.body.read(ctx, inner)
	if err != nil {
		return nil, err
	}
	if t.Sparse {
		return nil, errors.New("the features of a sparse matrix cannot be merged; keep all with --duplicate-features number")
	}
	if t.shared {
		t.values = slices.Clone(t.values)
	}
	from, to := 0, 0 // a value is never written ahead of those that have been read
	for range t.Rows() {
		for _, column := range selection.Features {
			copies := len(b.copies[column])
			merged := t.values[from]
			for _, value := range t.values[from+1 : from+copies] {
				merged += value
			}
			if b.rule == DuplicatesMean {
				merged /= float64(copies)
			}
			t.values[to], from, to = merged, from+copies, to+1
		}
	}
	t.values, t.Width = t.values[:to], len(selection.Features)
	return t, nil
}

// DuplicatesAdvice says what to do about a feature's name that several of the columns have.
func DuplicatesAdvice(columns []string) string {
	advice := "choose what to do with --duplicate-features mean, sum, first or number"
	if repeated := repeats(columns); len(repeated) > 1 {
		return fmt.Sprintf("the names that repeat are %s; %s", QuoteList(repeated), advice)
	}
	return advice
}
