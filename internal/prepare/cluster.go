package prepare

import (
	"context"
	"errors"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/problem"
)

// Cluster is rank 0's view of a job whose other ranks run Serve.
type Cluster struct {
	*rounds.Hub
	own *holder
}

// NewCluster returns the cluster, which must be closed, and a context that any rank's failure cancels.
func NewCluster(ctx context.Context, link rounds.Link, threads int) (*Cluster, context.Context) {
	c := &Cluster{own: newHolder(threads)}
	c.Hub, ctx = rounds.NewHub(ctx, link, c.own.handle)
	return c, ctx
}

// CheckCluster returns an error if the files cannot be read one by one.
func (s Spec) CheckCluster() error {
	switch {
	case s.Group != "":
		return errors.New("--mpi does not go with --group: give each dataset a file of its own")
	case len(s.Categorical) > 0:
		return errors.New("--mpi does not go with --categorical, whose levels would leave their sites: expand the columns beforehand")
	}
	return s.Check()
}

// ReadStudy has rank i mod size read the i-th file. Sources on other ranks than 0 are placeholders.
// Files are matched by the code that one process uses, run on stand-ins without rows.
func (c *Cluster) ReadStudy(ctx context.Context, spec Spec) (*Study, error) {
	if err := spec.CheckCluster(); err != nil {
		return nil, err
	}
	defer c.own.close()
	s := &Study{spec: spec}
	paths := s.distinct(spec.Paths, spec.Sheet)
	places := make([]int, len(paths)) // among spec.Paths
	for k := 1; k < len(paths); k++ {
		places[k] = places[k-1] + 1 + slices.Index(spec.Paths[places[k-1]+1:], paths[k])
	}
	spec.Paths = nil

	headers, err := askAll[header](c, places, func(k int) any { return openFile{paths[k], spec} })
	if err != nil {
		return nil, err
	}
	files := make([]*datafile.File, len(paths))
	for k, h := range headers {
		files[k] = &datafile.File{
			Path: h.Path, Columns: h.Columns, Index: h.Index, Positional: h.Positional, Workbook: h.Workbook,
			LIBSVM: h.LIBSVM, Base: h.Base, Doubts: h.Doubts,
		}
	}
	selections, given, err := s.selectColumns(ctx, files)
	if err != nil {
		return nil, err
	}

	names := datasetNames(paths)
	tables, err := askAll[contents](c, places, func(k int) any { return readFile{names[k], s.Features, selections[k]} })
	if err != nil {
		return nil, err
	}
	for k, t := range tables {
		table := &datafile.Table{Path: files[k].Path, Width: t.Width, Shape: t.Shape, Sparse: t.Sparse, Side: []datafile.Column{t.Classes}}
		s.parts = append(s.parts, &part{Table: table, name: names[k], roles: spec.roles()[:1], rowNumbers: t.RowNumbers})
	}
	if err := s.matchParts(s.parts, given, c.own.budget); err != nil {
		return nil, err
	}
	if spec.Family == glm.Binomial {
		if err := s.codeClasses(); err != nil {
			return nil, err
		}
	}

	ready, err := askAll[conformed](c, places, func(int) any { return conform{s.parts[0].Width, s.Shape, s.Recipe.Classes} })
	if err != nil {
		return nil, err
	}
	c.assemble(s, places, ready)
	return s, nil
}

// assemble gives the study its datasets: rank 0's own, and placeholders for the rest.
func (c *Cluster) assemble(s *Study, places []int, ready []conformed) {
	datasets := make([]core.Dataset, len(places))
	for k, place := range places {
		s.Warnings = append(s.Warnings, ready[k].Warnings...)
		if place%c.Size() == 0 {
			f := c.own.held(place)
			s.parts[k], datasets[k] = f.parts[0], f.Target
			continue
		}
		datasets[k] = core.Dataset{Name: s.parts[k].name, X: &problem.Placeholder{
			Rows: ready[k].Rows, Cols: s.parts[k].Width,
			Send: func(r problem.Request) (any, error) { return c.Call(place%c.Size(), errand{place, r}) },
		}}
	}
	s.Target, s.Sources = datasets[0], datasets[1:]
	s.noteRoles()
	s.Recipe.Fill = c.own.held(0).Recipe.Fill
}

// askAll sends an errand about each file at once, and returns the answers.
func askAll[A any](c *Cluster, places []int, body func(k int) any) ([]A, error) {
	ranks, errands := make([]int, len(places)), make([]any, len(places))
	for k, place := range places {
		ranks[k], errands[k] = place%c.Size(), errand{place, body(k)}
	}
	replies, err := c.CallAll(ranks, errands)
	answers := make([]A, len(places))
	for k, reply := range replies {
		answers[k], _ = reply.(A)
	}
	return answers, err
}
