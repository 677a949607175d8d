package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// begin opens a function whose arguments stay on the caller's stack.
func begin(name, signature, doc string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Doc(name + " " + doc)
	build.Pragma("noescape")
}

// end returns the results. It first clears the upper lanes, which would slow
// down the SSE instructions that follow.
func end(results ...reg.Register) {
	build.VZEROUPPER()
	for i, result := range results {
		build.Store(result, build.ReturnIndex(i))
	}
	build.RET()
}

// base loads the address of a slice argument.
func base(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }

// length loads the length of a slice argument.
func length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

// broadcast loads a float64 argument into every lane.
func broadcast(name string) reg.VecVirtual {
	v := build.YMM()
	build.VBROADCASTSD(build.Load(build.Param(name), build.XMM()), v)
	return v
}

// rowBases loads the addresses of the first rows of the arguments a and stride, for entries of the given size.
func rowBases(size uint8) [rows]reg.Register {
	bases := [rows]reg.Register{base("a")}
	stride := build.Load(build.Param("stride"), build.GP64())
	for i := 1; i < rows; i++ {
		bases[i] = build.GP64()
		build.LEAQ(operand.Mem{Base: bases[i-1], Index: stride, Scale: size}, bases[i])
	}
	return bases
}
