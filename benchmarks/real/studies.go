package main

import (
	"context"
	"path/filepath"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/model/compare"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/families"
)

var tables = []table{
	imdb("p1025"), imdb("p17021"),
	crime(prepare.Spec{Columns: prepare.Columns{Response: "log_violent_rate"}, Ignore: []string{"murders", "log_population"}}),
	crime(prepare.Spec{Family: glm.Poisson, Columns: prepare.Columns{Response: "murders", Offset: "log_population"}, Ignore: []string{"log_violent_rate"}}),
	air,
}

// imdb takes four small genres in turn as the target, with the other six as sources.
func imdb(vocabulary string) table {
	genres := []string{"action", "thriller", "scifi", "romance", "comedy", "drama", "horror"}
	return table{
		name: "imdb-" + vocabulary, title: "IMDb ratings, " + vocabulary + ": test mean squared error",
		targets: genres[:4], cells: losses,
		score: func(ctx context.Context, c *compare.Comparison, folder, target string) error {
			path := func(part, genre string) string {
				return filepath.Join(folder, "imdb", vocabulary, part, genre+".svm.gz")
			}
			spec := prepare.Spec{Columns: prepare.Columns{Response: "y"}, Paths: []string{path("", target)}}
			for _, genre := range genres {
				if genre != target {
					spec.Paths = append(spec.Paths, path("", genre))
				}
			}
			return scoreFile(ctx, c, spec, path("test", target))
		},
	}
}

// crime takes four states in turn as the target, with all others as sources.
func crime(columns prepare.Spec) table {
	return table{
		name: "crime-" + columns.Family.String(), title: "Crime, " + columns.Response + ": test " + families.Of(columns.Family).Measure,
		family: columns.Family, targets: []string{"FL", "OH", "PA", "MA"}, cells: losses,
		score: func(ctx context.Context, c *compare.Comparison, folder, target string) error {
			spec := columns
			spec.Paths, spec.Group, spec.Target = []string{filepath.Join(folder, "crime", "train.csv.gz")}, "state", target
			return scoreFile(ctx, c, spec, filepath.Join(folder, "crime", "test.csv.gz"))
		},
	}
}

func scoreFile(ctx context.Context, c *compare.Comparison, spec prepare.Spec, path string) error {
	study, err := prepare.Read(ctx, spec)
	if err != nil {
		return err
	}
	test, err := study.ReadTest(ctx, path)
	if err != nil {
		return err
	}
	return c.Add(ctx, study, test.Dataset)
}
