package main

import (
	"encoding/binary"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

// export writes a dataset and λs for the peers. Each array is a file of little-endian float64s,
// which R reads without a package. X is by rows, and is in CSR form if there is an "index".
func (b *bench) export(data core.Dataset, lambdas []float64) error {
	rows, cols := data.X.Dims()
	arrays := map[string][]float64{"shape": {float64(rows), float64(cols)}, "y": data.Y, "events": data.Events, "lambdas": lambdas}
	if dense, ok := data.X.(*mat.Dense); ok {
		arrays["x"] = dense.RawMatrix().Data
	} else {
		var index, values []float64
		start := []float64{0}
		for i := range rows {
			columns, row := data.X.(*core.CSR).RawRow(i)
			for _, j := range columns {
				index = append(index, float64(j))
			}
			values = append(values, row...)
			start = append(start, float64(len(values)))
		}
		arrays["x"], arrays["index"], arrays["start"] = values, index, start
	}
	return b.writeArrays(arrays)
}

func (b *bench) writeArrays(arrays map[string][]float64) error {
	for name, values := range arrays {
		raw, err := binary.Append(nil, binary.LittleEndian, values)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(b.data, name), raw, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// readArray reads an array that a peer has written.
func (b *bench) readArray(name string) ([]float64, error) {
	raw, err := os.ReadFile(filepath.Join(b.data, name))
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(raw)/8)
	_, err = binary.Decode(raw, binary.LittleEndian, values)
	return values, err
}
