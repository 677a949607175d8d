package transpose

import (
	"context"
	"errors"
	"regexp"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/join"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// annotationName matches the columns of expression tables that describe a feature, although they may hold numbers.
var annotationName = regexp.MustCompile(`(?i)^(entrez[ _.]?(gene)?[ _.]?(id)?|gene[ _.]?(id|length)|chr|chrom|chromosome|start|end|strand|length|gweight)$`)

// findSampleColumns returns the column that names the features, or −1, and those that are samples. The others
// are in Options.Ignore, or are at either end of the table and describe the features.
func findSampleColumns(ctx context.Context, f *tabular.File, known *join.Samples) (names int, samples []int, err error) {
	if f.Headless {
		return 0, nil, errors.New(tabular.NoHeader + "add a first line that names the samples, such as gene,s1,s2")
	}
	ignored := celltext.NewSpellings(f.Options.Ignore)
	for column, name := range f.Columns {
		switch {
		case ignored.Has(name):
			f.NotSamples = append(f.NotSamples, name)
		case name == tabular.RowNames || slices.Contains(f.Index, name):
			samples = slices.Insert(samples, 0, column)
		default:
			samples = append(samples, column)
		}
	}
	if len(samples) == 0 {
		return 0, nil, errNoSamples
	}
	isText := func(column int) bool { return celltext.AreWords(f.Peek(ctx, column)) }
	if len(samples) > 1 && f.Columns[samples[0]] == tabular.RowNames && celltext.IsCounting(f.Peek(ctx, samples[0])) && isText(samples[1]) {
		samples = samples[1:]
	}
	names = -1
	if isText(samples[0]) || !isSample(tabular.Pick(f.Columns, samples), known) {
		names, samples = samples[0], samples[1:]
	}

	describes := describer(ctx, f, known, samples)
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
	f.PassedOver = slices.Concat(f.NotSamples, tabular.Pick(f.Columns, samples[:first]), tabular.Pick(f.Columns, samples[end:]))
	if first == end {
		return 0, nil, errNoSamples
	}
	return names, samples[first:end], nil
}

var errNoSamples = setting.Error("with {transpose} it has no samples: the features' names come first, and then a column for each sample")

var digits = regexp.MustCompile(`\d`)

// isSample reports whether the first of the columns, which holds numbers, is a sample rather than the features' names: it is
// in the table of samples, or is named as the next but for its digits.
func isSample(names []string, known *join.Samples) bool {
	return known.Mentions(names[0]) || len(names) > 1 && digits.ReplaceAllString(names[0], "") == digits.ReplaceAllString(names[1], "")
}

// describer returns a test of whether one of the columns describes the features: by its name, or since it has no
// number, and has text in a row of numbers.
func describer(ctx context.Context, f *tabular.File, known *join.Samples, samples []int) func(column int) bool {
	var hasNumber []bool // by row, in columns that are likely to be samples
	for _, at := range []int{len(samples) / 2, len(samples) - 2, len(samples) - 1} {
		if at < 0 || at >= len(samples) {
			continue
		}
		for i, cell := range f.Peek(ctx, samples[at]) {
			if i == len(hasNumber) {
				hasNumber = append(hasNumber, false)
			}
			hasNumber[i] = hasNumber[i] || celltext.IsEitherNumber([]byte(cell))
		}
	}
	return func(column int) bool {
		name, cells, amongNumbers := f.Columns[column], f.Peek(ctx, column), false
		for i, cell := range cells[:min(len(cells), len(hasNumber))] {
			amongNumbers = amongNumbers || hasNumber[i] && celltext.AreWords([]string{cell})
		}
		return !known.Mentions(name) && (annotationName.MatchString(name) || slices.Contains(f.Index, name) || amongNumbers && celltext.AreWords(cells))
	}
}
