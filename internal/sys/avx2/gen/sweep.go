package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	floatSize = 8 // bytes in a float64
	lanes     = 4 // float64s in a YMM register
)

// sweep emits the loops that apply body to n elements: unroll registers at a
// time, then one register, then one element. The split depends on n alone, not
// on alignment, so results are reproducible.
func sweep(n reg.Register, unroll int, body func(chunk)) {
	index := build.GP64()
	build.XORQ(index, index)
	loop := func(name string, slots, width int) {
		step := operand.U8(slots * width)
		build.CMPQ(n, step)
		build.JL(operand.LabelRef(name + "_done"))
		build.Label(name)
		for slot := range slots {
			body(chunk{index: index, slot: slot, width: width})
		}
		build.ADDQ(step, index)
		build.SUBQ(step, n)
		build.CMPQ(n, step)
		build.JGE(operand.LabelRef(name))
		build.Label(name + "_done")
	}
	loop("unrolled", unroll, lanes)
	loop("vector", 1, lanes)
	loop("scalar", 1, 1)
}

// A chunk is the run of elements that one copy of a loop's body works on. A
// single element is padded with zeros, so the same arithmetic serves any width.
type chunk struct {
	index reg.Register // the iteration's first element
	slot  int          // which copy of the body this is
	width int          // lanes, or 1
}

func (c chunk) address(base reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: c.index, Scale: floatSize, Disp: c.slot * lanes * floatSize}
}

func (c chunk) load(base reg.Register) reg.VecVirtual {
	v := build.YMM()
	if c.width == 1 {
		build.VMOVSD(c.address(base), v.AsX())
	} else {
		build.VMOVUPD(c.address(base), v)
	}
	return v
}

func (c chunk) store(v reg.VecVirtual, base reg.Register) {
	if c.width == 1 {
		build.VMOVSD(v.AsX(), c.address(base))
	} else {
		build.VMOVUPD(v, c.address(base))
	}
}

// A sum is a total spread over one register for each slot, so that successive
// additions need not wait for each other.
type sum []reg.VecVirtual

func newSum(slots int) sum {
	s := make(sum, slots)
	for i := range s {
		s[i] = build.YMM()
		build.VXORPD(s[i], s[i], s[i])
	}
	return s
}

func (s sum) addProduct(c chunk, x, y reg.VecVirtual) { build.VFMADD231PD(x, y, s[c.slot]) }

// total adds up the registers, whose number is a power of two, and their lanes.
func (s sum) total() reg.Register {
	for half := len(s) / 2; half > 0; half /= 2 {
		for i := range half {
			build.VADDPD(s[i+half], s[i], s[i])
		}
	}
	low, high := s[0].AsX(), build.XMM()
	build.VEXTRACTF128(operand.U8(1), s[0], high)
	build.VADDPD(high, low, low)
	build.VUNPCKHPD(low, low, high)
	build.VADDSD(high, low, low)
	return low
}
