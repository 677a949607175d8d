package prepare

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/sys/memory"
)

// members names a dataset and lists its rows in a file's part.
type members struct {
	name string
	rows []int
}

// divide returns the study's datasets, the target first, without the rows that
// Spec.Missing leaves out.
func (s *Datasets) divide(files []*part) ([]*part, error) {
	var parts []*part
	for _, file := range files {
		sets, err := s.findMembers(file)
		if err != nil {
			return nil, err
		}
		kept := 0
		for _, set := range sets {
			rows := slices.DeleteFunc(set.rows, func(i int) bool { return !s.spec.Missing.keeps(file.gaps.inRow[i]) })
			kept += len(rows)
			p := &part{Table: file.Table, name: set.name, grouped: s.spec.Group != "", roles: file.roles}
			if len(rows) < file.Rows() {
				p.Table = file.Subset(rows)
			}
			switch {
			case len(rows) > 0:
				parts = append(parts, p)
			case len(parts) == 0:
				return nil, p.fault(-1, "", errors.New("every row of the target has a missing value"))
			default:
				s.warn("source %q is left out, because every row of it has a missing value", p.name)
			}
		}
		if kept < file.Rows() {
			s.leftOut(file, kept)
		}
	}
	return parts, nil
}

// findMembers returns the datasets in one file: the file itself, or its groups with
// the target first and the others in order of appearance.
func (s *Datasets) findMembers(file *part) ([]members, error) {
	if s.spec.Group == "" {
		rows := memory.Make[int](file.Rows())
		for i := range rows {
			rows[i] = i
		}
		return []members{{file.name, rows}}, nil
	}

	group := file.column(groupFlag)
	var names []string
	rows, spelling := map[string][]int{}, spellings{}
	for i, name := range group.Text {
		if name == "" {
			continue
		}
		if rows[name] == nil {
			names = append(names, name)
			spelling.meet(&s.Notes, group, i, name, "datasets")
		}
		rows[name] = append(rows[name], i)
	}
	target, err := newIndex("dataset", names, nil).one(s.spec.Target)
	if err != nil {
		return nil, file.fault(-1, group.Name, fmt.Errorf("%w; check --target", err))
	}
	s.warnLone(group.Name, names, func(name string) int { return len(rows[name]) })
	var sets []members
	for _, name := range slices.Concat(names[target:target+1], names[:target], names[target+1:]) {
		sets = append(sets, members{name, rows[name]})
	}
	return sets, nil
}
