package prepare

import (
	"fmt"
	"slices"
)

// A binomial response may be the share of successes among each row's trials, whose number is the row's weight.

func isFraction(v float64) bool { return v > 0 && v < 1 }

// hasProportions reports whether a part's response is that, and not the labels of two classes.
func (s Spec) hasProportions(p *part) bool {
	return s.Weights != "" && (s.Positive == "" || parseClass(s.Positive).truth() == 1) && slices.ContainsFunc(p.column(responseFlag).Values, isFraction)
}

// takesProportions reports whether a fraction in the part's response is one, given the labels of 0 and of 1.
func (p *part) takesProportions(labels []string) bool {
	return p.column(weightsFlag).Name != "" && parseClass(labels[0]).truth() == -1 && parseClass(labels[1]).truth() == 1
}

// suggestsProportions reports whether the part's response has fractions or, beside weights, what may be successes or percentages.
func (p *part) suggestsProportions() bool {
	weighted := p.column(weightsFlag).Values != nil
	return slices.ContainsFunc(p.column(responseFlag).Values, func(v float64) bool { return isFraction(v) || weighted && v > 1 })
}

// adviseProportions says how to give them, after an error about the classes of a part that suggests them.
func (p *part) adviseProportions(err error) error {
	if err == nil || !p.suggestsProportions() {
		return err
	}
	return fmt.Errorf("%w; proportions must be from 0 to 1, with the numbers of trials in the column of --weights", err)
}
