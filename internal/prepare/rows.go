package prepare

import (
	"cmp"
	"maps"
	"slices"

	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// keepRows gives each dataset a table of its own, without the rows that Spec.Missing leaves out. A source that is left with nothing is dropped.
func (s *Site) keepRows() error {
	for _, p := range s.parts {
		for at, u := range p.uses {
			if u.Name == categorical && slices.Contains(p.lacks, u.column) || p.isSource && u.Need == ToSplit && p.isBlank(at) {
				name := p.groupAt()(p.rows[0])
				p.file.gaps.excused[name] = append(p.file.gaps.excused[name], at)
			}
		}
	}
	if err := s.eachFile(func(_ int, file *part) error { return file.findGaps(s.Features) }); err != nil {
		return err
	}
	missing, advice := s.spec.Missing, cmp.Or(emptyAdvice(s.files), s.matchAdvice())
	if err := missing.check(s.files, missingAdvice(s.files...)+advice); err != nil {
		return err
	}
	var parts []*part
	kept := map[*part]int{}
	for _, p := range s.parts {
		file, needed := p.file, !p.isSource || s.apart
		excused := file.gaps.excused[p.groupAt()(p.rows[0])]
		rows := slices.DeleteFunc(p.rows, func(i int) bool { return !missing.keeps(file.gaps.inRow[i]) })
		kept[file] += len(rows)
		p.keep(rows)
		p.file, p.rows = nil, nil
		for _, at := range excused {
			p.Side[at] = tabular.Column{Name: p.Side[at].Name}
		}
		switch {
		case len(rows) > 0 && len(p.lacks) < s.Width+len(s.Categorical):
			parts = append(parts, p)
		case len(rows) > 0 && needed:
			return p.faultf("it has none of the target's features")
		case len(rows) > 0:
			s.warn("source %q is left out, because it has none of the target's features", p.name)
		case !p.isSource:
			return p.faultf("every row of the target has a missing value%s", advice)
		case needed:
			return p.faultf("every row has a missing value%s", advice)
		default:
			s.warn("source %q is left out, because every row of it has a missing value%s", p.name, advice)
		}
	}
	for _, file := range s.files {
		s.leftOutOf(file, missing, kept[file])
	}
	s.files, s.parts = nil, parts
	return parts[0].checkSplittable()
}

// emptyAdvice names the columns that have no value in any of the files, and their remedy.
func emptyAdvice(files []*part) string {
	empty := where(slices.Sorted(maps.Keys(files[0].gaps.inColumn)), func(column string) bool {
		return !slices.ContainsFunc(files, func(p *part) bool { return p.gaps.inColumn[column] < p.Rows() })
	})
	for at, u := range files[0].uses {
		if column := files[0].Side[at].Name; u.Name != categorical && slices.Contains(empty, column) {
			return setting.Sprintf("; no row has a value in column %q: check %s", column, u.Name)
		}
	}
	if empty == nil {
		return ""
	}
	return setting.Sprintf("; no row has a value for %s[, which {ignore} leaves out]", quoteList(empty))
}

// matchAdvice names the first dataset that lacks features, if another setting would allow that.
func (s *Site) matchAdvice() string {
	if s.spec.matches() || len(s.parts) == 1 || s.Shape.Rows > 0 {
		return ""
	}
	for _, p := range s.parts {
		if lacks := p.findLacks(s.Features); lacks != nil {
			return setting.Sprintf("; %q has no value for %s, which {match-features shared or target} allows", p.name, quoteList(lacks))
		}
	}
	return ""
}
