package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/view"
)

// Lengths are in points. The page stretches a chart by a fifth on a desktop, and shrinks it by as much on a phone.
const (
	chartWidth   = 420
	chartHeight  = 190
	squareHeight = 240 // of a chart whose axes have one range
	fontSize     = 12
)

// ink is a colour, as 0xRRGGBB.
type ink uint32

// Blue and orange are Okabe and Ito's, which colour-blind readers can tell apart.
const (
	blue     ink = 0x0072b2
	paleBlue ink = 0x9cc9e4
	orange   ink = 0xd55e00
	grey     ink = 0x7b8794
	paleGrey ink = 0xc9d0d8
	faint    ink = 0xeef1f4
	black    ink = 0x1f2933
)

func (i ink) RGBA() (r, g, b, a uint32) {
	return color.RGBA{R: uint8(i >> 16), G: uint8(i >> 8), B: uint8(i), A: 0xff}.RGBA()
}

// pale returns the colour mixed with as much white.
func (i ink) pale() ink { return i>>1&0x7f7f7f + 0x808080 }

// Hex returns the colour as CSS writes it.
func (i ink) Hex() string { return fmt.Sprintf("#%06x", uint32(i)) }

// figure is a finished chart.
type figure struct {
	Description string
	SVG         template.HTML
	Keys        []key
}

// key is an entry of a legend, which the page sets below the chart.
type key struct {
	Ink             ink
	Symbol, Meaning string
}

// chart is a plot in the report's style.
type chart struct {
	*plot.Plot
	height vg.Length
	rows   []string // names that stand in for the y axis, from the top
	keys   []key
}

func newChart(xLabel, yLabel string) *chart {
	c := &chart{Plot: plot.New(), height: chartHeight}
	c.X.Label.Text, c.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&c.X, &c.Y} {
		axis.Label.TextStyle.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}
		axis.Tick.Label.Font = font.From(axis.Label.TextStyle.Font, fontSize-1)
		axis.Label.TextStyle.Color, axis.Tick.Label.Color, axis.Color, axis.Tick.Color = black, black, grey, grey
		axis.Label.Padding, axis.Padding, axis.Tick.Length = 4, 0, 4
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	grid := draw.LineStyle{Color: faint, Width: 1}
	c.Add(&plotter.Grid{Vertical: grid, Horizontal: grid})
	return c
}

// explain adds to the legend, unless the meaning is empty or is there already.
func (c *chart) explain(k key) {
	if k.Meaning != "" && !slices.Contains(c.keys, k) {
		c.keys = append(c.keys, k)
	}
}

func (c *chart) dots(colour ink, radius vg.Length, meaning string, points ...plotter.XY) {
	if points = drawable(points); len(points) > 0 {
		c.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colour, Radius: radius, Shape: draw.CircleGlyph{}}})
		c.explain(key{colour, "●", meaning})
	}
}

func (c *chart) line(colour ink, width vg.Length, meaning string, points ...plotter.XY) {
	if points = drawable(points); len(points) > 1 {
		c.Add(&plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: colour, Width: width}})
		c.explain(key{colour, "▬", meaning})
	}
}

// estimate adds a dot with a bar of one standard error to each side, in row y.
func (c *chart) estimate(colour ink, l core.Loss, y float64) {
	c.line(colour, 1.2, "", xy(l.Mean-l.StdErr, y), xy(l.Mean+l.StdErr, y))
	c.dots(colour, 2.5, "", xy(l.Mean, y))
}

// diagonal gives both axes one range, and adds the guide on which they are equal.
func (c *chart) diagonal() {
	c.X.Min, c.X.Max = min(c.X.Min, c.Y.Min), max(c.X.Max, c.Y.Max)
	c.Y.Min, c.Y.Max = c.X.Min, c.X.Max
	c.guide(grey, "predicted = observed", xy(math.Inf(-1), math.Inf(-1)), xy(math.Inf(1), math.Inf(1)))
}

// guide adds a dashed line, which leaves the axes' ranges alone. An infinite coordinate
// stands for the chart's edge.
func (c *chart) guide(colour ink, meaning string, from, to plotter.XY) {
	c.Add(guide{colour, from, to})
	c.explain(key{colour, "- - -", meaning})
}

// vertical adds a guide at x, and makes sure that it is in view.
func (c *chart) vertical(colour ink, meaning string, x float64) {
	include(&c.X, x)
	c.guide(colour, meaning, xy(x, math.Inf(-1)), xy(x, math.Inf(1)))
}

type guide struct {
	colour   ink
	from, to plotter.XY
}

func (g guide) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	x := func(at plotter.XY) vg.Length { return toX(min(max(at.X, p.X.Min), p.X.Max)) }
	y := func(at plotter.XY) vg.Length { return toY(min(max(at.Y, p.Y.Min), p.Y.Max)) }
	canvas.StrokeLine2(draw.LineStyle{Color: g.colour, Width: 1, Dashes: []vg.Length{4, 3}}, x(g.from), y(g.from), x(g.to), y(g.to))
}

func xy(x, y float64) plotter.XY { return plotter.XY{X: x, Y: y} }

// drawable leaves out the points that are not finite, or too large.
func drawable(points []plotter.XY) []plotter.XY {
	return slices.DeleteFunc(slices.Clone(points), func(p plotter.XY) bool { return !(math.Abs(p.X) < largest && math.Abs(p.Y) < largest) })
}

// figure pads the axes, and draws the chart.
func (c *chart) figure(description string) figure {
	pad(&c.X)
	pad(&c.Y)
	return c.render(description)
}

func (c *chart) render(description string) figure {
	const margin = 4
	svg := vgsvg.New(chartWidth, c.height)
	canvas := draw.Crop(draw.New(svg), margin, -margin, margin, -margin)
	if c.rows == nil {
		c.draw(canvas)
	} else {
		c.drawRows(canvas)
	}
	var text strings.Builder
	_, _ = svg.WriteTo(&text) // a Builder never fails

	// vgsvg has escaped all text. Its XML prolog has no place in HTML.
	_, element, _ := strings.Cut(text.String(), "<svg")
	// An image is meant to fill its rectangle, or a heat map would not line up with its axes.
	element = strings.ReplaceAll(element, "<image ", `<image preserveAspectRatio="none" `)
	return figure{description, template.HTML("<svg" + element), c.keys}
}

// draw sets an axis's label in smaller type where it would not fit, with room for a browser that has only a wider font.
func (c *chart) draw(canvas draw.Canvas) {
	const share = 0.75 // of the canvas, which also has the other axis
	for axis, room := range map[*plot.Axis]vg.Length{&c.X: canvas.Size().X, &c.Y: canvas.Size().Y} {
		style := &axis.Label.TextStyle
		style.Font.Size *= min(1, share*room/style.Width(axis.Label.Text))
	}
	c.Draw(canvas)
}

const (
	rowHeight = 15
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
		c.rows = append(c.rows, c.shorten(view.Printable(name)))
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
	c.draw(right)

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
