package cluster

import (
	"encoding/binary"
	"math"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Hessians are most of a sparse fit's bytes. They travel as lower triangles, and a gaussian one is kept on rank 0.

// packed holds numbers as their bits, which gob copies several times faster than it codes them.
type packed []byte

func (p packed) append(values []float64) packed {
	for _, v := range values {
		p = binary.LittleEndian.AppendUint64(p, math.Float64bits(v))
	}
	return p
}

// read fills dst, and returns the rest.
func (p packed) read(dst []float64) packed {
	for i := range dst {
		dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(p[8*i:]))
	}
	return p[8*len(dst):]
}

// newTriangle has room for a lower triangle's rows from the given one on.
func newTriangle(from, rows int) packed { return make(packed, 0, 4*(rows*(rows+1)-from*(from+1))) }

type packedGram struct {
	Mean     []float64
	Triangle packed
}

func (h *hosted) Gram() packedGram {
	gram := h.Source.Gram()
	triangle := newTriangle(0, gram.Rows)
	for j := range gram.Rows {
		triangle = triangle.append(matrix.Row(gram.General, j)[:j+1])
	}
	return packedGram{gram.Mean, triangle}
}

func (r remote) Gram() problem.Hessian {
	answer, err := try[packedGram](r, "Gram")
	if err != nil {
		return problem.Hessian{}
	}
	p := len(answer.Mean)
	gram := problem.Hessian{General: matrix.New(p, p), Mean: answer.Mean}
	for j := range p {
		row := matrix.Row(gram.General, j)[:j+1]
		answer.Triangle = answer.Triangle.read(row)
		for i, v := range row {
			gram.Data[i*p+j] = v
		}
	}
	if r.gram != nil {
		r.gram.Store(&gram)
	}
	return gram
}

// heldGram returns the Gram matrix if it is here, and is the Hessian that the point asks for.
func (r remote) heldGram(at problem.Point) *problem.Hessian {
	if r.gram == nil || at.Features != nil {
		return nil
	}
	return r.gram.Load()
}

func (r remote) Expansion(at problem.Point) problem.Expansion {
	gram := r.heldGram(at)
	if gram == nil || !at.Hessian {
		return call[problem.Expansion](r, "Expansion", at)
	}
	at.Hessian = false
	e := r.Expansion(at)
	e.Hessian = gram.General
	return e
}

func (r remote) HessianProducts(at problem.Point, vectors [][]float64) (products [][]float64) {
	gram := r.heldGram(at)
	if gram == nil {
		return call[[][]float64](r, "HessianProducts", at, vectors)
	}
	for _, vector := range vectors {
		product := make([]float64, len(vector))
		blas.Gemv(false, gram.General, vector, product)
		products = append(products, product)
	}
	return products
}

type packedModel struct {
	Model    problem.NewtonModel // whose columns lack their Hessians
	Triangle packed
}

func (h *hosted) Newton(at problem.NewtonPoint) packedModel {
	model := h.Source.Newton(at)
	triangle := newTriangle(at.Known, at.Known+len(model.Columns))
	for a, column := range model.Columns {
		triangle, model.Columns[a].Hessian = triangle.append(column.Hessian), nil
	}
	return packedModel{model, triangle}
}

func (r remote) Newton(at problem.NewtonPoint) problem.NewtonModel {
	answer := call[packedModel](r, "Newton", at)
	entries := make([]float64, len(answer.Triangle)/8)
	answer.Triangle.read(entries)
	for a := range answer.Model.Columns {
		answer.Model.Columns[a].Hessian, entries = entries[:at.Known+a+1], entries[at.Known+a+1:]
	}
	return answer.Model
}
