package simulate

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/npz"
	"github.com/kindred/kindred/internal/sys/atomicfile"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Save writes an .npz file for each dataset, and truth.json, into dir, which it
// creates if need be. It returns the names of any other source files there, which
// the pattern source*.npz would mix with the study's.
func (s *Replicate) Save(ctx context.Context, dir string) (others []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	datasets := append([]core.Dataset{s.Target}, s.Sources...)
	const truth = "truth.json"
	var written []string
	for _, d := range datasets {
		written = append(written, d.Name+".npz")
	}
	for _, name := range append(written, truth) { // all first, so that a refusal leaves no mix of two studies
		if err := atomicfile.Check(filepath.Join(dir, name)); err != nil {
			return nil, err
		}
	}
	err = parallel.NewPool(0).Each(ctx, len(datasets), func(k int) error {
		x, y := datasets[k].X.(*mat.Dense).RawMatrix(), datasets[k].Y
		shape := []int{x.Rows, x.Cols}
		if s.Shape != (core.Shape{}) {
			shape = []int{x.Rows, s.Shape.Rows, s.Shape.Cols}
		}
		arrays := []npz.Entry{{Name: "X", Shape: shape, Values: x.Data}, {Name: "y", Shape: []int{len(y)}, Values: y}}
		if events := datasets[k].Events; events != nil {
			arrays = append(arrays, npz.Entry{Name: "event", Shape: []int{len(y)}, Values: events})
		}
		return atomicfile.Write(ctx, filepath.Join(dir, written[k]), func(w io.Writer) error { return npz.Write(w, arrays...) })
	})
	if err != nil {
		return nil, err
	}
	err = atomicfile.Write(ctx, filepath.Join(dir, truth), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(s.Truth())
	})
	if err != nil {
		return nil, err
	}

	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasPrefix(name, "source") && strings.HasSuffix(name, ".npz") && !slices.Contains(written, name) {
			others = append(others, name)
		}
	}
	return others, err
}
