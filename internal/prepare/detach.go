package prepare

import (
	"crypto/sha256"
	"fmt"

	"github.com/kindred/kindred/core"
)

// A table of groups is shared among processes by having each read all of it, and keep only its own datasets.

// Digest is the same for two readings that agree on the features, the classes, and each dataset's name and responses.
type Digest [sha256.Size]byte

// Digest returns that of datasets from which none has been detached.
func (s *Datasets) Digest() Digest {
	text := fmt.Appendf(nil, "%q %q %v", s.featureNames(), s.labels(), s.Shape)
	for _, p := range s.parts {
		sum := sha256.Sum256(fmt.Appendf(text, "%q %v %v", p.name, p.column(responseFlag).Values, p.column(eventFlag).Values))
		text = sum[:]
	}
	return Digest(text)
}

// Detach hands over the rows of dataset k, which is a source, and keeps only its name.
func (s *Datasets) Detach(k int) *Site {
	p := s.parts[k]
	site := &Site{Datasets: Datasets{Target: s.Sources[k-1], Classes: s.Classes, spec: s.spec, parts: []*part{p}, isSource: true}}
	s.Sources[k-1], s.parts[k] = core.Dataset{Name: p.name}, &part{Table: p.Subset(nil), name: p.name, grouped: p.grouped, roles: p.roles}
	return site
}
