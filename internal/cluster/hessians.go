package cluster

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Hessians are most of a sparse fit's bytes. Only the lower triangle travels, less the rows that rank 0 has already.

// packedModel is a problem.NewtonModel on its way to rank 0.
type packedModel struct {
	Model      problem.NewtonModel // without its Hessian's rows
	LossChange float64             // over the whole step

	// Triangle has the rows after the first Known as bits, which gob copies several times faster than it codes numbers.
	Known    int
	Triangle []byte
}

func pack(m problem.NewtonModel) packedModel {
	size := len(m.Hessian.Features)
	p := packedModel{Model: m, Known: size - len(m.Hessian.Rows)}
	p.Model.Hessian.Rows, p.Triangle = nil, make([]byte, 0, 4*(size*(size+1)-p.Known*(p.Known+1)))
	for a, row := range m.Hessian.Rows {
		for _, v := range row[:p.Known+a+1] {
			p.Triangle = binary.LittleEndian.AppendUint64(p.Triangle, math.Float64bits(v))
		}
	}
	if m.LossChange != nil {
		p.LossChange = m.LossChange(1)
	}
	return p
}

// unpack returns the model, given the Hessian that rank 0 has. A Hessian that came with all features is also returned as a matrix.
func (p packedModel) unpack(held problem.HeldHessian) (m problem.NewtonModel, whole blas64.General) {
	rest := p.Triangle
	m, size := p.Model, len(p.Model.Hessian.Features)
	if p.Known == 0 && size == len(m.Gradient) {
		whole = matrix.New(size, size)
	}
	if h := &m.Hessian; p.Known > 0 {
		h.Rows, h.Diagonal, h.Means = slices.Clip(held.Rows), slices.Concat(held.Diagonal, h.Diagonal), slices.Concat(held.Means, h.Means)
	}
	for a := p.Known; a < size; a++ {
		row := make([]float64, a+1)
		for b := range row {
			row[b], rest = math.Float64frombits(binary.LittleEndian.Uint64(rest)), rest[8:]
		}
		if whole.Rows > 0 {
			for b, v := range row {
				whole.Data[a*size+b], whole.Data[b*size+a] = v, v
			}
			row = matrix.Row(whole, a)
		}
		m.Hessian.Rows = append(m.Hessian.Rows, row)
	}
	return m, whole
}

func (h *hosted) Newton(at problem.NewtonPoint) packedModel { return pack(h.Source.Newton(at)) }
func (h *hosted) Moments() packedModel                      { return pack(h.Source.Moments()) }

func (r remote) Newton(at problem.NewtonPoint) problem.NewtonModel {
	held := at.Held
	at.Held = problem.HeldHessian{At: held.At, Features: held.Features}
	answer := call[packedModel](r, "Newton", at)
	m, _ := answer.unpack(held)
	m.LossChange = func(share float64) float64 {
		if share == 1 {
			return answer.LossChange
		}
		return call[packedModel](r, "Newton", problem.NewtonPoint{Fit: at.From.Toward(at.Fit, share), From: at.From}).LossChange
	}
	return m
}

// moments keeps a gaussian dataset's on rank 0, which can then multiply by its Hessian without asking.
type moments struct {
	once  sync.Once
	model problem.NewtonModel
	gram  atomic.Pointer[blas64.General]
}

func (r remote) Moments() problem.NewtonModel {
	r.moments.once.Do(func() {
		model, gram := call[packedModel](r, "Moments").unpack(problem.HeldHessian{})
		if r.moments.model = model; gram.Rows > 0 {
			r.moments.gram.Store(&gram)
		}
	})
	return r.moments.model
}

func (r remote) Expansion(at problem.Point) problem.Expansion {
	gram := r.moments.gram.Load()
	if gram == nil || at.Features != nil || !at.Hessian {
		return call[problem.Expansion](r, "Expansion", at)
	}
	at.Hessian = false
	e := r.Expansion(at)
	e.Hessian = *gram
	return e
}

func (r remote) HessianProducts(at problem.Point, vectors [][]float64) (products [][]float64) {
	gram := r.moments.gram.Load()
	if gram == nil || at.Features != nil {
		return call[[][]float64](r, "HessianProducts", at, vectors)
	}
	for _, vector := range vectors {
		product := make([]float64, len(vector))
		blas.Gemv(false, *gram, vector, product)
		products = append(products, product)
	}
	return products
}
