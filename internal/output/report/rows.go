package report

import (
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/kindred/kindred/internal/output/summary"
)

const (
	rowHeight = 17
	nameWidth = 0.38 * chartWidth // at most
)

// newRowChart returns a chart with a row for each name. Row i is at y = −i.
func newRowChart(xLabel string, names []string) *chart {
	const axisHeight = 52
	c := newChart(xLabel, "")
	c.height = vg.Length(axisHeight + rowHeight*len(names))
	c.HideY()
	var lines plot.ConstantTicks
	for i, name := range names {
		c.rows = append(c.rows, c.shorten(summary.Printable(name)))
		lines = append(lines, plot.Tick{Value: row(i), Label: " "}) // only a labelled tick has a grid line
	}
	c.Y.Tick.Marker = lines
	return c
}

func row(i int) float64 { return -float64(i) }

// drawRows draws the chart with its names flush left, where they stay in place whatever font
// the browser finds for them.
func (c *chart) drawRows(canvas draw.Canvas) {
	c.Y.Min, c.Y.Max = row(len(c.rows))+0.3, 0.6
	var widest vg.Length
	for _, name := range c.rows {
		widest = max(widest, c.width(name))
	}
	right := draw.Crop(canvas, widest+2, 0, 0, 0)
	c.Draw(right)

	data, style := c.DataCanvas(right), c.Y.Tick.Label
	style.XAlign = draw.XLeft
	for i, name := range c.rows {
		canvas.FillText(style, vg.Point{X: canvas.Min.X, Y: data.Y(c.Y.Norm(row(i))) + 2}, name)
	}
}

// width allows a full square for each character of a script that plot's font lacks.
func (c *chart) width(name string) (width vg.Length) {
	style := c.Y.Tick.Label
	for _, r := range name {
		if r <= unicode.MaxLatin1 || unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic) {
			width += style.Width(string(r))
		} else {
			width += style.Font.Size
		}
	}
	return width
}

// shorten cuts the middle out of a long name, since names often differ only at one end.
func (c *chart) shorten(name string) string {
	const mostKept = 40 // characters at each end; more never fit
	runes := []rune(name)
	for kept := min(len(runes)/2, mostKept); c.width(name) > nameWidth; kept-- {
		name = string(runes[:kept]) + "…" + string(runes[len(runes)-kept:])
	}
	return name
}
