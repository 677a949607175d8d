package core

// optionsFile is Model.Options in the model file. The model has the family, the method and the features.
type optionsFile struct {
	Ties            Ties       `json:"ties,omitempty"`
	Classes         []string   `json:"classes,omitempty"`
	Use             *[]string  `json:"use,omitempty"`
	Lambda          *float64   `json:"lambda,omitempty"`
	LambdaQ         *float64   `json:"lambda_q,omitempty"`
	Tau             *float64   `json:"tau,omitempty"`
	Refine          Refinement `json:"refine,omitempty"`
	Dense           bool       `json:"dense,omitempty"`
	Intervals       float64    `json:"intervals,omitempty"`
	Contributions   bool       `json:"contributions,omitempty"`
	ValidateAllRows bool       `json:"validate_all_rows,omitempty"`
	Solver          Solver     `json:"solver,omitempty"`
	NoIntercept     bool       `json:"no_intercept,omitempty"`
	NoStandardize   bool       `json:"no_standardize,omitempty"`
	NoCheck         bool       `json:"no_check,omitempty"`
	PenaltyFactors  []float64  `json:"penalty_factors,omitempty"`
	Ridge           float64    `json:"ridge"`
	Tol             float64    `json:"tol"`
	MaxIter         int        `json:"max_iter"`
	Folds           int        `json:"folds"`
	Seed            uint64     `json:"seed"`
}

func optionsToFile(o *Options) *optionsFile {
	if o == nil {
		return nil
	}
	f := &optionsFile{
		Ties: o.Ties, Classes: o.Classes,
		Lambda: paramToFile(o.Lambda), LambdaQ: paramToFile(o.LambdaQ), Tau: paramToFile(o.Tau), Refine: o.Refine, Dense: o.Dense,
		Intervals: o.Intervals, Contributions: o.Contributions, ValidateAllRows: o.ValidateAllRows, Solver: o.Solver, NoIntercept: o.NoIntercept, NoStandardize: o.NoStandardize,
		NoCheck: o.NoCheck, PenaltyFactors: o.PenaltyFactors, Ridge: o.Ridge, Tol: o.Tol, MaxIter: o.MaxIter, Folds: o.Folds, Seed: o.Seed,
	}
	if o.Use != nil {
		f.Use = &o.Use
	}
	return f
}

func (f *optionsFile) options(m *Model) *Options {
	if f == nil {
		return nil
	}
	o := &Options{
		Family: m.Family, Method: m.Method, Features: m.Features, Ties: f.Ties, Classes: f.Classes,
		Lambda: paramFromFile(f.Lambda), LambdaQ: paramFromFile(f.LambdaQ), Tau: paramFromFile(f.Tau), Refine: f.Refine, Dense: f.Dense,
		Intervals: f.Intervals, Contributions: f.Contributions, ValidateAllRows: f.ValidateAllRows, Solver: f.Solver, NoIntercept: f.NoIntercept, NoStandardize: f.NoStandardize,
		NoCheck: f.NoCheck, PenaltyFactors: f.PenaltyFactors, Ridge: f.Ridge, Tol: f.Tol, MaxIter: f.MaxIter, Folds: f.Folds, Seed: f.Seed,
	}
	if f.Use != nil {
		o.Use = *f.Use
	}
	return o
}

// paramToFile returns nil for a parameter that is tuned.
func paramToFile(p Param) *float64 {
	if !p.fixed {
		return nil
	}
	return new(toFile(p.value))
}

func paramFromFile(value *float64) Param {
	if value == nil {
		return Param{}
	}
	return Fixed(fromFile(*value))
}
