package main

import (
	"math"
	"runtime"
	"time"
)

// patience is the seconds after which a timing is not repeated: noise matters little in a long one.
const patience = 3

// best returns the least of the seconds that several calls of run report.
func (b *bench) best(run func() (float64, error)) (float64, error) {
	least, total := math.Inf(1), 0.0
	for done := 0; done < b.runs && total < patience; done++ {
		took, err := run()
		if err != nil {
			return 0, err
		}
		least, total = min(least, took), total+took
	}
	return least, nil
}

// time returns the best time of a call in this process.
func (b *bench) time(call func() error) (float64, error) {
	return b.best(func() (float64, error) {
		runtime.GC()
		start := time.Now()
		err := call()
		return time.Since(start).Seconds(), err
	})
}
