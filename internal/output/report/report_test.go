package report

import (
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/plot"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/internal/prepare"
)

func tuned() model.Model {
	point := func(sources int, lambda, loss float64) core.CurvePoint {
		return core.CurvePoint{Sources: sources, Lambda: lambda, LambdaQ: lambda / 2, Loss: core.Loss{Mean: loss}}
	}
	return model.Model{Preprocessing: prepare.Preprocessing{Columns: prepare.Columns{Response: "y"}}, Model: &core.Model{
		Features: []string{"age", "dose"}, Coef: []float64{0.5, -2}, Lambda: 0.1, LambdaQ: 0.05, Tau: 3, Converged: true,
		Datasets: []core.DatasetFit{
			{Name: "ours", Rows: 30}, {Name: "near", Rows: 1000, Distance: 1, Selected: true}, {Name: "far", Rows: 80, Distance: 7},
		},
		Validation: &core.Validation{
			Folds: 5, Final: core.Loss{Mean: 1, StdErr: 0.1}, TargetAlone: core.Loss{Mean: 1.25, StdErr: 0.2},
			Curve: []core.CurvePoint{point(0, 0.2, 1.25), point(0, 0.4, 1.5), point(1, 0.1, 1), point(2, 0.1, 1.4), point(1, 0.05, 1.1)},
		},
	}}
}

// explain adds what the files of earlier releases lack.
func explain(m *core.Model) {
	m.StdDev, m.Validation.Gain = []float64{10, 0.5}, &core.Loss{Mean: 0.25, StdErr: 0.05}
	m.Datasets[1].Contribution, m.Datasets[1].Differences = m.Validation.Gain, []core.Difference{{Target: 0.4, Source: -0.3}}
	m.Validation.Calibration = &core.Calibration{Bins: []core.CalibrationBin{
		{Rows: 15, Predicted: 0.2, Observed: 0.3, StdErr: 0.1}, {Rows: 15, Predicted: 0.8, Observed: 0.5, StdErr: 0.1},
	}}
}

// parsed is a report as a reader sees it.
type parsed struct {
	text, svgText string
	elements      []string
	size          int
}

func parse(t *testing.T, m model.Model, test *model.Test) parsed {
	t.Helper()
	var out strings.Builder
	require.NoError(t, Write(&out, m, test))
	assert.NotRegexp(t, `NaN|[+-]Inf|ZgotmplZ|(src|href)="[^d]`, withoutImages.ReplaceAllString(out.String(), ""))

	p, inSVG := parsed{size: out.Len()}, false
	decoder := xml.NewDecoder(strings.NewReader(out.String()))
	decoder.Strict, decoder.AutoClose = false, xml.HTMLAutoClose
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return p
		}
		require.NoError(t, err)
		switch token := token.(type) {
		case xml.StartElement:
			p.elements, inSVG = append(p.elements, token.Name.Local), token.Name.Local == "text"
		case xml.CharData:
			if inSVG {
				p.svgText += string(token)
			} else {
				p.text += string(token)
			}
		}
	}
}

var withoutImages = regexp.MustCompile(`base64,[^"]*`)

func TestEveryKindOfModel(t *testing.T) {
	for want, change := range map[string]func(m *core.Model){
		"1 of 2 selected, adding 1,000 rows":  func(*core.Model) {},
		"20% lower than for the target alone": func(*core.Model) {},
		"No rows were held out":               func(m *core.Model) { m.Validation = nil },
		"No source was given":                 func(m *core.Model) { m.Datasets = m.Datasets[:1] },
		"τ is infinite":                       func(m *core.Model) { m.Tau, m.LambdaQ = math.Inf(1), math.Inf(1) },
		"τ = 1e+200 is far beyond":            func(m *core.Model) { m.Tau = 1e200 },
		"τ = 0":                               func(m *core.Model) { m.Tau, m.Datasets[1].Distance, m.Datasets[2].Distance = 0, 0, 0 },
		"the sources' sizes":                  func(m *core.Model) { m.Method = core.MethodPool },
		"no threshold τ":                      func(m *core.Model) { m.Method = core.MethodTransFusion },
		"left out: one class":                 func(m *core.Model) { m.Datasets[1].LeftOut, m.Datasets[2].LeftOut = "one class", "one class" },
		"Every coefficient is zero":           func(m *core.Model) { clear(m.Coef) },
		"file has no standard deviations":     func(*core.Model) {},
		"Fit with --contributions":            func(*core.Model) {},
		"Without near, the held-out loss changes by +0.25 ± 0.1": func(m *core.Model) { m.Datasets[1].Contribution = &core.Loss{Mean: 0.25, StdErr: 0.1} },
		"the 15 largest and the 15 least; the table of sources has all 100": func(m *core.Model) {
			explain(m)
			m.Datasets = append(m.Datasets, slices.Repeat(m.Datasets[1:2], 99)...)
		},
		"In 1 of 2 bins":       explain,
		"no (optimality":       func(m *core.Model) { m.Converged = false },
		"0 ± 0, against 0 ± 0": func(m *core.Model) { m.Validation = &core.Validation{} },
		"against λq": func(m *core.Model) {
			for i := range m.Validation.Curve {
				m.Lambda, m.Validation.Curve[i].Lambda = 0, 0
			}
		},
		"against the number of sources": func(m *core.Model) { m.Validation.Curve = m.Validation.Curve[:4] },
		"unbounded interval": func(m *core.Model) {
			m.Intervals = &core.Intervals{
				Level: 0.9, Estimate: []float64{0, -2}, Lower: []float64{math.Inf(-1), -3}, Upper: []float64{math.Inf(1), -1},
			}
		},
		"The rank is 1, of a possible 1": func(m *core.Model) {
			m.Shape, m.Factors = core.Shape{Rows: 1, Cols: 2}, &core.Factors{SingularValues: []float64{2}}
		},
		"do not depend on the features": func(m *core.Model) {
			m.Shape, m.Factors, m.Coef = core.Shape{Rows: 2, Cols: 1}, &core.Factors{}, []float64{0, 0}
		},
		"201 of 202 selected": func(m *core.Model) { m.Datasets = append(m.Datasets, slices.Repeat(m.Datasets[1:2], 200)...) },
		"of 100,000 features": func(m *core.Model) {
			m.Features, m.Coef = slices.Repeat(m.Features, 50_000), slices.Repeat(m.Coef, 50_000)
		},
	} {
		t.Run(want, func(t *testing.T) {
			m := tuned()
			change(m.Model)
			p := parse(t, m, nil)
			assert.Contains(t, p.text, want)
			assert.Less(t, p.size, 200_000)
		})
	}
}

func TestTextStaysText(t *testing.T) {
	const name, shown = "</text><b>&amp;\"\x1b", `</text><b>&amp;"\x1b`
	for _, family := range []glm.Family{glm.Binomial, glm.Cox, glm.Multinomial} {
		named := func(name string) parsed {
			m := tuned()
			explain(m.Model)
			m.Family, m.Features[0], m.Datasets[0].Name, m.Datasets[1].Name = family, name, name, name
			m.Preprocessing, m.Warnings = prepare.Preprocessing{Columns: prepare.Columns{Response: name}, Classes: []string{name, name}}, []string{name}
			test := &model.Test{Name: name, Rows: heldout.Rows{Y: []float64{1}, Events: []float64{1}, Eta: []float64{1}, Weights: []float64{1}}}
			m.Baseline = &core.Baseline{Times: []float64{1}, LogHazard: []float64{0}}
			if family == glm.Multinomial {
				m.Classes, test.Eta = []core.Class{{Label: name, Coef: m.Coef}, {Label: name, Coef: m.Coef}}, []float64{0, 1}
			}
			return parse(t, m, test)
		}
		plain, p := named("NAME"), named(name)
		assert.Equal(t, plain.elements, p.elements)
		assert.Equal(t, strings.ReplaceAll(plain.text, "NAME", shown), p.text)
		assert.GreaterOrEqual(t, strings.Count(p.svgText, shown), 3, "two charts of sources, and one of features")
	}
}

func TestEffectsAreRankedPerStandardDeviation(t *testing.T) {
	m := tuned()
	assert.Regexp(t, `(?s)data's units.*dose\s+age`, parse(t, m, nil).svgText)
	explain(m.Model)
	m.Family = glm.Poisson
	assert.Regexp(t, `(?s)per standard deviation.*age\s+dose`, parse(t, m, nil).svgText)
	assert.Equal(t, []string{"age", "0.5", "1.649", "5", "148.4"}, coefficients(m.Model).Table[1])
	assert.Equal(t, []string{"near", "age", "0.4", "-0.3", "-7"}, differences(m.Model).Table[1])
}

func TestLongNamesKeepBothEnds(t *testing.T) {
	m := tuned()
	m.Features = []string{"first" + strings.Repeat("-", 5000) + "last", "北京" + strings.Repeat("市", 30) + "朝阳"}
	p := parse(t, m, nil)
	assert.Regexp(t, `北京市{3,7}…市{3,7}朝阳\s+first-+…-+last`, p.svgText)
	assert.Contains(t, p.text, m.Features[0])
}

func TestTestRows(t *testing.T) {
	// Of the 2·3 pairs of a positive and a negative row, 3 are in order and 2 are tied.
	test := &model.Test{Rows: heldout.Rows{Y: []float64{1, 0, 1, 0, 0}, Eta: []float64{3, 2, 1, 1, 1}, Weights: []float64{1, 1, 1, 1, 1}}}
	m := tuned()
	m.Family = glm.Binomial
	assert.Contains(t, parse(t, m, test).text, fmt.Sprintf("AUC %.3f", 4.0/6))
	weighted := &model.Test{Rows: heldout.Rows{Y: test.Y, Eta: test.Eta, Weights: []float64{0.3, 0.1, 0.1, 0.1, 0.1}}} // as if the first came three times
	assert.Contains(t, parse(t, m, weighted).text, fmt.Sprintf("AUC %.3f", 10.0/12))
	proportions := &model.Test{Rows: heldout.Rows{Y: []float64{1, 0, 1.0 / 3}, Eta: []float64{3, 2, 1}, Weights: []float64{1, 1, 3}}}
	assert.Regexp(t, fmt.Sprintf(`(?s)AUC %.3f.*Calibration on the test rows`, 4.0/6), parse(t, m, proportions).text)
	test.Y = []float64{1, 1, 1, 1, 1}
	assert.Contains(t, parse(t, m, test).text, "all of one class")

	m.Family = glm.Gaussian
	assert.Contains(t, parse(t, m, test).text, "mean squared error 1 ±")
	ones := slices.Repeat([]float64{1}, 100_000)
	assert.Less(t, parse(t, m, &model.Test{Rows: heldout.Rows{Y: ones, Eta: ones, Weights: ones}}).size, 400_000)

	m.Family, test.Eta[0] = glm.Poisson, 1000
	assert.Contains(t, parse(t, m, test).text, "predicted = observed")
}

func TestHeatMapLinesUpWithItsAxes(t *testing.T) {
	s := heatMap(&core.Model{Shape: core.Shape{Rows: 1, Cols: 2}, Coef: []float64{1, 2}})
	assert.Contains(t, s.Figures[0].SVG, `<image preserveAspectRatio="none" `)

	picture := paint([]float64{0, 0, 2, -2, 0, 0}, 3, 2)
	assert.Equal(t, color.RGBAModel.Convert(orange), picture.At(2, 0))
	assert.Equal(t, color.RGBAModel.Convert(blue), picture.At(0, 1))
	assert.Equal(t, color.RGBAModel.Convert(color.White), picture.At(0, 0))
}

func TestColumnsInOtherUnitsGetASecondMap(t *testing.T) {
	m := &core.Model{Shape: core.Shape{Rows: 2, Cols: 3}, Coef: []float64{100, 1, 0, -50, -4, 0}}
	assert.Len(t, heatMap(m).Figures, 2)
	m.StdDev = []float64{0.01, 1, 0, 0.01, 1, 0}
	assert.Len(t, heatMap(m).Figures, 4)
	m.StdDev = []float64{2, 1, 0, 2, 1, 0}
	assert.Len(t, heatMap(m).Figures, 2)
}

func TestTicksAreRoundInAnyUnits(t *testing.T) {
	labels := func(ticks []plot.Tick) (text string) {
		for _, tick := range ticks {
			text += tick.Label + " "
		}
		return text
	}
	assert.Equal(t, "0 0.1 0.2 0.3 0.4 ", labels(roundTicks(-0.05, 0.45)))
	assert.Equal(t, "-2e-08 0 2e-08 4e-08 6e-08 ", labels(roundTicks(-3e-8, 7e-8)))
	assert.Equal(t, "0.05 0.1 0.2 0.5 ", labels(logTicks(0.03, 0.9)))
	assert.Equal(t, "1e-08 1e-06 0.0001 0.01 1 ", labels(logTicks(2e-9, 3)))
}
