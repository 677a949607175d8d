package study_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/sparse"
	"github.com/kindred/kindred/study"
)

// flats reads the rents of flats in three towns. In Oslo and Bergen a square metre costs 20, and in Rome the size matters little.
func flats() *study.Data {
	spec := study.Spec{Response: "rent", Group: "town", Target: "Oslo", Categorical: []string{"view"}}
	data, err := study.Read(context.Background(), spec, study.File("testdata/flats.csv"))
	if err != nil {
		log.Fatal(err)
	}
	return data
}

func fitFlats() *study.Model {
	model, err := flats().Fit(context.Background(), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return model
}

// The datasets of a file can go to any estimator.
func ExampleRead() {
	ctx := context.Background()
	spec := study.Spec{Response: "rent", Group: "town", Target: "Oslo", Categorical: []string{"view"}}
	data, err := study.Read(ctx, spec, study.File("testdata/flats.csv"))
	if err != nil {
		log.Fatal(err)
	}
	target, sources := data.Datasets()
	fmt.Println(target.Name, len(target.Y), sources[0].Name, sources[1].Name)

	options, err := data.Options(core.Options{Method: core.MethodTarget})
	if err != nil {
		log.Fatal(err)
	}
	model, err := sparse.Fit(ctx, target, sources, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Features)
	// Output:
	// Oslo 15 Bergen Rome
	// [size floor view=sea]
}

// Data in memory are prepared as files are.
func ExampleTable() {
	table := study.Table{
		X: mat.NewDense(6, 1, []float64{1, 2, 3, 4, 5, 6}), Features: []string{"dose"},
		Columns: []study.Column{
			{Name: "sex", Text: []string{"f", "m", "m", "f", "f", "m"}},
			{Name: "cured", Text: []string{"no", "no", "yes", "no", "yes", "yes"}},
		},
	}
	ctx := context.Background()
	data, err := study.Read(ctx, study.Spec{Family: glm.Binomial, Response: "cured", Categorical: []string{"sex"}}, table)
	if err != nil {
		log.Fatal(err)
	}
	target, _ := data.Datasets()
	fmt.Println(target.Y, mat.Row(nil, 1, target.X))
	// Output: [0 0 1 0 1 1] [2 1]
}

func ExampleData_Fit() {
	model, err := flats().Fit(context.Background(), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.0f\n", model.Features[0], model.Coef[0])
	for _, source := range model.Datasets[1:] {
		fmt.Println(source.Name, source.Selected)
	}
	// Output:
	// size: 20
	// Bergen true
	// Rome false
}

func ExampleData_Compare() {
	comparison, err := flats().Compare(context.Background(), core.Options{Refine: core.RefineNone}, core.MethodPool)
	if err != nil {
		log.Fatal(err)
	}
	pool := comparison.Results[1]
	fmt.Println(pool.Name, "is worse:", pool.Difference.Mean > 2*pool.Difference.StdErr)
	// Output: pool is worse: true
}

// A model file keeps the preprocessing, so new rows may have their columns in any order.
func ExampleOpen() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "flats")
	if err != nil {
		log.Fatal(err)
	}
	path := filepath.Join(dir, "model.json")
	if err := fitFlats().Save(ctx, path); err != nil {
		log.Fatal(err)
	}
	model, err := study.Open(path)
	if err != nil {
		log.Fatal(err)
	}
	rows, err := model.Prepare(ctx, study.File("testdata/new.csv"), study.Query{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Features, mat.Row(nil, 0, rows.X), os.RemoveAll(dir))
	// Output: [size floor view=sea] [50 2 1] <nil>
}

func ExampleModel_Apply() {
	prediction, err := fitFlats().Apply(context.Background(), study.File("testdata/new.csv"), study.Query{ID: "flat"}, study.Scale{})
	if err != nil {
		log.Fatal(err)
	}
	for i, rent := range prediction.Values {
		fmt.Printf("%s: %.1f thousand\n", prediction.IDs[i], rent/1000)
	}
	// Output:
	// A: 1.6 thousand
	// B: 1.9 thousand
}

func ExampleModel_WriteSummary() {
	var text strings.Builder
	if err := fitFlats().WriteSummary(&text); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(text.String(), "Target Oslo: 15 rows"))
	// Output: true
}

func ExampleModel_WriteReport() {
	model := fitFlats()
	score, err := model.Score(context.Background(), study.File("testdata/new.csv"), study.Scoring{})
	if err != nil {
		log.Fatal(err)
	}
	var page strings.Builder // or a file
	if err := model.WriteReport(&page, score); err != nil {
		log.Fatal(err)
	}
	fmt.Println(score.Rows, "rows scored; the page has plots:", strings.Contains(page.String(), "<svg"))
	// Output: 2 rows scored; the page has plots: true
}
