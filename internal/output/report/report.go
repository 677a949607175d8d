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

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

//go:embed page.html
var pageTemplate string

type page struct {
	Target, Subject string
	Verdict         view.Verdict
	Facts           []fact
	Warnings        []string
	Chapters        []chapter
}

type fact struct{ Name, Value string }

// chapter has the sections on one of a reader's questions.
type chapter struct {
	Question string
	Sections []section
}

// section shows one finding. One without a title is left out.
type section struct {
	Title   string
	Finding string
	Figures []figure
	Note    string     // how to read the figures
	Table   [][]string // the header first
	Open    bool       // the table is the answer, and so is not folded away
	Upright bool       // its header is set upright, to fit many columns
}

// Write writes the report on a model. The test may be nil.
func Write(w io.Writer, m model.Model, test *model.Test) error {
	p := page{Target: m.Datasets[0].Name, Subject: subject(m), Verdict: view.Judge(m.Model, setting.Flags), Facts: facts(m.Model), Warnings: slices.Clone(m.Warnings)}
	predictions := []section{heldOut(m.Model), tuning(m.Model), heldOutCalibration(m), riskGroups(m), confusion(m.Model)}
	if test != nil {
		predictions = append(predictions, testSection(test, m), testCalibration(test, m))
		p.Warnings = append(p.Warnings, test.Warnings...)
	}
	p.add("Which sources mattered?", sources(m.Model), contributions(m.Model), differences(m.Model))
	p.add("How well does it predict?", predictions...)
	p.add("What is in the model?", effects(m.Model)...)

	// Parsing here, and not at start-up, keeps the other commands from paying for it.
	t, err := template.New("page").Funcs(template.FuncMap{"printable": view.Printable}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// add adds a chapter, unless it would be empty.
func (p *page) add(question string, sections ...section) {
	if sections = slices.DeleteFunc(sections, func(s section) bool { return s.Title == "" }); len(sections) > 0 {
		p.Chapters = append(p.Chapters, chapter{question, sections})
	}
}

// effects returns the sections on the coefficients, class by class if there are classes.
func effects(m *core.Model) (sections []section) {
	for _, part := range view.Parts(m) {
		for _, s := range []section{heatMap(part.Model), spectrum(part.Model), coefficients(part.Model)} {
			if s.Title != "" {
				s.Title += part.Of()
				sections = append(sections, s)
			}
		}
	}
	return sections
}

func subject(m model.Model) string {
	text := fmt.Sprintf("A %s model", m.Family)
	if m.Preprocessing.Response != "" {
		text += " of " + m.Preprocessing.Response
	}
	if r := m.Preprocessing; r.Proportions {
		text += ", the share of successes among the trials in " + r.Weights
	} else if classes := r.Classes; classes != nil {
		text += fmt.Sprintf(" (“%s” against “%s”)", classes[1], classes[0])
	}
	if m.Classes != nil {
		text += fmt.Sprintf(" (%d classes)", len(m.Classes))
	}
	features := view.Count(len(m.Features), "feature")
	if m.Shape != (core.Shape{}) {
		features = fmt.Sprintf("%d×%d matrices", m.Shape.Rows, m.Shape.Cols)
	}
	text = fmt.Sprintf("%s on %s. The target has %s.", text, features, view.Count(m.Datasets[0].Rows, "row"))
	if families.Of(m.Family).HasEvents {
		text += " " + view.EventCoding(m) + "."
	}
	return text
}

func facts(m *core.Model) []fact {
	list := []fact{{"Method", string(cmp.Or(m.Method, core.MethodTN))}}
	for _, p := range view.Parameters(m) {
		list = append(list, fact{p.Symbol, number(p.Value)})
	}
	converged := "yes"
	if !m.Converged {
		converged = "no (optimality " + number(m.Optimality) + ")"
	}
	list = append(list, fact{"Refinement", string(m.Refinement)})
	if families.Of(m.Family).HasOneIntercept() {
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
	return view.Number(value)
}
