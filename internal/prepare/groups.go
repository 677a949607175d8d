package prepare

import (
	"slices"

	"github.com/kindred/kindred/internal/sys/setting"
)

// groupAt returns the name of the dataset to which row i of a file belongs, and "" if the file has no groups.
func (p *part) groupAt() func(i int) string {
	if names := p.column(group).Text; names != nil {
		return func(i int) string { return names[i] }
	}
	return func(int) string { return "" }
}

// findGroups makes a part for each dataset: each file, or the groups of the one file, with
// the target first and the others in order of appearance.
func (s *Site) findGroups() error {
	if s.spec.Group == "" {
		s.parts = each(s.files, func(file *part) *part {
			return &part{Table: file.Table, name: file.name, place: file.place, isSource: file.isSource, file: file, rows: except(file.Rows(), nil)}
		})
		return nil
	}
	file, spelling, rows := s.files[0], spellings{}, map[string][]int{}
	column := file.column(group)
	for i, name := range column.Text {
		rows[name] = append(rows[name], i)
	}
	names := each(tally(column).Labels, func(l Label) string {
		spelling.meet(&s.Notes, column.Name, l, l.Text, "datasets")
		return l.Text
	})
	target, err := newIndex("dataset", names, nil).one(s.spec.Target)
	if err != nil {
		return file.fault(-1, column.Name, setting.Errorf("%w; check {target}", err))
	}
	s.warnLone(column.Name, where(names, func(name string) bool { return len(rows[name]) == 1 }))
	s.parts = each(slices.Concat(names[target:target+1], names[:target], names[target+1:]), func(name string) *part {
		return &part{Table: file.Table, name: name, isSource: name != names[target], grouped: true, file: file, rows: rows[name]}
	})
	return nil
}

// keepTarget leaves out the rows that the group column gives to other datasets.
func (n *newRows) keepTarget() error {
	p := n.parts[0]
	column := p.column(group)
	if column.Text == nil {
		return nil
	}
	labels, sources := tally(column).Labels, n.Datasets[1:]
	at, err := newIndex("dataset", each(labels, func(l Label) string { return l.Text }), soughtNames(sources)).one(n.Datasets[0])
	if err != nil {
		return p.fault(-1, column.Name, err)
	}
	target := labels[at]
	if alike := where(labels, func(l Label) bool {
		return l.Text != target.Text && l.key() == target.key() && !slices.Contains(sources, l.Text)
	}); alike != nil {
		n.warn("%s: the rows with %q in column %q are not taken as those of the target, %q", p.Path, alike[0].Text, column.Name, target.Text)
	}
	p.keep(p.rowsWhere(func(i int) bool { return column.Text[i] == target.Text || column.Text[i] == "" }))
	return nil
}
