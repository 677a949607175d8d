package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// exp writes x as k·ln 2 + r with |r| ≤ ln 2/2, sums the Taylor series of e^r, and multiplies it by 2^k.
func exp() {
	const (
		degree  = 13 // the next term is below 2⁻⁵⁷
		limit   = 708
		ln2High = 0x1.62e43p-1 // ln 2, so short that its product with k is exact

		// Adding this rounds to an integer, and leaves that integer's biased exponent in the lowest bits.
		rounder = 3<<51 + 1023
	)
	table, size := build.GLOBL("expConstants", build.RODATA|build.NOPTR), 0
	constant := func(value float64) operand.Mem {
		at := table.Offset(size)
		for range lanes {
			build.DATA(size, operand.U64(math.Float64bits(value)))
			size += floatSize
		}
		return at
	}
	low, high, log2E, round := constant(-limit), constant(limit), constant(math.Log2E), constant(rounder)
	ln2 := []operand.Mem{constant(ln2High), constant(math.Ln2 - ln2High)}
	var series []operand.Mem
	for n := degree; n >= 0; n-- {
		series = append(series, constant(1/math.Gamma(float64(n+1))))
	}
	load := func(m operand.Mem) reg.VecVirtual {
		v := build.YMM()
		build.VMOVUPD(m, v)
		return v
	}

	begin("Exp", "func(x []float64)", "replaces each xᵢ, clipped to ±708, by its exponential.")
	x := base("x")
	sweep(length("x"), 2, func(c chunk) {
		r, k := c.load(x), build.YMM()
		build.VMAXPD(r, load(low), r) // in this order a NaN passes through
		build.VMINPD(r, load(high), r)
		power := load(round)
		build.VFMADD231PD(log2E, r, power)
		build.VSUBPD(round, power, k)
		for _, part := range ln2 {
			build.VFNMADD231PD(part, k, r)
		}
		sum := load(series[0])
		for _, coefficient := range series[1:] {
			build.VFMADD213PD(coefficient, r, sum)
		}
		build.VPSLLQ(operand.U8(52), power, power)
		build.VMULPD(power, sum, sum)
		c.store(sum, x)
	})
	end()
}
