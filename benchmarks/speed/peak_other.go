//go:build !linux

package main

import (
	"math"
	"os"
)

// Memory is measured on Linux only.

func forgetPeak() {}

func peakBytes(*os.ProcessState) float64 { return math.NaN() }
