package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels in this file multiply four rows of int16s by float32s, sixteen columns at a time.
const (
	shortSize, singleSize = 2, 4 // bytes
	singleLanes           = 8
	shortSlots            = 2 // registers that an iteration takes from each row
)

// sweepShorts emits a loop over the float32s of the named argument, whose length is a positive multiple of 16. The body
// gets their address, and the entries of the argument a in the same columns.
func sweepShorts(name string, body func(slot int, singles operand.Mem, entries [rows]reg.VecVirtual)) {
	a, singles, n, index := rowBases(shortSize), base(name), length(name), build.GP64()
	build.XORQ(index, index)
	build.Label("loop")
	for slot := range shortSlots {
		var entries [rows]reg.VecVirtual
		for i := range entries {
			entries[i] = build.YMM()
			build.VPMOVSXWD(operand.Mem{Base: a[i], Index: index, Scale: shortSize, Disp: slot * singleLanes * shortSize}, entries[i])
			build.VCVTDQ2PS(entries[i], entries[i])
		}
		body(slot, operand.Mem{Base: singles, Index: index, Scale: singleSize, Disp: slot * singleLanes * singleSize}, entries)
	}
	build.ADDQ(operand.U8(shortSlots*singleLanes), index)
	build.CMPQ(index, n)
	build.JL(operand.LabelRef("loop"))
}

func dotShorts() {
	begin("DotShorts", "func(a []int16, stride int, x []float32, y *[4][8]float32)",
		"sets the entries of y[i] to parts of row i of A·x, where A is the first four rows of a. len(x) is a positive multiple of 16.")
	var sums [rows]sum
	for i := range sums {
		sums[i] = newSum(shortSlots)
	}
	sweepShorts("x", func(slot int, x operand.Mem, entries [rows]reg.VecVirtual) {
		for i, s := range sums {
			build.VFMADD231PS(x, entries[i], s[slot])
		}
	})
	y := build.Load(build.Param("y"), build.GP64())
	for i, s := range sums {
		build.VADDPS(s[1], s[0], s[0])
		build.VMOVUPS(s[0], operand.Mem{Base: y, Disp: i * singleLanes * singleSize})
	}
	end()
}

func axpyShorts() {
	begin("AxpyShorts", "func(a []int16, stride int, x *[4]float32, y []float32)",
		"adds Aᵀ·x to y, where A is the first four rows of a. len(y) is a positive multiple of 16.")
	x := build.Load(build.Param("x"), build.GP64())
	var factors [rows]reg.VecVirtual
	for i := range factors {
		factors[i] = build.YMM()
		build.VBROADCASTSS(operand.Mem{Base: x, Disp: i * singleSize}, factors[i])
	}
	sweepShorts("y", func(_ int, y operand.Mem, entries [rows]reg.VecVirtual) {
		v := build.YMM()
		build.VMOVUPS(y, v)
		for i, factor := range factors {
			build.VFMADD231PS(entries[i], factor, v)
		}
		build.VMOVUPS(v, y)
	})
	end()
}
