package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"github.com/kindred/kindred/internal/prepare"
)

// readCSV times the loading of a table of numbers against pandas.
func (b *bench) readCSV(ctx context.Context) error {
	const cols = 200
	rows, path := 100_000/b.shrink, filepath.Join(b.data, "table.csv")
	text := normalTable(rows, cols)
	what := fmt.Sprintf("Reading a CSV, %d×%d, %s", rows, cols, megabytes(float64(len(text))).text)
	if err := os.WriteFile(path, text, 0o666); err != nil {
		return err
	}
	took, err := b.time(func() error {
		_, err := prepare.Read(ctx, prepare.Spec{Paths: []string{path}, Columns: prepare.Columns{Response: "y"}})
		return err
	})
	if err != nil {
		return err
	}
	pandas := peer{name: "pandas.read_csv", script: "peer.py", task: "csv"}
	theirs, err := b.fastest(ctx, pandas.variants([]int{1}, "typed", "default"), nil)
	if err != nil {
		return err
	}
	b.table.add(what, seconds(took), theirs, faster(1))
	return nil
}

// normalTable returns a CSV of standard normal values at full precision, as pandas writes them.
func normalTable(rows, cols int) []byte {
	rng := rand.New(rand.NewPCG(seed, 0))
	text := []byte("y")
	for j := 1; j < cols; j++ {
		text = fmt.Append(text, ",x", j)
	}
	for range rows {
		separator := byte('\n')
		for range cols {
			text = strconv.AppendFloat(append(text, separator), rng.NormFloat64(), 'g', -1, 64)
			separator = ','
		}
	}
	return append(text, '\n')
}
