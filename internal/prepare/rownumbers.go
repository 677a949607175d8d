package prepare

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// What programs and people call a column of row numbers. A feature might have these names too;
// datafile itself drops the columns whose names can mean nothing else.
var (
	madeUpName = regexp.MustCompile(`^(level_0|index_[xy]|Unnamed[:._ ]+\d+.*|__.*index.*__|X?\.\.\.\d+)$`)
	indexName  = regexp.MustCompile(`^(X(\.\d+|\.[xy])?|.*[a-z]I[Dd]|(?i:_?(index|idx|id|obs|rn|row[ _.]?(id|n|no|nr|num|number|names?|index|idx)?)_?(\.\d+)?|.*[ _.]id))$`)

	// firstName counts only in a file's first column, whose header was empty.
	firstName = regexp.MustCompile(`^([VXC]1|Var1|_c0|(?i:(column|field)_?0*[01]|no\.?|nr\.?|_n_?|#))$`)

	timeName = regexp.MustCompile(`(?i)^[tx]$|time|trend|date|period|step|second|minute|hour|day|week|month|quarter|year|wave|visit|cycle|age|rank`)
)

// With fewer rows than these, whole numbers may be distinct, or consecutive, by chance.
const (
	fewestNamedRows   = 8
	fewestUnnamedRows = 20
)

// findRowNumbers returns the features that look like row numbers, by their names and their values. It tells of such a response.
func (s *Site) findRowNumbers(p *part) (found []string) {
	y := p.column(response)
	if len(y.Values) >= fewestUnnamedRows && y.Values[0] == 1 && p.rowsWhere(func(i int) bool { return y.Values[i] != float64(i+1) }) == nil {
		s.warn("%s: the response %q only counts the rows; if those are row numbers, the header has a name too many, as when a name has a space and no quotes",
			p.Path, y.Name)
	}
	if p.Sparse {
		return nil
	}
	for at, j := range except(len(p.columns)+len(p.absent), p.absent) {
		if v := p.Row(0).Values[j]; !isCount(v) && !math.IsNaN(v) {
			continue
		}
		name, column := s.Features[j], p.columns[at]
		madeUp, named := madeUpName.MatchString(name), indexName.MatchString(name) || column == 0 && firstName.MatchString(name)
		if !madeUp && !named && (column > 0 || timeName.MatchString(name)) {
			continue
		}
		n := p.numbering(j)
		if madeUp && n.rows > 0 ||
			named && n.rows >= fewestNamedRows && (!n.repeats || 10*n.rises >= 9*n.steps || n.stacked && name != "X") || // X may be a place on a grid
			n.rows >= fewestUnnamedRows && n.complete {
			found = append(found, name)
		}
	}
	return found
}

func isCount(v float64) bool { return v >= 0 && v == math.Trunc(v) }

// numbering describes a feature within the datasets of a file. It is zero unless all
// values are whole numbers from 0 on.
type numbering struct {
	rows         int
	steps, rises int  // from one row of a dataset to its next
	repeats      bool // some dataset has a value twice
	stacked      bool // the values are those of several tables' row numbers together
	complete     bool // the values count the rows from 0 or 1 in some order, in the file or in each dataset
}

func (p *part) numbering(j int) (n numbering) {
	groupAt, byGroup := p.groupAt(), map[string][]float64{}
	var all []float64
	for i := range p.Rows() {
		v, group := p.Row(i).Values[j], groupAt(i)
		if math.IsNaN(v) {
			continue
		}
		if !isCount(v) {
			return numbering{}
		}
		if before := byGroup[group]; before != nil {
			n.steps++
			if v > before[len(before)-1] {
				n.rises++
			}
		}
		all, byGroup[group] = append(all, v), append(byGroup[group], v)
	}
	n.rows, n.complete = len(all), n.steps > 0
	for _, values := range byGroup {
		distinct, counts := inspectCounts(values)
		n.repeats, n.complete = n.repeats || !distinct, n.complete && counts
	}
	if len(all) > 0 && !n.complete {
		n.stacked = isStacked(all)
		_, n.complete = inspectCounts(all)
	}
	return n
}

// isStacked reports whether whole numbers run from 0 or 1 over a long range, each no more often than the one before.
func isStacked(values []float64) bool {
	times := map[float64]int{}
	for _, v := range values {
		times[v]++
	}
	first := slices.Min(values)
	for v := range times {
		if v > first && times[v] > times[v-1] {
			return false
		}
	}
	return first <= 1 && len(times) >= fewestUnnamedRows
}

// inspectCounts sorts whole numbers, and reports whether they all differ, and whether they count from 0 or 1.
func inspectCounts(values []float64) (distinct, counts bool) {
	slices.Sort(values)
	first, last := values[0], values[len(values)-1]
	distinct = len(slices.Compact(values)) == len(values)
	return distinct, distinct && first <= 1 && last-first == float64(len(values)-1)
}

// warnRowNumbers tells of each such feature once.
func (w *Notes) warnRowNumbers(files []*Summary) {
	var told []string
	for _, file := range files {
		for _, name := range without(file.RowNumbers, told) {
			word := name
			if strings.ContainsAny(name, " #") { // which a shell would split, or take for a comment
				word = "'" + name + "'"
			}
			w.warn("%s: column %q looks like row numbers or ids, but is used as a feature; if it is none, leave it out[ with {ignore %s}]", file.Path, name, word)
		}
		told = append(told, file.RowNumbers...)
	}
}
