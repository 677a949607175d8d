// Gen writes the assembly of package avx2. Run it through go generate.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rows is the number of matrix rows that DotRows and AxpyRows take in one pass.
const rows = 4

func main() {
	dot()
	axpy()
	axpyMul()
	moments()
	dotRows()
	axpyRows()
	dotShorts()
	axpyShorts()
	exp()
	build.Generate()
}

func dot() {
	begin("Dot", "func(x, y []float64) float64", "returns Σ xᵢyᵢ.")
	x, y := base("x"), base("y")
	products := newSum(4)
	sweep(length("x"), len(products), func(c chunk) {
		products.addProduct(c, c.load(x), c.load(y))
	})
	end(products.total())
}

func axpy() {
	begin("Axpy", "func(alpha float64, x, y []float64)", "adds alpha·x to y.")
	alpha, x, y := broadcast("alpha"), base("x"), base("y")
	sweep(length("x"), 4, func(c chunk) {
		v := c.load(y)
		build.VFMADD231PD(c.load(x), alpha, v)
		c.store(v, y)
	})
	end()
}

func axpyMul() {
	begin("AxpyMul", "func(alpha float64, w, x, y []float64)", "adds alpha·wᵢxᵢ to each yᵢ.")
	alpha, w, x, y := broadcast("alpha"), base("w"), base("x"), base("y")
	sweep(length("x"), 4, func(c chunk) {
		v := c.load(w)
		build.VMULPD(c.load(x), v, v)
		build.VFMADD213PD(c.load(y), alpha, v)
		c.store(v, y)
	})
	end()
}

func moments() {
	begin("Moments", "func(w, x []float64) (wx, wxx float64)", "returns Σ wᵢxᵢ and Σ wᵢxᵢ².")
	w, x := base("w"), base("x")
	first, second := newSum(4), newSum(4)
	sweep(length("x"), len(first), func(c chunk) {
		wv, xv := c.load(w), c.load(x)
		first.addProduct(c, wv, xv)
		build.VMULPD(xv, wv, wv)
		second.addProduct(c, wv, xv)
	})
	end(first.total(), second.total())
}

func dotRows() {
	begin("DotRows", "func(a []float64, stride int, x []float64, y *[4]float64)",
		"sets y to A·x, where A is the first four rows of a.")
	a, x := rowBases(floatSize), base("x")
	var sums [rows]sum
	for i := range sums {
		sums[i] = newSum(2)
	}
	sweep(length("x"), len(sums[0]), func(c chunk) {
		v := c.load(x)
		for i, s := range sums {
			s.addProduct(c, c.load(a[i]), v)
		}
	})
	y := build.Load(build.Param("y"), build.GP64())
	for i, s := range sums {
		build.VMOVSD(s.total(), operand.Mem{Base: y, Disp: i * floatSize})
	}
	end()
}

func axpyRows() {
	begin("AxpyRows", "func(a []float64, stride int, x *[4]float64, y []float64)",
		"adds Aᵀ·x to y, where A is the first four rows of a.")
	a, y := rowBases(floatSize), base("y")
	x := build.Load(build.Param("x"), build.GP64())
	var factors [rows]reg.VecVirtual
	for i := range factors {
		factors[i] = build.YMM()
		build.VBROADCASTSD(operand.Mem{Base: x, Disp: i * floatSize}, factors[i])
	}
	sweep(length("y"), 2, func(c chunk) {
		v := c.load(y)
		for i, factor := range factors {
			build.VFMADD231PD(c.load(a[i]), factor, v)
		}
		c.store(v, y)
	})
	end()
}
