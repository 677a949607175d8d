package prepare

import (
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Features that have no names are matched by their places. An open-ended file need not use the last ones.

func summarizeWidth(site *Site, p *part, s *Summary) error {
	s.Width, s.Shape, s.OpenEnded, s.RowNumbers = p.Width, p.shape(), p.OpenEnded, site.findRowNumbers(p)
	return nil
}

// shape returns the shape of a row of a 3-D array, and otherwise zero.
func (p *part) shape() core.Shape {
	if p.Shape == nil {
		return core.Shape{}
	}
	return core.Shape{Rows: p.Shape[0], Cols: p.Shape[1]}
}

// checkShape compares a part's shape with the one that origin has, if neither is zero.
func (p *part) checkShape(own, want core.Shape, origin any) error {
	if own != (core.Shape{}) && want != (core.Shape{}) && own != want {
		return p.faultf("its matrices are %s, but %s has %s", shapeText(own), origin, shapeText(want))
	}
	return nil
}

func shapeText(s core.Shape) string { return fmt.Sprintf("%dx%d", s.Rows, s.Cols) }

// matchWidths gives all files one shape and one width.
func (a *agreement) matchWidths(files []*Summary) error {
	a.warnRowNumbers(files)
	reference := slices.MaxFunc(files, func(a, b *Summary) int { return a.Width - b.Width })
	if path := a.spec.FeatureNames; path != "" && reference.Width < len(a.Features) {
		first := a.Preprocessing.usualBase().First()
		a.warn("%s has %s, but the largest index in the data is %d: check that its first line names index %d, and is no header",
			path, count(len(a.Features), "name"), reference.Width-1+first, first)
	}
	if err := a.matchShapes(files); err != nil {
		return err
	}
	if fixed := slices.IndexFunc(files, func(f *Summary) bool { return !f.OpenEnded }); fixed >= 0 {
		reference = files[fixed]
	}
	if a.Width = reference.Width; a.Width+len(a.Categorical) == 0 {
		return reference.part.fault(-1, "", errNoFeatures)
	}
	for _, f := range files {
		if f.Width > a.Width || f.Width < a.Width && !f.OpenEnded {
			advice := ""
			if a.spec.matches() {
				advice = setting.Sprintf("; {match-features} needs files that name their features, such as CSV or Parquet")
			}
			return f.part.faultf("it has %s, but %s has %d%s", count(f.Width, "feature"), reference.Path, a.Width, advice)
		}
	}
	if a.spec.FeatureNames != "" && len(a.Features) != a.Width {
		return fmt.Errorf("%s has %s, but the shape has %d entries", a.spec.FeatureNames, count(len(a.Features), "name"), a.Width)
	}
	// Sparse files may be small and yet call for many coefficients.
	return a.budget.Reserve(a.Width * len(files))
}

// matchShapes sets the shape to the one that was given, or else to that of the first 3-D array, and checks every file against it.
// It first widens open-ended files to the shape, or to the names that were given.
func (a *agreement) matchShapes(files []*Summary) error {
	var origin any = setting.Name("shape")
	a.Shape = a.spec.Shape
	if at := slices.IndexFunc(files, func(f *Summary) bool { return f.Shape != core.Shape{} }); at >= 0 && a.Shape == (core.Shape{}) {
		a.Shape, origin = files[at].Shape, files[at].Path
	}
	entries := a.Shape.Rows * a.Shape.Cols
	for _, f := range files {
		if f.OpenEnded {
			f.Width = max(f.Width, entries, len(a.Features))
		}
		if a.Shape == (core.Shape{}) {
			continue
		}
		if err := f.part.checkShape(f.Shape, a.Shape, origin); err != nil {
			return err
		}
		if err := a.Shape.Check(f.Width); err != nil && a.Features != nil && !f.OpenEnded && f.Width > entries {
			return f.part.faultf("%w; leave out any column that is no feature[ with {ignore}]", err)
		} else if err != nil {
			return f.part.fault(-1, "", err)
		}
	}
	return a.spec.checkMatrix(a.Shape)
}

func (s *Site) widen() error {
	for _, p := range where(s.files, func(p *part) bool { return p.OpenEnded }) {
		p.Resize(s.Width)
	}
	return nil
}
