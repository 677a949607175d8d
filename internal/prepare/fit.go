package prepare

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/problem"
)

// Fit fits the study, and words any error in terms of its files.
func (s *Study) Fit(ctx context.Context, options core.Options) (*core.Model, error) {
	datasets := append([]core.Dataset{s.Target}, s.Sources...)
	if err := makeRoom(workingBytes(datasets, s.Shape, options), datafile.MemoryLimit()); err != nil {
		return nil, err
	}
	for k, d := range datasets {
		if _, remote := d.X.(*problem.Placeholder); !remote {
			datasets[k] = s.parts[k].located(d)
		}
	}
	model, err := estimate.Fit(ctx, datasets[0], datasets[1:], s.Shape, options)
	return model, s.Explain(err)
}

// located returns the part's dataset, such that findings about it name its file's lines and columns.
func (p *part) located(d core.Dataset) core.Dataset {
	d.X = problem.Located{Matrix: d.X, Response: p.column(responseFlag).Name, Locate: p.explain}
	return d
}
