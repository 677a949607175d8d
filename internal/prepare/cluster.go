package prepare

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Cluster is several processes, of which this one is the first. File i belongs to process i mod Size.
type Cluster interface {
	Size() int

	// Ask has each request answered by the Site of its file, all at once.
	Ask([]Request) ([]Reply, error)
}

// CheckApart is Check for files that a Cluster will read.
func (s Spec) CheckApart() error {
	if s.Group != "" && (slices.Contains(s.Paths, stream.Stdin) || s.FeatureNames == stream.Stdin || s.Samples == stream.Stdin) {
		return setting.Error("{mpi} does not go with {group} on standard input, since every rank reads the table: give a file")
	}
	if s.Samples != "" && len(s.Paths) > 1 && s.SourceSamples == nil {
		return setting.Error("{mpi} reads each file apart, so files cannot share a table of samples: give {samples} once for each file, or one matrix with {group}")
	}
	return s.Check()
}

// ReadApart is Read with a Site for each file. The sources in other processes stay there.
func ReadApart(ctx context.Context, spec Spec, cluster Cluster) (d *Datasets, err error) {
	if err := spec.CheckApart(); err != nil {
		return nil, err
	}
	if spec.Group != "" {
		return shareGroups(ctx, spec, cluster)
	}
	a, files := newAgreement(ctx, spec)
	requests := each(files, func(file int) Request { return Request{File: file, Spec: spec.ForFile(file), Apart: true} })
	if d, err = a.lead(requests, cluster.Ask); err == nil {
		d.Cluster = cluster
	}
	return d, err
}

// Shared says which groups a process keeps of a table that all of them read.
type Shared struct {
	Process, Processes int
	Digest             [sha256.Size]byte // of what the first process read
}

// shareGroups reads the table here first, so that a fault in it is told once, and no process reads it for nothing.
func shareGroups(ctx context.Context, spec Spec, cluster Cluster) (*Datasets, error) {
	d, err := Read(ctx, spec)
	if err != nil {
		return nil, err
	}
	var requests []Request
	for k, digest := 1, d.digest(); k < min(cluster.Size(), len(d.parts)); k++ {
		requests = append(requests, Request{File: k, Spec: spec, Share: &Shared{k, cluster.Size(), digest}})
	}
	Shared{Processes: cluster.Size()}.keep(d)
	d.Cluster = cluster
	_, err = cluster.Ask(requests)
	return d, err
}

func (s Shared) read(ctx context.Context, spec Spec) (*Datasets, error) {
	d, err := Read(ctx, spec)
	if err != nil {
		return nil, err
	}
	if d.digest() != s.Digest {
		return nil, setting.Errorf("%s: its groups, rows or columns differ from those that rank 0 read; with {group}, every rank needs the same table", spec.Paths[0])
	}
	s.keep(d)
	return d, nil
}

// keep frees the rows of the groups that belong to other processes.
func (s Shared) keep(d *Datasets) {
	for k, p := range d.parts {
		if p.place = k; k%s.Processes != s.Process {
			own := d.dataset(k)
			*own, d.parts[k] = core.Dataset{Name: own.Name, Alpha: own.Alpha, LambdaQ: own.LambdaQ}, standIn(p.name, p.Path, k)
			d.parts[k].grouped = true
		}
	}
}

// digest is the same for two readings that agree on the features, the classes, and each dataset's name and responses.
func (d *Datasets) digest() (sum [sha256.Size]byte) {
	schema := d.Schema()
	text := fmt.Appendf(nil, "%q %q %v", schema.Features, schema.Labels(), d.Shape)
	for _, own := range d.All() {
		sum = sha256.Sum256(fmt.Appendf(text, "%q %v %v", own.Name, own.Y, own.Events))
		text = slices.Clone(sum[:])
	}
	return sum
}
