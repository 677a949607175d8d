// Package datafile opens a file of data in any format, or a table in memory. It puts together the packages beside it:
// stream unpacks the bytes, one under format parses them, transpose and join rearrange the columns, and tabular holds them.
// What the columns mean is package prepare's job.
//
// Reading has two steps, so that mistakes about columns are found before any
// data is read: Open gives the names, and the file's Read gives the columns chosen.
package datafile

import (
	"cmp"
	"context"

	"github.com/kindred/kindred/internal/input/format/frame"
	"github.com/kindred/kindred/internal/input/join"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/input/transpose"
)

// Options guides the opening of a file.
type Options struct {
	tabular.Options

	// Samples, if not nil, has more columns for the file's samples.
	Samples *join.Samples

	// Duplicates says what becomes of features that share a name.
	Duplicates Duplicates

	// Frames has the tables in memory, by the paths that stand for them.
	Frames map[string]*frame.Frame
}

// Open opens a file and reads its header. The path may be Stdin, or name a sheet or a member as
// SplitSheet has it. The contents decide the format. All files of one job share a
// budget. Cancelling ctx also ends any later wait for a pipe.
func Open(ctx context.Context, path string, options Options, budget *tabular.Budget) (_ *tabular.File, err error) {
	f := &tabular.File{Header: tabular.Header{Path: displayName(path)}, Options: options.Options, Budget: budget}
	f.Peek = func(context.Context, int) []string { return nil }
	f.Options.KeepRowNames = options.KeepRowNames || options.Samples != nil
	if inMemory := options.Frames[path]; inMemory != nil {
		err = frame.Open(f, *inMemory, options.Samples != nil)
	} else {
		err = openPath(ctx, f, path)
	}
	if err == nil && f.Options.Transpose {
		err = transpose.Apply(ctx, f, options.Samples)
	}
	if err == nil && options.Samples != nil {
		err = options.Samples.Attach(ctx, f)
	}
	if err != nil {
		f.Close()
		return nil, tabular.InFile(f.Path, err)
	}
	readCodes(f)
	options.Duplicates.merge(f)
	return f, nil
}

func openPath(ctx context.Context, f *tabular.File, path string) error {
	path, member := SplitSheet(path)
	if !isZipPath(path) {
		f.Options.Sheet, member = cmp.Or(member, f.Options.Sheet), ""
	}
	in, err := stream.Open(ctx, path)
	if err != nil {
		return err
	}
	f.Release = in.Close
	return openFormat(ctx, f, in, member)
}

// ReadSamples reads a table of samples. Options.Roles names the columns that will be taken from it.
func ReadSamples(ctx context.Context, path string, options Options, budget *tabular.Budget) (*join.Samples, error) {
	options.Transpose, options.Duplicates, options.Samples, options.KeepRowNames, options.NoFeatures = false, "", nil, true, true
	f, err := Open(ctx, path, options, budget)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return join.Read(ctx, f)
}
