package prepare

import "context"

// A Reader returns the datasets of a fit, as Read does.
type Reader func(context.Context, Spec) (*Datasets, error)

type readerKey struct{}

// WithReader returns a context in which studies are read in another way, such as by the processes of a cluster.
func WithReader(ctx context.Context, read Reader) context.Context {
	return context.WithValue(ctx, readerKey{}, read)
}

// ReaderOf returns the context's Reader, which by default is Read.
func ReaderOf(ctx context.Context) Reader {
	if read, ok := ctx.Value(readerKey{}).(Reader); ok {
		return read
	}
	return Read
}
