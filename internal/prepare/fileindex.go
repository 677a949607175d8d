package prepare

import (
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
)

// withoutIndexes returns the spec with the columns that any file marks as its index among those to ignore.
// It tells of each one that the user named and gave no other use.
func (s *Datasets) withoutIndexes(files []*datafile.File) Spec {
	spec := s.spec
	used := slices.Clone(spec.Ignore)
	for _, r := range spec.roles() {
		used = append(used, r.column)
	}
	for _, file := range files {
		for _, name := range file.Index {
			if len(newIndex("column", used, nil).all(name)) > 0 {
				continue
			}
			used, spec.Ignore = append(used, name), append(slices.Clip(spec.Ignore), name)
			if !datafile.IsReservedIndex(name) {
				s.warn("%s: column %q is the table's index, and is left out; confirm that with --ignore, or make it a feature with reset_index() in pandas",
					file.Path, name)
			}
		}
	}
	return spec
}
