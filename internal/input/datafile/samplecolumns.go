package datafile

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// annotationName matches the columns of expression tables that describe a feature, although they may hold numbers.
var annotationName = regexp.MustCompile(`(?i)^(entrez[ _.]?(gene)?[ _.]?(id)?|gene[ _.]?(id|length)|chr|chrom|chromosome|start|end|strand|length|gweight)$`)

// findSampleColumns returns the column that names the features, or −1, and those that are samples. The others
// are in Options.Ignore, or are at either end of the table and describe the features.
func (f *File) findSampleColumns(ctx context.Context) (names int, samples []int, err error) {
	if text, isText := f.body.(*csvBody); isText && text.lacksHeader() {
		return 0, nil, errors.New(noHeader + "add a first line that names the samples, such as gene,s1,s2")
	}
	ignored := newSpellings(f.options.Ignore)
	for column, name := range f.Columns {
		switch {
		case ignored.has(name):
			f.NotSamples = append(f.NotSamples, name)
		case name == RowNames || slices.Contains(f.Index, name):
			samples = slices.Insert(samples, 0, column)
		default:
			samples = append(samples, column)
		}
	}
	if len(samples) == 0 {
		return 0, nil, errNoSamples
	}
	isText := func(column int) bool { return areWords(f.peek(ctx, column)) }
	if len(samples) > 1 && f.Columns[samples[0]] == RowNames && isCounting(f.peek(ctx, samples[0])) && isText(samples[1]) {
		samples = samples[1:]
	}
	names = -1
	if isText(samples[0]) || !f.isSample(samples) {
		names, samples = samples[0], samples[1:]
	}

	describes := f.describer(ctx, samples)
	first, end := 0, len(samples)
	for first < end && describes(samples[first]) {
		first++
	}
	for first < end && describes(samples[end-1]) {
		end--
	}
	if at := slices.IndexFunc(samples[end:], isText); names < 0 && at >= 0 {
		names = samples[end+at]
	}
	f.PassedOver = slices.Concat(f.NotSamples, pick(f.Columns, samples[:first]), pick(f.Columns, samples[end:]))
	if first == end {
		return 0, nil, errNoSamples
	}
	return names, samples[first:end], nil
}

var errNoSamples = errors.New("with --transpose it has no samples: the features' names come first, and then a column for each sample")

// isSample reports whether the first of the columns, which holds numbers, is a sample rather than the features' names: it is
// in the table of samples, or is named as the next but for its digits.
func (f *File) isSample(columns []int) bool {
	stem := func(column int) string {
		return strings.Map(func(r rune) rune {
			if '0' <= r && r <= '9' {
				return -1
			}
			return r
		}, f.Columns[column])
	}
	return f.options.Samples.mentions(f.Columns[columns[0]]) || len(columns) > 1 && stem(columns[0]) == stem(columns[1])
}

// describer returns a test of whether one of the columns describes the features: by its name, or since it has no
// number, and has text in a row of numbers.
func (f *File) describer(ctx context.Context, samples []int) func(column int) bool {
	var hasNumber []bool // by row, in columns that are likely to be samples
	for _, at := range []int{len(samples) / 2, len(samples) - 2, len(samples) - 1} {
		if at < 0 || at >= len(samples) {
			continue
		}
		for i, cell := range f.peek(ctx, samples[at]) {
			if i == len(hasNumber) {
				hasNumber = append(hasNumber, false)
			}
			hasNumber[i] = hasNumber[i] || isEitherNumber([]byte(cell))
		}
	}
	return func(column int) bool {
		name, cells, amongNumbers := f.Columns[column], f.peek(ctx, column), false
		for i, cell := range cells[:min(len(cells), len(hasNumber))] {
			amongNumbers = amongNumbers || hasNumber[i] && areWords([]string{cell})
		}
		return !f.options.Samples.mentions(name) && (annotationName.MatchString(name) || slices.Contains(f.Index, name) || amongNumbers && areWords(cells))
	}
}
