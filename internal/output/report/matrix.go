package report

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/kindred/kindred/core"
)

func heatMap(m *core.Model) section {
	if m.Shape == (core.Shape{}) || floats.Norm(m.Coef, math.Inf(1)) == 0 {
		return section{}
	}
	s := section{Title: "Coefficient matrix", Finding: fmt.Sprintf("Its entries run from %s to %s.", number(floats.Min(m.Coef)), number(floats.Max(m.Coef)))}
	s.Figures = heatFigures(m.Coef, m.Shape, inDataUnits)
	if m.StdDev == nil {
		return s
	}
	const uneven = 3 // times the least standard deviation; within that, the two maps look alike
	effects, used := floats.MulTo(make([]float64, len(m.Coef)), m.Coef, m.StdDev), slices.DeleteFunc(slices.Clone(m.StdDev), func(s float64) bool { return s == 0 })
	if floats.Norm(effects, math.Inf(1)) > 0 && slices.Max(used) > uneven*slices.Min(used) {
		s.Figures = append(heatFigures(effects, m.Shape, perStdDev), s.Figures...)
		s.Note = "The entries' features differ widely in spread, so the first map is for one standard deviation of each."
	}
	return s
}

// heatFigures returns the heat map of a row-major matrix that is not zero, and its scale.
func heatFigures(values []float64, shape core.Shape, meaning string) []figure {
	rows, cols, limit := float64(shape.Rows), float64(shape.Cols), floats.Norm(values, math.Inf(1))
	c := newChart("column", "row")
	c.height = vg.Length(min(max(chartWidth*rows/cols, 100), 250))
	c.Add(plotter.NewImage(paint(values, shape.Cols, limit), 0.5, -rows-0.5, cols+0.5, -0.5))
	useCounts(&c.X, 1)
	c.Y.Tick.Marker = plot.TickerFunc(func(float64, float64) []plot.Tick { // row 1 is at the top
		ticks := c.X.Tick.Marker.Ticks(0.5, rows+0.5)
		for i := range ticks {
			ticks[i].Value *= -1
		}
		return ticks
	})

	const shades = 101
	scale := newChart(meaning, "")
	scale.height = 64
	scale.HideY()
	scale.Add(plotter.NewImage(paint(floats.Span(make([]float64, shades), -1, 1), shades, 1), -limit, 0, limit, 1))
	pad(&scale.X)

	return []figure{c.render("A heat map of the coefficients"), scale.render("The heat map's scale")}
}

// paint gives each entry of a row-major matrix a pixel: white at 0, blue at −limit and orange at limit.
func paint(values []float64, cols int, limit float64) image.Image {
	picture := image.NewRGBA(image.Rect(0, 0, cols, len(values)/cols))
	for j, value := range values {
		full := orange
		if value < 0 {
			full = blue
		}
		fade := func(shift int) uint8 { return 0xff - uint8(math.Abs(value)/limit*float64(0xff-uint8(full>>shift))) }
		picture.SetRGBA(j%cols, j/cols, color.RGBA{R: fade(16), G: fade(8), B: fade(0), A: 0xff})
	}
	return picture
}

func spectrum(m *core.Model) section {
	if m.Factors == nil || m.Factors.Rank() == 0 {
		return section{}
	}
	s := section{
		Title:   "Singular values",
		Finding: fmt.Sprintf("The rank is %d, of a possible %d.", m.Factors.Rank(), min(m.Shape.Rows, m.Shape.Cols)),
		Table:   [][]string{{"Component", "Singular value"}},
	}
	c := newChart("component", "singular value")
	c.height = 160
	useCounts(&c.X, 1)
	include(&c.X, 0.5)
	include(&c.X, float64(m.Factors.Rank())+0.5)
	for r, value := range m.Factors.SingularValues {
		x := float64(r + 1)
		c.line(blue, 1, "", xy(x, 0), xy(x, value))
		c.dots(blue, 4, "", xy(x, value))
		s.Table = append(s.Table, []string{strconv.Itoa(r + 1), number(value)})
	}
	s.Figures = []figure{c.figure("The singular values")}
	return s
}
