// Package report describes a model in one HTML file, with plots, that needs no other
// file, no script and no network.
package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/summary"
)

//go:embed page.html
var pageTemplate string

type page struct {
	Target, Subject string
	Facts           []fact
	Warnings        []string
	Sections        []section
}

type fact struct{ Name, Value string }

// section answers one question. One without a title is left out.
type section struct {
	Title   string
	Finding string
	Figures []figure
	Note    string     // how to read the figures
	Table   [][]string // the header first
	Open    bool       // the table is the answer, and so is not folded away
}

// Write writes the report on a model. The test may be nil.
func Write(w io.Writer, m model.Model, test *model.Test) error {
	p := page{Target: m.Datasets[0].Name, Subject: subject(m), Facts: facts(m.Model), Warnings: slices.Clone(m.Warnings)}
	p.Sections = []section{sources(m.Model)}
	for _, part := range summary.Parts(m.Model) {
		for _, s := range []section{coefficients(part.Model), heatMap(part.Model), spectrum(part.Model)} {
			if s.Title != "" {
				s.Title += part.Of()
				p.Sections = append(p.Sections, s)
			}
		}
	}
	p.Sections = append(p.Sections, heldOut(m.Model), riskGroups(m), confusion(m.Model), tuning(m.Model))
	if test != nil {
		p.Sections = append(p.Sections, testSection(test, m))
		p.Warnings = append(p.Warnings, test.Warnings...)
	}
	// Parsing here, and not at start-up, keeps the other commands from paying for it.
	t, err := template.New("page").Funcs(template.FuncMap{"printable": summary.Printable}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func subject(m model.Model) string {
	text := fmt.Sprintf("A %s model", m.Family)
	if m.Preprocessing.Response != "" {
		text += " of " + m.Preprocessing.Response
	}
	if classes := m.Preprocessing.Classes; classes != nil {
		text += fmt.Sprintf(" (“%s” against “%s”)", classes[1], classes[0])
	}
	if m.Classes != nil {
		text += fmt.Sprintf(" (%d classes)", len(m.Classes))
	}
	features := count(len(m.Features), "feature")
	if m.Shape != (core.Shape{}) {
		features = fmt.Sprintf("%d×%d matrices", m.Shape.Rows, m.Shape.Cols)
	}
	text = fmt.Sprintf("%s on %s. The target has %s.", text, features, count(m.Datasets[0].Rows, "row"))
	if m.Family == glm.Cox {
		text += " " + summary.EventCoding(m) + "."
	}
	return text
}

func facts(m *core.Model) []fact {
	list := []fact{{"Method", string(cmp.Or(m.Method, core.MethodTN))}, {"λ", number(m.Lambda)}}
	if summary.Fuses(m) {
		list = append(list, fact{"λq", number(m.LambdaQ)})
		if !summary.IsRival(m) {
			list = append(list, fact{"τ", number(m.Tau)})
		}
	}
	converged := "yes"
	if !m.Converged {
		converged = "no (optimality " + number(m.Optimality) + ")"
	}
	list = append(list, fact{"Refinement", string(m.Refinement)})
	if m.Family != glm.Cox && m.Family != glm.Multinomial {
		list = append(list, fact{"Intercept", number(m.Intercept)})
	}
	return append(list, fact{"Converged", converged})
}

func number(value float64) string {
	switch {
	case math.IsNaN(value):
		return "–"
	case math.IsInf(value, 1):
		return "∞"
	case math.IsInf(value, -1):
		return "-∞"
	}
	return summary.Number(value)
}

// count gives a number with its noun.
func count(n int, noun string) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if n == 1 {
		return "1 " + noun
	}
	return digits + " " + noun + "s"
}
