package report

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/heldout"
)

func confusion(m *core.Model) section {
	if m.Validation == nil || m.Validation.Confusion == nil {
		return section{}
	}
	weights := m.Validation.Confusion
	s := section{Title: "Confusion matrix", Finding: fmt.Sprintf("The held-out accuracy is %.3f.", heldout.Accuracy(weights))}
	s.showConfusion(weights, m.Classes)
	s.Note += " Each row's prediction comes from a fit without its fold."
	return s
}

// showConfusion adds a table with the weight of each class's rows by their likeliest class.
func (s *section) showConfusion(weights [][]float64, classes []core.Class) {
	header := []string{"Observed"}
	for _, class := range classes {
		header = append(header, class.Label)
	}
	const fitAcross = 3
	s.Table, s.Open, s.Upright = [][]string{append(header, "Share right")}, true, len(classes) > fitAcross
	for c, class := range classes {
		cells := []string{class.Label}
		for _, weight := range weights[c] {
			cells = append(cells, strconv.FormatFloat(weight, 'g', 6, 64))
		}
		s.Table = append(s.Table, append(cells, number(math.Round(100*weights[c][c]/floats.Sum(weights[c]))/100)))
	}
	s.Note = "The table counts the rows of each observed class by their likeliest class, with any weights."
}
