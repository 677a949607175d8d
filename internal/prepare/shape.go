package prepare

import (
	"fmt"

	"github.com/kindred/kindred/core"
)

// matchShapes returns the shape that was given, or else that of the first 3-D array, or zero.
// It checks every part against it. Sparse parts are widened, as they need not use the last entries.
func (s *Datasets) matchShapes(parts []*part, shape core.Shape) (core.Shape, error) {
	origin := "--shape"
	for _, p := range parts {
		if shape == (core.Shape{}) {
			shape, origin = p.shape(), p.Path
		}
	}
	if shape == (core.Shape{}) {
		return shape, nil
	}
	for _, p := range parts {
		if err := p.checkShape(shape, origin); err != nil {
			return shape, err
		}
		if entries := shape.Rows * shape.Cols; p.Sparse && p.Width < entries {
			p.Resize(entries)
		}
		if err := shape.Check(p.Width); err != nil {
			if s.Features != nil && !p.Sparse && p.Width > shape.Rows*shape.Cols {
				err = fmt.Errorf("%w; leave out any column that is no feature with --ignore", err)
			}
			return shape, p.fault(-1, "", err)
		}
	}
	return shape, nil
}

// shape returns the shape of a row of a 3-D array, and otherwise zero.
func (p *part) shape() core.Shape {
	if p.Shape == nil {
		return core.Shape{}
	}
	return core.Shape{Rows: p.Shape[0], Cols: p.Shape[1]}
}

// checkShape compares the part's shape with the one that origin has, if neither is zero.
func (p *part) checkShape(want core.Shape, origin string) error {
	if p.Shape != nil && want != (core.Shape{}) && p.shape() != want {
		return p.fault(-1, "", fmt.Errorf("its matrices are %s, but %s has %s", shapeText(p.shape()), origin, shapeText(want)))
	}
	return nil
}

func shapeText(s core.Shape) string { return fmt.Sprintf("%dx%d", s.Rows, s.Cols) }
