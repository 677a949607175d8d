package core

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Dataset is a target or a source. A fit reads it and never changes it.
type Dataset struct {
	// Name appears in errors and in the model. It defaults to "target",
	// "source1", "source2" and so on. No two may be the same.
	Name string

	// X has a row per sample, and may be any matrix. A *mat.Dense is used in place. A *CSR
	// or a mat.NonZeroDoer, transposed or not, stays sparse, and any other is copied densely.
	X mat.Matrix

	// Y has a response per row: for glm.Cox its time, and for glm.Multinomial its class (see Options.Classes).
	// For glm.Binomial it is 0 or 1, or a proportion if Weights has the numbers of trials.
	Y []float64

	// Events is for glm.Cox, which needs it. It has 1 where a row's time is that of its event, and 0 where it is censored.
	Events []float64

	// Weights multiply the rows' losses, and n_k is their sum, so that an integer
	// weight equals a repeated row, except under TiesEfron. Nil means 1 throughout.
	Weights []float64

	// Offset is added to each row's linear predictor. Nil means 0 throughout.
	Offset []float64

	// Absent lists the columns, counted from 0, that a source did not measure. They must be zero in X. The source then
	// helps with the other features, and says nothing of these. It is for the ℓ1 norm.
	Absent []int

	// KeepTogether, if not nil, has a number for each row, such as its patient's. Rows with one number are held
	// out together, and count as one in standard errors.
	KeepTogether []int

	// TimeOrder, if not nil, has each row's time. Folds then train on earlier rows and test on later ones.
	TimeOrder []float64

	// Alpha is α_k, which multiplies the dataset's whole loss. Zero means 1.
	Alpha float64

	// LambdaQ, if fixed, replaces Options.LambdaQ for this source. The target has none.
	LambdaQ Param
}

// DataError reports input that cannot be fitted or predicted, and where it is.
type DataError struct {
	Dataset string // empty for the matrix given to a prediction
	Row     int    // counted from 1; 0 if no single row is at fault
	Column  string // a feature's name, "y", "events", "weights", "offset" or "time order"; or empty
	Err     error
}

// Error gives the place and then the cause.
func (e *DataError) Error() string {
	var place []string
	if e.Dataset != "" {
		place = append(place, fmt.Sprintf("dataset %q", e.Dataset))
	}
	if e.Row > 0 {
		place = append(place, fmt.Sprintf("row %d", e.Row))
	}
	if e.Column != "" {
		place = append(place, fmt.Sprintf("column %q", e.Column))
	}
	if len(place) == 0 {
		return e.Err.Error()
	}
	return strings.Join(place, ", ") + ": " + e.Err.Error()
}

// Unwrap returns the cause.
func (e *DataError) Unwrap() error { return e.Err }
