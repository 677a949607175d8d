//go:build purego || !cgo

package lapack

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/purego"
)

type workspace = purego.Workspace

func cholesky(a blas64.General) bool { return purego.Cholesky(a) }
