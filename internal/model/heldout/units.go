package heldout

import (
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem/cv"
)

// Units returns the independent unit of each row that has weight, as cv.Score takes them. It is nil if each row is its own.
func Units(d core.Dataset) (units []int) {
	if all := cv.For(nil, d.KeepTogether, d.TimeOrder).Units(); all != nil {
		for _, i := range cv.Weighted(Weights(d)) {
			units = append(units, all[i])
		}
	}
	return units
}
