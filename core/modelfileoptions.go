package core

import "github.com/kindred/kindred/glm"

// optionsFile is Options with the names of the model file. The compiler holds the two to the same fields.
type optionsFile struct {
	Family          glm.Family     `json:"-"` // the model has it, like the method and the features
	Ties            Ties           `json:"ties,omitempty"`
	Classes         []string       `json:"classes,omitempty"`
	Method          Method         `json:"-"`
	Use             []string       `json:"use,omitzero"`
	Lambda          Param          `json:"lambda,omitzero"`
	LambdaQ         Param          `json:"lambda_q,omitzero"`
	Tau             Param          `json:"tau,omitzero"`
	Refine          Refinement     `json:"refine,omitempty"`
	Dense           bool           `json:"dense,omitempty"`
	Intervals       float64        `json:"intervals,omitempty"`
	Contributions   bool           `json:"contributions,omitempty"`
	ValidateAllRows bool           `json:"validate_all_rows,omitempty"`
	Solver          Solver         `json:"solver,omitempty"`
	NoIntercept     bool           `json:"no_intercept,omitempty"`
	NoStandardize   bool           `json:"no_standardize,omitempty"`
	NoCheck         bool           `json:"no_check,omitempty"`
	PenaltyFactors  []float64      `json:"penalty_factors,omitempty"`
	Ridge           float64        `json:"ridge"`
	Features        []string       `json:"-"`
	Tol             float64        `json:"tol"`
	MaxIter         int            `json:"max_iter"`
	Folds           int            `json:"folds"`
	Seed            uint64         `json:"seed"`
	Threads         int            `json:"-"`
	Progress        func(Progress) `json:"-"`
}
