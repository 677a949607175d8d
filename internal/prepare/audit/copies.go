package audit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kindred/kindred/core"
)

// Rows are compared by random projections: of the even features, of the odd ones, and of the odd ones with
// the response. Two rows are twins if the first and the last fall in the same or neighbouring cells of a grid.

// cellWidths are in standard deviations of the projections. The coarse grid finds copies that were rounded
// to a few digits, and the fine one tells a few exact copies from chance.
var cellWidths = [...]float64{1e-3, 1e-6}

// Fingerprints lets a source find the target's rows among its own.
type Fingerprints struct {
	Features [2][]float64 // the projections' coefficients
	Response float64

	// Grids has the target's rows, for each of cellWidths.
	Grids [len(cellWidths)]Grid
}

// Grid counts rows by hashes of their cells.
type Grid struct {
	Cells    map[uint64]int
	Parts    map[uint64]bool // of their halves, and of their features without the response
	Repeated float64         // the share of the rows that have a twin among the others
}

type cell struct{ even, odd, oddAndResponse int64 }

// neighbours lists the cell itself first.
var neighbours = [][2]int64{{0, 0}, {0, 1}, {0, -1}, {1, 0}, {1, 1}, {1, -1}, {-1, 0}, {-1, 1}, {-1, -1}}

// hash drops bits, so that it cannot be inverted.
func hash(a, b int64) uint64 {
	x := uint64(a)*0x9e3779b97f4a7c15 + uint64(b)*0xc2b2ae3d27d4eb4f
	x = (x ^ x>>31) * 0xbf58476d1ce4e5b9
	return (x ^ x>>29) >> 16
}

func (c cell) key(step [2]int64) uint64 { return hash(c.even+step[0], c.oddAndResponse+step[1]) }
func (c cell) firstHalf() uint64        { return hash(c.even, math.MinInt64) }
func (c cell) secondHalf() uint64       { return hash(math.MinInt64, c.oddAndResponse) }
func (c cell) features() uint64         { return hash(c.even, c.odd) }

// Fingerprints returns those of all of the target's rows. Rows of weight 0 may be held out for a test.
// Unless absent is nil, it marks the features that a source lacks, which are then not compared.
func (d *Dataset) Fingerprints(absent []bool) *Fingerprints {
	var compared []int
	for j := range d.Features {
		if absent == nil || !absent[j] {
			compared = append(compared, j)
		}
	}
	f, rng := new(Fingerprints), rand.New(rand.NewPCG(1, 1))
	terms := float64(len(slices.DeleteFunc(slices.Clone(compared), func(j int) bool { return d.Summary.Variance[j] == 0 }))/2 + 1)
	coefficient := func(variance float64) float64 {
		if variance == 0 {
			return 0
		}
		return math.Copysign(0.5+rng.Float64(), rng.Float64()-0.5) / math.Sqrt(variance*terms)
	}
	f.Features = [2][]float64{make([]float64, len(d.Features)), make([]float64, len(d.Features))}
	for at, j := range compared {
		f.Features[at%2][j] = coefficient(d.Summary.Variance[j])
	}
	f.Response = coefficient(stat.PopVariance(d.Y, d.Weight))
	projections := f.project(d)
	for g, width := range cellWidths {
		f.Grids[g] = newGrid(cellsOf(projections, width))
	}
	return f
}

func (f *Fingerprints) project(d *Dataset) [][]float64 {
	projections := d.X.Products(f.Features[:]...)
	return append(projections, floats.AddScaledTo(make([]float64, len(d.Y)), projections[1], f.Response, d.Y))
}

func cellsOf(projections [][]float64, width float64) []cell {
	cells := make([]cell, len(projections[0]))
	for i := range cells {
		place := func(of int) int64 { return int64(min(max(math.Floor(projections[of][i]/width+0.5), -0x1p62), 0x1p62)) }
		cells[i] = cell{place(0), place(1), place(2)}
	}
	return cells
}

func newGrid(cells []cell) Grid {
	g := Grid{Cells: make(map[uint64]int, len(cells)), Parts: make(map[uint64]bool, 3*len(cells))}
	for _, c := range cells {
		g.Cells[c.key(neighbours[0])]++
		g.Parts[c.firstHalf()], g.Parts[c.secondHalf()], g.Parts[c.features()] = true, true, true
	}
	for _, c := range cells {
		twins := -1
		for _, step := range neighbours {
			twins += g.Cells[c.key(step)]
		}
		g.Repeated += float64(min(twins, 1)) / float64(len(cells))
	}
	return g
}

// twin returns the key of a cell with a twin of c.
func (g Grid) twin(c cell) (key uint64, found bool) {
	for _, step := range neighbours {
		if key = c.key(step); g.Cells[key] > 0 {
			return key, true
		}
	}
	return 0, false
}

// CheckCopies leaves out a source's copies of the target's rows. Held-out rows would otherwise be
// fitted after all, and tuning would overfit.
func (d *Dataset) CheckCopies(f *Fingerprints) {
	projections := f.project(d)
	for g, width := range cellWidths {
		m := f.Grids[g].match(cellsOf(projections, width), d.Weight)
		if len(m.taken) < 2 {
			return
		}
		if rows := m.copies(d, width); rows != nil {
			d.leaveOut(rows)
			d.report(copies, core.DataError{Row: rows[0] + 1, Err: fmt.Errorf(
				"the first of %d copies of the target's rows, which would make the held-out loss too low: they were %s; remove them from the source",
				len(rows), d.outcome("left out", "kept"))})
			return
		}
	}
}

// matching is how a source's rows compare with the target's.
type matching struct {
	target Grid
	source []cell
	others []cell // of the rows that have weight and no twin

	twins, first []int           // rows with a twin in the target, and only as many of each as that has
	taken        map[uint64]int  // how many twins each of the target's cells has
	nearMisses   int             // other rows that have a half in common with one of the target's
	respondsAs   map[uint64]bool // for features that both have, whether some response is the same too
}

func (g Grid) match(cells []cell, weight []float64) matching {
	m := matching{target: g, source: cells, taken: map[uint64]int{}, respondsAs: map[uint64]bool{}}
	for i, c := range cells {
		if weight[i] == 0 {
			continue
		}
		key, found := g.twin(c)
		if g.Parts[c.features()] {
			m.respondsAs[c.features()] = m.respondsAs[c.features()] || found
		}
		if found {
			if m.twins, m.taken[key] = append(m.twins, i), m.taken[key]+1; m.taken[key] <= g.Cells[key] {
				m.first = append(m.first, i)
			}
		} else if m.others = append(m.others, c); g.Parts[c.firstHalf()] || g.Parts[c.secondHalf()] {
			m.nearMisses++
		}
	}
	return m
}

// copies returns the twins, unless chance explains them.
func (m matching) copies(d *Dataset, width float64) []int {
	const rare, significance = 0.05, 1e-6
	var otherResponses, targetRows float64
	for _, same := range m.respondsAs {
		if !same {
			otherResponses++
		}
	}
	if otherResponses > rare*float64(len(m.taken)) { // the datasets share a design, and measure their own responses
		return nil
	}
	for _, n := range m.target.Cells {
		targetRows += float64(n)
	}
	sourceRows := float64(len(m.source))
	// Chance would match halves of rows more often than wholes, and repeat rows within a dataset. Where it does neither,
	// a few twins suffice, if they are too many for the chance that two individuals agree. That is the larger of the
	// rate within the datasets, and what the twins' own values and the grid's cells give, which can be too low to be seen.
	if len(m.taken) > m.nearMisses && m.target.Repeated < 2*rare && len(m.twins) <= 3*len(m.taken) {
		tooMany := func(chance float64) bool {
			return distuv.Poisson{Lambda: chance * targetRows * sourceRows}.Survival(float64(len(m.taken)-1)) < significance
		}
		within := (m.target.Repeated*targetRows + newGrid(m.others).Repeated*float64(len(m.others))) / (targetRows*targetRows + sourceRows*sourceRows)
		if tooMany(max(within, width*width)) && tooMany(d.chanceOfTwin(m.first)) {
			return m.twins
		}
	}
	// Otherwise a row's chance of a twin follows from how often rows have one within each dataset (Good 1953).
	significant := func(repeated float64) bool {
		chance := max(repeated+2/sourceRows, 1-math.Pow(max(0, 1-m.target.Repeated), max(1, sourceRows/targetRows)))
		return chance < 1 && (distuv.Binomial{N: targetRows, P: chance}).Survival(float64(len(m.first)-1)) < significance
	}
	if significant(0) && significant(newGrid(m.source).Repeated) { // the first is a cheap bound on the second
		return m.first
	}
	return nil
}
