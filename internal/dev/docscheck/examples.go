package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/xuri/excelize/v2"
)

// exampleRows is enough for five folds of each of three groups.
const exampleRows = 90

// writeExamples writes the files that the pages name. A page that names another needs it added here.
func writeExamples(ctx context.Context, sh shell) error {
	rng := rand.New(rand.NewPCG(1, 2))
	sites, cities := []string{"Oslo", "Bern", "Rome"}, []string{"Beijing", "Tianjin", "Jinan"}
	tables := map[string][][]any{
		"sites.csv": table(rng, 4, column{"site", sites}, column{"relapse", []string{"yes", "no"}}),
		"days.csv": table(rng, 24*6, column{"city", cities}, column{"polluted", []string{"1", "0"}},
			column{"date", []string{"2024-02-29"}}),
		"cohorts.csv": table(rng, 4, column{"site", sites}, column{"days", strings.Fields("30 400 95 800 210 1200 640")},
			column{"status", strings.Fields("dead alive dead dead")}),
		"tumours.csv": table(rng, 4, column{"site", sites}, column{"subtype", strings.Fields("LumA LumB Her2 Basal")}),
		"new.csv":     table(rng, 4),
	}
	for name := range strings.FieldsSeq("ours theirs/a theirs/b target a b c") {
		tables[name+".csv"] = table(rng, 4, column{name: "y"})
	}
	if err := os.MkdirAll(filepath.Join(sh.dir, "theirs"), 0o700); err != nil {
		return err
	}
	for name, rows := range tables {
		var text strings.Builder
		for _, row := range rows {
			text.WriteString(strings.ReplaceAll(fmt.Sprintln(row...), " ", ","))
		}
		if err := os.WriteFile(filepath.Join(sh.dir, name), []byte(text.String()), 0o600); err != nil {
			return err
		}
	}
	return errors.Join(
		writeWorkbook(rng, filepath.Join(sh.dir, "sites.xlsx"), append(sites, "Oslo 2025")),
		sh.run(ctx, "kindred simulate ho-s --features 25 --useful 1 --harmful 1 -o ."), // target.npz and source*.npz
	)
}

// column takes its levels in turn. With none, it holds random numbers.
type column struct {
	name   string
	levels []string
}

// table returns a header and its rows: the columns given, and then the features x1, x2 and so on.
func table(rng *rand.Rand, features int, columns ...column) [][]any {
	for j := range features {
		columns = append(columns, column{name: fmt.Sprint("x", j+1)})
	}
	rows := make([][]any, 1+exampleRows)
	for _, c := range columns {
		rows[0] = append(rows[0], c.name)
		for i := 1; i < len(rows); i++ {
			var cell any = rng.NormFloat64()
			if c.levels != nil {
				cell = c.levels[i%len(c.levels)]
			}
			rows[i] = append(rows[i], cell)
		}
	}
	return rows
}

func writeWorkbook(rng *rand.Rand, path string, sheets []string) error {
	book := excelize.NewFile()
	for _, sheet := range sheets {
		if _, err := book.NewSheet(sheet); err != nil {
			return err
		}
		for i, row := range table(rng, 4, column{name: "y"}) {
			if err := book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row); err != nil {
				return err
			}
		}
	}
	return errors.Join(book.SaveAs(path), book.Close())
}
